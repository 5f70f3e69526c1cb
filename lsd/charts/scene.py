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

GRAPH_JS = Path(__file__).with_name("graph.js").read_text(encoding="utf-8")
GRAPH_CSS = Path(__file__).with_name("graph.css").read_text(encoding="utf-8")
# More than these cannot be told apart in one picture. A box has a row for each of its sources.
MOST_BOXES = 48
MOST_ARROWS = 24
MOST_ROWS = 8
# Where only some boxes are drawn, each arrow may bring two, and two more are kept for what is selected.
_MOST_ARROWS_IN_A_PART = MOST_BOXES // 2 - 1

# What graph.js takes, as JSON.
Scene = dict[str, Any]
# A subsystem or a source, or the two ends of a coupling.
Ends = tuple[Place, ...]


@dataclass(frozen=True)
class Arrow:
    """A coupling as it is drawn. `value` is its label, and is text if what was typed is no number.

    `strength` ranks the arrows and sets their width. `kind` is '', 'stressed', 'faint' or 'bad'.
    """

    supplier: int
    consumer: Place
    value: float | str
    strength: float
    kind: str = ""

    @property
    def boxes(self) -> tuple[int, int]:
        """The places of the supplier's and the consumer's subsystems."""
        return self.supplier, owner_of(self.consumer)


@dataclass(frozen=True)
class Mark:
    """The sign that a driver leaves on whatever it moves."""

    sign: str
    driver: str
    title: str


