"""What the drivers do to a plan: which matters most, what each state calls for, and what a forecast is worth."""

import streamlit as st

from lsd.analysis.decision.leading import leading
from lsd.analysis.effort import is_long
from lsd.analysis.information import learning
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.operation import mean_operation
from lsd.analysis.uncertainty.states import Responses, responses
from lsd.charts.what_if import drivers as charts
from lsd.model import Model
from lsd.model.driver import recurring, settling
from lsd.support.formatting import counted
from lsd.ui.runtime.results import need
from lsd.ui.shown_plan import plan_name, workable_own_plan
from lsd.ui.triggers import show_all_triggers
from lsd.ui.what_if.operation import show_operation
from lsd.ui.widgets import chart, say, show_problems, table
from lsd.wording.calendar import later
from lsd.wording.information.learning import influence_headline, learning_basis, learning_headline
from lsd.wording.optimum import title_of
from lsd.wording.uncertainty.operation import keep_varying, nothing_to_wait_for
from lsd.wording.uncertainty.states import responses_basis

_MOST_SUBSYSTEMS = 5


def show(model: Model, optimum: Optimum) -> None:
    own = workable_own_plan(model, optimum)
    if settling(model.drivers):
        _show_settling(model, optimum, own)
    if recurring(model.drivers):
        _show_recurring(model, optimum, own)
    if solves := learning.solves_to_learn(model):
        _show_learning(model, optimum, solves)


def _show_settling(model: Model, optimum: Optimum, own: dict[str, float] | None) -> None:
    plan = own or optimum.capacity
    by_state = need(responses, model, plan)
    influences = learning.influences(model, by_state)
    say(influence_headline(model, influences), "lead")

    chart(charts.influence_bars(influences, model.currency), "drivers")
    say(f"What {plan_name(own, optimum)} adds {later(model)}, and where it goes short", "heading")
    show_all_triggers(model, plan)
    _show_states(model, by_state)


def _show_recurring(model: Model, optimum: Optimum, own: dict[str, float] | None) -> None:
    say(f"How {plan_name(own, optimum)} runs while {keep_varying(model)}", "heading")
    say(nothing_to_wait_for(model))
    operation = need(mean_operation, model, own or optimum.capacity)
    show_operation(model, operation, leading(model, optimum, _MOST_SUBSYSTEMS), is_mean=True)


def _show_states(model: Model, by_state: Responses) -> None:
    say("State by state", "heading")
    joint_states = len(by_state.labels)
    is_summarised = joint_states > charts.MOST_JOINT_STATES and len(settling(model.drivers)) > 1
    wants_all = is_summarised and st.toggle(f"List all {joint_states:,} joint states")
    most = joint_states if wants_all else charts.MOST_JOINT_STATES
    table(charts.states_table(model, by_state, most), "states")
    say(responses_basis(model, by_state), "small")


def _show_learning(model: Model, optimum: Optimum, solves: int) -> None:
    """Draw what it would save to know each driver's state beforehand. That takes so many more `solves`."""
    say("What would a forecast be worth?", "heading")
    # One driver's solves share the joint states, and so add up to one whole solve. Each also costs a tenth to set up.
    is_slow = is_long(model, optimum, len(settling(model.drivers)) + solves / 10)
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
