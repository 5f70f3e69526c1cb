"""How the methods compare as the scenarios grow in number."""

import math
from collections.abc import Mapping

from lsd.analysis.shortcuts.comparison import DETERMINISTIC, FULLY_FLEXIBLE, LSD, Comparison
from lsd.charts.colours import method_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hover,
    magnitude_axis,
    panels,
    set_axes,
    titled,
)
from lsd.support.formatting import duration, number, precise
from lsd.wording.optimum import gap_text


def by_scenarios(results: Mapping[int, Comparison], currency: str) -> Figure:
    """Cost, gap, variables and time against S: the paper's Table 1."""
    engines = {entry.plan.engine for result in results.values() for entry in result.entries.values()}
    where = f"{min(engines)} engine" if len(engines) == 1 else "on different engines"
    titles = [
        titled("Expected cost", currency),
        "Gap to the optimum (%)",
        "Variables",
        f"Time, {where} (ms)",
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
            [(100 * e.verdict.gap, gap_text(e.verdict)) for e in runs.values()],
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