@dataclass(frozen=True)
class Drawing:
    """A whole system, from which `scene` picks what fits in a picture. The first five fields are by subsystem.

    `sources` names the rows of a box, and its note stands under its name. `given` is where the user put it, if anywhere.
    `pairs` are the boxes that a tidy layout keeps close.
    """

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
        """What is being edited, valid or not. `model`, the last valid one, says how large each subsystem is.

        `loop` names the supplier and the consumer of each coupling in a loop that uses more than it makes.
        """
        part_names = draft.part_names
        places = range(len(draft.rows))
        arrows = _arrows(draft, model, loop)
        strongest = sorted(arrows, key=lambda arrow: -arrow.strength)[:MOST_ARROWS]
        return cls(
            names=draft.names,
            sources=[[part_names[source] for source in draft.sources_at(at)] for at in places],
            notes=[cell_text(row.get("unit")) for row in draft.rows],
            given=[_given_position(row) for row in draft.rows],
            colours=[series_colour(at) for at in places],
            arrows=arrows,
            pairs=tuple(sorted(arrow.boxes for arrow in strongest)),
            marks=_marks(draft),
        )

    @property
    def positions(self) -> list[Position]:
        is_placed = any(position is not None for position in self.given)
        return completed(self.given, self.pairs) if is_placed else self.tidy_positions

    @property
    def tidy_positions(self) -> list[Position]:
        return self._tidied(range(len(self.names)), self.pairs)

    def weighted(self, delta: Floats) -> Self:
        """The drawing with the dynamic couplings `delta` on its arrows, in place of the rates.

        Those are between whole subsystems, so the rows of sources and the arrows from a box to itself are left out.
        """
        arrows = []
        for supplier, consumer in dict.fromkeys(arrow.boxes for arrow in self.arrows):
            if supplier != consumer:
                coupling = float(delta[supplier, consumer])
                arrows.append(Arrow(supplier, consumer, value=coupling, strength=coupling))
        return replace(self, arrows=arrows, sources=[()] * len(self.names), marks={})

    def clustered(self, clusters: Clusters) -> Self:
        """The drawing coloured by cluster, with the arrows between clusters stressed."""
        cluster_by_name = {name: at for at, cluster in enumerate(clusters) for name in cluster}
        cluster_of = [cluster_by_name[name] for name in self.names]
        arrows = []
        for arrow in self.arrows:
            supplier, consumer = arrow.boxes
            is_cut = cluster_of[supplier] != cluster_of[consumer]
            arrows.append(replace(arrow, kind="stressed" if is_cut else "faint"))
        notes = [f"Cluster {at + 1}" for at in cluster_of]
        colours = [series_colour(at) for at in cluster_of]
        return replace(self, notes=notes, colours=colours, arrows=arrows)

    def scene(self, around: int | None = None, keep: Ends = ()) -> Scene:
        """A picture of the strongest arrows, or of those `around` one subsystem.

        If there are too many boxes, it has only those that the arrows touch. The part or coupling `keep` is never
        left out.
        """
        arrows = self._most_telling_arrows(around, keep)
        if self._fits_whole:
            boxes = list(range(len(self.names)))
            positions = self.positions
        else:
            boxes = _boxes_needed(arrows, around, keep) or list(range(MOST_BOXES))
            pairs = tuple(
                (boxes.index(arrow.supplier), boxes.index(owner_of(arrow.consumer))) for arrow in arrows
            )
            positions = self._tidied(boxes, pairs)
        greatest_strength = max((arrow.strength for arrow in arrows), default=0) or 1
        driver_by_sign = {mark.sign: mark.driver for marks in self.marks.values() for mark in marks}
        return {
            "nodes": [self._node(at, position) for at, position in zip(boxes, positions, strict=True)],
            "edges": [self._edge(arrow, greatest_strength) for arrow in arrows],
            "drivers": [{"sign": sign, "name": name} for sign, name in driver_by_sign.items()],
            "caption": self._caption(len(arrows), len(boxes), around),
            "movable": self._fits_whole,
        }

    @property
    def _fits_whole(self) -> bool:
        return len(self.names) <= MOST_BOXES

    def _most_telling_arrows(self, around: int | None, keep: Ends) -> list[Arrow]:
        """As many arrows as fit: first the bad ones and the one to keep, then the stressed, then the strongest."""

        def rank(arrow: Arrow) -> tuple[bool, bool, float]:
            is_essential = arrow.kind == "bad" or (arrow.supplier, arrow.consumer) == keep
            return not is_essential, arrow.kind != "stressed", -arrow.strength

        candidates = [arrow for arrow in self.arrows if around is None or around in arrow.boxes]
        most = MOST_ARROWS if self._fits_whole else _MOST_ARROWS_IN_A_PART
        return sorted(candidates, key=rank)[:most]

    def _caption(self, arrows_shown: int, boxes_shown: int, around: int | None) -> str:
        """How much of the system the picture shows, unless that is all of it."""
        if self._fits_whole and arrows_shown == len(self.arrows):
            return ""
        some = f"the {arrows_shown} strongest" if around is None else str(arrows_shown)
        among = "" if self._fits_whole else f", among {boxes_shown} of {len(self.names)} subsystems"
        return f"Showing {some} of {counted(len(self.arrows), 'coupling')}{among}."

    def _tidied(self, boxes: Sequence[int], pairs: Pairs) -> list[Position]:
        rows = [min(len(self.sources[at]), MOST_ROWS) for at in boxes]
        return with_room_for_rows(tidy(len(boxes), pairs), rows)

    def _node(self, at: int, position: Position) -> dict[str, Any]:
        """A subsystem's box, as graph.js takes it."""
        x, y = position
        return {
            "id": at,
            "name": self.names[at],
            "note": self.notes[at],
            "colour": self.colours[at],
            "x": x,
            "y": y,
            "rows": self._rows(at),
            "marks": self._marks_on(at),
        }

    def _rows(self, at: int) -> list[dict[str, Any]]:
        """A row for each of a subsystem's sources. If they are too many, the last row stands for the rest."""
        sources = self.sources[at]
        named = sources if len(sources) <= MOST_ROWS else sources[: MOST_ROWS - 1]
        rows: list[dict[str, Any]] = []
        for row, name in enumerate(named):
            source = SourceAt(at, row)
            rows.append({"id": str(source), "name": name, "marks": self._marks_on(source)})
        if more := len(sources) - len(named):
            first_unnamed = SourceAt(at, len(named))
            rows.append(
                {"id": str(first_unnamed), "name": f"and {more} more", "marks": [], "isSummary": True}
            )
        return rows

    def _edge(self, arrow: Arrow, greatest_strength: float) -> dict[str, Any]:
        """An arrow, as graph.js takes it."""
        end = arrow.consumer
        return {
            "from": arrow.supplier,
            "to": owner_of(end),
            "end": str(end),
            "row": min(end.source, MOST_ROWS - 1) if isinstance(end, SourceAt) else None,
            "kind": arrow.kind,
            "width": 1.3 + 3.2 * float(np.sqrt(arrow.strength / greatest_strength)),
            "label": arrow.value if isinstance(arrow.value, str) else number(arrow.value, 3),
            "exact": cell_text(arrow.value),
            "marks": self._marks_on(arrow.supplier, end),
        }

    def _marks_on(self, *ends: Place) -> list[dict[str, str]]:
        return [{"sign": mark.sign, "title": mark.title} for mark in self.marks.get(ends, ())]


