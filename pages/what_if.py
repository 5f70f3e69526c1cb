"""What if we are wrong, or choose otherwise?"""

import streamlit as st

from lsd.ui.runtime.results import optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.what_if import cases, cash_flow, drivers, future, own_plan, risk, sweep, tornado, value
from lsd.ui.widgets import say, tabs
from lsd.wording.calendar import money_basis

model = workspace().model_to_solve
questions = {
    "Your own plan": own_plan.show,
    "Value of waiting": value.show,
    **({"Cash flow": cash_flow.show} if model.calendar else {}),
    **({"Drivers": drivers.show} if model.drivers else {}),
    "One future": future.show,
    "Risk": risk.show,
    "Sweep": sweep.show,
    "Tornado": tornado.show,
}

with st.container(horizontal=True, vertical_alignment="center"):
    say("What if?", "title")
    question = tabs([*questions, "Cases"], "question")

if question in questions:
    show_answer = questions[question]
    show_answer(model, optimum_of(model))
    if question not in ("Cash flow", "Sweep"):  # Those have costs on other bases too, and say so themselves.
        say(money_basis(model), "small")
else:
    cases.show()  # It also works for a model that has no optimum.
