"""Sweeps and tornadoes, as figures and tables."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from lsd.analysis.roles import decisions
from lsd.analysis.variations.flips import Flip
from lsd.analysis.variations.inputs import Input, Kind
from lsd.analysis.variations.sensitivity import Point, Tornado, moving_sources
from lsd.charts.colours import BEST, BLUE, FAINT_ALERT, FAINT_CHOSEN, GREY, ORANGE, series_colour
from lsd.charts.style import (
    Figure,
    Settings,
    Trace,
    axis,
    figure,
    horizontal_bars,
    hover,
    legend_entry,
    panels,
    rows_axis,
    scatter,
    set_axes,
    text,
    titled,
)
from lsd.charts.tables import Cell, Shown, Table, about_cell, compared, money_title, with_unit
from lsd.charts.tables.columns import amount_title
from lsd.model import Model
from lsd.support.formatting import percent, shortened
from lsd.wording.variations.sensitivity import unit_of, value_text

# Of more sources than this, those that never change get no panel.
_FEW_SOURCES = 3
# A line that varies by a smaller share than this varies only by the solver's rounding.
_FLAT_WITHIN = 1e-6
_PRESENT_VALUE_LINE = {"color": GREY, "dash": "dot"}
# Its outline keeps a narrow band in sight.
_FLIP_BAND = {"type": "rect", "fillcolor": FAINT_CHOSEN, "line": {"color": FAINT_CHOSEN, "width": 2}}
_TICKS = {Kind.DISCOUNT_RATE: {"tickformat": "~%"}, Kind.YEAR: {"tickformat": "~f"}}


class _Series(NamedTuple):
    """One panel's line. It has an amount for each point of the sweep, which is None where there is no plan."""

    colour: str
    amounts: list[float | None]


def sweep_panels(
    model: Model, varied: Input, points: Sequence[Point], names: Sequence[str], flips: Sequence[Flip] = ()
) -> Figure:
    """Expected cost, and what to add now of these sources, against the swept input.

    Where there is no plan there is no point, only a shaded band.
    """
    series = _sweep_series(model, points, names)
    places, layout = panels(list(series), across=min(len(series), 2))
    values = [point.value for point in points]
    half_step = _half_step(values)
    low = min(values) - half_step
    high = max(values) + half_step
    shows_present_value = low <= varied.value <= high
    without_plan = [point.value for point in points if point.problem]

    traces: list[Trace] = []
    shapes = []
    for place, line in zip(places, series.values(), strict=True):
        traces.append(_sweep_trace(varied, values, line) | place)
        for value in without_plan:
            band = {"type": "rect", "fillcolor": FAINT_ALERT, "line": {"width": 0}}
            shapes.append(band | _full_height(place, value - half_step, value + half_step))
        if shows_present_value:
            upright = {"type": "line", "line": _PRESENT_VALUE_LINE}
            shapes.append(upright | _full_height(place, varied.value, varied.value))
        for flip in flips:
            shapes.append(_FLIP_BAND | _full_height(place, flip.below.value, flip.above.value))
        x_axis = axis(text(varied.label, 44), range=[low, high], **_TICKS.get(varied.kind, {}))
        set_axes(layout, place, x_axis, _amount_axis(line))

    if shows_present_value:
        traces.append(legend_entry("As it is now", mode="lines", line=_PRESENT_VALUE_LINE))
    if flips:
        traces.append(_band_entry("The decision flips", FAINT_CHOSEN))
    if without_plan:
        traces.append(_band_entry("No plan", FAINT_ALERT))
    return figure(traces, shapes=shapes, showlegend=True, **layout)


def _band_entry(name: str, colour: str) -> Trace:
    return legend_entry(name, mode="markers", marker={"color": colour, "symbol": "square", "size": 16})


def _sweep_series(model: Model, points: Sequence[Point], names: Sequence[str]) -> dict[str, _Series]:
    """Each panel's line, by the panel's title."""
    costs = [None if point.problem else point.cost for point in points]
    series = {titled("Expected cost", model.currency): _Series(BEST, costs)}
    if len(names) > _FEW_SOURCES:
        moving = moving_sources(points)
        names = [name for name in names if name in moving]
    for name in names:
        owner = model.subsystem(name)
        colour = series_colour(model.names.index(owner.name))
        added = [point.added.get(name) for point in points]
        series[titled(f"Add now: {name}", owner.unit)] = _Series(colour, added)
    return series


