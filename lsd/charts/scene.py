"""The system as a scene of boxes and arrows, which graph.js draws on every page and in the report."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from lsd.analysis.sources import typical_amounts
from lsd.charts.colours import series_colour
from lsd.charts.placement import Pairs, Position, completed, tidy, with_room_for_rows
from lsd.editing.cells import cell_text, number_in
from lsd.editing.draft import Draft, Place, SourceAt, Target, owner_of
from lsd.editing.drivers import target_words
from lsd.model import Model
from lsd.scenarios.clusters import Clusters
from lsd.support.arrays import Floats
from lsd.support.formatting import counted, listing, number

GRAPH_JS, GRAPH_CSS = (
    Path(__file__).with_name(f"graph.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")
)
MOST_BOXES, MOST_ARROWS = 48, 24
MOST_ROWS = 8

Scene = dict[str, Any]
# A subsystem or a source, or the two ends of a coupling.
Ends = tuple[Place, ...]


@dataclass(frozen=True)
class Arrow:
    """`strength` ranks the arrows and sets their width. `kind` is '', 'stressed', 'faint' or 'bad'."""

    supplier: int
    consumer: Place
    value: float | str
    strength: float
    kind: str = ""

    @property
    def boxes(self) -> tuple[int, int]:
        return self.supplier, owner_of(self.consumer)


@dataclass(frozen=True)
class Mark:
    """The sign that a driver leaves on whatever it moves."""

    sign: str
    driver: str
    title: str


@dataclass(frozen=True)
class Drawing:
    """`sources` names the rows of each box."""

    names: Sequence[str]
    sources: Sequence[Sequence[str]]
    notes: Sequence[str]
    given: Sequence[Position | None]
    colours: Sequence[str]
    arrows: Sequence[Arrow]
    pairs: Pairs
    marks: Mapping[Ends, Sequence[Mark]] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model) -> Self:
        return cls.of_draft(Draft.of(model), model)

    @classmethod
    def of_draft(cls, draft: Draft, model: Model, loop: Collection[tuple[str, str]] = ()) -> Self:
        """What is being edited, valid or not. `model`, the last valid one, says how large each subsystem is."""
        names = draft.part_names
        known = typical_amounts(model)
        sizes, arrows = [known.get(name, 1.0) for name in draft.names], []
        for link in draft.links:
            if (i := link.supplier) is not None and (j := link.consumer) is not None:
                rate = number_in(link.rate)
                is_bad = rate is None or rate < 0 or (names[i], names[j]) in loop
                value = cell_text(link.rate)[:12] or "?" if rate is None else rate
                strength = abs(rate or 0) * sizes[owner_of(j)] / sizes[i]
                arrows.append(Arrow(i, j, value, strength, "bad" if is_bad else ""))
        spots = [(number_in(row.get("x")), number_in(row.get("y"))) for row in draft.rows]
        strongest = sorted(arrows, key=lambda arrow: -arrow.strength)[:MOST_ARROWS]
        return cls(
            draft.names,
            [[names[place] for place in draft.sources_at(at)] for at in range(len(draft.rows))],
            [cell_text(row.get("unit")) for row in draft.rows],
            [None if x is None or y is None else (x, y) for x, y in spots],
            list(map(series_colour, range(len(draft.rows)))),
            arrows,
            tuple(sorted(arrow.boxes for arrow in strongest)),
            _marks(draft),
        )

    @property
    def positions(self) -> list[Position]:
        is_placed = any(position is not None for position in self.given)
        return completed(self.given, self.pairs) if is_placed else self.tidy_positions

    @property
    def tidy_positions(self) -> list[Position]:
        return self._tidied(range(len(self.names)), self.pairs)

    def weighted(self, delta: Floats) -> Self:
        """Each arrow by its dynamic coupling, which belongs to whole subsystems and which own use does not have."""
        ends = dict.fromkeys(arrow.boxes for arrow in self.arrows)
        arrows = [Arrow(i, j, float(delta[i, j]), float(delta[i, j])) for i, j in ends if i != j]
        return replace(self, arrows=arrows, sources=[()] * len(self.names), marks={})

    def clustered(self, clusters: Clusters) -> Self:
        """Coloured by cluster, with the arrows between clusters stressed."""
        home = {name: at for at, cluster in enumerate(clusters) for name in cluster}
        homes = [home[name] for name in self.names]
        arrows = [
            replace(a, kind="faint" if homes[a.boxes[0]] == homes[a.boxes[1]] else "stressed")
            for a in self.arrows
        ]
        notes = [f"Cluster {at + 1}" for at in homes]
        return replace(self, notes=notes, colours=list(map(series_colour, homes)), arrows=arrows)

    def scene(self, around: int | None = None, keep: Ends = ()) -> Scene:
        """The strongest arrows, or those `around` one subsystem. The part or coupling `keep` is never left out."""
        count = len(self.names)
        arrows = [a for a in self.arrows if around is None or around in a.boxes]
        arrows.sort(
            key=lambda a: (
                a.kind != "bad" and (a.supplier, a.consumer) != keep,
                a.kind != "stressed",
                -a.strength,
            )
        )
        is_whole = count <= MOST_BOXES
        arrows = arrows[: MOST_ARROWS if is_whole else MOST_BOXES // 2 - 1]
        shown, positions = list(range(count)), self.positions if is_whole else []
        if not is_whole:
            wanted = {end for arrow in arrows for end in arrow.boxes} | set(map(owner_of, keep))
            shown = sorted(wanted if around is None else wanted | {around}) or shown[:MOST_BOXES]
            pairs = tuple((shown.index(a.boxes[0]), shown.index(a.boxes[1])) for a in arrows)
            positions = self._tidied(shown, pairs)
        largest = max((arrow.strength for arrow in arrows), default=0) or 1
        some = f"the {len(arrows)} strongest" if around is None else len(arrows)
        which = f"{some} of {counted(len(self.arrows), 'coupling')}"
        among = "" if is_whole else f", among {len(shown)} of {count} subsystems"
        signs = {mark.sign: mark.driver for marks in self.marks.values() for mark in marks}
        return {
            "nodes": [self._node(at, position) for at, position in zip(shown, positions, strict=True)],
            "edges": [self._edge(arrow, largest) for arrow in arrows],
            "drivers": [{"sign": sign, "name": name} for sign, name in signs.items()],
            "caption": f"Showing {which}{among}." if len(arrows) < len(self.arrows) or not is_whole else "",
            "movable": is_whole,
        }

    def _tidied(self, shown: Sequence[int], pairs: Pairs) -> list[Position]:
        rows = [min(len(self.sources[at]), MOST_ROWS) for at in shown]
        return with_room_for_rows(tidy(len(shown), pairs), rows)

    def _node(self, at: int, position: Position) -> dict[str, Any]:
        sources = self.sources[at]
        named = sources if len(sources) <= MOST_ROWS else sources[: MOST_ROWS - 1]
        rows: list[dict[str, Any]] = [
            {"id": str(SourceAt(at, k)), "name": name, "marks": self._marks_on(SourceAt(at, k))}
            for k, name in enumerate(named)
        ]
        if more := len(sources) - len(named):
            first = str(SourceAt(at, len(named)))
            rows.append({"id": first, "name": f"and {more} more", "marks": [], "isSummary": True})
        return {
            "id": at,
            "name": self.names[at],
            "note": self.notes[at],
            "colour": self.colours[at],
            "x": position[0],
            "y": position[1],
            "rows": rows,
            "marks": self._marks_on(at),
        }

    def _edge(self, arrow: Arrow, largest: float) -> dict[str, Any]:
        end = arrow.consumer
        return {
            "from": arrow.supplier,
            "to": owner_of(end),
            "end": str(end),
            "row": min(end.source, MOST_ROWS - 1) if isinstance(end, SourceAt) else None,
            "kind": arrow.kind,
            "width": 1.3 + 3.2 * float(np.sqrt(arrow.strength / largest)),
            "label": arrow.value if isinstance(arrow.value, str) else number(arrow.value, 3),
            "exact": cell_text(arrow.value),
            "marks": self._marks_on(arrow.supplier, end),
        }

    def _marks_on(self, *ends: Place) -> list[dict[str, str]]:
        return [{"sign": mark.sign, "title": mark.title} for mark in self.marks.get(ends, ())]


def _marks(draft: Draft) -> dict[Ends, list[Mark]]:
    """Each driver's sign is its initial, or its number where initials are shared."""
    signs = [driver.name.strip()[:1].upper() for driver in draft.drivers]
    if len(set(signs) - {""}) < len(signs):
        signs = [str(n + 1) for n in range(len(signs))]
    marks: dict[Ends, list[Mark]] = {}
    for sign, driver in zip(signs, draft.drivers, strict=True):
        moved: dict[Ends, list[str]] = {}
        for target in (effect.target for effect in driver.effects):
            for ends in _drawn_as(draft, target):
                moved.setdefault(ends, []).append(target_words(draft, target))
        for ends, words in moved.items():
            marks.setdefault(ends, []).append(
                Mark(sign, driver.name, f"{driver.name} moves: {listing(words)}")
            )
    return marks


def _drawn_as(draft: Draft, target: Target) -> list[Ends]:
    """The box, the row or the arrows that stand for an input."""
    if target.supplier is None:
        return [(target.of,)]
    return [(target.supplier, end) for end in draft.overlapping(target.of)]
