"""Sweeps and tornadoes, as figures and tables."""

import math
from collections.abc import Sequence

from lsd.analysis.inputs import Input
from lsd.analysis.needs import total_capacity
from lsd.analysis.sensitivity import Point, Tornado
from lsd.charts.colours import ALERT, BEST, GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hover,
    panels,
    rows_axis,
    set_axes,
    text,
    titled,
)
from lsd.charts.tables import Table, money_title
from lsd.model import Model
from lsd.support.formatting import number, percent, precise


def sweep_panels(model: Model, varied: Input, points: Sequence[Point], names: Sequence[str]) -> Figure:
    """Expected cost and each chosen capacity against the swept input."""
    titles = [
        titled("Expected cost", model.currency),
        *(titled(name, model.subsystem(name).unit) for name in names),
    ]
    places, layout = panels(titles, 2)
    series = [(BEST, [None if point.problem else point.cost for point in points])]
    series += [
        (
            series_colour(model.names.index(n)),
            [total_capacity(model, p.capacity)[n] if p.capacity else None for p in points],
        )
        for n in names
    ]
    xs, failed, traces = [point.value for point in points], [point for point in points if point.problem], []
    for place, (colour, ys) in zip(places, series, strict=True):
        lines = hover(
            [f"{number(x)}: {precise(math.nan if y is None else y)}" for x, y in zip(xs, ys, strict=True)]
        )
        solved = [y for y in ys if y is not None] or [0.0]
        traces.append(
            place
            | lines
            | {
                "type": "scatter",
                "mode": "lines+markers",
                "x": xs,
                "y": ys,
                "marker": {"color": colour},
                "showlegend": False,
            }
        )
        if failed:
            crosses = {
                "x": [point.value for point in failed],
                "y": [min(solved)] * len(failed),
                "name": "Infeasible",
            }
            look = {
                "type": "scatter",
                "mode": "markers",
                "marker": {"symbol": "x", "color": ALERT, "size": 10},
            }
            traces.append(
                place
                | look
                | crosses
                | hover([text(p.problem, 90) for p in failed])
                | {"showlegend": place is places[0]}
            )
        # A flat line must look flat, not show its rounding as hills.
        is_flat = max(solved) - min(solved) <= 1e-6 * abs(max(solved))
        y = axis(range=[0, 2 * max(solved) or 1]) if is_flat else axis()
        set_axes(layout, place, axis(text(varied.label, 60)), y)
    return figure(traces, **layout)


def tornado_bars(result: Tornado, change: float, currency: str, most: int = 14) -> Figure:
    swings = result.swings[:most]
    traces: list[Trace] = []
    for word, colour, points in (
        ("lower", "#2f8fd0", [swing.lower for swing in swings]),
        ("higher", "#e69f00", [swing.higher for swing in swings]),
    ):
        moves = [0.0 if point.problem else point.cost - result.base.cost for point in points]
        lines = [text(p.problem, 90) or f"At {number(p.value)}: {precise(p.cost)}" for p in points]
        marks = {
            "text": ["× infeasible" if point.problem else "" for point in points],
            "textposition": "outside",
        }
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": f"Input {percent(change)} {word}",
                "marker": {"color": colour},
            }
            | {"x": moves, "y": list(range(len(swings))), "constraintext": "none", **marks, **hover(lines)}
        )
    across = axis(titled("Change in expected cost", currency), zeroline=True, zerolinecolor=GREY)
    labels = [swing.input.label for swing in swings]
    return figure(traces, 130 + 30 * len(swings), barmode="group", xaxis=across, yaxis=rows_axis(labels, 48))


def sweep_table(model: Model, label: str, points: Sequence[Point]) -> Table:
    rows = [
        [
            point.value,
            *(
                (point.cost, *point.capacity.values())
                if point.capacity
                else [""] * (1 + len(model.source_names))
            ),
            point.problem,
        ]
        for point in points
    ]
    return Table([label, money_title("Expected cost", model), *model.source_names, "Problem"], rows)


def tornado_table(result: Tornado) -> Table:
    rows = [
        [s.input.label, s.input.value, *(p.problem or p.cost for p in (s.lower, s.higher))]
        for s in result.swings
    ]
    return Table(["Input", "Value", "Expected cost if lower", "Expected cost if higher"], rows)
