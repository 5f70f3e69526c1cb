"""What the drivers do to a plan: which matters most, what each state calls for, and what a forecast is worth."""

import streamlit as st

from lsd.analysis.decision.triggers import triggers
from lsd.analysis.effort import is_long
from lsd.analysis.information import learning
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.states import responses
from lsd.charts.what_if import drivers as charts
from lsd.model import Model
from lsd.support.formatting import counted
from lsd.ui.runtime.results import need
from lsd.ui.what_if.shown_plan import whose, workable_own_plan
from lsd.ui.widgets import bullets, chart, say, show_problems, table
from lsd.wording.decision.triggers import trigger_line
from lsd.wording.information.learning import influence_headline, learning_basis, learning_headline
from lsd.wording.optimum import title_of
from lsd.wording.uncertainty.states import responses_basis


def show(model: Model, optimum: Optimum) -> None:
    own = workable_own_plan(model, optimum)
    plan = own or optimum.capacity
    found = need(responses, model, plan)
    ranked = learning.influences(model, found)
    say(influence_headline(model, ranked), "lead")
    left, right = st.columns(2, gap="large")
    with left:
        chart(charts.influence_bars(ranked, model.currency), "drivers")
    with right:
        say(f"What {whose(own, optimum)} does later", "heading")
        sentences = [trigger_line(model, trigger) for trigger in need(triggers, model, plan, 6)]
        tried = "any future that was tried" if found.samples else "any future"
        bullets(sentences or [f"It spends nothing on additions or imports, in {tried}."])

    say("State by state", "heading")
    most, count = charts.MOST_JOINT_STATES, len(found.labels)
    if count > most and len(model.drivers) > 1 and st.toggle(f"List all {count:,} joint states"):
        most = count
    table(charts.states_table(model, found, most), "states")
    say(responses_basis(found), "small")

    if solves := learning.solves_to_learn(model):
        _show_learning(model, optimum, solves)


def _show_learning(model: Model, optimum: Optimum, solves: int) -> None:
    say("What would a forecast be worth?", "heading")
    # One driver's solves share the joint states between them, but each has a fixed cost too.
    is_slow = is_long(model, optimum, len(model.drivers) + solves / 10)
    learned = need(
        learning.value_of_learning,
        model,
        optimum,
        ask=f"This re-solves the model {counted(solves, 'time')}, once for each state." if is_slow else "",
        refused=lambda problems: show_problems(problems, "info"),
    )
    say(learning_headline(model, optimum, learned), "lead")
    if learned.forecasts[0].worth:
        table(charts.forecasts_table(model, learned, optimum.capacity), "forecasts")
    say(
        f"Savings are against the {title_of(optimum)}, which has to suit every state. {learning_basis(learned)}",
        "small",
    )
