"""The scorecard as a table, and its plans' costs against their risk."""

import math
from collections.abc import Sequence
from itertools import cycle

from lsd.analysis.decision.alternatives import Alternative, Kind, WorstState, worst_states
from lsd.analysis.decision.scorecard import (
    COST_NOW,
    EXPECTED_COST,
    REGRET,
    WORST_TENTH,
    Column,
    Measure,
    columns_of,
)
from lsd.charts.colours import BEST, CHOSEN, GREEN, GREY, ORANGE
from lsd.charts.style import Figure, axis, figure, hover, scatter, text, titled
from lsd.charts.tables import Cell, Shown, Table, about_cell, money_title, with_unit
from lsd.charts.tables.columns import added_columns
from lsd.model import Model
from lsd.support.formatting import number
from lsd.wording.decision.alternatives import name_of
from lsd.wording.decision.scorecard import figure_text, figure_with_unit, title_of, unit_of

_MARKERS = {
    Kind.RECOMMENDED: {"color": BEST, "symbol": "star", "size": 20},
    Kind.CAUTIOUS: {"color": GREEN, "symbol": "circle", "size": 13},
    Kind.TODAY_ONLY: {"color": ORANGE, "symbol": "triangle-down", "size": 15},
    Kind.WORST_CASE: {"color": GREY, "symbol": "triangle-up", "size": 15},
}
# The user's plans share a colour, and differ by these.
_USERS_SYMBOLS = (
    "diamond",
    "square",
    "cross",
    "x",
    "diamond-open",
    "square-open",
    "circle-open",
    "hourglass",
)
# Heights in pixels: of the plot with its axis, and of a row of the legend.
_PLOT_HEIGHT = 260
_LEGEND_ROW_HEIGHT = 22


def risk_columns(model: Model, alternatives: Sequence[Alternative], most: int | None = None) -> list[Column]:
    """The worst tenth, and then the shortages and caps: all, or the `most` on which the plans differ most."""

    def spread(column: Column) -> float:
        figures = [alternative.score.figures[column.key] for alternative in alternatives]
        whole = 1.0 if column.measure is Measure.SHORT else max(figures) or 1.0
        return (max(figures) - min(figures)) / whole

    columns = [column for column in columns_of(model) if column.subject]
    kept = sorted(columns, key=spread, reverse=True)[:most]
    return [WORST_TENTH, *(column for column in columns if column in kept)]


def scorecard_table(
    model: Model, alternatives: Sequence[Alternative], risks: Sequence[Column], is_narrow: bool = False
) -> Table:
    """A row for each plan: its money, these `risks`, and the state in which it does worst.

    A narrow screen shows only the first few columns, so those are then the expected cost and the shortages.
    """
    shown = [COST_NOW, EXPECTED_COST, REGRET, *risks]
    if is_narrow:
        shown.sort(key=lambda column: column != EXPECTED_COST and column.measure is not Measure.SHORT)
    columns: dict[str, Sequence[Cell]] = {"Plan": [name_of(model, found.origin) for found in alternatives]}
    for column in shown:
        columns[_header(model, column)] = [_cell(column, found) for found in alternatives]
    if worst := worst_states(model, alternatives):
        columns[money_title("Furthest behind another plan", model)] = list(map(_state_cell, worst))
    return Table.of_columns(columns)


def additions_table(model: Model, alternatives: Sequence[Alternative]) -> Table | None:
    """What each plan adds of the sources on which they differ most. None if they differ on none."""
    columns = added_columns(model, [found.capacity for found in alternatives])
    names = [name_of(model, found.origin) for found in alternatives]
    return Table.of_columns({"Plan": names, **columns}) if columns else None


def cost_against_risk(
    model: Model, alternatives: Sequence[Alternative], risk: Column, legend_columns: int = 3
) -> Figure:
    """A point for each plan. Down and to the left is better. The legend has room for so many names side by side."""
    symbols = cycle(_USERS_SYMBOLS)
    traces = []
    for found in alternatives:
        name = name_of(model, found.origin)
        marker = _MARKERS.get(found.origin.kind) or {"color": CHOSEN, "symbol": next(symbols), "size": 12}
        lines = [text(name, 60)]
        for column in (EXPECTED_COST, risk):
            shown = figure_with_unit(model, column, found.score.figures[column.key])
            lines.append(text(f"{title_of(model, column)}: {shown}"))
        point = {"x": [found.cost], "y": [found.score.figures[risk.key]]}
        traces.append(
            scatter("markers", name=text(name, 36), marker=marker, **point, **hover(["<br>".join(lines)]))
        )
    as_share = {"tickformat": ".3~%", "rangemode": "tozero"} if risk.measure is Measure.SHORT else {}
    risk_axis = axis(titled(title_of(model, risk), unit_of(model, risk)), **as_share)
    risk_axis["title"]["standoff"] = 20  # Its figures are wide, and would touch the title.
    return figure(
        traces,
        _PLOT_HEIGHT + _LEGEND_ROW_HEIGHT * math.ceil(len(traces) / legend_columns),
        xaxis=axis(titled("Expected cost", model.currency)),
        yaxis=risk_axis,
        showlegend=True,
    )


def _header(model: Model, column: Column) -> str:
    title = "Extra cost" if column == REGRET else title_of(model, column)
    return with_unit(title, unit_of(model, column, in_full=True))


def _cell(column: Column, found: Alternative) -> Cell:
    value = found.score.figures[column.key]
    margin = found.score.margins.get(column.key, 0.0)
    if margin or column in (EXPECTED_COST, WORST_TENTH):
        return about_cell(value, margin)
    if column == REGRET:
        return Shown(value, number(value, 3))
    return Shown(value, figure_text(column, value))


def _state_cell(worst: WorstState | None) -> str:
    return f"By {number(worst.extra_cost, 2)} if {worst.label}" if worst else "Never behind"
