"""Checks that names are unique, and that couplings and effects name what is there."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from lsd.model.assembly import Places
from lsd.model.checks import check_loops, entries_of
from lsd.model.complaints import field_of
from lsd.model.driver import SUBSYSTEM_INPUTS, Driver, Effect
from lsd.model.schema import one_line
from lsd.model.subsystem import Coupling, Subsystem
from lsd.support.arrays import Floats
from lsd.support.errors import Location, LoopError, ModelError, located, suggest

# Finding the nearest name is slow, and few problems are shown, so only the first unknown names get a suggestion.
_MOST_SUGGESTIONS = 20


class _Fault(NamedTuple):
    """What is wrong with a coupling or an effect, and the key of the field to change."""

    key: str
    text: str


@dataclass(frozen=True)
class Outline:
    """The names and couplings that can be read from a document, whatever else is wrong with it.

    `names` has each subsystem's and source's name by its location, and `couplings` each coupling by its place in
    the list. They are checked even if other fields are invalid, so that one pass lists every problem.
    """

    names: Mapping[Location, str]
    couplings: Mapping[int, Coupling]

    @classmethod
    def of(cls, document: object) -> Self:
        """The outline of a model, or of a document that may not be a valid one."""
        names = {}
        for location, part in _subsystems_and_sources(document):
            if name := _readable_name(part):
                names[location] = name
        couplings = {}
        if names:
            for at, entry in enumerate(entries_of(document, "couplings")):
                if coupling := _readable_coupling(entry):
                    couplings[at] = coupling
        return cls(names, couplings)

    @cached_property
    def sources(self) -> dict[str, list[str]]:
        """The names of each subsystem's sources, by the subsystem's name."""
        sources: dict[str, list[str]] = {}
        for location, name in self.names.items():
            subsystem = location[:2]
            if location == subsystem:
                sources[name] = []
            elif subsystem in self.names:
                sources[self.names[subsystem]].append(name)
        return sources

    @cached_property
    def places(self) -> Places:
        return Places(self.sources)

    @cached_property
    def usable_couplings(self) -> list[Coupling]:
        """Those whose ends both exist."""
        return [
            coupling
            for coupling in self.couplings.values()
            if coupling.supplier in self.places.row and coupling.consumer in self.places.columns
        ]

    @cached_property
    def _owners(self) -> dict[str, str]:
        """The name of each source's subsystem, by the source's name."""
        return {source: subsystem for subsystem, sources in self.sources.items() for source in sources}

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(self.names.values())

    def problems(self) -> list[str]:
        """Repeated names, and couplings that are repeated or that name what is not there."""
        return [*self._repeated_names(), *self._coupling_problems()]

    def error(self, *others: str) -> ModelError:
        """An error that lists the `others`, then the outline's own problems, and then any impossible loop."""
        problems = [*others, *self.problems()]
        are_names_unique = len(self._name_counts) == len(self.names)
        if self.usable_couplings and are_names_unique:
            try:
                check_loops(self.places, self.places.rates(self.usable_couplings))
            except LoopError as error:
                return LoopError(*problems, *error.problems, loop=error.loop)
        return ModelError(*problems)

    def _repeated_names(self) -> Iterator[str]:
        last_locations = {name: location for location, name in self.names.items()}
        for name, count in self._name_counts.items():
            if count > 1:
                what = "subsystems or sources" if name in self._owners else "subsystems"
                text = f"{name}: {count} {what} have this name. Give each its own."
                yield located(text, *last_locations[name], "name")

    def _coupling_problems(self) -> Iterator[str]:
        earlier: set[tuple[str, str]] = set()
        hints: dict[str, str] = {}
        for at, coupling in self.couplings.items():
            for fault in self._coupling_faults(coupling, earlier, hints):
                text = f"Coupling {coupling.supplier} → {coupling.consumer}: {fault.text}"
                yield located(text, "couplings", at, fault.key)
            earlier.add((coupling.supplier, coupling.consumer))

    def _coupling_faults(
        self, coupling: Coupling, earlier: set[tuple[str, str]], hints: dict[str, str]
    ) -> Iterator[_Fault]:
        """`earlier` has the ends of the couplings before it. `hints` gathers the advice for each unknown name."""
        supplier = coupling.supplier
        consumer = coupling.consumer
        counts = self._name_counts
        # If either name is repeated, then that is the fault.
        if (supplier, consumer) in earlier and counts[supplier] < 2 and counts[consumer] < 2:
            yield _Fault("supplier", "it is listed twice. Keep one, with the total rate.")
        if supplier in self._owners and supplier not in self.sources:
            cure = f"Name {self._owners[supplier]} instead: the plan chooses among its sources."
            yield _Fault("supplier", f"the supplier is a source, but must be a subsystem. {cure}")
        for role, name in (("supplier", supplier), ("consumer", consumer)):
            if name in counts:
                continue
            if name not in hints:
                hints[name] = (
                    suggest(name, counts) if len(hints) < _MOST_SUGGESTIONS else "Check its spelling."
                )
            what = "subsystem or source" if self._owners and role == "consumer" else "subsystem"
            yield _Fault(role, f"its {role} '{name}' is no {what}. {hints[name]}")


