"""Why does this work?"""

import streamlit as st

from lsd.ui.learn import lesson, paper_tables
from lsd.ui.widgets import say, tabs

STEPS = {
    "1 One plant": lesson.one_plant,
    "2 Neighbours": lesson.coupling,
    "3 Explosion": lesson.explosion,
    "4 Shortcut": lesson.shortcut,
    "5 Teams": lesson.partitions,
    "6 Together": lesson.moving_together,
    "7 Try it": lesson.things_to_try,
    "The paper's tables": paper_tables.show,
}

with st.container(horizontal=True, vertical_alignment="center"):
    say("Why does this work?", "title")
    step = tabs(list(STEPS), "step")

STEPS[step]()

if following := list(STEPS)[list(STEPS).index(step) + 1 :]:
    st.button(
        f"Next: {following[0].lstrip('1234567 ')}",
        type="primary",
        on_click=lambda: st.session_state.update(step=following[0]),
    )
