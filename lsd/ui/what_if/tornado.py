"""Which inputs the expected cost depends on most."""

import streamlit as st

from lsd.analysis.effort import tornado_size
from lsd.analysis.optimum import Optimum
from lsd.analysis.variations import sensitivity
from lsd.charts.what_if.sensitivity import tornado_bars, tornado_table
from lsd.model import Model
from lsd.support.formatting import percent
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.widgets import bullets, chart, say, table
from lsd.wording.variations.sensitivity import failures, question, tornado_headline, tornado_terms


def show(model: Model, optimum: Optimum) -> None:
    change = st.segmented_control(
        "Change each input by",
        (0.05, 0.1, 0.2),
        default=0.1,
        format_func=percent,
        required=True,
        key="tornado-change",
        persist_state="session",
    )
    most = tornado_size(model, optimum)
    result = need(sensitivity.tornado, model, change, most, ask=question(model, optimum, 2 * most))
    say(tornado_headline(result, change), "lead")
    if result.swings:
        chart(tornado_bars(result, change, model.currency, label_width=22 if is_narrow() else 60), "tornado")
        bullets([why for s in result.swings for why in failures((s.lower, s.higher), s.input.label)])
        table(tornado_table(result), "tornado")
        say(tornado_terms(result), "small")
