"""Figures of what plans build. A bar's name and amount stand on a line above it, clear of its marks at any width.

With one source for each subsystem, a bar is split at today's need, and the worst case is marked. Among several sources
those needs depend on which of them run, so a bar is split into what is there and what is added.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lsd.analysis.decision.additions import Addition, additions
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.needs import needs_of
from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.sources import SourceFacts, has_several_sources, source_facts
from lsd.charts.colours import GREY, method_colour, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hatched, hover, key, panels, set_axes, text, titled
from lsd.model import Model
from lsd.support.formatting import counted, number, quantity, shortened

_MARK = {"symbol": "line-ns", "size": 20, "line": {"width": 3, "color": GREY}}
_TODAY, _FLEXIBLE, _BUILT, _NOW, _LATER = (
    "Today's need",
    "Built-in flexibility",
    "Already built",
    "Add now",
    "Added later, on average",
)
_HIDDEN = {"visible": False, "fixedrange": True}


@dataclass(frozen=True)
class _Bar:
    """`parts` are laid end to end, and drawn in multiples of `scale`. `mark` is a name and an amount."""

    label: str
    colour: str
    unit: str
    parts: dict[str, float]
    mark: tuple[str, float] | None
    scale: float = 1.0


def capacity_bars(model: Model, capacity: Capacities, evaluation: Evaluation, names: Sequence[str]) -> Figure:
    """One plan, with a bar for each of these sources. Bars in different units have scales of their own."""
    sources = source_facts(model)
    added = additions(model, capacity)
    bars = []
    later = {name: evaluation.outlook[name].expansion for name in names}
    reach = {name: capacity[name] + later[name] for name in names}
    for name in names:
        addition = added[name]
        parts, mark = _split(model, sources[name], addition)
        if has_several_sources(model):
            parts[_LATER] = later[name]
            whole = max(reach[other] for other in names if added[other].unit == addition.unit) or 1.0
            mark = mark if mark and mark[1] <= 1.25 * whole else None
        else:
            whole = (mark[1] if mark else 0) or capacity[name] or 1.0
        label = f"{shortened(name, 24)}: {_amount(addition, shortened(addition.unit, 16))}"
        bars.append(_Bar(label, series_colour(sources[name].owner), addition.unit, parts, mark, whole / 100))
    shares = axis("Share of the worst-case need", ticksuffix=" %", fixedrange=True)
    across, frame = (_HIDDEN, 90) if has_several_sources(model) else (shares, 150)
    return figure(
        [*_keys(bars), *_traces(bars)],
        frame + 52 * len(bars),
        barmode="stack",
        xaxis=across | {"range": [0, _widest(bars)]},
        yaxis=_rows(bars),
    )


def capacity_panels(model: Model, entries: Mapping[str, Entry], names: Sequence[str]) -> Figure:
    """Several plans: a panel for each of these sources, in its own unit, with a bar for each plan."""
    titles = [titled(shortened(name, 28), model.subsystem(name).unit) for name in names]
    places, layout = panels(titles, min(len(names), 3), gap=0.04, height=50 + 46 * len(entries), foot=10)
    added = {label: additions(model, entry.plan.stage1_capacity) for label, entry in entries.items()}
    sources = source_facts(model)
    traces: list[Trace] = []
    drawn: list[_Bar] = []
    for name, place in zip(names, places, strict=True):
        bars = [
            _Bar(
                f"{label}: {_amount(own[name])}",
                method_colour(label),
                own[name].unit,
                *_split(model, sources[name], own[name]),
            )
            for label, own in added.items()
        ]
        traces += [trace | place for trace in _traces(bars)]
        drawn += bars
        set_axes(layout, place, _HIDDEN | {"range": [0, _widest(bars)]}, _rows(bars))
    return figure([*_keys(drawn), *traces], barmode="stack", **layout)


def _split(
    model: Model, source: SourceFacts, addition: Addition
) -> tuple[dict[str, float], tuple[str, float] | None]:
    if has_several_sources(model):
        ceiling = ("Ceiling", source.ceiling) if math.isfinite(source.ceiling) else None
        return {_BUILT: addition.existing, _NOW: addition.amount}, ceiling
    needs, total = needs_of(model), addition.existing + addition.amount
    today = min(total, float(needs.today[source.owner]))
    return {_TODAY: today, _FLEXIBLE: total - today}, ("Worst-case need", float(needs.worst[source.owner]))


def _amount(addition: Addition, unit: str = "") -> str:
    """'add 2 m3/yr to 14', in the words of the advice."""
    if not addition.amount:
        return f"keep {quantity(addition.existing, unit)}" if addition.existing else "none"
    plants = f" ({counted(round(addition.plants), 'plant')})" if addition.plants else ""
    there = f", for {number(addition.existing + addition.amount)} in all" if addition.existing else ""
    return f"add {quantity(addition.amount, unit)}{plants}{there}"


def _look(part: str, colour: str | Sequence[str]) -> Trace:
    marker = hatched(colour) if part in (_FLEXIBLE, _LATER) else {"color": colour}
    return {"marker": marker, "opacity": 0.4 if part == _BUILT else 1}


def _keys(bars: Sequence[_Bar]) -> list[Trace]:
    parts = [part for part in bars[0].parts if any(bar.parts[part] for bar in bars)]
    marks = {bar.mark[0] for bar in bars if bar.mark}
    return [
        *(key(part, **_look(part, GREY)) for part in parts),
        *(key(name, mode="markers", marker=_MARK) for name in marks),
    ]


def _traces(bars: Sequence[_Bar]) -> list[Trace]:
    rows, colours = list(range(len(bars))), [bar.colour for bar in bars]
    traces: list[Trace] = [
        {"type": "bar", "orientation": "h", "width": 0.38, "y": rows, **_look(part, colours)}
        | {"x": [bar.parts[part] / bar.scale or None for bar in bars]}
        | hover([text(f"{part}: {quantity(bar.parts[part], bar.unit)}") for bar in bars])
        for part in bars[0].parts
    ]
    marked = [(row, bar, bar.mark) for row, bar in enumerate(bars) if bar.mark]
    traces.append(
        {"type": "scatter", "mode": "markers", "marker": _MARK, "y": [row for row, _, _ in marked]}
        | {"x": [amount / bar.scale for _, bar, (_, amount) in marked]}
        | hover([text(f"{name}: {quantity(amount, bar.unit)}") for _, bar, (name, amount) in marked])
    )
    traces.append(
        {
            "type": "scatter",
            "mode": "text",
            "textposition": "middle right",
            "hoverinfo": "skip",
            "cliponaxis": False,
        }
        | {"x": [0] * len(rows), "y": [row - 0.45 for row in rows], "text": [text(bar.label) for bar in bars]}
    )
    return [trace | {"showlegend": False} for trace in traces]


def _widest(bars: Sequence[_Bar]) -> float:
    ends = [max(sum(bar.parts.values()), bar.mark[1] if bar.mark else 0) / bar.scale for bar in bars]
    return 1.03 * max(ends) or 1.0


def _rows(bars: Sequence[_Bar]) -> Trace:
    return _HIDDEN | {"range": [len(bars) - 0.7, -0.7]}
