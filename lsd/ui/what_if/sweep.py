"""What if one input is wrong: the best plan and its cost over a range of it."""

import streamlit as st

from lsd.analysis.decision.leading import leading, leading_sources
from lsd.analysis.effort import is_long
from lsd.analysis.optimum import Optimum
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.flips import BISECTIONS, flips
from lsd.analysis.variations.inputs import WHOLE_KINDS, Input, Kind, inputs_of
from lsd.charts.what_if.sensitivity import sweep_panels, sweep_table
from lsd.model import Model
from lsd.support.formatting import roughly
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, chart, number_field, percent_field, say, scoped, some_sources, table
from lsd.wording.calendar import money_basis
from lsd.wording.variations.sensitivity import failures, flip_lines, points_basis, question, sweep_headline

_POINTS = 11


def show(model: Model, optimum: Optimum) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        varied = _input_choice(model, optimum)
        suggested_low, suggested_high = sensitivity.sweep_range(model, varied)
        low = _end_field("From", suggested_low, varied)
        high = _end_field("To", suggested_high, varied)

    values = sensitivity.values_between(varied, low, high, _POINTS)
    is_of_rate = varied.kind is Kind.DISCOUNT_RATE
    points = need(sensitivity.sweep, model, varied, values, ask=question(model, optimum, len(values)))
    say(sweep_headline(model, varied, points), "lead")
    bisections = 0 if is_long(model, optimum, 2 * BISECTIONS) else BISECTIONS
    found = need(flips, model, varied, points, bisections) if is_of_rate else []
    bullets(flip_lines(model, found))
    shown = some_sources(model, leading_sources(model, optimum, 3), "sweep", most=7)
    if not all(point.problem for point in points):
        chart(sweep_panels(model, varied, points, shown, found), "sweep")
    bullets(failures(varied, points))
    table(sweep_table(model, varied, points), "sweep")
    is_of_calendar = varied.path[0] == "calendar"
    say(
        f"{points_basis(points)} {'Costs are present values.' if is_of_calendar else money_basis(model)}",
        "small",
    )


def _input_choice(model: Model, optimum: Optimum) -> Input:
    """Draw the list of inputs, and return the chosen one. At first it is one of the leading subsystem's."""
    inputs = inputs_of(model)
    labels = [item.label for item in inputs]
    leader = leading(model, optimum, 1)[0]
    chosen = st.selectbox(
        "Input to vary",
        range(len(inputs)),
        sensitivity.first_to_sweep(model, inputs, leader),
        format_func=labels.__getitem__,
        key=scoped("swept", *labels),
        persist_state="session",
        width=560,
    )
    return inputs[chosen]


def _end_field(label: str, suggested: float, varied: Input) -> float:
    """Draw the field for one end of the sweep."""
    key = scoped(label, varied)
    if varied.kind is Kind.DISCOUNT_RATE:
        return percent_field(f"{label} (%)", roughly(suggested, 4), key, width=160)
    shown = suggested if varied.kind in WHOLE_KINDS else roughly(suggested, 4)
    return number_field(label, shown, key, width=160)
