"""A room on the projector, a function for each step: open, plan, reveal and debrief."""

import secrets
import time
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lsd.model import arrays_of
from lsd.support.formatting import counted, shortened
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import component
from lsd.ui.widgets import bullets, say, table
from lsd.ui.workshop import board
from lsd.ui.workshop.actions import attempt, button
from lsd.ui.workshop.address import addresses_here, warn_if_unreachable
from lsd.ui.workshop.manage import room_menu, teams_menu
from lsd.ui.workshop.next_round import MINUTES, choose_round, start_ordered_round
from lsd.ui.workshop.phones import asset
from lsd.workshop import analyses
from lsd.workshop.debrief import cost_of_planning_apart, luck_and_judgement, round_apart
from lsd.workshop.ranking import ranking_of
from lsd.workshop.records import Room, Round
from lsd.workshop.rooms import Facilitator
from lsd.workshop.scoring import reveal_of, scores_of

STYLE = f"<style>{asset('projector.css')}</style>"
_CLOCK = asset("clock.js")
_LOOK_SECONDS = 0.75
_LEVELS: tuple[analyses.Level, ...] = ("low", "middling", "high")


def show_room(host: Facilitator) -> None:
    room = host.room()
    with st.container(key="room-watch"):
        _follow(host, room.revision)
    with st.container(key="projector"):
        start_ordered_round(host, room)
        if room.round is None:
            _open(host, room)
        else:
            steps = {"plan": _plan, "closed": _closed, "reveal": _reveal, "debrief": _debrief}
            steps[room.round.stage](host, room, room.round)


@st.fragment(run_every=_LOOK_SECONDS)
def _follow(host: Facilitator, shown: int) -> None:
    if host.revision() != shown:
        st.rerun()


def _heading(host: Facilitator, room: Room, title: str) -> DeltaGenerator:
    """The title and the menus. Returns the place between them, for the step's own buttons."""
    with st.container(horizontal=True, vertical_alignment="center"):
        say(title, "title")
        place = st.container(
            horizontal=True, width="content", key=f"step-{room.round.stage if room.round else 'open'}"
        )
        teams_menu(host, room)
        room_menu(host, room)
    return place


def _invitation(room: Room) -> None:
    addresses, key = addresses_here(), "join-address"
    chosen = st.session_state.get(key)
    st.html(board.invitation(chosen if chosen in addresses else addresses[0], room.code))
    if len(addresses) > 1:
        st.selectbox(
            "If phones cannot connect, try another network", addresses, key=key, persist_state="session"
        )


def _open(host: Facilitator, room: Room) -> None:
    _heading(host, room, shortened(room.model.name, 60))
    warn_if_unreachable()
    left, right = st.columns([2, 3], gap="large")
    with left:
        _invitation(room)
    with right:
        choices = st.container()
        say(f"{counted(len(room.teams), 'team')} here" if room.teams else "Scan the code to join.", "lead")
        st.html(board.team_chips(room))
    with choices:
        choose_round(room)


def _plan(host: Facilitator, room: Room, current: Round) -> None:
    with _heading(host, room, current.title):
        button("One more minute", host.give_time, current.number, 1)
        button("Close the round", host.close_round, current.number, type="primary")
    left, right = st.columns([7, 2])
    with left:
        if current.setup.surprises:
            say(f"Surprise! {' '.join(current.setup.surprises)}", "lead")
        say(board.progress_line(room, current), "lead")
        st.html(board.government_chips(room, current) if current.setup.clusters else board.team_chips(room))
        say(" ".join(current.setup.story))
        bullets(current.setup.uncertainty)
    with right, st.container(key="latecomers"):
        component("lsd_clock", _CLOCK)(key="clock", data={"seconds": round(current.ends - time.time())})
        _invitation(room)


def _closed(host: Facilitator, room: Room, current: Round) -> None:
    with _heading(host, room, f"{current.title} is closed"):
        button("Open it again", host.give_time, current.number, 1)
        is_skipped = not current.plans or _wants_next(room, current, "Skip it")
        place = st.container(horizontal=True, width="content")
    say(board.progress_line(room, current), "lead")
    if is_skipped:
        choose_round(room)
        return
    st.html(board.government_chips(room, current) if current.setup.clusters else board.team_chips(room))
    _futures(host, current, place)


