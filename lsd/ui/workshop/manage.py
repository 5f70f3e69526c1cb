"""The facilitator's two menus: one for the teams, and one for the room with its downloads."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lsd.support import limits
from lsd.ui.widgets import download, say, scoped
from lsd.ui.workshop.actions import attempt, button, set_state
from lsd.ui.workshop.completion import wait_for_scores
from lsd.workshop.exports import results_workbook, team_reports
from lsd.workshop.records import Room, Round, Team
from lsd.workshop.rooms import Facilitator


def teams_menu(host: Facilitator, room: Room) -> None:
    lock_key = f"lock-{room.code}"
    with st.popover("Teams", key="teams-menu"):
        st.toggle(
            "Take no more teams",
            room.is_locked,
            key=lock_key,
            on_change=lambda: attempt(host.lock, st.session_state[lock_key]),
        )
        if team := _choose_team(room):
            _team_actions(host, room, team)


def _choose_team(room: Room) -> Team | None:
    """A list of the teams. Returns the one that is chosen in it.

    The choice is kept by the team's number, apart from the list, which would forget it once that team's name changed.
    """
    number_key = f"chosen-team-{room.code}"
    list_key = f"team-{room.code}"
    labels = {team.number: f"{team.number}. {team.shown_name}" for team in room.all_teams.values()}
    for number in room.removed:
        labels[number] += " (removed)"
    numbers = {label: number for number, label in labels.items()}

    def remember_choice() -> None:
        st.session_state[number_key] = numbers.get(st.session_state[list_key])

    st.session_state[list_key] = labels.get(st.session_state.get(number_key, 0))
    label = st.selectbox("Team", numbers, index=None, key=list_key, on_change=remember_choice)
    return room.all_teams[numbers[label]] if label in numbers else None


def _team_actions(host: Facilitator, room: Room, team: Team) -> None:
    if st.session_state.get("removing") == (room.code, team.number):
        _ask_before_removing(host, team)
        return

    def offer(label: str, action: Callable[..., object], *arguments: object, **settings: Any) -> None:
        """A button for the team that is chosen when it is pressed, which may not be the one that it was drawn for."""
        if st.button(label, **settings):
            attempt(action, *arguments)
            st.rerun()

    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "New name", max_chars=limits.TEAM_NAME_LENGTH, key=scoped("new-name", host.code, team)
        )
        offer("Rename", host.rename, team.number, name)
    with st.container(horizontal=True):
        tip = "A hidden team is shown under a number in place of its name."
        offer("Show" if team.is_hidden else "Hide", host.hide, team.number, not team.is_hidden, help=tip)
        if team.number in room.removed:
            return
        offer("Move to another phone", host.release, team.number, disabled=not team.has_phone)
        offer("Remove", set_state, "removing", (room.code, team.number))
    if not team.has_phone:
        say("The next phone to join under this team's name carries on with its plans.", "small")


def _ask_before_removing(host: Facilitator, team: Team) -> None:
    def remove() -> None:
        set_state("removing", None)
        host.remove(team.number)

    say(f"Remove {team.shown_name}?", "heading")
    say(
        "It leaves the room and any round under way. Rounds that have been revealed stay as they were played."
    )
    with st.container(horizontal=True):
        button("Yes, remove it", remove, type="primary", key=f"remove-{team.number}")
        button("Keep it", set_state, "removing", None)


def room_menu(host: Facilitator, room: Room) -> None:
    has_results = room.round is not None and (room.round.number > 1 or room.round.reveal is not None)
    workbook = partial(_exported, host, results_workbook)
    reports = partial(_exported, host, team_reports)
    with st.popover("Room", key="room-menu"):
        with st.container(horizontal=True):
            download("Results workbook", "workshop-results.xlsx", workbook, disabled=not has_results)
            download("Team reports", "workshop-reports.zip", reports, disabled=not has_results)
        say(
            f"Room {room.code} is kept on the server until {expiry(room)}. Only this browser can run it.",
            "small",
        )
        button("Leave it open and go back", set_state, "room", "")
        is_sure = st.checkbox("Erase its teams, plans and results", key=f"sure-{room.code}")
        button("Delete the room", _delete, host, disabled=not is_sure)


def expiry(room: Room) -> str:
    """When the room ends, such as '7 March 2031, 14:30', in the server's time zone."""
    return time.strftime("%d %B %Y, %H:%M", time.localtime(room.expires)).lstrip("0")


def _exported(host: Facilitator, export: Callable[[Room, list[Round]], bytes]) -> bytes:
    """The file for the room as it is when the button is pressed, which may be long after the page was drawn."""
    wait_for_scores(host)
    room = host.room()
    return export(room, host.rooms.rounds(room))


def _delete(host: Facilitator) -> None:
    host.delete()
    st.session_state["room"] = ""
