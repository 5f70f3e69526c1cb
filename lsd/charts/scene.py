"""The system as a scene of boxes and arrows, which graph.js draws on every page and in the report."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from lsd.charts.colours import series_colour
from lsd.charts.placement import Pairs, Position, completed, tidy
from lsd.editing import Draft
from lsd.editing.rows import cell_text
from lsd.model import Model, arrays_of
from lsd.model.schema import Floats
from lsd.scenarios.clusters import Clusters
from lsd.support.formatting import counted, number
from lsd.support.numerals import read_number

GRAPH_JS, GRAPH_CSS = (
    Path(__file__).with_name(f"graph.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")
)
MOST_BOXES, MOST_ARROWS = 48, 24

Scene = dict[str, Any]


@dataclass(frozen=True)
class Arrow:
    """`strength` ranks the arrows and sets their width. `kind` is '', 'stressed', 'faint' or 'bad'."""

    supplier: int
    consumer: int
    value: float | str
    strength: float
    kind: str = ""


@dataclass(frozen=True)
class Drawing:
    names: Sequence[str]
    notes: Sequence[str]
    given: Sequence[Position | None]
    colours: Sequence[str]
    arrows: Sequence[Arrow]
    pairs: Pairs

    @classmethod
    def of(cls, model: Model) -> Self:
        return cls.of_draft(Draft.of(model), model)

    @classmethod
    def of_draft(cls, draft: Draft, model: Model, loop: Collection[tuple[str, str]] = ()) -> Self:
        """What is being edited, valid or not. `model`, the last valid one, says how large each subsystem is."""
        names = draft.names
        known = dict(zip(model.names, arrays_of(model).sizes.tolist(), strict=True))
        sizes, arrows = [known.get(name, 1.0) for name in names], []
        for link in draft.links:
            if (i := link.supplier) is not None and (j := link.consumer) is not None:
                rate = _number(link.rate)
                is_bad = rate is None or rate < 0 or (names[i], names[j]) in loop
                value = cell_text(link.rate)[:12] or "?" if rate is None else rate
                arrows.append(Arrow(i, j, value, abs(rate or 0) * sizes[j] / sizes[i], "bad" * is_bad))
        spots = [(_number(row.get("x")), _number(row.get("y"))) for row in draft.rows]
        strongest = sorted(arrows, key=lambda arrow: -arrow.strength)[:MOST_ARROWS]
        return cls(
            names,
            [cell_text(row.get("unit")) for row in draft.rows],
            [None if x is None or y is None else (x, y) for x, y in spots],
            list(map(series_colour, range(len(names)))),
            arrows,
            tuple(sorted((arrow.supplier, arrow.consumer) for arrow in strongest)),
        )

    @property
    def positions(self) -> list[Position]:
        return completed(self.given, self.pairs)

    @property
    def tidy_positions(self) -> Sequence[Position]:
        return tidy(len(self.names), self.pairs)

    def weighted(self, delta: Floats) -> Self:
        """Each arrow by its dynamic coupling, which own use does not have."""
        ends = [(arrow.supplier, arrow.consumer) for arrow in self.arrows if arrow.supplier != arrow.consumer]
        return replace(self, arrows=[Arrow(i, j, float(delta[i, j]), float(delta[i, j])) for i, j in ends])

    def clustered(self, clusters: Clusters) -> Self:
        """Coloured by cluster, with the arrows between clusters stressed."""
        home = {name: at for at, cluster in enumerate(clusters) for name in cluster}
        homes = [home[name] for name in self.names]
        arrows = [
            replace(a, kind="faint" if homes[a.supplier] == homes[a.consumer] else "stressed")
            for a in self.arrows
        ]
        notes = [f"Cluster {at + 1}" for at in homes]
        return replace(self, notes=notes, colours=list(map(series_colour, homes)), arrows=arrows)

    def scene(self, around: int | None = None, keep: tuple[int, ...] = ()) -> Scene:
        """The strongest arrows, or those `around` one subsystem. The subsystem or coupling `keep` is never left out."""
        count = len(self.names)
        arrows = [a for a in self.arrows if around is None or around in (a.supplier, a.consumer)]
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
            ends = {end for arrow in arrows for end in (arrow.supplier, arrow.consumer)}
            shown = sorted(ends | {*keep, *([] if around is None else [around])}) or shown[:MOST_BOXES]
            positions = list(
                tidy(len(shown), tuple((shown.index(a.supplier), shown.index(a.consumer)) for a in arrows))
            )
        largest = max((arrow.strength for arrow in arrows), default=0) or 1
        some = f"the {len(arrows)} strongest" if around is None else len(arrows)
        which = f"{some} of {counted(len(self.arrows), 'coupling')}"
        among = "" if is_whole else f", among {len(shown)} of {count} subsystems"
        return {
            "nodes": [
                {
                    "id": at,
                    "name": self.names[at],
                    "note": self.notes[at],
                    "colour": self.colours[at],
                    "x": x,
                    "y": y,
                }
                for at, (x, y) in zip(shown, positions, strict=True)
            ],
            "edges": [
                {
                    "from": a.supplier,
                    "to": a.consumer,
                    "kind": a.kind,
                    "width": 1.3 + 3.2 * float(np.sqrt(a.strength / largest)),
                }
                | {
                    "label": a.value if isinstance(a.value, str) else number(a.value, 3),
                    "exact": cell_text(a.value),
                }
                for a in arrows
            ],
            "caption": f"Showing {which}{among}." if len(arrows) < len(self.arrows) or not is_whole else "",
            "movable": is_whole,
        }


def _number(cell: object) -> float | None:
    with suppress(ValueError):
        value = read_number(cell) if isinstance(cell, str) else cell
        return float(value) if isinstance(value, int | float) and abs(value) < 1e30 else None
    return None
