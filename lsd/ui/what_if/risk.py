"""How bad it can get: the spread of costs, the worst futures, and what insuring against them costs."""

from functools import partial

import streamlit as st

from lsd.analysis.decision.additions import decision
from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import decisions
from lsd.analysis.uncertainty import risk
from lsd.analysis.uncertainty.frontier import WEIGHTS, Frontier, frontier, frontier_if_quick, insurance
from lsd.charts.what_if import risk as charts
from lsd.model import Model
from lsd.scenarios.futures import coverage
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import workspace
from lsd.ui.what_if.shown_plan import whose, workable_own_plan
from lsd.ui.widgets import bullets, chart, say, scoped, show_problems, table


def show(model: Model, optimum: Optimum) -> None:
    own = workable_own_plan(model, optimum)
    spreads = need(risk.cost_distributions, model, optimum, own)
    say(risk.headline(model, spreads), "lead")
    chart(charts.risk_curves(spreads, model.currency), "risk")
    table(charts.risk_table(spreads), "risk")
    local = " What is done later is a local optimum." if optimum.evaluation.is_local else ""
    say(f"{risk.RISK_TERMS} Worked out on {coverage(next(iter(spreads.values())).samples)}.{local}", "small")

    say(f"The worst futures for {whose(own, optimum)}", "heading")
    worst = need(risk.worst_futures, model, own or optimum.capacity, 5 if model.drivers else 3)
    if is_narrow():  # Two columns of sentences do not fit.
        bullets([future.sentence(model.currency) for future in worst])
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
    say(found.standing, "small")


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
            f"Click a point, or choose a plan here. Plan 1 is the {optimum.title}.",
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
