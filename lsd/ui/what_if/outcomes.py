"""How plans turn out: on average, in one future, and across all of them."""

from functools import partial

import streamlit as st

from lsd.analysis import explore, risk
from lsd.analysis.optimum import Optimum, judge_plan
from lsd.analysis.overview import leading
from lsd.analysis.value import VALUE_TERMS, findings, value_of_flexibility
from lsd.charts import what_if
from lsd.charts.what_if.future import playout_bars, playout_table
from lsd.model import Model
from lsd.scenarios.futures import coverage
from lsd.ui.results import need
from lsd.ui.session import workspace
from lsd.ui.what_if.own_plan import current
from lsd.ui.what_if.sliders import amount_slider
from lsd.ui.widgets import bullets, chart, literal, say, scoped, some_of, table


def show_value(model: Model, optimum: Optimum) -> None:
    value = need(value_of_flexibility, model, optimum)
    first, *others = findings(model, value)
    say(first, "lead")
    bullets(others)
    chart(what_if.strategy_costs(value, model.currency), "strategies")
    table(what_if.value_table(model, value), "strategies")
    say(f"{VALUE_TERMS} {optimum.standing} {optimum.evaluation.basis}", "small")


def show_future(model: Model, optimum: Optimum) -> None:
    state, spans = st.session_state, explore.demand_ranges(model)
    if state.get("future-of") != model:
        state["future-of"], state["future"] = model, {name: mean for name, (_, mean, _) in spans.items()}
    demands: dict[str, float] = state["future"]

    def draw() -> None:
        state["draws"] = state.get("draws", 0) + 1
        demands.update(explore.draw_future(model, state["draws"]).demands)

    left, right = st.columns([2, 3], gap="large")
    with left:
        say("Suppose demand turns out as", "heading")
        with st.container(horizontal=True):
            st.button("Draw a future", on_click=draw, type="primary")
            for at, label in enumerate(("All low", "Mean", "All high")):
                st.button(
                    label, on_click=demands.update, args=({name: span[at] for name, span in spans.items()},)
                )
        shown = some_of(model, leading(model, optimum, 5), "future", most=8)
        for name in shown:
            span = spans[name][0], spans[name][2]
            amount_slider(
                model,
                name,
                span,
                demands[name],
                scoped("demand", model, name),
                partial(demands.__setitem__, name),
            )
    with right:
        own = _workable_own_plan(model, optimum)
        playout = need(explore.play_out, model, own or optimum.capacity, explore.Future(0, demands))
        say(
            explore.story(model, playout, "your plan" if own else f"the {optimum.title}"),
            "lead",
        )
        chart(playout_bars(model, playout, shown), "future")
    table(playout_table(model, playout), "future")
    say(
        "An expansion is shared between own demand and others' in proportion to how much each has grown since today.",
        "small",
    )


def show_risk(model: Model, optimum: Optimum) -> None:
    spreads = need(risk.cost_distributions, model, optimum, _workable_own_plan(model, optimum))
    say(risk.headline(model, spreads), "lead")
    chart(what_if.risk_curves(spreads, model.currency), "risk")
    table(what_if.risk_table(spreads), "risk")
    local = " Stage 2 is solved to a local optimum." * optimum.evaluation.is_local
    say(f"{risk.RISK_TERMS} Worked out on {coverage(next(iter(spreads.values())).samples)}.{local}", "small")


def _workable_own_plan(model: Model, optimum: Optimum) -> dict[str, float] | None:
    own = current(optimum) if workspace().own_plan else None
    if own and not (evaluation := need(judge_plan, model, own, optimum).evaluation).feasible:
        st.warning(literal(f"Your own plan is left out, because it does not work today: {evaluation.fault}."))
        return None
    return own
