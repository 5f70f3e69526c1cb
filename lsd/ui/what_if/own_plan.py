"""Try your own plan: a control for each source's capacity, and what that would cost."""

import math
from functools import partial

import streamlit as st

from lsd.analysis.decision.cost_curve import capacity_ranges, cost_curve
from lsd.analysis.decision.leading import leading_sources
from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum
from lsd.analysis.own_plans import changed_plan, repaired, with_free_capacity
from lsd.analysis.roles import decisions
from lsd.analysis.sources import source_facts
from lsd.charts.tables.plans import plan_table
from lsd.charts.what_if.curve import cost_curve_chart
from lsd.model import Model
from lsd.support.formatting import number
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import workspace
from lsd.ui.supply import show_supply
from lsd.ui.what_if.sliders import amount_slider
from lsd.ui.widgets import chart, literal, say, scoped, some_sources, table
from lsd.wording.decision.advice import decision, expectation
from lsd.wording.optimum import gap_text, optimality, title_of


def current(optimum: Optimum) -> dict[str, float]:
    """The visitor's plan: the optimum, but for the controls that were moved."""
    return changed_plan(workspace().model_to_solve, optimum.capacity, workspace().own_plan)


def show(model: Model, optimum: Optimum) -> None:
    plan, focus = current(optimum), scoped("curve", tuple(decisions(model)))
    summary = st.container(key="pinned")  # Stays in view while the controls scroll.
    left, right = st.columns([2, 3], gap="large")
    with left:
        _controls(model, optimum, plan, focus)
    with summary:
        verdict = need(compare_with_optimum, model, plan, optimum)
        _summary(model, optimum, plan, verdict, st.session_state.get(focus))
    evaluation = verdict.evaluation
    curve = right.container()
    say(f"{decision(model, plan)} {expectation(model, evaluation)}")
    table(plan_table(model, plan, evaluation), "own-plan")
    show_supply(model, evaluation, "own-supply")
    say(f"{evaluation.basis} {optimality(optimum)}", "small")
    with curve:
        _curve(model, optimum, plan, focus)


def _controls(model: Model, optimum: Optimum, plan: dict[str, float], focus: str) -> None:
    work, spans = workspace(), need(capacity_ranges, model)
    sources = source_facts(model)

    def moved(name: str, capacity: float) -> None:
        work.own_plan[name] = capacity
        st.session_state[focus] = name

    say("Capacity to have now, in all", "heading")
    for name in some_sources(model, leading_sources(model, optimum, 5), "own-plan", most=8):
        key = scoped("capacity", model, name)
        amount_slider(
            model, name, spans[name], plan[name], key, partial(moved, name), sources[name].one_plant
        )
    st.button(f"Back to the {title_of(optimum)}", on_click=work.own_plan.clear, disabled=not work.own_plan)


def _summary(
    model: Model, optimum: Optimum, plan: dict[str, float], verdict: Verdict, moved: str | None
) -> None:
    evaluation, money = verdict.evaluation, f" ({literal(model.currency)})" if model.currency else ""
    cost = evaluation.expected_cost if math.isfinite(evaluation.expected_cost) else math.nan
    with st.container(horizontal=True, wrap=False, width=860, vertical_alignment="bottom"):
        st.metric(f"Expected cost{money}", number(cost, 5))
        st.metric(
            f"Regret{money}", number(verdict.regret), help=f"The extra cost against the {title_of(optimum)}."
        )
        gap = gap_text(verdict) if evaluation.feasible else "–"
        st.metric("Gap", gap, help=f"The regret as a share of the {title_of(optimum)}'s cost.")
        if model.budget is not None:
            st.metric(f"Spent now, of {number(model.budget)}", number(evaluation.cost_now))
    if not evaluation.feasible:
        # Whoever overspent wants what was just moved, so the money is taken from the other sources.
        held = [moved] if moved and evaluation.over_budget else []
        with st.container(horizontal=True, vertical_alignment="center"):
            st.error(literal(f"This plan does not work: {evaluation.fault}."))
            st.button(
                "Make it feasible", on_click=lambda: workspace().own_plan.update(repaired(model, plan, held))
            )


def _curve(model: Model, optimum: Optimum, plan: dict[str, float], focus: str) -> None:
    name = st.selectbox("Cost curve of", decisions(model), key=focus, width=300)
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
