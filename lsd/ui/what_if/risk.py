"""How bad it can get: the spread of costs, the worst futures, and what insuring against them costs."""

from functools import partial

import streamlit as st

from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import decisions
from lsd.analysis.uncertainty.frontier import WEIGHTS, Frontier, frontier, frontier_if_quick
from lsd.analysis.uncertainty.risk import cost_distributions
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.charts.what_if import risk as charts
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import workspace
from lsd.ui.what_if.shown_plan import whose, workable_own_plan
from lsd.ui.widgets import bullets, chart, say, scoped, show_problems, table
from lsd.wording.decision.advice import decision
from lsd.wording.optimum import title_of
from lsd.wording.uncertainty.frontier import frontier_basis, insurance
from lsd.wording.uncertainty.risk import costly_future_line, risk_headline, risk_terms


def show(model: Model, optimum: Optimum) -> None:
    own = workable_own_plan(model, optimum)
    risks = need(cost_distributions, model, optimum, own)
    say(risk_headline(risks, optimum, model.currency), "lead")
    chart(charts.risk_curves(risks, optimum, model.currency), "risk")
    table(charts.risk_table(risks, optimum), "risk")
    local = " What is done later is a local optimum." if optimum.evaluation.is_local else ""
    say(f"{risk_terms(risks)}{local}", "small")

    say(f"The worst futures for {whose(own, optimum)}", "heading")
    worst = need(worst_futures, model, own or optimum.capacity, 5 if model.drivers else 3)
    if is_narrow():  # Two columns of sentences do not fit.
        bullets([costly_future_line(future, model.currency) for future in worst])
    else:
        table(charts.worst_table(model, worst), "worst")
    if model.drivers:
        say("Each is the costliest future in another state of the drivers.", "small")

    say("What would caution cost?", "heading")
    explained = partial(show_problems, kind="info")
    found = need(frontier_if_quick, model, optimum, refused=explained)
    if found is None:
        ask = f"This re-solves the model {len(WEIGHTS)} times, which can take a minute or two."
        found = need(frontier, model, optimum, ask=ask, refused=explained)
    if len(found.plans) > 1:
        _show_frontier(model, optimum, found)
    else:
        say(insurance(model, found, 0))
    say(frontier_basis(found), "small")


def _show_frontier(model: Model, optimum: Optimum, found: Frontier) -> None:
    state, work = st.session_state, workspace()
    in_row, on_chart = scoped("caution", model, len(found.plans)), scoped("frontier", model)
    chosen = state.get(in_row, found.balanced)
    plan = found.plans[chosen]
    decided = {name: plan.capacity[name] for name in decisions(model)}

    def clicked() -> None:
        for point in state[f"chart-{on_chart}"]["selection"]["points"][:1]:
            state[in_row] = point["point_index"]

    def adopt() -> None:
        work.own_plan.clear()
        work.own_plan.update(decided if chosen else {})

    say(insurance(model, found, chosen), "lead")
    left, right = st.columns([3, 2], gap="large")
    with left:
        chart(
            charts.frontier_chart(found, chosen, model.currency),
            on_chart,
            on_select=clicked,
            selection_mode="points",
        )
    with right:
        state[in_row] = chosen
        st.segmented_control(
            f"Click a point, or choose a plan here. Plan 1 is the {title_of(optimum)}.",
            range(len(found.plans)),
            format_func=lambda at: str(at + 1),
            key=in_row,
            required=True,
        )
        say(decision(model, plan.capacity))
        is_own = work.own_plan == (decided if chosen else {})
        st.button("Make this my own plan", on_click=adopt, disabled=is_own)
        if is_own and chosen:
            say("This is now your own plan, in the other views too.", "small")
    with st.expander("The plans side by side"):
        table(charts.frontier_table(model, found), "frontier")
