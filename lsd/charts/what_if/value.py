"""The value of waiting, as a figure and a table."""

from lsd.analysis.information.value import Value
from lsd.charts.colours import BEST, GREY
from lsd.charts.style import (
    Figure,
    axis,
    figure,
    hatched,
    hover,
    key,
    rows_axis,
    titled,
)
from lsd.charts.tables import Cell, Table, about_cell, cost_cell, gap_cell, money_title, short_cell
from lsd.model import Model
from lsd.support.formatting import number
from lsd.wording.information.value import FORESIGHT
from lsd.wording.optimum import SIMPLE_PLAN_NAMES, title_of


def strategy_costs(value: Value, currency: str) -> Figure:
    """Each strategy's expected cost, costliest first, split into now and later."""
    best = title_of(value.optimum).capitalize()
    judged = {SIMPLE_PLAN_NAMES[kind]: s.verdict.evaluation for kind, s in value.strategies.items()} | {
        best: value.optimum.evaluation
    }
    names = sorted(judged, key=lambda name: -judged[name].expected_cost)
    now = [sum(outlook.cost_now for outlook in judged[name].outlook.values()) for name in names]
    totals = [judged[name].expected_cost for name in names]
    colours = [BEST if name == best else GREY for name in names]
    later = [total - paid for total, paid in zip(totals, now, strict=True)]
    bar = {"type": "bar", "orientation": "h", "showlegend": False, "y": list(range(len(names)))}
    figures = {"textposition": "outside", "cliponaxis": False}
    traces = [
        bar | {"x": now, "marker": {"color": colours}, **hover([f"Now: {number(cost)}" for cost in now])},
        bar
        | figures
        | {"x": later, "marker": hatched(colours), "text": list(map(number, totals))}
        | hover([f"Later, on average: {number(cost)}" for cost in later]),
        bar
        | figures
        | {"x": [value.foresight_cost], "y": [len(names)], "text": [number(value.foresight_cost)]}
        | {"marker": {"color": "rgba(0,0,0,0)", "line": {"color": GREY, "width": 2}}, "hoverinfo": "skip"},
        key("Paid now"),
        key("Paid later, on average", marker=hatched(GREY)),
    ]
    costs = axis(titled("Expected cost", currency), range=[0, 1.13 * max(totals) or 1], nticks=3)
    room = {"l": 10, "r": 36, "t": 10, "b": 10}  # For the longest bar's figure, on a phone.
    return figure(traces, barmode="stack", margin=room, xaxis=costs, yaxis=rows_axis([*names, FORESIGHT], 40))


def value_table(model: Model, value: Value) -> Table:
    optimum = value.optimum
    ordered = sorted(value.strategies.items(), key=lambda item: -item[1].cost)
    rows: list[list[Cell]] = [
        [SIMPLE_PLAN_NAMES[kind], cost_cell(s.verdict), short_cell(s.verdict.regret), gap_cell(s.verdict)]
        for kind, s in ordered
    ]
    rows.append([title_of(optimum).capitalize(), about_cell(optimum.cost, optimum.evaluation.margin), "", ""])
    rows.append([FORESIGHT, about_cell(value.foresight_cost, value.evpi_margin), short_cell(-value.evpi), ""])
    return Table(["Strategy", money_title("Expected cost", model), "Extra cost", "Gap"], rows)
