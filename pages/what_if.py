"""What if we are wrong, or choose otherwise?"""

import streamlit as st

from lsd.ui.results import optimum_of
from lsd.ui.session import workspace
from lsd.ui.what_if import cases, outcomes, own_plan, sensitivity
from lsd.ui.widgets import say, tabs

QUESTIONS = {
    "Your own plan": own_plan.show,
    "Value of waiting": outcomes.show_value,
    "One future": outcomes.show_future,
    "Risk": outcomes.show_risk,
    "Sweep": sensitivity.show_sweep,
    "Tornado": sensitivity.show_tornado,
}

with st.container(horizontal=True, vertical_alignment="center"):
    say("What if?", "title")
    question = tabs([*QUESTIONS, "Cases"], "question")

model = workspace().subject
if question in QUESTIONS:
    QUESTIONS[question](model, optimum_of(model))
else:
    cases.show()
