"""The Workshop page before a room is on it: open one, go back to one, or join someone else's."""

from collections.abc import Mapping

import streamlit as st

from lsd.model import Model
from lsd.support import limits
from lsd.support.formatting import counted, listing
from lsd.ui.widgets import say
from lsd.ui.workshop.actions import button, set_state
from lsd.ui.workshop.address import addresses_here, warn_if_unreachable
from lsd.ui.workshop.completion import complete_scores
from lsd.ui.workshop.keys import keep_token
from lsd.ui.workshop.live import rooms
from lsd.ui.workshop.manage import expiry
from lsd.workshop.rooms import Facilitator


def room_to_show(own: Mapping[str, Facilitator]) -> str:
    """The code of the room that belongs on this projector, or nothing for the entrance.

    After a reload or a restart that is the room in the page's address, or else the one that was run last.
    """
    state = st.session_state
    if "room" not in state:
        last_run = max(reversed(list(own)), key=lambda code: own[code].room().last_run, default="")
        in_address = st.query_params.get("room", "")
        state["room"] = in_address if in_address in own else last_run
    if state["room"] not in own:
        state["room"] = ""
    code: str = state["room"]
    if not code:
        st.query_params.pop("room", None)
    elif code != state.get("room-shown"):
        st.query_params["room"] = (
            code  # Each tab has its own address, so two projectors keep their two rooms.
        )
        own[code].turn_to()
        complete_scores(own[code])  # A restart may have cut that short.
    state["room-shown"] = code
    return code


def show_entrance(model: Model, own: Mapping[str, Facilitator]) -> None:
    """`model` is what a new room would play, and `own` has the rooms that this browser has opened, by code."""
    say("Workshop", "title")
    say(
        "Put this screen on the projector. Teams join from their phones and decide what to build. Then one future "
        "arrives, and then all of them, so that luck and judgement come apart.",
        "lead",
    )
    say(
        f"Teams will plan {listing(model.names)}, in a copy of “{model.name}” that later edits do not change. "
        f"The room is kept on the server for {limits.ROOM_DAYS} days, or until you delete it."
    )
    warn_if_unreachable()
    with st.container(horizontal=True):
        button("Open a room", _open_room, model, type="primary")
        st.link_button("Enter a room code", addresses_here()[0])
    if own:
        say("Your rooms", "heading")
    for code, host in reversed(list(own.items())):
        room = host.room()
        with st.container(horizontal=True, vertical_alignment="center"):
            button(f"Go back to {code}", set_state, "room", code)
            say(f"{room.model.name}, {counted(len(room.teams), 'team')}, kept until {expiry(room)}")


def _open_room(model: Model) -> None:
    if st.session_state.get("room"):  # A double click.
        return
    is_local = st.context.ip_address is None  # Streamlit gives no address for a browser on this machine.
    code, token = rooms().open(model, is_local)
    keep_token(code, token)
    st.session_state["room"] = code
