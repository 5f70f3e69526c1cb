"""Sweeps and tornadoes, as figures and tables."""

import textwrap
from collections.abc import Sequence

from lsd.analysis.roles import decisions
from lsd.analysis.variations.inputs import Input
from lsd.analysis.variations.sensitivity import Point, Tornado, moving_sources
from lsd.charts.colours import BEST, GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hover,
    key,
    panels,
    rows_axis,
    set_axes,
    text,
    titled,
)
from lsd.charts.tables import Cell, Table, about_cell, compared, money_title
from lsd.charts.what_if.columns import amount_title
from lsd.model import Model
from lsd.support.formatting import number, percent, shortened
from lsd.wording.variations.sensitivity import unit_of

_FEW = 3
_NO_PLAN = "rgba(213,94,0,0.16)"


def sweep_panels(model: Model, varied: Input, points: Sequence[Point], names: Sequence[str]) -> Figure:
    """Expected cost, and what to add now of these sources, against the swept input.

    Where there is no plan there is no point, only a shaded band. Of more than a few sources, those that never
    change get no panel.
    """
    moving = moving_sources(points)
    series = {
        titled("Expected cost", model.currency): (BEST, [None if p.problem else p.cost for p in points])
    }
    for name in names if len(names) <= _FEW else [name for name in names if name in moving]:
        owner = model.subsystem(name)
        colour = series_colour(model.names.index(owner.name))
        series[titled(f"Add now: {name}", owner.unit)] = colour, [point.added.get(name) for point in points]
    places, layout = panels(list(series), min(len(series), 2))
    xs = [point.value for point in points]
    half = (max(xs) - min(xs)) / max(len(xs) - 1, 1) / 2 or abs(xs[0]) / 10 or 1
    span = [min(xs) - half, max(xs) + half]
    is_now_shown = span[0] <= varied.value <= span[1]
    traces: list[Trace] = []
    shapes = []
    for place, (colour, ys) in zip(places, series.values(), strict=True):
        lines = ["" if y is None else f"{number(x)}: {compared(y)}" for x, y in zip(xs, ys, strict=True)]
        look = {"type": "scatter", "mode": "lines+markers", "marker": {"color": colour}, "showlegend": False}
        traces.append(place | look | {"x": xs, "y": ys, "cliponaxis": False} | hover(lines))
        upright = {
            "xref": place["xaxis"],
            "yref": f"{place['yaxis']} domain",
            "y0": 0,
            "y1": 1,
            "layer": "below",
        }
        band = upright | {"type": "rect", "fillcolor": _NO_PLAN, "line": {"width": 0}}
        shapes += [band | {"x0": p.value - half, "x1": p.value + half} for p in points if p.problem]
        if is_now_shown:
            now = {
                "type": "line",
                "x0": varied.value,
                "x1": varied.value,
                "line": {"color": GREY, "dash": "dot"},
            }
            shapes.append(upright | now)
        # A flat line must look flat, not show its rounding as hills.
        solved = [y for y in ys if y is not None] or [0.0]
        is_flat = max(solved) - min(solved) <= 1e-6 * abs(max(solved))
        y = axis(range=[0, 2 * max(solved) or 1]) if is_flat else axis()
        set_axes(layout, place, axis(text(varied.label, 44), range=span), y)
    if is_now_shown:
        traces.append(key("As it is now", mode="lines", line={"color": GREY, "dash": "dot"}))
    if any(point.problem for point in points):
        traces.append(
            key("No plan", mode="markers", marker={"color": _NO_PLAN, "symbol": "square", "size": 16})
        )
    return figure(traces, shapes=shapes, showlegend=True, **layout)


def tornado_bars(
    result: Tornado, change: float, currency: str, most: int = 14, label_width: int = 60
) -> Figure:
    """Labels are wrapped at `label_width` characters."""
    swings = result.swings[:most]
    traces: list[Trace] = []
    for word, colour, points in (
        ("lower", "#2f8fd0", [swing.lower for swing in swings]),
        ("higher", "#e69f00", [swing.higher for swing in swings]),
    ):
        moves = [0.0 if point.problem else point.cost - result.base.cost for point in points]
        lines = [text(p.problem, 90) or f"At {number(p.value)}: {compared(p.cost)}" for p in points]
        marks = {"text": ["no plan" if point.problem else "" for point in points], "textposition": "outside"}
        bars = {
            "type": "bar",
            "orientation": "h",
            "name": f"Input {percent(change)} {word}",
            "marker": {"color": colour},
        }
        traces.append(
            bars
            | {"x": moves, "y": list(range(len(swings))), "constraintext": "none", **marks, **hover(lines)}
        )
    across = axis(titled("Change in cost", currency), zeroline=True, zerolinecolor=GREY)
    wrapped = [textwrap.wrap(shortened(swing.input.label, 60), label_width) for swing in swings]
    labels = ["<br>".join(map(text, lines)) for lines in wrapped]
    height = 130 + (12 + 17 * max(map(len, wrapped))) * len(swings)
    return figure(
        traces, height, barmode="group", xaxis=across, yaxis=rows_axis(labels) | {"ticktext": labels}
    )


def sweep_table(model: Model, varied: Input, points: Sequence[Point]) -> Table:
    unit = unit_of(model, varied)
    return Table.of_columns(
        {
            f"{varied.label} ({unit})" if unit else varied.label: [point.value for point in points],
            money_title("Expected cost", model): list(map(_cost_cell, points)),
            **{
                amount_title(model, "Add now:", name): [point.added.get(name, "") for point in points]
                for name in decisions(model)
            },
        }
    )


def _cost_cell(point: Point) -> Cell:
    return "No plan" if point.problem else about_cell(point.cost)


def tornado_table(result: Tornado) -> Table:
    rows: list[list[Cell]] = [
        [s.input.label, s.input.value, _cost_cell(s.lower), _cost_cell(s.higher)] for s in result.swings
    ]
    return Table(["Input", "Value", "Expected cost if lower", "Expected cost if higher"], rows)
