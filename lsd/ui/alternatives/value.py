"""What waiting is worth, against rules of thumb and against perfect foresight."""

from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.optimum import Optimum
from lsd.charts.alternatives.value import strategy_costs, value_table
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, chart, say, table
from lsd.wording.information.value import findings, value_terms
from lsd.wording.optimum import optimality


def show(model: Model, optimum: Optimum) -> None:
    value = need(value_of_flexibility, model, optimum)
    first, *others = findings(model, value)
    say(first, "lead")
    bullets(others)
    chart(strategy_costs(value, model.currency), "strategies")
    table(value_table(model, value), "strategies")
    say(f"{value_terms(model)} {optimality(value.optimum)} {value.optimum.evaluation.basis}", "small")
