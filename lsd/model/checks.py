"""What makes a model invalid as a whole: its size, its names, and loops that consume more than they make."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.assembly import Places
from lsd.model.complaints import field_of
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, Effect, chances_of
from lsd.model.network import leontief_inverse, workable_sources, worst_loop
from lsd.model.schema import one_line
from lsd.model.subsystem import Coupling, Subsystem, sources_of
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import Location, LoopError, ModelError, located, suggest
from lsd.support.formatting import number


def check_size(document: object) -> None:
    """Refuse what is too large before any of it is read."""
    subsystems = _entries(document, "subsystems")
    sources = sum(len(_entries(entry, "sources")) or 1 for entry in subsystems)
    for what, count, limit in (
        ("subsystems", len(subsystems), limits.SUBSYSTEMS),
        ("sources", sources, limits.SOURCES),
        ("couplings", len(_entries(document, "couplings")), limits.SUBSYSTEMS**2),
        ("drivers", len(_entries(document, "drivers")), limits.DRIVERS),
    ):
        if count > limit:
            raise ModelError(f"The model has {count:,} {what}; the limit is {limit:,}. Merge similar ones.")


def check_states(drivers: Sequence[Driver], cells: int) -> None:
    """Refuse too many joint states, each of which holds `cells` rates, before any is made."""
    count = math.prod(len(chances_of(driver)) for driver in drivers)
    limit = min(limits.STATES, max(limits.STATE_CELLS // cells, 1))
    if count > limit:
        size = "" if limit == limits.STATES else " for a model of this size"
        text = (
            f"The drivers have {number(count)} joint states, one for each combination of theirs; the limit{size} "
            f"is {limit:,}. Merge similar states, or remove a driver."
        )
        raise ModelError(located(text, "drivers"))


@dataclass(frozen=True)
class Outline:
    """The names and couplings that can be read, by their place in the document, whatever else is wrong with it."""

    names: Mapping[Location, str]
    couplings: Mapping[int, Coupling]

    @classmethod
    def of(cls, document: object) -> Self:
        parts: dict[Location, object] = {}
        for at, entry in enumerate(_entries(document, "subsystems")):
            parts["subsystems", at] = entry
            parts |= {("subsystems", at, "sources", k): s for k, s in enumerate(_entries(entry, "sources"))}
        raw = {place: field_of(part, "name") for place, part in parts.items()}
        names = {
            place: text
            for place, name in raw.items()
            if isinstance(name, str | int | float) and (text := one_line(str(name)))
        }
        read = map(_readable_coupling, _entries(document, "couplings") if names else ())
        return cls(names, {at: coupling for at, coupling in enumerate(read) if coupling})

    @property
    def sources(self) -> dict[str, list[str]]:
        """Each subsystem's name, with those of its sources."""
        found: dict[str, list[str]] = {}
        for place, name in self.names.items():
            if len(place) == 2:
                found[name] = []
            elif place[:2] in self.names:
                found[self.names[place[:2]]].append(name)
        return found

    def problems(self) -> Iterator[str]:
        known, subsystems = Counter(self.names.values()), self.sources
        for name, place in {name: place for place, name in self.names.items() if known[name] > 1}.items():
            is_source = any(name in own for own in subsystems.values())
            what = "subsystems or sources" if is_source else "subsystems"
            yield located(f"{name}: {known[name]} {what} have this name. Give each its own.", *place, "name")
        owners = {source: name for name, own in subsystems.items() for source in own}
        hints: dict[str, str] = {}
        seen = set()
        for at, coupling in self.couplings.items():
            ends = coupling.supplier, coupling.consumer
            faults = []
            if ends in seen and all(known[end] < 2 for end in ends):  # Else the repeated name is the fault.
                faults.append(("supplier", "it is listed twice. Keep one, with the total rate."))
            seen.add(ends)
            if coupling.supplier in owners and coupling.supplier not in subsystems:
                cure = f"Name {owners[coupling.supplier]} instead: the plan chooses among its sources."
                faults.append(("supplier", f"the supplier is a source, but must be a subsystem. {cure}"))
            for role, name in zip(("supplier", "consumer"), ends, strict=True):
                if name not in known:
                    if name not in hints:  # Finding the nearest name is slow, and few problems are shown.
                        hints[name] = suggest(name, known) if len(hints) < 20 else "Check its spelling."
                    what = "subsystem or source" if owners and role == "consumer" else "subsystem"
                    faults.append((role, f"its {role} '{name}' is no {what}. {hints[name]}"))
            for role, fault in faults:
                yield located(f"Coupling {' → '.join(ends)}: {fault}", "couplings", at, role)

    def error(self, *others: str) -> ModelError:
        """The `others`, with every problem of naming and any impossible loop."""
        problems, places = [*others, *self.problems()], Places(self.sources)
        usable = [
            c for c in self.couplings.values() if c.supplier in places.row and c.consumer in places.columns
        ]
        try:
            if usable and len(set(self.names.values())) == len(self.names):
                check_loops(places, places.rates(usable))
        except LoopError as error:
            return LoopError(*problems, *error.problems, loop=error.loop)
        return ModelError(*problems)


