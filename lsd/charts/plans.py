"""Figures of plans: their capacities, and how the methods compare."""

import math
from collections.abc import Mapping, Sequence

from lsd.analysis.comparison import DETERMINISTIC, FULLY_FLEXIBLE, LSD, Comparison, Entry
from lsd.analysis.needs import needs_of, total_capacity
from lsd.charts.colours import GREY, method_colour, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hatched,
    hover,
    key,
    magnitude_axis,
    panels,
    rows_axis,
    set_axes,
    text,
    titled,
)
from lsd.model import Model
from lsd.model.demand import Scenarios
from lsd.support.formatting import duration, number, percent, precise, quantity, shortened

_WORST = {"symbol": "line-ns", "size": 26, "line": {"width": 3, "color": GREY}}
_PARTS = (key("Today's need"), key("Built-in flexibility", marker=hatched(GREY)))


def capacity_bars(model: Model, capacity: Mapping[str, float], names: Sequence[str]) -> Figure:
    """One plan. Units differ, so each bar is a share of its own subsystem's worst case."""
    needs, places = needs_of(model), [model.names.index(name) for name in names]
    capacity = total_capacity(model, capacity)
    built, worst = [capacity[name] for name in names], needs.worst[places].tolist()
    today = [min(x, need) for x, need in zip(built, needs.today[places].tolist(), strict=True)]
    wholes = [top or x or 1.0 for top, x in zip(worst, built, strict=True)]
    units, colours = [model.subsystems[at].unit for at in places], list(map(series_colour, places))

    def marks(what: str, amounts: Sequence[float]) -> Trace:
        lines = [text(f"{n}: {what} {quantity(x, u)}") for n, x, u in zip(names, amounts, units, strict=True)]
        shares = [100 * amount / whole for amount, whole in zip(amounts, wholes, strict=True)]
        return {"x": shares, "y": list(range(len(names))), "showlegend": False, **hover(lines)}

    bar = {"type": "bar", "orientation": "h", "width": 0.6 if len(names) > 2 else 0.35}
    traces = [
        bar | marks("today's need", today) | {"marker": {"color": colours}},
        bar
        | marks("built-in flexibility", [x - t for x, t in zip(built, today, strict=True)])
        | {"marker": hatched(colours)},
        marks("worst case", worst) | {"type": "scatter", "mode": "markers", "marker": _WORST},
        *_PARTS,
        key("Worst case", mode="markers", marker=_WORST),
    ]
    amounts = [
        {
            "text": text(quantity(x, unit), 30),
            "x": 1,
            "xref": "paper",
            "xanchor": "left",
            "y": at,
            "showarrow": False,
        }
        for at, (x, unit) in enumerate(zip(built, units, strict=True))
    ]
    room = 20 + 7 * max(min(len(quantity(x, unit)), 30) for x, unit in zip(built, units, strict=True))
    return figure(
        traces,
        max(min(150 + 45 * len(names), 330), 130 + 30 * len(names)),
        barmode="stack",
        xaxis=axis("Share of the worst-case need", ticksuffix=" %", rangemode="tozero"),
        yaxis=rows_axis(names, 22),
        annotations=amounts,
        margin={"l": 10, "r": room, "t": 10, "b": 10},
    )


def capacity_panels(model: Model, entries: Mapping[str, Entry], names: Sequence[str]) -> Figure:
    """Several plans: a panel for each subsystem, in its own unit, with a bar for each plan."""
    needs, rows = needs_of(model), list(range(len(entries)))
    titles = [titled(shortened(name, 28), model.subsystem(name).unit) for name in names]
    places, layout = panels(titles, min(len(names), 3), gap=0.04, height=50 + 46 * len(rows), foot=10)
    colours, mark = list(map(method_colour, entries)), _WORST | {"size": 18}
    traces: list[Trace] = [*_PARTS, key("Worst case", mode="markers", marker=mark)]
    for name, place in zip(names, places, strict=True):
        at = model.names.index(name)
        built = [total_capacity(model, entry.plan.stage1_capacity)[name] for entry in entries.values()]
        today, worst = [min(x, float(needs.today[at])) for x in built], float(needs.worst[at])
        flexible = [x - need for x, need in zip(built, today, strict=True)]
        lines = [text(f"{label}: {number(x)}") for label, x in zip(entries, built, strict=True)]
        common = place | {"y": rows, "showlegend": False}
        bar = common | hover(lines) | {"type": "bar", "orientation": "h", "width": 0.38}
        # A plan's name and amount stand on a line of their own above its bar, where they fit at any width.
        labels = {"x": [0] * len(rows), "y": [row - 0.45 for row in rows], "text": lines, "cliponaxis": False}
        traces += [
            bar | {"x": today, "marker": {"color": colours}},
            bar | {"x": flexible, "marker": hatched(colours)},
            common
            | {"type": "scatter", "mode": "markers", "x": [worst] * len(rows), "marker": mark}
            | hover([f"Worst case: {number(worst)}"] * len(rows)),
            common
            | labels
            | {"type": "scatter", "mode": "text", "textposition": "middle right", "hoverinfo": "skip"},
        ]
        hidden = {"visible": False, "fixedrange": True}
        widest = 1.03 * max(*built, worst) or 1.0
        set_axes(layout, place, hidden | {"range": [0, widest]}, hidden | {"range": [len(rows) - 0.7, -0.7]})
    return figure(traces, barmode="stack", **layout)


