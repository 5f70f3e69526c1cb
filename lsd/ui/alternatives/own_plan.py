"""Try your own plan: a control for each source's capacity, and what that would cost."""

import math
from functools import partial

import streamlit as st

from lsd.analysis.decision.cost_curve import capacity_ranges, cost_curve
from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum
from lsd.analysis.own_plans import repaired, with_free_capacity
from lsd.analysis.roles import decisions
from lsd.analysis.sources import source_facts
from lsd.charts.alternatives.curve import cost_curve_chart
from lsd.charts.tables import with_unit
from lsd.charts.tables.plans import plan_table
from lsd.model import Model
from lsd.support.formatting import number
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import workspace
from lsd.ui.shown_plan import visitors_plan
from lsd.ui.sliders import amount_slider
from lsd.ui.supply import show_supply
from lsd.ui.widgets import chart, literal, say, scoped, some_sources, table
from lsd.wording.decision.advice import decision, expectation
from lsd.wording.decision.alternatives import rounding_note
from lsd.wording.optimum import gap_text, optimality, title_of


def show(model: Model, optimum: Optimum) -> None:
    plan = visitors_plan(optimum)
    # The key of the list that says whose cost curve is drawn. Moving a control selects its source there.
    curve_key = scoped("curve", tuple(decisions(model)))

    summary = st.container(key="pinned")  # It stays in view while the controls scroll.
    left, right = st.columns([2, 3], gap="large")
    with left:
        _controls(model, optimum, plan, curve_key)
    with summary:
        verdict = need(compare_with_optimum, model, plan, optimum)
        evaluation = verdict.evaluation
        _metrics(model, optimum, verdict)
        if not evaluation.feasible:
            _offer_repair(model, plan, verdict, last_moved=st.session_state.get(curve_key))
    curve = right.container()

    say(f"{decision(model, plan)} {expectation(model, evaluation)}")
    table(plan_table(model, plan, evaluation), "own-plan")
    show_supply(model, evaluation, "own-supply")
    say(f"{evaluation.basis} {optimality(optimum)}", "small")

    # The curve takes longest to work out, so it is filled in last.
    with curve:
        _curve(model, optimum, plan, curve_key)


def _controls(model: Model, optimum: Optimum, plan: dict[str, float], curve_key: str) -> None:
    work = workspace()
    spans = need(capacity_ranges, model)
    sources = source_facts(model)

    def moved(name: str, capacity: float) -> None:
        work.own_plan[name] = capacity
        st.session_state[curve_key] = name

    say("Capacity to have now, in all", "heading")
    for name in some_sources(model, leading_sources(model, optimum, 5), "own-plan", most=8):
        key = scoped("capacity", model, name)
        amount_slider(
            model, name, spans[name], plan[name], key, partial(moved, name), sources[name].one_plant
        )
    say(rounding_note(model, work.own_plan, plan), "small")
    st.button(f"Back to the {title_of(optimum)}", on_click=work.own_plan.clear, disabled=not work.own_plan)


def _metrics(model: Model, optimum: Optimum, verdict: Verdict) -> None:
    """Draw the row of large figures: the plan's cost, its regret, its gap and what it spends of a budget."""
    evaluation = verdict.evaluation
    currency = literal(model.currency)
    best = title_of(optimum)
    # A plan that fails a future has an infinite cost. NaN is shown as a dash.
    cost = evaluation.expected_cost if math.isfinite(evaluation.expected_cost) else math.nan
    gap = gap_text(verdict) if evaluation.feasible else "–"
    with st.container(horizontal=True, wrap=False, width=860, vertical_alignment="bottom"):
        st.metric(with_unit("Expected cost", currency), number(cost, 5))
        st.metric(
            with_unit("Regret", currency), number(verdict.regret), help=f"The extra cost against the {best}."
        )
        st.metric("Gap", gap, help=f"The regret as a share of the {best}'s cost.")
        if model.budget is not None:
            st.metric(f"Spent now, of {number(model.budget)}", number(evaluation.cost_now))


def _offer_repair(model: Model, plan: dict[str, float], verdict: Verdict, last_moved: str | None) -> None:
    """Say why the plan does not work, beside a button that mends it."""
    # Whoever overspent wants what was just moved, so the money is taken from the other sources.
    held = [last_moved] if last_moved and verdict.evaluation.over_budget else []
    with st.container(horizontal=True, vertical_alignment="center"):
        st.error(literal(f"This plan does not work: {verdict.evaluation.fault}."))
        if st.button("Make it feasible"):
            workspace().own_plan.update(repaired(model, plan, held))
            st.rerun()


def _curve(model: Model, optimum: Optimum, plan: dict[str, float], curve_key: str) -> None:
    """Draw the cost against one source's capacity, with the rest of the plan as it is."""
    name = st.selectbox("Cost curve of", decisions(model), key=curve_key, width=300)
    curve = need(cost_curve, model, with_free_capacity(model, plan), name)
    if all(map(math.isnan, curve.later)):
        say(f"No amount of {name} alone lets this plan serve every future, so there is no cost to draw.")
        return
    marks = {title_of(optimum).capitalize(): optimum.capacity[name], "Your plan": plan[name]}
    chart(cost_curve_chart(model, name, curve, marks), "curve")
    sampled = f" The curve is from a seeded sample of {curve.samples:,} futures." if curve.samples else ""
    say(
        "More capacity costs more now and less later. With the other capacities as they are, the best amount is "
        f"where the sum is lowest, outside any shaded part.{sampled}",
        "small",
    )
