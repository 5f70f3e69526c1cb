"""One future: choose how it turns out, and see what the plan then does."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lsd.analysis.decision.leading import leading
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.flows import supply_and_use
from lsd.analysis.uncertainty.playout import (
    Future,
    Playout,
    demand_ranges,
    draw_future,
    in_state,
    play_out,
    typical_future,
)
from lsd.analysis.uncertainty.states import choices_of, likeliest_state, state_at
from lsd.charts.what_if import future as charts
from lsd.model import Model
from lsd.model.driver import chances_of, recurring, settling
from lsd.support.formatting import quantity
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.shown_plan import plan_name, workable_own_plan
from lsd.ui.sliders import amount_slider
from lsd.ui.what_if.operation import show_operation
from lsd.ui.widgets import chart, literal, say, scoped, some_of, table
from lsd.wording.uncertainty.operation import keep_varying
from lsd.wording.uncertainty.playout import story


def show(model: Model, optimum: Optimum) -> None:
    if (
        st.session_state.get("future-of") != model
    ):  # A future that was chosen for another model may not fit this one.
        st.session_state["future-of"] = model
        _choose(typical_future(model, likeliest_state(model)))
    future = _chosen()
    has_sources = model.source_names != model.names

    # On a phone the answer would lie below the controls, so it stays in view above them.
    pinned = st.container(key="pinned") if is_narrow() else None
    left, right = st.columns([2, 3], gap="large")
    with left:
        unknown = "the future" if settling(model.drivers) else "demand"
        say(f"Suppose {unknown} turns out as", "heading")
        _driver_controls(model, future)
        _presets(model, future)
        shown = some_of(model, leading(model, optimum, 5), "future", most=8)
        _demand_controls(model, future, shown)
    with right:
        own = workable_own_plan(model, optimum)
        playout = need(play_out, model, own or optimum.capacity, future)
        with pinned or st.container():
            say(story(model, playout, plan_name(own, optimum)), "plain" if pinned else "lead")
        bars = charts.running_bars if has_sources else charts.playout_bars
        chart(bars(model, playout, shown), "future")
    if recurring(model.drivers):
        say(f"How the plant runs while {keep_varying(model)}", "heading")
        show_operation(model, playout.operation, shown, is_mean=False)
        say("On average over the time", "heading")
    if st.toggle("Show the flows", has_sources, key=f"flows-{has_sources}", persist_state="session"):
        _flows(model, playout, shown)
    if has_sources:
        table(charts.running_table(model, playout), "sources")
    table(charts.playout_table(model, playout), "future")
    say(
        "What is added is shared between a subsystem's demand and others' in proportion to how much each has grown "
        "since today.",
        "small",
    )


def _chosen() -> Future:
    """The future that the visitor has chosen. A callback must ask afresh, since another may just have changed it."""
    future: Future = st.session_state["future"]
    return future


def _choose(future: Future) -> None:
    st.session_state["future"] = future


def _driver_controls(model: Model, future: Future) -> None:
    """Draw a list for each settling driver, of the states that it can be in."""

    def changed(at: int, key: str) -> None:
        before = _chosen()
        wanted = choices_of(model)[before.state].tolist()
        wanted[at] = st.session_state[key]
        _choose(in_state(model, before, state_at(model, wanted)))

    state_of_driver = choices_of(model)[future.state].tolist()
    drivers = settling(model.drivers)
    with st.container(horizontal=True) if drivers else st.empty():
        for at, driver in enumerate(drivers):
            key = scoped("state", model, at)
            st.session_state[key] = state_of_driver[at]
            longest_name = max(len(name) for name in (driver.name, *driver.states))
            st.selectbox(
                literal(driver.name),
                list(chances_of(driver)),
                format_func=driver.states.__getitem__,
                key=key,
                on_change=partial(changed, at, key),
                width=136 if longest_name <= 10 else 290,
            )


def _presets(model: Model, future: Future) -> None:
    """Draw the buttons that set every demand at once."""

    def draw_at_random() -> None:
        seed = st.session_state.get("draws", 0) + 1
        st.session_state["draws"] = seed
        _choose(draw_future(model, seed))

    spans = demand_ranges(model, future.state).items()
    presets = {
        "All low": {name: span.low for name, span in spans},
        "Mean": {name: span.mean for name, span in spans},
        "All high": {name: span.high for name, span in spans},
    }
    with st.container(horizontal=True):
        st.button("Draw a future", on_click=draw_at_random, type="primary")
        for label, demands in presets.items():
            if st.button(label):
                _choose(Future(future.state, demands))
                st.rerun()


def _demand_controls(model: Model, future: Future, names: list[str]) -> None:
    def moved(name: str, demand: float) -> None:
        before = _chosen()
        _choose(replace(before, demands={**before.demands, name: demand}))

    spans = demand_ranges(model, future.state)
    for name in names:
        low, _, high = spans[name]
        if low or high:  # One that is only drawn on has no demand to choose.
            key = scoped("demand", model, name, low, high)
            amount_slider(model, name, (low, high), future.demands[name], key, partial(moved, name))


def _flows(model: Model, playout: Playout, names: list[str]) -> None:
    """Draw, two abreast, a picture of the flows of each of these subsystems that supplies anything."""
    say("Each picture runs from supply on the left to use on the right, in its own unit and scale.", "small")
    balances = {name: supply_and_use(model, playout, name) for name in names}
    supplying = [name for name in names if balances[name].supplies]
    for at, name in enumerate(supplying):
        if at % 2 == 0:
            columns = st.columns(2, gap="large")
        with columns[at % 2]:
            say(f"{name}: {quantity(balances[name].total, model.subsystem(name).unit)}", "heading")
            chart(charts.flow_picture(model, name, balances[name]), f"flows-{at}")
