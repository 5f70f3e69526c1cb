"""The Draft: a model as it was typed, valid or not. Each edit returns a new one.

Couplings and effects point at places in the lists, not at names, so they survive any renaming.
A part is a subsystem or a source.
"""

import dataclasses
import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, NamedTuple, Self, TypeVar

from pydantic import TypeAdapter

from lsd.editing.calendar import calendar_entry, worth_of_later
from lsd.editing.cells import cell_text
from lsd.editing.columns import (
    CALENDAR_KEYS,
    DATED_KEYS,
    DEFAULTS,
    SETTINGS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    in_use,
)
from lsd.editing.rows import Row, entry_of, is_stated, position_cells, row_of, settings_of
from lsd.editing.starting import MARKUP, assumed_in, blank_model, starting_row, typed_over
from lsd.model import Coupling, Driver, Effect, Model
from lsd.model.schema import one_line
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.errors import Location, ModelError, check_format
from lsd.support.formatting import listing, named

# The newest version of a draft's stored form. Format 2 added `recurs`, dates and drivers' assumed figures, which a
# reader of format 1 would pass over.
FORMAT = 2
_DAMAGED = "The stored draft is damaged. Open the model's file instead."
T = TypeVar("T")


class SourceAt(NamedTuple):
    """A source, by its subsystem's place in the list and its own place among that subsystem's sources."""

    subsystem: int
    source: int

    def __str__(self) -> str:
        return f"{self.subsystem}.{self.source}"


# A subsystem by its place in the list, or one of its sources.
Place = int | SourceAt


def owner_of(place: Place) -> int:
    """The subsystem that is at this place, or that has the source there."""
    return place.subsystem if isinstance(place, SourceAt) else place


def place_named(text: object) -> Place:
    """The place that `str(place)` spells."""
    subsystem, _, source = str(text).partition(".")
    return SourceAt(int(subsystem), int(source)) if source else int(subsystem)


def location_for(kind: str, at: Place) -> Location:
    """Where an entry of the list `kind`, such as "subsystems", lies in the model's document."""
    return (kind, at.subsystem, "sources", at.source) if isinstance(at, SourceAt) else (kind, at)


@dataclass(frozen=True)
class Link:
    """A coupling as it was typed. An end is None until it is chosen."""

    supplier: int | None
    consumer: Place | None
    rate: Any

    @classmethod
    def of(cls, coupling: Coupling, places: Mapping[str, Place]) -> Self:
        return cls(owner_of(places[coupling.supplier]), places[coupling.consumer], coupling.rate)

    def entry(self, names: Mapping[Place, str]) -> dict[str, Any]:
        """The coupling as a model's document holds it."""
        supplier = "" if self.supplier is None else names[self.supplier]
        consumer = "" if self.consumer is None else names[self.consumer]
        return {"supplier": supplier, "consumer": consumer, "rate": self.rate}

    def joins(self, supplier: int, consumer: Place) -> bool:
        return self.supplier == supplier and self.consumer == consumer


@dataclass(frozen=True)
class Target:
    """An input that a driver can move. Only a rate has a `supplier`."""

    input: str
    of: Place
    supplier: int | None = None


@dataclass(frozen=True)
class DraftEffect:
    """An effect as it was typed. Its factors are `assumed` while they are those that it started with."""

    target: Target
    factors: tuple[Any, ...]
    assumed: bool = False

    @classmethod
    def of(cls, effect: Effect, places: Mapping[str, Place]) -> Self:
        supplier = owner_of(places[effect.supplier]) if effect.supplier else None
        return cls(Target(effect.input, places[effect.of], supplier), effect.factors)

    def entry(self, names: Mapping[Place, str]) -> dict[str, Any]:
        """The effect as a model's document holds it."""
        target = self.target
        supplier = None if target.supplier is None else names[target.supplier]
        return {"input": target.input, "of": names[target.of], "supplier": supplier, "factors": self.factors}


