"""The facilitator's two menus: one for the teams, and one for the room with its downloads."""

import time
from collections.abc import Callable

import streamlit as st

from lsd.support import limits
from lsd.ui.widgets import download, say, scoped
from lsd.ui.workshop.actions import attempt, button
from lsd.workshop.exports import results_workbook, team_reports
from lsd.workshop.records import Room, Round
from lsd.workshop.rooms import Facilitator


def teams_menu(host: Facilitator, room: Room) -> None:
    with st.popover("Teams", key="teams-menu"):
        st.toggle(
            "Take no more teams",
            room.is_locked,
            key=(lock := f"lock-{room.code}"),
            on_change=lambda: attempt(host.lock, st.session_state[lock]),
        )
        number = _chosen_team(room)
        if number is None:
            return
        team = room.teams[number]
        field = scoped("new-name", room.code, team)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("New name", max_chars=limits.TEAM_NAME_LENGTH, key=field)
            button("Rename", lambda: host.rename(number, st.session_state[field]))
        with st.container(horizontal=True):
            tip = "A hidden team plays on, under a number in place of its name."
            button("Show" if team.is_hidden else "Hide", host.hide, number, not team.is_hidden, help=tip)
            button("Move to another phone", host.release, number, disabled=not team.has_phone)
            button("Remove", host.remove, number, help="Its plans are deleted.")
        if not team.has_phone:
            say("The next phone to join under this team's name carries on with its plans.", "small")


def _chosen_team(room: Room) -> int | None:
    """The choice is kept apart from the list, which would forget it as soon as that team's name changed."""
    state, kept, field = st.session_state, f"chosen-team-{room.code}", f"team-{room.code}"
    labels = {team.number: f"{team.number}. {team.shown_name}" for team in room.teams.values()}
    numbers = {label: number for number, label in labels.items()}
    state[field] = labels.get(state.get(kept, 0))
    label = st.selectbox(
        "Team", numbers, None, key=field, on_change=lambda: state.update({kept: numbers.get(state[field])})
    )
    return numbers.get(label or "")


def room_menu(host: Facilitator, room: Room) -> None:
    def latest(export: Callable[[Room, list[Round]], bytes]) -> Callable[[], bytes]:
        return lambda: export(now := host.room(), host.rooms.rounds(now))

    with st.popover("Room", key="room-menu"):
        has_results = room.round is not None and (room.round.number > 1 or room.round.reveal is not None)
        with st.container(horizontal=True):
            download(
                "Results workbook",
                "workshop-results.xlsx",
                latest(results_workbook),
                disabled=not has_results,
            )
            download("Team reports", "workshop-reports.zip", latest(team_reports), disabled=not has_results)
        say(
            f"Room {room.code} is kept on the server until {expiry(room)}. Only this browser can run it.",
            "small",
        )
        button("Leave it open and go back", st.session_state.update, {"room": ""})
        is_sure = st.checkbox("Erase its teams, plans and results", key=f"sure-{room.code}")
        button("Delete the room", _delete, host, disabled=not is_sure)


def expiry(room: Room) -> str:
    return time.strftime("%d %B %Y, %H:%M", time.localtime(room.expires)).lstrip("0")


def _delete(host: Facilitator) -> None:
    host.delete()
    st.session_state["room"] = ""
