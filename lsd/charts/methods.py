"""How the methods compare as the scenarios grow in number."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, Comparison, Entry
from lsd.charts.colours import method_colour
from lsd.charts.style import Figure, axis, figure, hover, magnitude_axis, panels, scatter, set_axes, titled
from lsd.support.formatting import duration, number, precise
from lsd.wording.optimum import gap_text

_SYMBOLS = {FULLY_FLEXIBLE: "circle", LSD["paper"]: "square", LSD["aligned"]: "diamond"}


class _Point(NamedTuple):
    height: float
    text: str


def by_scenarios(results: Mapping[int, Comparison], currency: str) -> Figure:
    """Four panels, of cost, gap, variables and time against the number of scenarios, as in the paper's Table 1."""
    engines = {entry.plan.engine for result in results.values() for entry in result.entries.values()}
    where = f"{min(engines)} engine" if len(engines) == 1 else "on different engines"
    titles = [titled("Expected cost", currency), "Gap to the optimum (%)", "Variables", f"Time, {where} (ms)"]
    places, layout = panels(titles, across=2)

    traces = []
    sizes = []
    for method, symbol in _SYMBOLS.items():
        entries = {
            count: result.entries[method] for count, result in results.items() if method in result.entries
        }
        sizes += [entry.plan.variables for entry in entries.values()]
        points = [_point_on_each_panel(entry) for entry in entries.values()]
        for panel, place in enumerate(places):
            line = scatter(
                "lines+markers",
                name=method,
                x=list(entries),
                y=[point[panel].height for point in points],
                marker={"color": method_colour(method), "size": 9, "symbol": symbol},
                showlegend=panel == 0,
                **hover([f"{method}: {point[panel].text}" for point in points]),
            )
            traces.append(line | place)

    x_axis = axis("Scenarios for each subsystem, S", type="log", tickvals=list(results))
    y_axes = (axis(), axis(rangemode="tozero"), magnitude_axis("", sizes or [1]), axis(rangemode="tozero"))
    for place, y_axis in zip(places, y_axes, strict=True):
        set_axes(layout, place, x_axis, y_axis)
    return figure(traces, **layout)


def _point_on_each_panel(entry: Entry) -> list[_Point]:
    cost = entry.verdict.evaluation.expected_cost
    return [
        _Point(cost, precise(cost)),
        _Point(100 * entry.verdict.gap, gap_text(entry.verdict)),
        _Point(math.log10(entry.plan.variables), number(entry.plan.variables)),
        _Point(1000 * entry.plan.seconds, duration(entry.plan.seconds)),
    ]
