"""The Draft: a model as it was typed, valid or not. Each edit returns a new one.

Couplings and effects point at places in the lists, not at names, so they survive any renaming.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, Self, TypeVar

from pydantic import TypeAdapter

from lsd.editing.cells import cell_text
from lsd.editing.columns import SETTINGS, SOURCE_COLUMNS, SUBSYSTEM_COLUMNS
from lsd.editing.rows import Row, entry_of, row_of, settings_of
from lsd.editing.starting import assumed_in, blank_model, starting_row, typed_over
from lsd.model import Driver, Model
from lsd.model.schema import one_line
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.errors import Location, ModelError, check_format
from lsd.support.formatting import listing, named

# The version of a draft's stored form.
FORMAT = 1
T = TypeVar("T")


class SourceAt(NamedTuple):
    subsystem: int
    source: int

    def __str__(self) -> str:
        return f"{self.subsystem}.{self.source}"


# A subsystem by its place in the list, or one of its sources.
Place = int | SourceAt


def owner_of(place: Place) -> int:
    return place.subsystem if isinstance(place, SourceAt) else place


def place_named(text: object) -> Place:
    """The place that `str(place)` spells."""
    subsystem, _, source = str(text).partition(".")
    return SourceAt(int(subsystem), int(source)) if source else int(subsystem)


def location_for(kind: str, at: Place) -> Location:
    """Where an entry of the list `kind` lies in the model's document."""
    return (kind, at.subsystem, "sources", at.source) if isinstance(at, SourceAt) else (kind, at)


@dataclass(frozen=True)
class Link:
    """A coupling. An end is None until it is chosen."""

    supplier: int | None
    consumer: Place | None
    rate: Any


@dataclass(frozen=True)
class Target:
    """An input that a driver can move."""

    input: str
    of: Place
    supplier: int | None = None


@dataclass(frozen=True)
class DraftEffect:
    target: Target
    factors: tuple[Any, ...]


@dataclass(frozen=True)
class DraftDriver:
    name: str
    states: tuple[str, ...]
    probabilities: tuple[Any, ...] | None = None
    effects: tuple[DraftEffect, ...] = ()

    @classmethod
    def of(cls, driver: Driver, places: Mapping[str, Place]) -> Self:
        effects = (
            DraftEffect(
                Target(e.input, places[e.of], owner_of(places[e.supplier]) if e.supplier else None), e.factors
            )
            for e in driver.effects
        )
        return cls(driver.name, driver.states, driver.probabilities, tuple(effects))

    def entry(self, names: Mapping[Place, str]) -> dict[str, Any]:
        effects = [
            {
                "input": effect.target.input,
                "of": names[effect.target.of],
                "supplier": None if effect.target.supplier is None else names[effect.target.supplier],
                "factors": effect.factors,
            }
            for effect in self.effects
        ]
        return {**vars(self), "effects": effects}