@dataclass(frozen=True)
class DraftDriver:
    """A driver as it was typed. It has an attribute for each of a Driver's fields.

    `assumed` says that its probabilities are still those that it started with.
    """

    name: str
    states: tuple[str, ...]
    probabilities: tuple[Any, ...] | None = None
    effects: tuple[DraftEffect, ...] = ()
    recurs: bool = False
    assumed: bool = False

    @classmethod
    def of(cls, driver: Driver, places: Mapping[str, Place]) -> Self:
        fields = dict(driver)
        fields["effects"] = tuple(DraftEffect.of(effect, places) for effect in driver.effects)
        return cls(**fields)

    def entry(self, names: Mapping[Place, str]) -> dict[str, Any]:
        """The driver as a model's document holds it."""
        fields = {key: getattr(self, key) for key in Driver.model_fields}
        return fields | {"effects": [effect.entry(names) for effect in self.effects]}

    @property
    def has_assumed(self) -> bool:
        return self.assumed or any(effect.assumed for effect in self.effects)

    def assuming_like(self, earlier: "DraftDriver") -> Self:
        """The driver, marked as assuming those figures that `earlier` assumed and that it still has."""
        unmarked = {replace(effect, assumed=False) for effect in earlier.effects if effect.assumed}
        effects = tuple(replace(effect, assumed=effect in unmarked) for effect in self.effects)
        has_same_chances = self.probabilities == earlier.probabilities
        return replace(self, effects=effects, assumed=earlier.assumed and has_same_chances)