def driver_problems(
    drivers: Sequence[Driver], subsystems: Sequence[Subsystem], outline: Outline
) -> Iterator[str]:
    """Repeated names, and effects on what is not there."""
    if not drivers:
        return
    places, names = Places(outline.sources), Counter(driver.name for driver in drivers)
    couplings = [
        c for c in outline.couplings.values() if c.supplier in places.row and c.consumer in places.columns
    ]
    coupled = places.rates(
        coupling.replace(rate=1) if coupling.rate == 0 else coupling for coupling in couplings
    )

    def fault(effect: Effect) -> tuple[str, str] | None:
        if effect.of not in places.columns:
            return "of", f"'{effect.of}' is no subsystem or source. {suggest(effect.of, places.columns)}"
        if effect.input in SUBSYSTEM_INPUTS and effect.of not in places.row:
            owner = places.names[places.owner[places.columns[effect.of].start]]
            return "of", f"{effect.of} is a source, which has no {effect.input}. Name {owner} instead."
        if effect.input == "import_price" and subsystems[places.row[effect.of]].import_price is None:
            return "input", f"{effect.of} has no import_price. Give it one, or remove this effect."
        if effect.supplier is None:
            return None
        if effect.supplier not in places.row:
            return "supplier", f"'{effect.supplier}' is no subsystem. {suggest(effect.supplier, places.row)}"
        if not coupled[places.row[effect.supplier], places.columns[effect.of]].any():
            return (
                "supplier",
                f"{effect.of} does not draw on {effect.supplier}. Couple them, or remove this effect.",
            )
        return None

    for at, driver in enumerate(drivers):
        if (count := names.pop(driver.name, 0)) > 1:
            yield located(
                f"{driver.name}: {count} drivers have this name. Give each its own.", "drivers", at, "name"
            )
        for k, effect in enumerate(driver.effects):
            if found := fault(effect):
                yield located(
                    f"{driver.name}, effect {k + 1}: {found[1]}", "drivers", at, "effects", k, found[0]
                )


def plant_problems(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """No engine here proves anything for whole plants beside curved costs."""
    curved = [s.name for subsystem in subsystems for s in sources_of(subsystem) if s.scale_exponent != 1]
    for at, subsystem in enumerate(subsystems if curved else ()):
        for k, source in enumerate(sources_of(subsystem)):
            if source.plant_size is not None:
                place: Location = (
                    ("subsystems", at, "sources", k) if subsystem.sources else ("subsystems", at)
                )
                yield located(
                    f"{source.name}: a plant_size needs every scale_exponent to be 1, and that of {curved[0]} is "
                    "not. Set it to 1, or remove the plant_size.",
                    *place,
                    "plant_size",
                )


def check_loops(places: Places | Arrays, rates: Floats, state: str = "") -> None:
    """Raise LoopError if, whichever sources are chosen, a loop consumes at least as much as it makes."""
    chosen = workable_sources(rates, places.owner)
    rates, names, where = rates[:, chosen], places.names, f"In the state “{state}”: " if state else ""
    inverse = leontief_inverse(rates)
    if inverse is not None and inverse.max() <= limits.MAGNITUDE**2:
        return
    if inverse is not None or np.abs(np.linalg.eigvals(rates)).max() < 0.99:
        raise LoopError(
            f"{where}The rates multiply along a chain to more than can be computed. Check their units."
        )
    loop = worst_loop(rates)
    steps = list(zip(loop, [*loop[1:], loop[0]], strict=True))
    gain, first = math.prod(float(rates[step]) for step in steps), names[loop[0]]
    path = " → ".join(names[member] for member in [*loop, loop[0]])
    how = (
        f"making 1 unit of {first} takes {number(gain)} of {first} itself"
        if gain >= 1 - 1e-6
        else f"it takes back {number(gain)} of each unit of {first}, and the loops it touches take the rest"
    )
    no_way_round = " No choice of sources avoids it." if len(places.owner) > len(names) else ""
    # A coupling may end on the subsystem or on its source.
    ends = [(names[i], end) for i, j in steps for end in (names[j], places.source_names[chosen[j]])]
    raise LoopError(
        f"{where}The loop {path} consumes at least as much as it makes: {how}.{no_way_round} Lower a rate on it, or "
        "check its units.",
        loop=dict.fromkeys(ends),
    )


def check_arrays(arrays: Arrays) -> None:
    """Loops, and demands that would drive a level below zero, today and in every state."""
    check_loops(arrays, arrays.today.rates)
    for at in arrays.hardest_states:
        if (state := arrays.states[at]).rates is not arrays.today.rates:
            check_loops(arrays, state.rates, state.name)
    problems: dict[int, str] = {}
    firsts = arrays.owner.searchsorted(np.arange(len(arrays.names)))
    for state in arrays.states:
        lowest = state.lowest
        # Among sources, the level counts as negative only if it is even with those that draw most.
        if (
            lowest.min() >= 0
            or (reach := leontief_inverse(np.maximum.reduceat(state.rates, firsts, axis=1))) is None
        ):
            continue
        levels, where = reach @ lowest, f" in the state “{state.name}”" if state.name else ""
        for at in np.flatnonzero((levels < -1e-12 * (reach @ np.abs(lowest))) & (lowest < 0)).tolist():
            text = (
                f"{arrays.names[at]}: its lowest stage2_demand ({number(lowest[at])}){where} would have it run at "
                f"{number(levels[at])}, below zero. Raise that demand or narrow its spread."
            )
            problems.setdefault(at, located(text, "subsystems", at, "stage2_demand"))
    if problems:
        raise ModelError(*problems.values())


def _entries(document: object, key: str) -> Sequence[object]:
    entries = field_of(document, key)
    return entries if isinstance(entries, list | tuple) else ()


def _readable_coupling(entry: object) -> Coupling | None:
    if isinstance(entry, Coupling):
        return entry
    for rate in (field_of(entry, "rate"), 0):
        try:
            return Coupling(
                supplier=field_of(entry, "supplier"), consumer=field_of(entry, "consumer"), rate=rate
            )
        except ModelError:
            continue
    return None
