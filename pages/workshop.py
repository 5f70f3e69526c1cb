"""The live workshop, as the facilitator runs it on the projector."""

import streamlit as st

import lsd
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import show_problems
from lsd.ui.workshop.entrance import room_to_show, show_entrance
from lsd.ui.workshop.keys import keep_in_browser, own_rooms
from lsd.ui.workshop.projector import STYLE, show_room

st.html(STYLE)
try:
    own = own_rooms()
    keep_in_browser(own)
    if code := room_to_show(own):
        show_room(own[code])
    else:
        show_entrance(workspace().model, own)
except lsd.ModelError as error:
    show_problems(error.problems)
