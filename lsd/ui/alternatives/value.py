"""What waiting is worth: against never adding, against rules of thumb and against perfect foresight."""

import streamlit as st

from lsd.analysis.effort import is_long
from lsd.analysis.information.rigidity import can_add_later, rigid_plan
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.optimum import Optimum
from lsd.charts.alternatives.value import strategy_costs, value_table
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, chart, on_request, say, table
from lsd.wording.information.rigidity import NOTHING_CAN_BE_ADDED, flexibility_sentences
from lsd.wording.information.value import findings, value_terms
from lsd.wording.optimum import optimality


def show(model: Model, optimum: Optimum) -> None:
    value = need(value_of_flexibility, model, optimum)
    place_for_flexibility = st.container(gap="xsmall")
    bullets(findings(model, value))
    chart(strategy_costs(value, model.currency), "strategies")
    if figures := on_request("The chart's figures"):
        with figures:
            table(value_table(model, value), "strategies")
    say(f"{value_terms(model)} {optimality(value.optimum)} {value.optimum.evaluation.basis}", "small")

    # This takes another solve, so it is filled in last.
    with place_for_flexibility:
        _flexibility(model, optimum)


def _flexibility(model: Model, optimum: Optimum) -> None:
    if not can_add_later(model):
        say(NOTHING_CAN_BE_ADDED, "lead")
        return
    ask = (
        "What is it worth to be able to add later? That solves the model once more, which can take a minute."
    )
    rigid = need(rigid_plan, model, optimum, ask=ask if is_long(model, optimum, solves=1) else "")
    worth, *plan = flexibility_sentences(model, rigid)
    say(worth, "lead")
    say(" ".join(plan))