@dataclass(frozen=True)
class Draft:
    """`head` has the model's own settings, and `rows` a row for each subsystem, as `row_of` makes it.

    `calendar` has the cells of a calendar, if the model has dates.
    """

    head: Row
    rows: tuple[Row, ...]
    links: tuple[Link, ...]
    drivers: tuple[DraftDriver, ...] = ()
    calendar: Row | None = None

    # To and from a model, and the stored form.

    @classmethod
    def of(cls, model: Model, like: "Draft | None" = None) -> Self:
        """The model's draft. A value stays marked as assumed if `like` assumes the same in the same place."""
        head = {key: getattr(model, key) for key in SETTINGS}
        rows = (starting_row(),) if model == blank_model() else tuple(map(row_of, model.subsystems))
        if like is not None:
            rows = _assuming_like(rows, like.rows)
        unlinked = cls(head, rows, links=())
        places = {name: place for place, name in unlinked.part_names.items()}
        links = tuple(Link.of(coupling, places) for coupling in model.couplings)
        drivers = tuple(DraftDriver.of(driver, places) for driver in model.drivers)
        if like is not None:
            earlier = {one_line(driver.name): driver for driver in like.assuming_drivers}
            drivers = tuple(
                driver.assuming_like(earlier[driver.name]) if driver.name in earlier else driver
                for driver in drivers
            )
        calendar = model.calendar.model_dump() if model.calendar else None
        return cls(head, rows, links, drivers, calendar)

    def model(self) -> Model:
        """The model that the draft describes. Raises ModelError with every problem."""
        names = self.part_names
        document = {
            **settings_of(self.head),
            "calendar": None if self.calendar is None else calendar_entry(self.calendar),
            "subsystems": [entry_of(row) for row in self.rows],
            "couplings": [link.entry(names) for link in self.links],
            "drivers": [driver.entry(names) for driver in self.drivers],
        }
        return Model.from_dict(document)

    def to_json(self) -> dict[str, Any]:
        """Plain lists and dictionaries in the oldest format that will do, from which `from_json` makes an equal draft."""
        document = json.loads(json.dumps(self, default=_fields_of))
        states_dated_field = any(is_stated(row, key) for row in self.parts.values() for key in DATED_KEYS)
        is_dated = self.has_calendar or states_dated_field
        if not is_dated:
            _drop_dates(document)
        _drop_unset_marks(document)
        if is_dated or self.assuming_drivers or any(driver.recurs for driver in self.drivers):
            return {"format": FORMAT, **document}
        for driver in document["drivers"]:
            del driver["recurs"]
        return {"format": 1, **document}

    @classmethod
    def from_json(cls, document: object) -> "Draft":
        """The draft that `to_json` stored, perhaps in an earlier release. Raises ModelError if it is damaged."""
        if not isinstance(document, dict):
            raise ModelError(_DAMAGED)
        check_format("draft", document.get("format"), FORMAT)
        try:
            draft = _with_every_field(_STORED.validate_python(_with_tuples(document)))
            is_whole = bool(draft.rows) and draft._points_only_at_its_parts()
        except (ValueError, TypeError, KeyError, AttributeError):
            raise ModelError(_DAMAGED) from None
        if not is_whole:
            raise ModelError(_DAMAGED)
        return draft

    def _points_only_at_its_parts(self) -> bool:
        """Whether nothing is lost by dropping the couplings and effects that point at what is not there."""
        return self.renumbered(lambda place: place if place in self.parts else None) == self

    # Looking things up.

    @cached_property
    def parts(self) -> dict[Place, Row]:
        """Each subsystem's row, followed by those of its sources."""
        parts: dict[Place, Row] = {}
        for at, row in enumerate(self.rows):
            parts[at] = row
            for source_at, source in enumerate(row["sources"]):
                parts[SourceAt(at, source_at)] = source
        return parts

    @cached_property
    def part_names(self) -> dict[Place, str]:
        return {place: one_line(cell_text(row.get("name"))) for place, row in self.parts.items()}

    @property
    def has_calendar(self) -> bool:
        return self.calendar is not None

    @property
    def markup(self) -> float:
        """An assumed cost later, as a multiple of the cost now. It is the same assumption with dates as without."""
        return MARKUP / worth_of_later(self.calendar)

    @property
    def names(self) -> list[str]:
        """The subsystems' names, in order."""
        return [self.part_names[at] for at in range(len(self.rows))]

    @property
    def assumed(self) -> dict[Place, list[str]]:
        """The columns that still hold starting values, for each part that has any."""
        assumed = {place: assumed_in(row) for place, row in self.parts.items()}
        return {place: columns for place, columns in assumed.items() if columns}

    @property
    def assuming_drivers(self) -> tuple[DraftDriver, ...]:
        """The drivers that still hold starting values."""
        return tuple(driver for driver in self.drivers if driver.has_assumed)

    def sources_at(self, at: int) -> list[SourceAt]:
        """The places of a subsystem's sources."""
        return [SourceAt(at, source) for source in range(len(self.rows[at]["sources"]))]

    def columns_at(self, place: Place) -> tuple[str, ...]:
        """The columns that a part can fill. A subsystem with sources leaves its costs and capacities to them."""
        if isinstance(place, SourceAt):
            return in_use(SOURCE_COLUMNS, self.has_calendar)
        if self.rows[place]["sources"]:
            return tuple(key for key in SUBSYSTEM_COLUMNS if key not in SOURCE_KEYS)
        return in_use(SUBSYSTEM_COLUMNS, self.has_calendar)

    def overlapping(self, place: Place) -> list[Place]:
        """The place, with its subsystem if it is a source, and else with its sources."""
        return [place, place.subsystem] if isinstance(place, SourceAt) else [place, *self.sources_at(place)]

    def free_name(self, stem: str, first: int) -> str:
        """A name such as 'Source 2' that no part has: `stem`, and the lowest free number from `first` on."""
        taken = set(self.part_names.values())
        candidates = (f"{stem} {number}" for number in count(first))
        return next(name for name in candidates if name not in taken)

    def link_at(self, supplier: int, consumer: Place) -> int | None:
        """The place in `links` of the coupling with these ends, if there is one."""
        for at, link in enumerate(self.links):
            if link.joins(supplier, consumer):
                return at
        return None

    # Editing settings, subsystems and sources.

    def with_head(self, **settings: Any) -> Self:
        """Change some of the model's own settings."""
        return replace(self, head=self.head | settings)

    def with_calendar_cell(self, key: str, cell: Any) -> Self:
        """Change a year or the rate of a draft that has dates. No price is converted."""
        assert self.calendar is not None
        return replace(self, calendar=self.calendar | {key: cell})

    def with_row(self, place: Place, row: Row) -> Self:
        """Replace a part's whole row, or add a source just past a subsystem's last."""
        at = owner_of(place)
        if isinstance(place, SourceAt):
            sources = put(self.rows[at]["sources"], place.source, row)
            row = self.rows[at] | {"sources": sources}
        return replace(self, rows=put(self.rows, at, row))

    def with_cells(self, place: Place, cells: Mapping[str, Any]) -> Self:
        """Change a subsystem or a source, as by typing."""
        return self.with_row(place, typed_over(self.parts[place], cells, self.markup))

    def confirmed(self, place: Place) -> Self:
        """Take a part's assumed values as if they had been typed."""
        return self.with_row(place, self.parts[place] | {"assumed": ()})

    def with_subsystem(self, position: tuple[float, float] | None = None) -> Self:
        """Add a subsystem with starting values and a name of its own, at the end."""
        name = self.free_name("Subsystem", len(self.rows) + 1)
        row = starting_row(self.markup) | {"name": name} | position_cells(position)
        return replace(self, rows=(*self.rows, row))

    def without_subsystem(self, at: int) -> Self:
        """Delete a subsystem with its sources, its couplings and the effects on them."""

        def new_place(place: Place) -> Place | None:
            owner = owner_of(place)
            if owner < at:
                return place
            if owner == at:
                return None
            return SourceAt(owner - 1, place.source) if isinstance(place, SourceAt) else owner - 1

        return replace(self, rows=without(self.rows, at)).renumbered(new_place)

    def with_positions(self, positions: Sequence[Sequence[float]]) -> Self:
        """Fix where each subsystem is drawn, in whole pixels."""
        rows = []
        for row, position in zip(self.rows, positions, strict=True):
            rows.append(row | position_cells([float(round(value)) for value in position]))
        return replace(self, rows=tuple(rows))

    # Editing couplings and drivers.

    def with_rate(self, supplier: int, consumer: Place, rate: Any) -> Self:
        """Add a coupling or change its rate."""
        at = self.link_at(supplier, consumer)
        if at is None:
            at = len(self.links)
        return replace(self, links=put(self.links, at, Link(supplier, consumer, rate)))

    def without_coupling(self, supplier: int, consumer: Place) -> Self:
        return self.with_links([link for link in self.links if not link.joins(supplier, consumer)])

    def with_links(self, links: Sequence[Link]) -> Self:
        """Put these couplings in place of the present ones. An effect on a rate goes when its coupling does."""
        coupled = set()
        for link in links:
            if link.consumer is not None:
                for consumer in self.overlapping(link.consumer):
                    coupled.add((link.supplier, consumer))

        def if_still_there(target: Target) -> Target | None:
            is_rate = target.supplier is not None
            return None if is_rate and (target.supplier, target.of) not in coupled else target

        return replace(self, links=tuple(links)).retargeted(if_still_there)

    def with_driver(self, at: int, driver: DraftDriver) -> Self:
        """Change a driver, or add one just past the last."""
        return replace(self, drivers=put(self.drivers, at, driver))

    def without_driver(self, at: int) -> Self:
        return replace(self, drivers=without(self.drivers, at))

    def retargeted(self, new_target: Callable[[Target], Target | None]) -> Self:
        """Point each effect at the `new_target` for its present one, or remove it if that is None."""
        drivers = []
        for driver in self.drivers:
            effects = []
            for effect in driver.effects:
                if target := new_target(effect.target):
                    effects.append(replace(effect, target=target))
            drivers.append(replace(driver, effects=tuple(effects)))
        return replace(self, drivers=tuple(drivers))

    def renumbered(self, new_place: Callable[[Place], Place | None]) -> Self:
        """Let couplings and effects follow parts that have moved in `rows`.

        A part whose `new_place` is None has been deleted, and they go with it.
        """

        def is_deleted(end: Place | None) -> bool:
            return end is not None and new_place(end) is None

        def moved(end: Place | None) -> Any:
            return None if end is None else new_place(end)

        def new_target(target: Target) -> Target | None:
            if is_deleted(target.of) or is_deleted(target.supplier):
                return None
            return Target(target.input, moved(target.of), moved(target.supplier))

        links = [
            Link(moved(link.supplier), moved(link.consumer), link.rate)
            for link in self.links
            if not (is_deleted(link.supplier) or is_deleted(link.consumer))
        ]
        return self.retargeted(new_target).with_links(links)


