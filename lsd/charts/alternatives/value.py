"""The value of waiting, as a figure and a table."""

from lsd.analysis.information.value import Value
from lsd.charts.colours import BEST, GREY, TRANSPARENT
from lsd.charts.style import (
    Figure,
    axis,
    figure,
    hatched,
    horizontal_bars,
    hover,
    legend_entry,
    rows_axis,
    titled,
)
from lsd.charts.tables import Cell, Table, about_cell, cost_cell, gap_cell, money_title, short_cell
from lsd.model import Model
from lsd.support.formatting import number
from lsd.wording.information.value import FORESIGHT
from lsd.wording.optimum import SIMPLE_PLAN_NAMES, title_of


def strategy_costs(value: Value, currency: str) -> Figure:
    """Each strategy's expected cost, costliest first, split into now and later. Perfect foresight comes last."""
    best = title_of(value.optimum).capitalize()
    evaluations = {
        SIMPLE_PLAN_NAMES[kind]: strategy.verdict.evaluation for kind, strategy in value.strategies.items()
    }
    evaluations[best] = value.optimum.evaluation
    names = sorted(evaluations, key=lambda name: -evaluations[name].expected_cost)
    rows = list(range(len(names)))
    colours = [BEST if name == best else GREY for name in names]
    totals = [evaluations[name].expected_cost for name in names]
    now = [evaluations[name].cost_now for name in names]
    later = [total - paid for total, paid in zip(totals, now, strict=True)]

    figure_at_the_end = {"textposition": "outside", "cliponaxis": False}
    paid_now = horizontal_bars(
        x=[
            min(paid, total) for paid, total in zip(now, totals, strict=True)
        ],  # A credit can outweigh the rest.
        y=rows,
        marker={"color": colours},
        showlegend=False,
        **hover([f"Now: {number(cost)}" for cost in now]),
    )
    paid_later = horizontal_bars(
        x=[max(cost, 0) for cost in later],
        y=rows,
        marker=hatched(colours),
        showlegend=False,
        text=[number(total) for total in totals],
        **figure_at_the_end,
        **hover([f"Later, on average: {number(cost)}" for cost in later]),
    )
    foresight = horizontal_bars(
        x=[value.foresight_cost],
        y=[len(names)],
        marker={"color": TRANSPARENT, "line": {"color": GREY, "width": 2}},
        showlegend=False,
        text=[number(value.foresight_cost)],
        hoverinfo="skip",
        **figure_at_the_end,
    )
    legend = [legend_entry("Paid now"), legend_entry("Paid later, on average", marker=hatched(GREY))]
    return figure(
        [paid_now, paid_later, foresight, *legend],
        barmode="stack",
        margin={"l": 10, "r": 36, "t": 10, "b": 10},  # With room for the longest bar's figure, on a phone.
        xaxis=axis(titled("Expected cost", currency), range=[0, 1.13 * max(totals) or 1], nticks=3),
        yaxis=rows_axis([*names, FORESIGHT], 40),
    )


def value_table(model: Model, value: Value) -> Table:
    """The rules of thumb, costliest first, and then the optimum and perfect foresight."""
    rows: list[list[Cell]] = []
    for kind in sorted(value.strategies, key=lambda kind: -value.strategies[kind].cost):
        verdict = value.strategies[kind].verdict
        rows.append(
            [SIMPLE_PLAN_NAMES[kind], cost_cell(verdict), short_cell(verdict.regret), gap_cell(verdict)]
        )
    optimum = value.optimum
    rows.append([title_of(optimum).capitalize(), about_cell(optimum.cost, optimum.evaluation.margin), "", ""])
    rows.append([FORESIGHT, about_cell(value.foresight_cost, value.evpi_margin), short_cell(-value.evpi), ""])
    return Table(["Strategy", money_title("Expected cost", model), "Extra cost", "Gap"], rows)
