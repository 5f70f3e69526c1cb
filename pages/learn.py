"""Why does this work?"""

import streamlit as st

from lsd.ui.learn import lesson, paper_tables
from lsd.ui.runtime.screen import scroll_to_top
from lsd.ui.widgets import say, tabs

LESSON = {
    "One plant": lesson.one_plant,
    "Neighbours": lesson.coupling,
    "Explosion": lesson.explosion,
    "Shortcut": lesson.shortcut,
    "Teams": lesson.partitions,
    "Together": lesson.moving_together,
    "Dry years": lesson.dry_years,
    "Try it": lesson.things_to_try,
}
STEPS = {**LESSON, "The paper's tables": paper_tables.show}
titles = list(STEPS)
labels = [f"{number} {title}" if title in LESSON else title for number, title in enumerate(titles, 1)]

with st.container(horizontal=True, vertical_alignment="center"):
    say("Why does this work?", "title")
    at = labels.index(tabs(labels, "step"))

if st.session_state.pop("has_pressed_next", False):
    scroll_to_top(str(at))

show_step = STEPS[titles[at]]
show_step()

if at + 1 < len(titles):
    st.button(
        f"Next: {titles[at + 1]}",
        type="primary",
        on_click=lambda: st.session_state.update(step=labels[at + 1], has_pressed_next=True),
    )