_STORED = TypeAdapter(Draft)


def put(items: tuple[T, ...], at: int, item: T) -> tuple[T, ...]:
    """The items with the one at `at` replaced, or with one more if `at` is just past the last."""
    return (*items[:at], item, *items[at + 1 :])


def without(items: tuple[T, ...], at: int) -> tuple[T, ...]:
    """The items less the one at `at`."""
    return items[:at] + items[at + 1 :]


def untaken_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or if that is taken the first of 'name 2', 'name 3' and so on that is not."""
    candidates = chain([name], (f"{name} {number}" for number in count(2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _assuming_like(rows: tuple[Row, ...], earlier_rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """The rows, each marked as assuming the values that the earlier row in its place assumed and that it still has."""
    marked = []
    for row, earlier in zip(rows, earlier_rows, strict=False):
        if row.get("sources"):
            row = row | {"sources": _assuming_like(row["sources"], earlier["sources"])}
        assumed = tuple(key for key in earlier.get("assumed", ()) if row.get(key) == earlier.get(key))
        if assumed or "assumed" in row:
            row = row | {"assumed": assumed}
        marked.append(row)
    return (*marked, *rows[len(earlier_rows) :])


def _with_every_field(stored: Draft) -> Draft:
    """A stored draft with the fields that were added since. Settings and dated fields take their default, and other
    cells are empty.
    """
    head = {key: stored.head.get(key, Model.model_fields[key].default) for key in SETTINGS}
    undated = {key: DEFAULTS[key] for key in DATED_KEYS}
    rows = []
    for row in stored.rows:
        sources = tuple(dict.fromkeys(SOURCE_COLUMNS) | undated | source for source in row["sources"])
        own = {} if sources else undated
        rows.append(dict.fromkeys(SUBSYSTEM_COLUMNS) | own | row | {"sources": sources})
    calendar = None if stored.calendar is None else {key: stored.calendar[key] for key in CALENDAR_KEYS}
    return replace(stored, head=head, rows=tuple(rows), calendar=calendar)


def _drop_dates(document: dict[str, Any]) -> None:
    """Take out of a stored draft what only a dated one needs."""
    del document["calendar"]
    for row in document["rows"]:
        for part in (row, *row["sources"]):
            for key in DATED_KEYS:
                del part[key]


def _drop_unset_marks(document: dict[str, Any]) -> None:
    """Leave a stored driver or effect that assumes nothing as format 1 has it."""
    for driver in document["drivers"]:
        for part in (driver, *driver["effects"]):
            if not part["assumed"]:
                del part["assumed"]


def _fields_of(part: Any) -> dict[str, object]:
    """A dataclass's fields by name. `asdict` would copy every factor, of which there may be many thousands."""
    return {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}


def _with_tuples(value: object) -> object:
    """A value read from JSON, with a tuple in place of every list within it."""
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    if isinstance(value, list):
        return tuple(map(_with_tuples, value))
    return value


def assumed_sentence(draft: Draft) -> str:
    """Which parts and drivers still hold starting values, for wherever an answer is given. Empty if none does."""
    names = [named(draft.part_names[place]) for place in draft.assumed]
    drivers = listing([named(driver.name) for driver in draft.assuming_drivers], most=4)
    if not names:
        return f"Some figures for {drivers} are only assumed." if drivers else ""
    sentence = f"Some figures for {listing(names, most=4)} are only assumed."
    return f"{sentence} So are some for {drivers}." if drivers else sentence
