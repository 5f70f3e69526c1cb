"""Figures of what plans build. A bar's name and amount stand on a line above it, clear of its marks at any width.

With one source for each subsystem, a bar is split at today's need, and the worst case is marked. Among several sources
those needs depend on which of them run, so a bar is split into what is there and what is added.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lsd.analysis.decision.additions import Addition, additions
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.needs import needs_of
from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.sources import SourceFacts, has_several_sources, source_facts
from lsd.charts.colours import GREY, method_colour, series_colour
from lsd.charts.style import (
    Figure,
    Settings,
    Trace,
    axis,
    figure,
    hatched,
    horizontal_bars,
    hover,
    legend_entry,
    panels,
    scatter,
    set_axes,
    text,
    titled,
)
from lsd.model import Model
from lsd.support.formatting import counted, number, quantity, shortened

# The parts of a bar, by their names in the legend.
_TODAY = "Today's need"
_FLEXIBLE = "Built-in flexibility"
_BUILT = "Already built"
_NOW = "Add now"
_LATER = "Added later, on average"

_UPRIGHT_LINE = {"symbol": "line-ns", "size": 20, "line": {"width": 3, "color": GREY}}
_HIDDEN_AXIS = {"visible": False, "fixedrange": True}
# A ceiling further out than this many times the longest bar would squeeze the bars, and is not drawn.
_FURTHEST_CEILING = 1.25


class _Mark(NamedTuple):
    """An amount that a line across a bar points out, such as a ceiling."""

    name: str
    amount: float


@dataclass(frozen=True)
class _Bar:
    """One source's capacity in one plan. Its `parts` are laid end to end, and drawn in multiples of `scale`."""

    label: str
    colour: str
    unit: str
    parts: dict[str, float]
    mark: _Mark | None
    scale: float = 1.0

    @property
    def reach(self) -> float:
        """How far along the axis the bar or its mark goes."""
        marked = self.mark.amount if self.mark else 0
        return max(sum(self.parts.values()), marked) / self.scale


def capacity_bars(model: Model, capacity: Capacities, evaluation: Evaluation, names: Sequence[str]) -> Figure:
    """One plan, with a bar for each of these sources. Bars in different units have scales of their own."""
    sources = source_facts(model)
    added = additions(model, capacity)
    later = {name: evaluation.outlook[name].expansion for name in names}
    bars = []
    for name in names:
        addition = added[name]
        parts, mark = _parts_and_mark(model, sources[name], addition)
        if has_several_sources(model):
            parts[_LATER] = later[name]
            in_same_unit = [other for other in names if added[other].unit == addition.unit]
            full_length = max(capacity[other] + later[other] for other in in_same_unit) or 1.0
            if mark and mark.amount > _FURTHEST_CEILING * full_length:
                mark = None
        else:
            worst_need = mark.amount if mark else 0
            full_length = worst_need or capacity[name] or 1.0
        label = f"{shortened(name, 24)}: {_amount_text(addition, shortened(addition.unit, 16))}"
        colour = series_colour(sources[name].owner)
        bars.append(_Bar(label, colour, addition.unit, parts, mark, scale=full_length / 100))

    if has_several_sources(model):
        x_axis = _HIDDEN_AXIS
        frame_height = 90
    else:
        x_axis = axis("Share of the worst-case need", ticksuffix=" %", fixedrange=True)
        frame_height = 150
    return figure(
        [*_legend(bars), *_traces(bars)],
        frame_height + 52 * len(bars),
        barmode="stack",
        xaxis=x_axis | _x_range(bars),
        yaxis=_y_axis(bars),
    )


def capacity_panels(model: Model, entries: Mapping[str, Entry], names: Sequence[str]) -> Figure:
    """Several plans: a panel for each of these sources, in its own unit, with a bar for each plan."""
    titles = [titled(shortened(name, 28), model.subsystem(name).unit) for name in names]
    places, layout = panels(titles, min(len(names), 3), gap=0.04, height=50 + 46 * len(entries), foot=10)
    added_by_plan = {label: additions(model, entry.plan.stage1_capacity) for label, entry in entries.items()}
    sources = source_facts(model)
    traces: list[Trace] = []
    all_bars: list[_Bar] = []
    for name, place in zip(names, places, strict=True):
        bars = []
        for label, added in added_by_plan.items():
            addition = added[name]
            parts, mark = _parts_and_mark(model, sources[name], addition)
            bars.append(
                _Bar(f"{label}: {_amount_text(addition)}", method_colour(label), addition.unit, parts, mark)
            )
        traces += [trace | place for trace in _traces(bars)]
        all_bars += bars
        set_axes(layout, place, _HIDDEN_AXIS | _x_range(bars), _y_axis(bars))
    return figure([*_legend(all_bars), *traces], barmode="stack", **layout)