@dataclass(frozen=True)
class Draft:
    """`head` has the model's own settings, and `rows` a row for each subsystem, as `row_of` makes it."""

    head: Row
    rows: tuple[Row, ...]
    links: tuple[Link, ...]
    drivers: tuple[DraftDriver, ...] = ()

    @classmethod
    def of(cls, model: Model, like: "Draft | None" = None) -> Self:
        """The model's draft. A value stays marked as assumed if `like` assumes the same in the same place."""
        rows = (starting_row(),) if model == blank_model() else tuple(map(row_of, model.subsystems))
        if like is not None:
            rows = _marked_like(rows, like.rows)
        draft = cls({key: getattr(model, key) for key in SETTINGS}, rows, ())
        places = {name: place for place, name in draft.part_names.items()}
        return replace(
            draft,
            links=tuple(
                Link(owner_of(places[c.supplier]), places[c.consumer], c.rate) for c in model.couplings
            ),
            drivers=tuple(DraftDriver.of(driver, places) for driver in model.drivers),
        )

    def model(self) -> Model:
        """The model that the draft describes. Raises ModelError with every problem."""
        names = self.part_names
        ends: dict[Place | None, str] = dict([(None, ""), *names.items()])
        document = {
            **settings_of(self.head),
            "subsystems": list(map(entry_of, self.rows)),
            "couplings": [
                {"supplier": ends[k.supplier], "consumer": ends[k.consumer], "rate": k.rate}
                for k in self.links
            ],
            "drivers": [driver.entry(names) for driver in self.drivers],
        }
        return Model.from_dict(document)

    def to_json(self) -> dict[str, Any]:
        """Plain lists and dictionaries, from which `from_json` makes an equal draft."""
        return {"format": FORMAT, **json.loads(json.dumps(asdict(self)))}

    @classmethod
    def from_json(cls, document: object) -> "Draft":
        damaged = ModelError("The stored draft is damaged. Open the model's file instead.")
        if not isinstance(document, dict):
            raise damaged
        check_format("draft", document.get("format"), FORMAT)
        try:
            stored = _STORED.validate_python(_with_tuples(document))
            # A field that a later release adds takes its default.
            head = {key: stored.head.get(key, Model.model_fields[key].default) for key in SETTINGS}
            draft = replace(stored, head=head, rows=tuple(map(_with_every_column, stored.rows)))
            is_whole = draft.rows and draft.renumbered(lambda at: at if at in draft.parts else None) == draft
        except (ValueError, TypeError, KeyError, AttributeError):
            raise damaged from None
        if not is_whole:
            raise damaged
        return draft

    @cached_property
    def parts(self) -> dict[Place, Row]:
        """Each subsystem's row, followed by those of its sources."""
        parts: dict[Place, Row] = {}
        for at, row in enumerate(self.rows):
            parts[at] = row
            parts |= {SourceAt(at, k): source for k, source in enumerate(row["sources"])}
        return parts

    @cached_property
    def part_names(self) -> dict[Place, str]:
        return {place: one_line(cell_text(row.get("name"))) for place, row in self.parts.items()}

    @property
    def names(self) -> list[str]:
        """Those of the subsystems."""
        return [self.part_names[at] for at in range(len(self.rows))]

    @property
    def assumed(self) -> dict[Place, list[str]]:
        """The columns that still hold starting values, for each part that has any."""
        return {place: columns for place, row in self.parts.items() if (columns := assumed_in(row))}

    def sources_at(self, at: int) -> list[SourceAt]:
        return [SourceAt(at, k) for k in range(len(self.rows[at]["sources"]))]

    def columns_at(self, place: Place) -> tuple[str, ...]:
        """The columns that a part can fill. A subsystem with sources leaves its costs and capacities to them."""
        if isinstance(place, SourceAt):
            return SOURCE_COLUMNS
        if self.rows[place]["sources"]:
            return tuple(key for key in SUBSYSTEM_COLUMNS if key not in SOURCE_KEYS)
        return SUBSYSTEM_COLUMNS

    def overlapping(self, place: Place) -> list[Place]:
        """The place, with its subsystem if it is a source, and else with its sources."""
        return [place, place.subsystem] if isinstance(place, SourceAt) else [place, *self.sources_at(place)]

    def free_name(self, stem: str, first: int) -> str:
        """`stem` and the lowest number from `first` on that no part has taken."""
        taken = set(self.part_names.values())
        return next(name for n in count(first) if (name := f"{stem} {n}") not in taken)

    def with_head(self, **fields: Any) -> Self:
        return replace(self, head=self.head | fields)

    def with_row(self, place: Place, row: Row) -> Self:
        at = owner_of(place)
        if isinstance(place, SourceAt):
            row = self.rows[at] | {"sources": put(self.rows[at]["sources"], place.source, row)}
        return replace(self, rows=put(self.rows, at, row))

    def with_cells(self, place: Place, cells: Mapping[str, Any]) -> Self:
        """Change a subsystem or a source, as by typing."""
        return self.with_row(place, typed_over(self.parts[place], cells))

    def confirmed(self, place: Place) -> Self:
        """A part's assumed values, taken as if they had been typed."""
        return self.with_row(place, self.parts[place] | {"assumed": ()})

    def with_subsystem(self, position: tuple[float, float] | None = None) -> Self:
        """Add a subsystem with starting values and a name of its own, at the end."""
        row = starting_row() | {"name": self.free_name("Subsystem", len(self.rows) + 1)}
        row |= dict(zip("xy", position or (), strict=False))
        return replace(self, rows=(*self.rows, row))

    def without_subsystem(self, at: int) -> Self:
        """Delete a subsystem with its sources, its couplings and the effects on them."""

        def moved(place: Place) -> Place | None:
            owner = owner_of(place)
            if owner <= at:
                return place if owner < at else None
            return SourceAt(owner - 1, place.source) if isinstance(place, SourceAt) else owner - 1

        return replace(self, rows=without(self.rows, at)).renumbered(moved)

    def with_positions(self, positions: Sequence[Sequence[float]]) -> Self:
        pairs = zip(self.rows, positions, strict=True)
        return replace(
            self, rows=tuple(row | {"x": float(round(x)), "y": float(round(y))} for row, (x, y) in pairs)
        )

    def link_at(self, supplier: int, consumer: Place) -> int | None:
        return next(
            (at for at, k in enumerate(self.links) if (k.supplier, k.consumer) == (supplier, consumer)), None
        )

    def with_rate(self, supplier: int, consumer: Place, rate: Any) -> Self:
        """Add a coupling or change its rate."""
        at = self.link_at(supplier, consumer)
        at = len(self.links) if at is None else at
        return replace(self, links=put(self.links, at, Link(supplier, consumer, rate)))

    def without_coupling(self, supplier: int, consumer: Place) -> Self:
        return self.with_links([k for k in self.links if (k.supplier, k.consumer) != (supplier, consumer)])

    def with_links(self, links: Sequence[Link]) -> Self:
        """These couplings in place of the present ones. An effect on a rate goes when its coupling does."""
        drawn = {
            (k.supplier, end) for k in links if k.consumer is not None for end in self.overlapping(k.consumer)
        }
        return replace(self, links=tuple(links)).retargeted(
            lambda target: (
                target if target.supplier is None or (target.supplier, target.of) in drawn else None
            )
        )

    def with_driver(self, at: int, driver: DraftDriver) -> Self:
        """Change a driver, or add one just past the last."""
        return replace(self, drivers=put(self.drivers, at, driver))

    def without_driver(self, at: int) -> Self:
        return replace(self, drivers=without(self.drivers, at))

    def retargeted(self, moved: Callable[[Target], Target | None]) -> Self:
        """Each effect on the target that `moved` gives for its own. None removes it."""

        def effects(driver: DraftDriver) -> tuple[DraftEffect, ...]:
            return tuple(DraftEffect(new, e.factors) for e in driver.effects if (new := moved(e.target)))

        return replace(self, drivers=tuple(replace(d, effects=effects(d)) for d in self.drivers))

    def renumbered(self, moved: Callable[[Place], Place | None]) -> Self:
        """Couplings and effects follow parts that have moved in `rows`, and go with those `moved` to None."""

        def is_kept(*ends: Place | None) -> bool:
            return all(end is None or moved(end) is not None for end in ends)

        def new(end: Any) -> Any:
            return None if end is None else moved(end)

        links = [
            Link(new(k.supplier), new(k.consumer), k.rate)
            for k in self.links
            if is_kept(k.supplier, k.consumer)
        ]
        return self.retargeted(
            lambda t: Target(t.input, new(t.of), new(t.supplier)) if is_kept(t.of, t.supplier) else None
        ).with_links(links)


