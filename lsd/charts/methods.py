"""How the methods compare as the scenarios grow in number."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, Comparison, Entry
from lsd.analysis.shortcuts.timing import Times
from lsd.charts.colours import method_colour
from lsd.charts.style import Figure, axis, figure, hover, magnitude_axis, panels, scatter, set_axes, titled
from lsd.support.formatting import duration, number, precise
from lsd.wording.optimum import gap_text

_SYMBOLS = {FULLY_FLEXIBLE: "circle", LSD["paper"]: "square", LSD["aligned"]: "diamond"}


class _Point(NamedTuple):
    height: float
    text: str


def by_scenarios(results: Mapping[int, Comparison], currency: str, times: Mapping[int, Times]) -> Figure:
    """Panels of cost, gap, variables and any `times` against the number of scenarios, as in the paper's Table 1."""
    titles = [titled("Expected cost", currency), "Gap to the optimum (%)", "Variables"]
    if times:
        titles.append(f"Time, {next(iter(times.values())).engine} engine (ms)")
    places, layout = panels(titles, across=2 if times else 3)

    traces = []
    sizes = []
    for method, symbol in _SYMBOLS.items():
        entries = {
            count: result.entries[method] for count, result in results.items() if method in result.entries
        }
        sizes += [entry.plan.variables for entry in entries.values()]
        points = [_point_on_each_panel(entry, times.get(count)) for count, entry in entries.items()]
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
    for place, y_axis in zip(places, y_axes[: len(places)], strict=True):
        set_axes(layout, place, x_axis, y_axis)
    return figure(traces, **layout)


def _point_on_each_panel(entry: Entry, times: Times | None) -> list[_Point]:
    cost = entry.verdict.evaluation.expected_cost
    seconds = times.seconds.get(entry.label, math.nan) if times else math.nan
    return [
        _Point(cost, precise(cost)),
        _Point(100 * entry.verdict.gap, gap_text(entry.verdict)),
        _Point(math.log10(entry.plan.variables), number(entry.plan.variables)),
        _Point(1000 * seconds, duration(seconds)),
    ]