def _half_step(values: Sequence[float]) -> float:
    """Half the distance between evenly spaced values. If they are all the same, some width that suits their size."""
    if max(values) == min(values):
        return abs(values[0]) / 10 or 1
    return (max(values) - min(values)) / (len(values) - 1) / 2


def _sweep_trace(varied: Input, values: list[float], series: _Series) -> Trace:
    lines = [
        "" if amount is None else f"{value_text(varied, value)}: {compared(amount)}"
        for value, amount in zip(values, series.amounts, strict=True)
    ]
    marker = {"color": series.colour}
    return scatter(
        "lines+markers",
        x=values,
        y=series.amounts,
        marker=marker,
        showlegend=False,
        cliponaxis=False,
        **hover(lines),
    )


def _full_height(place: Settings, left: float, right: float) -> Settings:
    """The settings that stretch a shape from the bottom of a panel to its top, behind its line."""
    across = {"xref": place["xaxis"], "x0": left, "x1": right}
    up = {"yref": f"{place['yaxis']} domain", "y0": 0, "y1": 1}
    return {**across, **up, "layer": "below"}


def _amount_axis(series: _Series) -> Settings:
    """An axis on which a flat line looks flat, and does not show its rounding as hills."""
    amounts = [amount for amount in series.amounts if amount is not None] or [0.0]
    highest = max(amounts)
    is_flat = highest - min(amounts) <= _FLAT_WITHIN * abs(highest)
    return axis(range=[0, 2 * highest or 1]) if is_flat else axis()


def tornado_bars(
    tornado: Tornado, change: float, currency: str, most: int = 14, label_width: int = 60
) -> Figure:
    """How the expected cost moves if each of the first `most` inputs is lower or higher by the share `change`.

    Labels are wrapped at `label_width` characters.
    """
    swings = tornado.swings[:most]

    def bars(direction: str, colour: str, points: list[Point]) -> Trace:
        lines = [
            text(point.problem, 90) or f"At {value_text(swing.input, point.value)}: {compared(point.cost)}"
            for swing, point in zip(swings, points, strict=True)
        ]
        return horizontal_bars(
            name=f"Input {percent(change)} {direction}",
            x=[0.0 if point.problem else point.cost - tornado.base.cost for point in points],
            y=list(range(len(points))),
            marker={"color": colour},
            text=["no plan" if point.problem else "" for point in points],
            textposition="outside",
            constraintext="none",
            **hover(lines),
        )

    traces = [
        bars("lower", BLUE, [swing.lower for swing in swings]),
        bars("higher", ORANGE, [swing.higher for swing in swings]),
    ]
    wrapped = [textwrap.wrap(shortened(swing.input.label, 60), label_width) for swing in swings]
    labels = ["<br>".join(map(text, lines)) for lines in wrapped]
    row_height = 12 + 17 * max(len(lines) for lines in wrapped)
    return figure(
        traces,
        130 + row_height * len(swings),
        barmode="group",
        xaxis=axis(titled("Change in cost", currency), zeroline=True, zerolinecolor=GREY),
        yaxis=rows_axis(labels)
        | {"ticktext": labels},  # They are escaped already, and keep their line breaks.
    )


def sweep_table(model: Model, varied: Input, points: Sequence[Point]) -> Table:
    """A row for each value of the swept input, with the expected cost and what to add now."""
    columns: dict[str, Sequence[Cell]] = {
        with_unit(varied.label, unit_of(model, varied)): [
            _value_cell(varied, point.value) for point in points
        ],
        money_title("Expected cost", model): [_cost_cell(point) for point in points],
    }
    for name in decisions(model):
        columns[amount_title(model, "Add now:", name)] = [point.added.get(name, "") for point in points]
    return Table.of_columns(columns)


def tornado_table(tornado: Tornado) -> Table:
    rows: list[list[Cell]] = [
        [
            swing.input.label,
            _value_cell(swing.input, swing.input.value),
            _cost_cell(swing.lower),
            _cost_cell(swing.higher),
        ]
        for swing in tornado.swings
    ]
    return Table(["Input", "Value", "Expected cost if lower", "Expected cost if higher"], rows)


def _value_cell(item: Input, value: float) -> Cell:
    return Shown(value, value_text(item, value))


def _cost_cell(point: Point) -> Cell:
    return "No plan" if point.problem else about_cell(point.cost)
