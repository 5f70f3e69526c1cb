"""Checks that names are unique, and that couplings and effects name what is there."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from lsd.model.assembly import Places
from lsd.model.checks import check_loops, entries_of
from lsd.model.complaints import field_of
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, Effect
from lsd.model.schema import one_line
from lsd.model.subsystem import Coupling, Subsystem
from lsd.support.errors import Location, LoopError, ModelError, located, suggest


@dataclass(frozen=True)
class Outline:
    """The names and couplings that can be read, by their place in the document, whatever else is wrong with it."""

    names: Mapping[Location, str]
    couplings: Mapping[int, Coupling]

    @classmethod
    def of(cls, document: object) -> Self:
        parts: dict[Location, object] = {}
        for at, entry in enumerate(entries_of(document, "subsystems")):
            parts["subsystems", at] = entry
            parts |= {("subsystems", at, "sources", k): s for k, s in enumerate(entries_of(entry, "sources"))}
        raw = {place: field_of(part, "name") for place, part in parts.items()}
        names = {
            place: text
            for place, name in raw.items()
            if isinstance(name, str | int | float) and (text := one_line(str(name)))
        }
        read = map(_readable_coupling, entries_of(document, "couplings") if names else ())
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
