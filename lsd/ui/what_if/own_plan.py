"""Try your own plan: a slider for each capacity, and what it would cost."""

from functools import partial

import streamlit as st

from lsd.analysis.explore import capacity_ranges, cost_curve
from lsd.analysis.optimum import Optimum, judge_plan
from lsd.analysis.overview import leading
from lsd.analysis.simple_plans import repaired
from lsd.charts.tables.plans import plan_table
from lsd.charts.what_if import cost_curve_chart
from lsd.model import Model
from lsd.support.formatting import number
from lsd.ui.results import need
from lsd.ui.session import workspace
from lsd.ui.what_if.sliders import amount_slider
from lsd.ui.widgets import chart, literal, say, scoped, some_of, table


def current(optimum: Optimum) -> dict[str, float]:
    """The visitor's plan: the optimum, but for the sliders that were moved."""
    return optimum.capacity | workspace().own_plan


def show(model: Model, optimum: Optimum) -> None:
    work, plan, spans = workspace(), current(optimum), capacity_ranges(model)
    focus = scoped("curve", model.source_names)

    def moved(name: str, capacity: float) -> None:
        work.own_plan[name] = capacity
        st.session_state[focus] = name

    summary = st.container(key="pinned")  # Stays in view while the controls scroll.
    left, right = st.columns([2, 3], gap="large")
    with left:
        say("How much capacity should be there now?", "heading")
        shown = some_of(model, leading(model, optimum, 5), "own-plan", most=8)
        for name in (name for name in model.source_names if model.subsystem(name).name in shown):
            amount_slider(
                model, name, spans[name], plan[name], scoped("capacity", model, name), partial(moved, name)
            )
        st.button(f"Back to the {optimum.title}", on_click=work.own_plan.clear, disabled=not work.own_plan)
    with summary:
        verdict = need(judge_plan, model, plan, optimum)
        evaluation = verdict.evaluation
        money = f" ({literal(model.currency)})" if model.currency else ""
        with st.container(horizontal=True, wrap=False, width=720, vertical_alignment="bottom"):
            st.metric(f"Expected cost{money}", number(evaluation.expected_cost, 5))
            st.metric(
                f"Regret{money}", number(verdict.regret), help=f"The extra cost against the {optimum.title}."
            )
            st.metric("Gap", verdict.gap_text, help=f"The regret as a share of the {optimum.title}'s cost.")
        if not evaluation.feasible:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.error(literal(f"This plan does not work today: {evaluation.fault}."))
                st.button("Make it feasible", on_click=lambda: work.own_plan.update(repaired(model, plan)))
    with right:
        name = st.selectbox("Cost curve of", model.source_names, key=focus, width=300)
        curve = need(cost_curve, model, plan, name)
        marks = {optimum.title.capitalize(): optimum.capacity[name], "Your plan": plan[name]}
        chart(cost_curve_chart(model, name, curve, marks), "curve")
        sampled = f" The curve is from a seeded sample of {curve.samples:,} futures." if curve.samples else ""
        say(
            f"More capacity costs more now and less later. The best amount is where the sum is lowest, "
            f"unless today's need forbids it.{sampled}",
            "small",
        )
    table(plan_table(model, plan, evaluation), "own-plan")
    say(f"{evaluation.basis} {optimum.standing}", "small")