def _parts_and_mark(
    model: Model, source: SourceFacts, addition: Addition
) -> tuple[dict[str, float], _Mark | None]:
    """How a source's bar is split, and what is marked on it. The top of this file says why there are two ways."""
    if has_several_sources(model):
        ceiling = _Mark("Ceiling", source.ceiling) if math.isfinite(source.ceiling) else None
        return {_BUILT: addition.existing, _NOW: addition.amount}, ceiling
    needs = needs_of(model)
    capacity = addition.existing + addition.amount
    for_today = min(capacity, float(needs.today[source.owner]))
    worst_need = _Mark("Worst-case need", float(needs.worst[source.owner]))
    return {_TODAY: for_today, _FLEXIBLE: capacity - for_today}, worst_need


def _amount_text(addition: Addition, unit: str = "") -> str:
    """What is built, such as 'add 2 m3/yr, for 14 in all' or 'keep 12 m3/yr'."""
    if not addition.amount:
        return f"keep {quantity(addition.existing, unit)}" if addition.existing else "none"
    plants = f" ({counted(round(addition.plants), 'plant')})" if addition.plants else ""
    in_all = f", for {number(addition.existing + addition.amount)} in all" if addition.existing else ""
    return f"add {quantity(addition.amount, unit)}{plants}{in_all}"


def _look(part: str, colour: str | Sequence[str]) -> Settings:
    """A part that may never be needed is striped, and one that is already built is pale."""
    marker = hatched(colour) if part in (_FLEXIBLE, _LATER) else {"color": colour}
    return {"marker": marker, "opacity": 0.4 if part == _BUILT else 1}


def _legend(bars: Sequence[_Bar]) -> list[Trace]:
    """An entry for each kind of part and of mark that these bars show."""
    parts = [part for part in bars[0].parts if any(bar.parts[part] for bar in bars)]
    marks = {bar.mark.name for bar in bars if bar.mark}
    return [
        *(legend_entry(part, **_look(part, GREY)) for part in parts),
        *(legend_entry(name, mode="markers", marker=_UPRIGHT_LINE) for name in marks),
    ]


def _traces(bars: Sequence[_Bar]) -> list[Trace]:
    """The bars, one below another, with their marks and their labels."""
    parts = [_part_trace(bars, part) for part in bars[0].parts]
    return [trace | {"showlegend": False} for trace in (*parts, _mark_trace(bars), _label_trace(bars))]


def _part_trace(bars: Sequence[_Bar], part: str) -> Trace:
    # An empty part has the length None, or else its outline would be drawn.
    return horizontal_bars(
        x=[bar.parts[part] / bar.scale or None for bar in bars],
        y=list(range(len(bars))),
        width=0.38,
        **_look(part, [bar.colour for bar in bars]),
        **hover([text(f"{part}: {quantity(bar.parts[part], bar.unit)}") for bar in bars]),
    )


def _mark_trace(bars: Sequence[_Bar]) -> Trace:
    rows = []
    lengths = []
    lines = []
    for row, bar in enumerate(bars):
        if bar.mark:
            rows.append(row)
            lengths.append(bar.mark.amount / bar.scale)
            lines.append(text(f"{bar.mark.name}: {quantity(bar.mark.amount, bar.unit)}"))
    return scatter("markers", x=lengths, y=rows, marker=_UPRIGHT_LINE, **hover(lines))


def _label_trace(bars: Sequence[_Bar]) -> Trace:
    return scatter(
        "text",
        x=[0] * len(bars),
        y=[row - 0.45 for row in range(len(bars))],
        text=[text(bar.label) for bar in bars],
        textposition="middle right",
        hoverinfo="skip",
        cliponaxis=False,
    )


def _x_range(bars: Sequence[_Bar]) -> Settings:
    furthest = max(bar.reach for bar in bars)
    return {"range": [0, 1.03 * furthest or 1.0]}


def _y_axis(bars: Sequence[_Bar]) -> Settings:
    return _HIDDEN_AXIS | {"range": [len(bars) - 0.7, -0.7]}
