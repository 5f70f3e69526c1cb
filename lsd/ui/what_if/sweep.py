"""What if one input is wrong: the best plan and its cost over a range of it."""

import streamlit as st

from lsd.analysis.decision.leading import leading, leading_sources
from lsd.analysis.optimum import Optimum
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.inputs import inputs_of
from lsd.charts.what_if.sensitivity import sweep_panels, sweep_table
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, chart, number_field, say, scoped, some_sources, table
from lsd.wording.variations.sensitivity import failures, points_basis, question, sweep_headline

_POINTS = 11


def show(model: Model, optimum: Optimum) -> None:
    inputs = inputs_of(model)
    labels = [item.label for item in inputs]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "Input to vary",
            range(len(inputs)),
            sensitivity.first_to_sweep(model, inputs, leading(model, optimum, 1)[0]),
            format_func=labels.__getitem__,
            key=scoped("swept", *labels),
            persist_state="session",
            width=560,
        )
        varied = inputs[chosen]
        low, high = (
            number_field(label, float(f"{end:.4g}"), scoped(label, varied), width=160)
            for label, end in zip(("From", "To"), sensitivity.sweep_range(model, varied), strict=True)
        )
    values = sensitivity.evenly(low, high, _POINTS)
    points = need(sensitivity.sweep, model, varied, values, ask=question(model, optimum, _POINTS))
    say(sweep_headline(model, varied, points), "lead")
    shown = some_sources(model, leading_sources(model, optimum, 3), "sweep", most=7)
    if not all(point.problem for point in points):
        chart(sweep_panels(model, varied, points, shown), "sweep")
    bullets(failures(points))
    table(sweep_table(model, varied, points), "sweep")
    say(points_basis(points), "small")
