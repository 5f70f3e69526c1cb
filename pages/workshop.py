"""The live workshop, as the facilitator runs it on the projector."""

import streamlit as st

import lsd
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import show_problems
from lsd.ui.workshop.entrance import show_entrance
from lsd.ui.workshop.keys import own_rooms
from lsd.ui.workshop.projector import STYLE, show_room

st.html(STYLE)
try:
    own = own_rooms()
    # After a refresh or a restart, the newest room comes back by itself.
    newest = next(reversed(own), "")
    code = st.session_state.setdefault("room", newest)
    if code in own:
        show_room(own[code])
    else:
        st.session_state["room"] = ""
        show_entrance(workspace().model, own)
except lsd.ModelError as error:
    show_problems(error.problems)