def _arrows(draft: Draft, model: Model, loop: Collection[tuple[str, str]]) -> list[Arrow]:
    """An arrow for each coupling whose two ends exist. Its strength is the share of the supplier that it draws."""
    names = draft.part_names
    amounts = typical_amounts(model)
    sizes = [amounts.get(name, 1.0) for name in draft.names]
    arrows = []
    for link in draft.links:
        if link.supplier is None or link.consumer is None:
            continue
        rate = number_in(link.rate)
        if rate is None:
            as_typed = cell_text(link.rate)[:12] or "?"
            arrows.append(Arrow(link.supplier, link.consumer, as_typed, strength=0.0, kind="bad"))
            continue
        is_bad = rate < 0 or (names[link.supplier], names[link.consumer]) in loop
        strength = abs(rate) * sizes[owner_of(link.consumer)] / sizes[link.supplier]
        arrows.append(Arrow(link.supplier, link.consumer, rate, strength, "bad" if is_bad else ""))
    return arrows


def _given_position(row: Mapping[str, Any]) -> Position | None:
    x = number_in(row.get("x"))
    y = number_in(row.get("y"))
    return None if x is None or y is None else (x, y)


def _boxes_needed(arrows: Sequence[Arrow], around: int | None, keep: Ends) -> list[int]:
    boxes = {box for arrow in arrows for box in arrow.boxes}
    boxes.update(owner_of(place) for place in keep)
    if around is not None:
        boxes.add(around)
    return sorted(boxes)


def _marks(draft: Draft) -> dict[Ends, list[Mark]]:
    """For each box, row and arrow that drivers move, a mark from each of those drivers."""
    marks: dict[Ends, list[Mark]] = {}
    for sign, driver in zip(_driver_signs(draft), draft.drivers, strict=True):
        inputs_moved: dict[Ends, list[str]] = {}
        for effect in driver.effects:
            for ends in _drawn_as(draft, effect.target):
                inputs_moved.setdefault(ends, []).append(target_words(draft, effect.target))
        for ends, inputs in inputs_moved.items():
            verb = "keeps moving" if driver.recurs else "moves"
            mark = Mark(sign, driver.name, title=f"{driver.name} {verb}: {listing(inputs)}")
            marks.setdefault(ends, []).append(mark)
    return marks


def _driver_signs(draft: Draft) -> list[str]:
    """The drivers' initials, or their numbers if the initials do not tell them apart."""
    initials = [driver.name.strip()[:1].upper() for driver in draft.drivers]
    if all(initials) and len(set(initials)) == len(initials):
        return initials
    return [str(at + 1) for at in range(len(initials))]


def _drawn_as(draft: Draft, target: Target) -> list[Ends]:
    """The box, the row or the arrows that stand for an input."""
    if target.supplier is None:
        return [(target.of,)]
    return [(target.supplier, end) for end in draft.overlapping(target.of)]
