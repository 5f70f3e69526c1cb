"""What the drivers do to a plan, as figures and tables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsd.analysis.evaluation import Capacities
from lsd.analysis.information.learning import Influence, Learning
from lsd.analysis.uncertainty.states import Responses
from lsd.charts.colours import BEST, GREY, ORANGE
from lsd.charts.style import Figure, axis, figure, horizontal_bars, hover, rows_axis, text, titled
from lsd.charts.tables import Cell, Shown, Table, about_cell, money_title, share_cell
from lsd.charts.tables.columns import MOST_COLUMNS, added_columns, amount_title
from lsd.model import Model
from lsd.model.driver import settling
from lsd.support.formatting import likelihood, number, percent, shortened

MOST_JOINT_STATES = 24
_MOST_DRIVERS = 8
_MOST_BARS = 16
# A column for each driver is easier to scan than their states in one cell, while there is room.
_MOST_DRIVER_COLUMNS = 4


class _StateBar(NamedTuple):
    """One state of one driver. `extra_cost` is how far its mean cost lies above the expected cost."""

    row: float
    label: str
    extra_cost: float
    hover_text: str


def influence_bars(influences: Sequence[Influence], currency: str) -> Figure:
    """Each state's mean cost against the expected cost, for the first few drivers in `influences`."""
    bars = _state_bars(influences[:_MOST_DRIVERS])
    rows = [bar.row for bar in bars]
    extra_costs = [bar.extra_cost for bar in bars]
    trace = horizontal_bars(
        x=extra_costs,
        y=rows,
        width=0.8,
        text=[f"{'+' if cost > 0 else ''}{number(cost, 3)}" for cost in extra_costs],
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        marker={"color": [ORANGE if cost > 0 else BEST for cost in extra_costs]},
        **hover([bar.hover_text for bar in bars]),
    )
    room_for_figures = 0.45 * (max(extra_costs) - min(extra_costs)) or 1
    x_axis = axis(titled("Against the mean", currency), zeroline=True, zerolinecolor=GREY)
    x_axis["range"] = [min(extra_costs) - room_for_figures, max(extra_costs) + room_for_figures]
    y_axis = rows_axis([bar.label for bar in bars], 32) | {"tickvals": rows, "range": [rows[-1] + 0.6, -0.6]}
    return figure([trace], 110 + int(30 * rows[-1]), xaxis=x_axis, yaxis=y_axis)


def _state_bars(influences: Sequence[Influence]) -> list[_StateBar]:
    """A bar for each state or, if those are too many, for each driver's cheapest and costliest."""
    expected_cost = influences[0].mean
    is_crowded = sum(len(influence.states) for influence in influences) > _MOST_BARS
    bars: list[_StateBar] = []
    for drivers_above, influence in enumerate(influences):
        extremes = sorted({int(influence.costs.argmin()), int(influence.costs.argmax())})
        for at in extremes if is_crowded else range(len(influence.states)):
            state = influence.states[at]
            cost = float(influence.costs[at])
            chance = likelihood(influence.chances[at])
            bar = _StateBar(
                row=len(bars) + drivers_above / 2,  # Half a row parts one driver from the next.
                label=f"{shortened(influence.driver, 14)}: {shortened(state, 14)}",
                extra_cost=cost - expected_cost if influence.spread else 0.0,
                hover_text=text(f"{influence.driver}: {state} ({chance}): {number(cost)} on average"),
            )
            bars.append(bar)
    return bars


def states_table(model: Model, responses: Responses, most: int = MOST_JOINT_STATES) -> Table:
    """What a plan adds, imports and costs in each joint state, or beyond `most` of those, in each driver's states."""
    drivers = settling(model.drivers)
    lists_joint_states = len(responses.labels) <= most
    groups = [responses]
    if not lists_joint_states:
        groups = [responses.by_driver(model, at) for at in range(len(drivers))]
    has_driver_columns = lists_joint_states and len(drivers) <= _MOST_DRIVER_COLUMNS
    added = _most_expanded_sources(responses)
    imported = np.flatnonzero(responses.imports.any(axis=0))[:MOST_COLUMNS].tolist()

    def state_names(group: Responses, row: int) -> list[str]:
        if not has_driver_columns:
            return [group.labels[row]]
        return [driver.states[at] for driver, at in zip(drivers, group.choices[row], strict=True)]

    state_titles = [driver.name for driver in drivers] if has_driver_columns else ["State"]
    header = [
        *state_titles,
        "Chance",
        *(amount_title(model, "Add", model.source_names[at]) for at in added),
        *(amount_title(model, "Import", model.names[at]) for at in imported),
        money_title("Total cost", model),
    ]
    rows: list[list[Cell]] = [
        [
            *state_names(group, row),
            Shown(float(group.chances[row]), percent(group.chances[row], 3)),
            *group.added[row, added].tolist(),
            *group.imports[row, imported].tolist(),
            float(total_cost),
        ]
        for group in groups
        for row, total_cost in enumerate(group.total_costs)
    ]
    return Table(header, rows)


def _most_expanded_sources(responses: Responses) -> list[int]:
    """The places of the sources on which most is spent later, in the model's order."""
    spent = responses.mean_addition_costs
    costliest_first = np.argsort(-spent, kind="stable").tolist()
    expanded = [at for at in costliest_first if spent[at]]
    return sorted(expanded[:MOST_COLUMNS])


def forecasts_table(model: Model, learning: Learning, uninformed: Capacities) -> Table:
    """The `uninformed` plan, and then for each driver what knowing it saves and the plan for each of its states."""
    informed = [plan for forecast in learning.forecasts if forecast.worth for plan in forecast.informed]
    columns = added_columns(model, [uninformed, *(plan.capacity for plan in informed)])

    def amounts(at: int) -> list[Cell]:
        return [column[at] for column in columns.values()]

    blanks = [""] * len(columns)
    rows: list[list[Cell]] = [["Nothing", "", "", *amounts(0)]]
    plans_listed = 1
    for forecast in learning.forecasts:
        worth = about_cell(forecast.worth, forecast.margin) if forecast.margin else forecast.worth
        rows.append([f"{forecast.driver}, on average", "", worth, *blanks])
        if not forecast.worth:
            continue
        for plan in forecast.informed:
            known = f"{forecast.driver}: {plan.state}"
            rows.append([known, share_cell(plan.chance), plan.saving, *amounts(plans_listed)])
            plans_listed += 1
    return Table(["Known beforehand", "Chance", money_title("Saving", model), *columns], rows)
