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
    inputs = tornado_size(model, optimum)
    solves = 2 * inputs  # Each input is tried lower and higher.
    tornado = need(sensitivity.tornado, model, change, inputs, ask=question(model, optimum, solves))
    say(tornado_headline(tornado, change), "lead")
    if not tornado.swings:
        return
    label_width = 22 if is_narrow() else 60
    chart(tornado_bars(tornado, change, model.currency, label_width=label_width), "tornado")
    without_plan = []
    for swing in tornado.swings:
        without_plan += failures(swing.input, (swing.lower, swing.higher), is_one_of_many=True)
    bullets(without_plan)
    table(tornado_table(tornado), "tornado")
    say(tornado_terms(tornado), "small")