def _subsystems_and_sources(document: object) -> Iterator[tuple[Location, object]]:
    for at, subsystem in enumerate(entries_of(document, "subsystems")):
        yield ("subsystems", at), subsystem
        for source_at, source in enumerate(entries_of(subsystem, "sources")):
            yield ("subsystems", at, "sources", source_at), source


def _readable_name(part: object) -> str:
    name = field_of(part, "name")
    return one_line(str(name)) if isinstance(name, str | int | float) else ""


def _readable_coupling(entry: object) -> Coupling | None:
    """The coupling, at a rate of 0 if only its rate is invalid, or None if an end is."""
    if isinstance(entry, Coupling):
        return entry
    ends = {end: field_of(entry, end) for end in ("supplier", "consumer")}
    for rate in (field_of(entry, "rate"), 0):
        try:
            return Coupling(**ends, rate=rate)
        except ModelError:
            continue
    return None


def driver_problems(
    drivers: Sequence[Driver], subsystems: Sequence[Subsystem], outline: Outline
) -> Iterator[str]:
    """Drivers that share a name, and effects on what is not there or cannot be moved."""
    if not drivers:
        return
    # A coupling whose rate is 0 is still there to be moved.
    couplings = [
        coupling.replace(rate=1) if coupling.rate == 0 else coupling for coupling in outline.usable_couplings
    ]
    rates = outline.places.rates(couplings)
    unreported = Counter(driver.name for driver in drivers)
    for at, driver in enumerate(drivers):
        count = unreported.pop(driver.name, 0)
        if count > 1:
            text = f"{driver.name}: {count} drivers have this name. Give each its own."
            yield located(text, "drivers", at, "name")
        for effect_at, effect in enumerate(driver.effects):
            fault = (
                _target_fault(effect, subsystems, outline.places)
                or _rate_fault(effect, outline.places, rates)
                or _recurrence_fault(effect, driver)
            )
            if fault:
                text = f"{driver.name}, effect {effect_at + 1}: {fault.text}"
                yield located(text, "drivers", at, "effects", effect_at, fault.key)


def _target_fault(effect: Effect, subsystems: Sequence[Subsystem], places: Places) -> _Fault | None:
    """The fault of an effect on a part that is not there, or that has no such input."""
    name = effect.of
    if name not in places.columns:
        return _Fault("of", f"'{name}' is no subsystem or source. {suggest(name, places.columns)}")
    if effect.input not in SUBSYSTEM_INPUTS:
        return None
    if name not in places.row:
        source = places.columns[name].start
        owner = places.names[places.owner[source]]
        return _Fault("of", f"{name} is a source, which has no {effect.input}. Name {owner} instead.")
    subsystem = subsystems[places.row[name]]
    if effect.input != "demand" and getattr(subsystem, effect.input) is None:
        return _Fault("input", f"{name} has no {effect.input}. Give it one, or remove this effect.")
    return None


def _rate_fault(effect: Effect, places: Places, rates: Floats) -> _Fault | None:
    """The fault of an effect on the rate of a coupling that is not there."""
    supplier = effect.supplier
    if supplier is None:
        return None
    if supplier not in places.row:
        return _Fault("supplier", f"'{supplier}' is no subsystem. {suggest(supplier, places.row)}")
    if not rates[places.row[supplier], places.columns[effect.of]].any():
        return _Fault(
            "supplier", f"{effect.of} does not draw on {supplier}. Couple them, or remove this effect."
        )
    return None


def _recurrence_fault(effect: Effect, driver: Driver) -> _Fault | None:
    """The fault of a recurring effect on what is paid only once."""
    if not (driver.recurs and effect.input == "stage2_cost"):
        return None
    return _Fault(
        "input",
        f"a driver that keeps varying cannot move the stage2_cost of {effect.of}, which is paid only once. Remove "
        "this effect, give it to a driver that settles, or let this one settle.",
    )