_STORED = TypeAdapter(Draft)


def put(items: tuple[T, ...], at: int, item: T) -> tuple[T, ...]:
    return (*items[:at], item, *items[at + 1 :])


def without(items: tuple[T, ...], at: int) -> tuple[T, ...]:
    return items[:at] + items[at + 1 :]


def _marked_like(rows: tuple[Row, ...], others: tuple[Row, ...]) -> tuple[Row, ...]:
    def marked(row: Row, other: Row) -> Row:
        if row.get("sources"):
            row = row | {"sources": _marked_like(row["sources"], other["sources"])}
        assumed = tuple(key for key in other.get("assumed", ()) if row.get(key) == other.get(key))
        return row | {"assumed": assumed} if assumed or "assumed" in row else row

    return (*map(marked, rows, others), *rows[len(others) :])


def _with_every_column(row: Row) -> Row:
    sources = tuple(dict.fromkeys(SOURCE_COLUMNS) | source for source in row["sources"])
    return dict.fromkeys(SUBSYSTEM_COLUMNS) | row | {"sources": sources}


def _with_tuples(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value


def assumed_sentence(draft: Draft) -> str:
    """Which parts still hold starting values, for wherever an answer is given. Empty if none does."""
    names = [named(draft.part_names[place]) for place in draft.assumed]
    return f"Some figures for {listing(names, most=4)} are only assumed." if names else ""
