"""Why this plan, and not that one?"""

import streamlit as st

from lsd.ui.alternatives import cases, own_plan, scorecard, value
from lsd.ui.runtime.results import optimum_of
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import say, tabs
from lsd.wording.calendar import money_basis

VIEWS = {
    "Scorecard": scorecard.show,
    "Your own plan": own_plan.show,
    "Value of waiting": value.show,
}

with st.container(horizontal=True, vertical_alignment="center"):
    say("Why this plan?", "title")
    view = tabs([*VIEWS, "Cases"], "alternatives")

if view in VIEWS:
    model = workspace().model_to_solve
    show_view = VIEWS[view]
    show_view(model, optimum_of(model))
    say(money_basis(model), "small")
else:
    cases.show()  # It also works for a model that has no optimum.