def by_scenarios(results: Mapping[int, Comparison], currency: str) -> Figure:
    """Cost, gap, variables and time against S: the paper's Table 1."""
    engine = next(entry.plan.engine for result in results.values() for entry in result.entries.values())
    titles = [
        titled("Expected cost", currency),
        "Gap to the optimum (%)",
        "Variables",
        f"Time, {engine} engine (ms)",
    ]
    places, layout = panels(titles, 2)
    traces = []
    for label, symbol in zip((FULLY_FLEXIBLE, *LSD.values()), ("circle", "square", "diamond"), strict=True):
        runs = {count: result.entries[label] for count, result in results.items() if label in result.entries}
        series = (
            [
                (e.verdict.evaluation.expected_cost, precise(e.verdict.evaluation.expected_cost))
                for e in runs.values()
            ],
            [(100 * e.verdict.gap, e.verdict.gap_text) for e in runs.values()],
            [(math.log10(e.plan.variables), number(e.plan.variables)) for e in runs.values()],
            [(1000 * e.plan.seconds, duration(e.plan.seconds)) for e in runs.values()],
        )
        look: Trace = {"type": "scatter", "mode": "lines+markers", "name": label, "x": list(runs)}
        look |= {"marker": {"color": method_colour(label), "size": 9, "symbol": symbol}}
        for place, points in zip(places, series, strict=True):
            lines = hover([f"{label}: {shown}" for _, shown in points])
            traces.append(
                look | place | lines | {"y": [y for y, _ in points], "showlegend": place is places[0]}
            )
    sizes = [
        e.plan.variables for r in results.values() for label, e in r.entries.items() if label != DETERMINISTIC
    ]
    ys = (axis(), axis(rangemode="tozero"), magnitude_axis("", sizes or [1]), axis(rangemode="tozero"))
    for place, y in zip(places, ys, strict=True):
        set_axes(
            layout, place, axis("Scenarios for each subsystem, S", type="log", tickvals=list(results)), y
        )
    return figure(traces, **layout)


def demand_preview(
    demand: Scenarios, density: tuple[list[float], list[float]] | None, today: float, at: int
) -> Figure:
    """A demand's scenarios, over the distribution that they stand for."""
    values, chances, colour = demand.values.tolist(), demand.probabilities.tolist(), series_colour(at)
    lines = [
        f"{number(value)} with chance {percent(chance, 3)}"
        for value, chance in zip(values, chances, strict=True)
    ]
    stems = {
        "type": "data",
        "symmetric": False,
        "array": [0] * len(values),
        "arrayminus": chances,
        "width": 0,
    }
    traces: list[Trace] = [
        {"type": "scatter", "mode": "markers", "x": values, "y": chances, "name": "Scenarios", **hover(lines)}
        | {"marker": {"color": colour, "size": 8}, "error_y": stems | {"color": colour, "thickness": 1.5}},
        {"type": "scatter", "mode": "markers", "x": [today], "y": [0], "name": "Today", "cliponaxis": False}
        | {
            "marker": {"symbol": "triangle-up", "size": 12, "color": GREY},
            **hover([f"Today: {number(today)}"]),
        },
    ]
    if density:
        shape = {
            "x": density[0],
            "y": [1.5 * max(chances) * y for y in density[1]],
            "fill": "tozeroy",
            "mode": "none",
        }
        traces.insert(
            0,
            {
                "type": "scatter",
                "showlegend": False,
                "fillcolor": "rgba(139,145,155,0.25)",
                "hoverinfo": "skip",
            }
            | shape,
        )
    return figure(traces, 150, xaxis=axis(), yaxis={"visible": False, "range": [0, 1.6 * max(chances)]})
