"""How bad it can get: the spread of costs, the worst futures, and what insuring against them costs."""

from functools import partial
from typing import Any

import streamlit as st

from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import decisions
from lsd.analysis.uncertainty.frontier import WEIGHTS, Frontier, frontier, frontier_if_quick
from lsd.analysis.uncertainty.risk import cost_distributions
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.charts.what_if import risk as charts
from lsd.model import Model
from lsd.model.driver import settling
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import workspace
from lsd.ui.shown_plan import plan_name, workable_own_plan
from lsd.ui.widgets import bullets, chart, clickable_chart, say, scoped, show_problems, table
from lsd.wording.decision.advice import decision
from lsd.wording.optimum import title_of
from lsd.wording.uncertainty.frontier import frontier_basis, insurance
from lsd.wording.uncertainty.risk import costly_future_line, risk_headline, risk_terms


def show(model: Model, optimum: Optimum) -> None:
    own = workable_own_plan(model, optimum)
    _show_spread(model, optimum, own)
    _show_worst_futures(model, optimum, own)
    _show_caution(model, optimum)


def _show_spread(model: Model, optimum: Optimum, own: dict[str, float] | None) -> None:
    risks = need(cost_distributions, model, optimum, own)
    say(risk_headline(risks, optimum, model.currency), "lead")
    chart(charts.risk_curves(risks, optimum, model.currency), "risk")
    table(charts.risk_table(risks, optimum), "risk")
    local = " What is done later is a local optimum." if optimum.evaluation.is_local else ""
    say(f"{risk_terms(risks)}{local}", "small")


def _show_worst_futures(model: Model, optimum: Optimum, own: dict[str, float] | None) -> None:
    say(f"The worst futures for {plan_name(own, optimum)}", "heading")
    count = 5 if settling(model.drivers) else 3
    worst = need(worst_futures, model, own or optimum.capacity, count)
    if is_narrow():  # Two columns of sentences do not fit.
        bullets([costly_future_line(future, model.currency) for future in worst])
    else:
        table(charts.worst_table(model, worst), "worst")
    if settling(model.drivers):
        say("Each is the costliest future in another state of the drivers.", "small")


def _show_caution(model: Model, optimum: Optimum) -> None:
    say("What would caution cost?", "heading")
    explain = partial(show_problems, kind="info")
    found = need(frontier_if_quick, model, optimum, refused=explain)
    if found is None:
        ask = f"This re-solves the model {len(WEIGHTS)} times, which can take a minute or two."
        found = need(frontier, model, optimum, ask=ask, refused=explain)
    if len(found.plans) > 1:
        _show_frontier(model, optimum, found)
    else:
        say(insurance(model, found, 0))
    say(frontier_basis(found), "small")


def _show_frontier(model: Model, optimum: Optimum, found: Frontier) -> None:
    """Draw the plans from the cheapest to the most cautious. One is chosen, on the chart or in a row of buttons."""
    buttons_key = scoped("caution", model, len(found.plans))
    chosen = st.session_state.get(buttons_key, found.balanced)
    capacity = found.plans[chosen].capacity

    def choose(point: dict[str, Any]) -> None:
        st.session_state[buttons_key] = point["point_index"]

    say(insurance(model, found, chosen), "lead")
    left, right = st.columns([3, 2], gap="large")
    with left:
        clickable_chart(
            charts.frontier_chart(found, chosen, model.currency), scoped("frontier", model), choose
        )
    with right:
        st.session_state[buttons_key] = chosen
        st.segmented_control(
            f"Click a point, or choose a plan here. Plan 1 is the {title_of(optimum)}.",
            range(len(found.plans)),
            format_func=lambda at: str(at + 1),
            key=buttons_key,
            required=True,
        )
        say(decision(model, capacity))
        is_optimum = chosen == 0
        _offer_as_own_plan({} if is_optimum else {name: capacity[name] for name in decisions(model)})
    with st.expander("The plans side by side"):
        table(charts.frontier_table(model, found), "frontier")


def _offer_as_own_plan(changes: dict[str, float]) -> None:
    """Draw a button that makes the optimum, with these `changes` to its capacities, the visitor's own plan."""
    work = workspace()
    is_adopted = work.own_plan == changes
    if st.button("Make this my own plan", disabled=is_adopted):
        work.own_plan.clear()
        work.own_plan.update(changes)
        st.rerun()
    if is_adopted and changes:
        say("This is now your own plan, in the other views too.", "small")
