"""The spread of a plan's cost, as figures and tables."""

from collections.abc import Sequence
from typing import NamedTuple

from lsd.analysis.optimum import Optimum
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.frontier import Frontier
from lsd.analysis.uncertainty.risk import MEASURES, CostDistribution, Risks
from lsd.analysis.uncertainty.worst import CostlyFuture
from lsd.charts.colours import BEST, CHOSEN, GREEN, GREY, ORANGE
from lsd.charts.style import Figure, Trace, axis, figure, hover, scatter, text, titled
from lsd.charts.tables import Cell, Shown, Table, about_cell, money_title, share_cell, short_cell
from lsd.charts.tables.columns import added_columns
from lsd.model import Model
from lsd.support.formatting import number, percent
from lsd.wording.uncertainty.playout import recourse_text
from lsd.wording.uncertainty.risk import by_plan_name, chance_text, future_name


class _Line(NamedTuple):
    colour: str
    dash: str = "solid"
    width: float = 2


_OPTIMUM_LINE = _Line(BEST, width=3.5)
_OWN_PLAN_LINE = _Line(CHOSEN)
_RULE_LINES = {
    SimplePlan.WORST_CASE: _Line(GREY, "dash"),
    SimplePlan.TODAY_ONLY: _Line(ORANGE, "dot"),
    SimplePlan.MEAN_DEMAND: _Line(GREEN, "dashdot"),
}
# A curve with fewer points is drawn as steps. With more, the steps would only look like noise.
_SMOOTH_FROM = 100


def risk_curves(risks: Risks, optimum: Optimum, currency: str) -> Figure:
    """For the optimum, each rule of thumb and the user's own plan, the chance of costing no more than each amount."""
    lines = [_OPTIMUM_LINE, *(_RULE_LINES[rule] for rule in risks.rules)]
    if risks.own:
        lines.append(_OWN_PLAN_LINE)
    plans = by_plan_name(risks, optimum).items()
    traces = [
        _cumulative_curve(name, distribution, line)
        for (name, distribution), line in zip(plans, lines, strict=True)
    ]
    y_axis = axis("Chance of costing no more", tickformat=".0%", range=[0, 1.02])
    return figure(traces, 360, xaxis=axis(titled("Total cost", currency)), yaxis=y_axis)


def _cumulative_curve(name: str, distribution: CostDistribution, line: _Line) -> Trace:
    # The lowest cost comes twice, so that the curve rises from the axis.
    costs = [float(distribution.costs[0]), *distribution.costs.tolist()]
    chances = [0.0, *distribution.cumulative.tolist()]
    about = [
        f"{percent(chance)} chance of at most {number(cost)}"
        for cost, chance in zip(costs, chances, strict=True)
    ]
    shape = "hv" if len(costs) < _SMOOTH_FROM else "linear"
    look = {"color": line.colour, "dash": line.dash, "shape": shape, "width": line.width}
    return scatter("lines", name=text(name, 40), x=costs, y=chances, line=look, **hover(about))


def risk_table(risks: Risks, optimum: Optimum) -> Table:
    """A row for each plan, and a column for each measure of risk."""
    rows: list[list[Cell]] = []
    for name, distribution in by_plan_name(risks, optimum).items():
        cells = [
            about_cell(distribution.measures[measure], distribution.margins[measure]) for measure in MEASURES
        ]
        rows.append([name, *cells])
    return Table(["Plan", *MEASURES], rows)


def worst_table(model: Model, futures: Sequence[CostlyFuture]) -> Table:
    """A row for each of the costliest futures, with what the plan has to do in it."""
    rows: list[list[Cell]] = [
        [
            future_name(future.outline),
            _with_capital(recourse_text(future.recourse)),
            short_cell(future.cost),
            Shown(future.chance, chance_text(future)),
        ]
        for future in futures
    ]
    header = ["Future", "What it takes", money_title("Total cost", model), "Chance of this or worse"]
    return Table(header, rows)


def _with_capital(words: str) -> str:
    return words[0].upper() + words[1:]


def frontier_chart(frontier: Frontier, chosen: int, currency: str) -> Figure:
    """Each plan's expected cost against the cost of its worst tenth. A point's index is its place in the frontier."""
    plans = frontier.plans
    places = range(len(plans))
    lines = [
        f"Plan {at}: {number(plan.mean, 5)} on average<br>{number(plan.tail, 5)} in the worst tenth"
        for at, plan in enumerate(plans, 1)
    ]
    points = scatter(
        "lines+markers+text",
        x=[plan.mean for plan in plans],
        y=[plan.tail for plan in plans],
        text=[str(at + 1) for at in places],
        textposition="top right",
        line={"color": GREY, "width": 1, "dash": "dot"},
        marker={
            "color": [CHOSEN if at == chosen else BEST for at in places],
            "size": [20 if at == chosen else 12 for at in places],
            "opacity": 1,
        },
        unselected={"marker": {"opacity": 1}},
        cliponaxis=False,
        **hover(lines),
    )
    return figure(
        [points],
        xaxis=axis(titled("Expected cost", currency)),
        yaxis=axis(titled("Worst tenth", currency)),
        clickmode="event+select",
    )


def frontier_table(model: Model, frontier: Frontier) -> Table:
    """A row for each plan on the frontier, with the additions in which the plans differ."""
    plans = frontier.plans
    return Table.of_columns(
        {
            "Plan": range(1, len(plans) + 1),
            money_title("Expected cost", model): [about_cell(plan.mean) for plan in plans],
            "Worst tenth": [about_cell(plan.tail) for plan in plans],
            **added_columns(model, [plan.capacity for plan in plans]),
            "Weight on the worst tenth": [share_cell(plan.weight) for plan in plans],
        }
    )
