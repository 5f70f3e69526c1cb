"""What if the future is not as we expect?"""

import streamlit as st

from lsd.ui.runtime.results import optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.what_if import cash_flow, drivers, future, risk, sweep, tornado
from lsd.ui.widgets import forward_tabs, say, tabs
from lsd.wording.calendar import money_basis

# Bookmarks of earlier releases look for these tabs here.
forward_tabs(["Your own plan", "Value of waiting", "Cases"], to_page="alternatives")

model = workspace().model_to_solve
questions = {
    **({"Drivers": drivers.show} if model.drivers else {}),
    "One future": future.show,
    "Risk": risk.show,
    **({"Cash flow": cash_flow.show} if model.calendar else {}),
    "Sweep": sweep.show,
    "Tornado": tornado.show,
}

with st.container(horizontal=True, vertical_alignment="center"):
    say("What if?", "title")
    question = tabs(list(questions), "question")

show_answer = questions[question]
show_answer(model, optimum_of(model))
if question not in ("Cash flow", "Sweep"):  # Those have costs on other bases too, and say so themselves.
    say(money_basis(model), "small")
