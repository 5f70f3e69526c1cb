"""The spread of a plan's cost, as figures and tables."""

from collections.abc import Mapping, Sequence

from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.frontier import Frontier
from lsd.analysis.uncertainty.risk import MEASURES, CostDistribution
from lsd.analysis.uncertainty.worst import CostlyFuture
from lsd.charts.colours import BEST, CHOSEN, GREY
from lsd.charts.style import (
    Figure,
    axis,
    figure,
    hover,
    text,
    titled,
)
from lsd.charts.tables import Cell, Shown, Table, about_cell, money_title, share_cell, short_cell
from lsd.charts.what_if.columns import added_columns
from lsd.model import Model
from lsd.support.formatting import number, percent
from lsd.wording.optimum import SIMPLE_PLAN_NAMES
from lsd.wording.uncertainty.playout import recourse_text
from lsd.wording.uncertainty.risk import chance_text, future_name

_RULES = {
    SIMPLE_PLAN_NAMES[SimplePlan.WORST_CASE]: (GREY, "dash"),
    SIMPLE_PLAN_NAMES[SimplePlan.TODAY_ONLY]: ("#e69f00", "dot"),
    SIMPLE_PLAN_NAMES[SimplePlan.MEAN_DEMAND]: ("#009e73", "dashdot"),
}


def risk_curves(spreads: Mapping[str, CostDistribution], currency: str) -> Figure:
    """Cumulative cost curves. The first plan is the optimum."""
    traces = []
    for at, (name, spread) in enumerate(spreads.items()):
        colour, dash = _RULES.get(name, (CHOSEN if at else BEST, "solid"))
        costs, chances = [float(spread.costs[0]), *spread.costs.tolist()], [0.0, *spread.cumulative.tolist()]
        lines = [
            f"{percent(chance)} chance of at most {number(cost)}"
            for cost, chance in zip(costs, chances, strict=True)
        ]
        look = {
            "color": colour,
            "dash": dash,
            "shape": "hv" if len(costs) < 100 else "linear",
            "width": 2 if at else 3.5,
        }
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": text(name, 40),
                "line": look,
                "x": costs,
                "y": chances,
                **hover(lines),
            }
        )
    chance = axis("Chance of costing no more", tickformat=".0%", range=[0, 1.02])
    return figure(traces, 360, xaxis=axis(titled("Total cost", currency)), yaxis=chance)


def risk_table(spreads: Mapping[str, CostDistribution]) -> Table:
    rows: list[list[Cell]] = [
        [name, *(about_cell(s.measures[m], s.margins[m]) for m in MEASURES)] for name, s in spreads.items()
    ]
    return Table(["Plan", *MEASURES], rows)


def worst_table(model: Model, futures: Sequence[CostlyFuture]) -> Table:
    rows: list[list[Cell]] = [
        [
            future_name(worst.outline),
            _with_capital(recourse_text(worst.recourse)),
            short_cell(worst.cost),
            Shown(worst.chance, chance_text(worst)),
        ]
        for worst in futures
    ]
    return Table(
        ["Future", "What it takes", money_title("Total cost", model), "Chance of this or worse"], rows
    )


def _with_capital(words: str) -> str:
    return words[0].upper() + words[1:]


def frontier_chart(found: Frontier, chosen: int, currency: str) -> Figure:
    """Expected cost against the cost of the worst tenth. A point's index is its place in the frontier."""
    plans = found.plans
    lines = [
        f"Plan {at}: {number(plan.mean, 5)} on average<br>{number(plan.tail, 5)} in the worst tenth"
        for at, plan in enumerate(plans, 1)
    ]
    points = {
        "type": "scatter",
        "mode": "lines+markers+text",
        "x": [plan.mean for plan in plans],
        "y": [plan.tail for plan in plans],
        "text": [str(at + 1) for at in range(len(plans))],
        "textposition": "top right",
        "line": {"color": GREY, "width": 1, "dash": "dot"},
        "marker": {
            "color": [CHOSEN if at == chosen else BEST for at in range(len(plans))],
            "size": [20 if at == chosen else 12 for at in range(len(plans))],
            "opacity": 1,
        },
        "unselected": {"marker": {"opacity": 1}},
        "cliponaxis": False,
    }
    return figure(
        [points | hover(lines)],
        xaxis=axis(titled("Expected cost", currency)),
        yaxis=axis(titled("Worst tenth", currency)),
        clickmode="event+select",
    )


def frontier_table(model: Model, found: Frontier) -> Table:
    plans = found.plans
    return Table.of_columns(
        {
            "Plan": range(1, len(plans) + 1),
            money_title("Expected cost", model): [about_cell(plan.mean) for plan in plans],
            "Worst tenth": [about_cell(plan.tail) for plan in plans],
            **added_columns(model, [plan.capacity for plan in plans]),
            "Weight on the worst tenth": [share_cell(plan.weight) for plan in plans],
        }
    )