def _futures(host: Facilitator, current: Round, place: DeltaGenerator) -> None:
    """Scores the round, offers the ways to a future in `place`, and reveals the one that is asked for."""
    setup, model, state = current.setup, current.setup.model, st.session_state
    scores = current.reveal.scores if current.reveal else need(scores_of, setup, current.seats, current.plans)
    key = f"future-{host.code}-{current.number}"
    with place:
        with st.popover("Choose a future", key=f"menu-{key}-{current.reveal and current.reveal.details}"):
            names = [each.name for each in arrays_of(model).states]
            at = 0
            if len(names) > 1:
                at = st.selectbox(
                    "Drivers", range(len(names)), format_func=names.__getitem__, key=f"state-{key}"
                )
            level = st.segmented_control(
                "Every demand is", _LEVELS, default="middling", required=True, key=f"level-{key}"
            )
            button(
                "Reveal this future",
                lambda: state.update({key: (analyses.chosen_future(model, at, level), False)}),
            )
        button(
            "Draw another future" if current.reveal else "Draw a future",
            lambda: state.update({key: (analyses.drawn_future(model, secrets.randbits(32)), True)}),
            type="secondary" if current.reveal else "primary",
        )
    if key in state:
        reveal = need(reveal_of, setup, scores, *state[key])
        del state[key]
        attempt(host.reveal, current.number, current.plans, reveal)
        st.rerun()


def _reveal(host: Facilitator, room: Room, current: Round) -> None:
    assert current.reveal
    is_apart = current.setup.game == "apart"
    with _heading(host, room, f"Round {current.number}: the future"):
        place = st.container(horizontal=True, width="content")
        button("Debrief", host.debrief, current.number, type="secondary" if is_apart else "primary")
        _offer_talk(host, current)
    say(f"{current.reveal.title} {current.reveal.details}", "lead")
    st.html(board.bill_key(current.setup.model.currency) + board.bills(ranking_of(room, current)))
    if current.setup.clusters:
        _plans_table(room, current)
    _futures(host, current, place)


def _debrief(host: Facilitator, room: Room, current: Round) -> None:
    assert current.reveal
    with _heading(host, room, f"Round {current.number}: debrief"):
        _offer_talk(host, current)
        is_moving_on = _wants_next(room, current, "Next round", is_primary=current.setup.game != "apart")
    if is_moving_on:
        choose_round(room)
    ranking = ranking_of(room, current)
    if earlier := round_apart(host.rooms.rounds(room), current):
        say(cost_of_planning_apart(ranking_of(room, earlier), ranking), "lead")
    elif current.setup.clusters:
        say(cost_of_planning_apart(ranking, None), "lead")
    else:
        say(luck_and_judgement(ranking), "lead")
    st.html(board.rankings(ranking, current.setup.model.currency))
    say(f"{current.reveal.title} {current.reveal.scores.basis}", "small")
    _plans_table(room, current)


def _wants_next(room: Room, current: Round, label: str, is_primary: bool = False) -> bool:
    """A button that opens the choices for the next round, or one that puts them away again."""
    key = f"next-{room.code}-{current.number}-{current.stage}"
    if is_open := st.session_state.get(key, False):
        button("Not yet", st.session_state.update, {key: False})
    else:
        button(label, st.session_state.update, {key: True}, type="primary" if is_primary else "secondary")
    return bool(is_open)


def _offer_talk(host: Facilitator, current: Round) -> None:
    if current.setup.game == "apart":
        minutes = st.session_state.get(f"minutes-{host.code}", MINUTES)
        setup = replace(current.setup, game="talk")
        button("Talk, then plan again", host.start_round, current.number + 1, setup, minutes, type="primary")


def _plans_table(room: Room, current: Round) -> None:
    say("The plans, added up" if current.setup.clusters else "The plans", "heading")
    table(board.plans_table(current, ranking_of(room, current)), "plans")
