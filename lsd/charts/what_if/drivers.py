"""What the drivers do to a plan, as figures and tables."""

from collections.abc import Sequence

import numpy as np

from lsd.analysis.evaluation import Capacities
from lsd.analysis.information.learning import Influence, Learning
from lsd.analysis.uncertainty.states import Responses
from lsd.charts.colours import BEST, GREY
from lsd.charts.style import Figure, axis, figure, hover, rows_axis, text, titled
from lsd.charts.tables import Cell, Shown, Table, about_cell, money_title, share_cell
from lsd.charts.what_if.columns import MOST_COLUMNS, added_columns, amount_title
from lsd.model import Model
from lsd.support.formatting import likelihood, number, percent, shortened

MOST_JOINT_STATES = 24
_MOST_DRIVERS, _MOST_BARS, _MOST_SPLIT = 8, 16, 4
_DEARER = "#e69f00"


def influence_bars(ranked: Sequence[Influence], currency: str) -> Figure:
    """Each state's mean cost against the expected cost. With many states, each driver's cheapest and costliest."""
    ranked, expected = ranked[:_MOST_DRIVERS], float(ranked[0].chances @ ranked[0].costs)
    is_crowded = sum(len(own.states) for own in ranked) > _MOST_BARS
    rows: list[float] = []
    labels, moves, lines = [], [], []
    for gaps, own in enumerate(ranked):
        extremes = sorted({int(own.costs.argmin()), int(own.costs.argmax())})
        for at in extremes if is_crowded else range(len(own.states)):
            rows.append(len(rows) + gaps / 2)
            labels.append(f"{shortened(own.driver, 14)}: {shortened(own.states[at], 14)}")
            moves.append(float(own.costs[at]) - expected if own.spread else 0.0)
            chance, cost = likelihood(own.chances[at]), number(own.costs[at])
            lines.append(text(f"{own.driver}: {own.states[at]} ({chance}): {cost} on average"))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": moves,
        "y": rows,
        "width": 0.8,
        "text": [f"{'+' if move > 0 else ''}{number(move, 3)}" for move in moves],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "marker": {"color": [_DEARER if move > 0 else BEST for move in moves]},
    }
    room = 0.45 * (max(moves) - min(moves)) or 1
    across = axis(titled("Against the mean", currency), zeroline=True, zerolinecolor=GREY)
    across["range"] = [min(moves) - room, max(moves) + room]
    down = rows_axis(labels, 32) | {"tickvals": rows, "range": [rows[-1] + 0.6, -0.6]}
    return figure([bars | hover(lines)], 110 + int(30 * rows[-1]), xaxis=across, yaxis=down)


def states_table(model: Model, responses: Responses, most: int = MOST_JOINT_STATES) -> Table:
    """A row for each joint state. Beyond `most` of them, one for each state of each driver."""
    parts = [responses]
    if len(responses.labels) > most:
        parts = [responses.by_driver(model, at) for at in range(len(model.drivers))]
    spent = responses.chances @ responses.addition_costs
    added = sorted([at for at in np.argsort(-spent, kind="stable").tolist() if spent[at]][:MOST_COLUMNS])
    imported = np.flatnonzero(responses.imports.any(axis=0))[:MOST_COLUMNS].tolist()

    # A column for each driver is easier to scan than their states in one cell, while there is room.
    is_split = len(responses.labels) <= most and len(model.drivers) <= _MOST_SPLIT

    def names(part: Responses, row: int) -> list[str]:
        pairs = zip(model.drivers, part.choices[row], strict=True)
        return [driver.states[at] for driver, at in pairs] if is_split else [part.labels[row]]

    header = [
        *([driver.name for driver in model.drivers] if is_split else ["State"]),
        "Chance",
        *(amount_title(model, "Add", model.source_names[at]) for at in added),
        *(amount_title(model, "Import", model.names[at]) for at in imported),
        money_title("Total cost", model),
    ]
    rows: list[list[Cell]] = [
        [
            *names(part, row),
            Shown(float(part.chances[row]), percent(part.chances[row], 3)),
            *part.added[row, added].tolist(),
            *part.imports[row, imported].tolist(),
            part.cost_now + float(part.cost_later[row]),
        ]
        for part in parts
        for row in range(len(part.labels))
    ]
    return Table(header, rows)


def forecasts_table(model: Model, learning: Learning, unknowing: Capacities) -> Table:
    """The plan that knows nothing; then what knowing each driver saves, and the plan for each of its states."""
    informed = [plan for forecast in learning.forecasts if forecast.worth for plan in forecast.informed]
    columns = added_columns(model, [unknowing, *(plan.capacity for plan in informed)])
    amounts = iter([[column[at] for column in columns.values()] for at in range(1 + len(informed))])
    rows: list[list[Cell]] = [["Nothing", "", "", *next(amounts)]]
    for forecast in learning.forecasts:
        worth = about_cell(forecast.worth, forecast.margin) if forecast.margin else forecast.worth
        rows.append([f"{forecast.driver}, on average", "", worth, *[""] * len(columns)])
        for plan in forecast.informed if forecast.worth else ():
            rows.append(
                [f"{forecast.driver}: {plan.state}", share_cell(plan.chance), plan.saving, *next(amounts)]
            )
    return Table(["Known beforehand", "Chance", money_title("Saving", model), *columns], rows)
