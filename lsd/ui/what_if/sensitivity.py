"""What if an input is wrong: a sweep of one, and a tornado over all."""

import streamlit as st

from lsd.analysis import sensitivity
from lsd.analysis.inputs import inputs_of
from lsd.analysis.optimum import Optimum
from lsd.analysis.overview import leading
from lsd.charts.what_if.sensitivity import sweep_panels, sweep_table, tornado_bars, tornado_table
from lsd.methods import is_quick
from lsd.model import Model
from lsd.support.formatting import percent
from lsd.ui.results import need
from lsd.ui.widgets import chart, number_field, say, scoped, some_of, table

_POINTS = 11


def _estimate(model: Model, solves: int) -> str:
    """Nothing where solving is so quick that no one need be asked."""
    is_slow = not is_quick(model) or len(model.names) * solves > 300
    return f"This re-solves the model {solves} times." if is_slow else ""


def show_sweep(model: Model, optimum: Optimum) -> None:
    inputs = inputs_of(model)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = [item.label for item in inputs]
        first = next(
            (
                at
                for at, item in enumerate(inputs)
                if item.field == "stage2_cost"
                and model.subsystem(item.about).name in leading(model, optimum, 1)
            ),
            0,
        )
        key = scoped("swept", *labels)
        varied = inputs[
            labels.index(st.selectbox("Input to vary", labels, first, key=key, persist_state="session"))
        ]
        low, high = (
            number_field(label, float(f"{end:.4g}"), scoped(label, varied), width=160)
            for label, end in zip(("From", "To"), sensitivity.sweep_range(model, varied), strict=True)
        )
    points = need(
        sensitivity.sweep,
        model,
        varied,
        sensitivity.evenly(low, high, _POINTS),
        ask=_estimate(model, _POINTS),
    )
    say(sensitivity.sweep_headline(model, varied, points), "lead")
    shown = some_of(model, leading(model, optimum, 3), "sweep", most=7)
    chart(sweep_panels(model, varied, points, shown), "sweep")
    table(sweep_table(model, varied.label, points), "sweep")
    say(sensitivity.standing(points), "small")


def show_tornado(model: Model, _: Optimum) -> None:
    change = st.segmented_control(
        "Change each input by",
        (0.05, 0.1, 0.2),
        default=0.1,
        format_func=percent,
        required=True,
        key="tornado-change",
        persist_state="session",
    )
    solves = 2 * len(sensitivity.tornado_inputs(model)[: sensitivity.TORNADO_INPUTS])
    result = need(sensitivity.tornado, model, change, ask=_estimate(model, solves))
    if not result.swings:
        say("Every input is zero, so there is nothing to vary.", "lead")
        return
    say(f"The expected cost depends most on “{result.swings[0].input.label}”.", "lead")
    chart(tornado_bars(result, change, model.currency), "tornado")
    table(tornado_table(result), "tornado")
    points = [point for swing in result.swings for point in (swing.lower, swing.higher)]
    some = f"Of {result.candidates:,} inputs, the {len(result.swings)} on which most money hangs were tried. "
    say(
        f"{some * (result.candidates > len(result.swings))}{sensitivity.standing(points)} Scale exponents are "
        "left out, because their effect depends on the unit; sweep them instead.",
        "small",
    )
