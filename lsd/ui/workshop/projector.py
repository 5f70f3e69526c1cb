"""A room on the projector: one screen while the teams arrive, and one for each stage of a round."""

import secrets
import time
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lsd.analysis.uncertainty.playout import Future, draw_future
from lsd.support.formatting import counted, shortened
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import component, script
from lsd.ui.widgets import bullets, say, show_problems, table
from lsd.ui.workshop import board, completion
from lsd.ui.workshop.actions import attempt, button, pressed, set_state
from lsd.ui.workshop.address import addresses_here, warn_if_unreachable
from lsd.ui.workshop.debrief import show_scorecard
from lsd.ui.workshop.manage import room_menu, teams_menu
from lsd.ui.workshop.next_round import choose_round, offer_talk, start_ordered_round
from lsd.workshop import analyses
from lsd.workshop.completing import is_complete
from lsd.workshop.ranking import ranking_of
from lsd.workshop.records import Room, Round
from lsd.workshop.rooms import Facilitator
from lsd.workshop.scoring import reveal_of, scores_of

STYLE = f"<style>{script('workshop/projector.css')}</style>"
_CLOCK = script("workshop/clock.js")
# How often the projector looks for a change that a phone has made.
_LOOK_SECONDS = 0.75
# A full room is scored or billed within this. A progress bar would notice the end only at its next look.
_PATIENCE_SECONDS = 2.0
_LEVELS: tuple[analyses.Level, ...] = ("low", "middling", "high")


class _WantedFuture(NamedTuple):
    """A future that the facilitator has asked to reveal, and whether it was drawn at random."""

    future: Future
    is_drawn: bool


def show_room(host: Facilitator) -> None:
    room = host.room()
    with st.container(key="room-watch"):
        lacks_scores = room.round is not None and not is_complete(room.round)
        _keep_up(host, room.revision, completion.failure_in(room.code), lacks_scores)
    with st.container(key="projector"):
        start_ordered_round(host, room)
        if room.round is None:
            _show_arrivals(host, room)
        else:
            screens = {
                "plan": _show_planning,
                "closed": _show_closed,
                "reveal": _show_reveal,
                "debrief": _show_debrief,
            }
            screens[room.round.stage](host, room, room.round)


def _show_arrivals(host: Facilitator, room: Room) -> None:
    _heading(host, room, shortened(room.model.name, 60))
    warn_if_unreachable()
    left, right = st.columns([2, 3], gap="large")
    with left:
        _invitation(room)
    with right:
        place_for_choices = st.container()
        say(f"{counted(len(room.teams), 'team')} here" if room.teams else "Scan the code to join.", "lead")
        st.html(board.team_chips(room))
    # Last, because the choices may have to wait for a solve, and the page ends there until it is done.
    with place_for_choices:
        choose_round(room)


def _show_planning(host: Facilitator, room: Room, current: Round) -> None:
    completion.have_worker_ready(current.setup)
    with _heading(host, room, current.title):
        button("One more minute", host.give_time, current.number, 1)
        button("Close the round", host.close_round, current.number, type="primary")
    left, right = st.columns([7, 2])
    with left:
        _surprise(current)
        say(board.progress_line(room, current), "lead")
        _who_has_submitted(room, current)
        say(" ".join(current.setup.story))
        bullets(current.setup.uncertainty)
    with right, st.container(key="latecomers"):
        clock = component("lsd_clock", _CLOCK)
        clock(key="clock", data={"seconds": round(current.ends - time.time())})
        _invitation(room)


def _show_closed(host: Facilitator, room: Room, current: Round) -> None:
    with _heading(host, room, f"{current.title} is closed"):
        button("Open it again", host.give_time, current.number, 1)
        is_skipped = not current.plans or _next_round_button(room, current, "Skip it", "secondary")
        place_for_futures = st.container(horizontal=True, width="content")
    say(board.progress_line(room, current), "lead")
    if is_skipped:
        choose_round(room)
        return
    _who_has_submitted(room, current)
    _offer_futures(host, current, place_for_futures)


def _show_reveal(host: Facilitator, room: Room, current: Round) -> None:
    assert current.reveal
    with _heading(host, room, f"Round {current.number}: the future"):
        place_for_futures = st.container(horizontal=True, width="content")
        button("Debrief", host.debrief, current.number, type=_emphasis_of_moving_on(current))
    offer_talk(host, current)
    _surprise(current)
    say(f"{current.reveal.title} {current.reveal.details}", "lead")
    st.html(board.bill_key(current.setup.model) + board.bills(ranking_of(room, current)))
    if current.setup.clusters:
        _plans_table(room, current)
    _offer_futures(host, current, place_for_futures)


def _show_debrief(host: Facilitator, room: Room, current: Round) -> None:
    assert current.reveal
    # The stylesheet fits this container to the screen. The choices for the next round have to push it down instead.
    is_moving_on = st.session_state.get(_next_round_key(room, current), False)
    with st.container(key="debrief-and-choices" if is_moving_on else "debrief"):
        with _heading(host, room, f"Round {current.number}: debrief"):
            place_for_choices = st.container(horizontal=True, width="content")
            _next_round_button(room, current, "Next round", _emphasis_of_moving_on(current))
        if is_moving_on:
            choose_round(room)
        else:
            offer_talk(host, current)
            _surprise(current)
        _warn_of_incomplete_scores(host)
        show_scorecard(host, room, current, place_for_choices)
    _plans_table(room, current)


@st.fragment(run_every=_LOOK_SECONDS)
def _keep_up(host: Facilitator, shown_revision: int, shown_failure: str, lacks_scores: bool) -> None:
    """Draw the page again when the room has changed, and see that the round's scores are being completed."""
    if host.revision() != shown_revision or completion.failure_in(host.code) != shown_failure:
        st.rerun()
    if lacks_scores:
        completion.complete_scores(host)


def _surprise(current: Round) -> None:
    if current.setup.surprises:
        with st.container(key="surprise"):
            say(f"Surprise! {' '.join(current.setup.surprises)}", "lead")


def _warn_of_incomplete_scores(host: Facilitator) -> None:
    if failure := completion.failure_in(host.code):
        with st.container(horizontal=True, vertical_alignment="center"):
            show_problems([f"The worst tenths or the largest mistakes are missing. {failure}"], "warning")
            button("Try again", completion.try_again, host, key="complete-scores")


def _heading(host: Facilitator, room: Room, title: str) -> DeltaGenerator:
    """The title and the menus. Returns the place between them, for the screen's own buttons."""
    stage = room.round.stage if room.round else "open"
    with st.container(horizontal=True, vertical_alignment="center"):
        say(title, "title")
        place = st.container(horizontal=True, width="content", key=f"step-{stage}")
        teams_menu(host, room)
        room_menu(host, room)
    return place


def _invitation(room: Room) -> None:
    """The QR code and, if this machine is on several networks, a list to choose the phones' from."""
    addresses = addresses_here()
    key = "join-address"
    chosen = st.session_state.get(key)
    st.html(board.invitation(chosen if chosen in addresses else addresses[0], room.code))
    if len(addresses) > 1:
        st.selectbox(
            "If phones cannot connect, try another network", addresses, key=key, persist_state="session"
        )


def _who_has_submitted(room: Room, current: Round) -> None:
    st.html(board.government_chips(room, current) if current.setup.clusters else board.team_chips(room))


def _offer_futures(host: Facilitator, current: Round, place: DeltaGenerator) -> None:
    """Score the round, offer the two ways to a future in `place`, and reveal the one that is asked for."""
    setup = current.setup
    if current.reveal:
        scores = current.reveal.scores
    else:
        scores = need(scores_of, setup, current.seats, current.plans, patience=_PATIENCE_SECONDS)
    # A future that has been asked for waits under this key while its bills are worked out.
    key = f"future-{host.code}-{current.number}"
    with place:
        _choose_future_menu(current, key)
        _draw_future_button(current, key)
    if key in st.session_state:
        future, is_drawn = st.session_state[key]
        reveal = need(reveal_of, setup, scores, future, is_drawn, patience=_PATIENCE_SECONDS)
        del st.session_state[key]
        attempt(host.reveal, current.number, current.plans, reveal)
        st.rerun()


def _choose_future_menu(current: Round, key: str) -> None:
    model = current.setup.model
    # With a new key for each future that is revealed, the menu closes by itself.
    revealed = current.reveal.details if current.reveal else None
    with st.popover("Choose a future", key=f"menu-{key}-{revealed}"):
        names = analyses.state_names(model)
        state = 0
        if len(names) > 1:
            state = st.selectbox(
                "Drivers", range(len(names)), format_func=lambda at: names[at], key=f"state-{key}"
            )
        level = st.segmented_control(
            "Every demand is", _LEVELS, default="middling", required=True, key=f"level-{key}"
        )
        if pressed("Reveal this future", f"reveal-{key}"):
            st.session_state[key] = _WantedFuture(analyses.chosen_future(model, state, level), is_drawn=False)


def _draw_future_button(current: Round, key: str) -> None:
    def ask() -> None:
        future = draw_future(current.setup.model, seed=secrets.randbits(32))
        st.session_state[key] = _WantedFuture(future, is_drawn=True)

    if current.reveal:
        button("Draw another future", ask)
    else:
        button("Draw a future", ask, type="primary")


def _next_round_button(room: Room, current: Round, label: str, emphasis: str) -> bool:
    """A button that opens the choices for the next round, or puts them away again. Returns whether they are open."""
    key = _next_round_key(room, current)
    is_open: bool = st.session_state.get(key, False)
    if is_open:
        button("Not yet", set_state, key, False)
    else:
        button(label, set_state, key, True, type=emphasis)
    return is_open


def _next_round_key(room: Room, current: Round) -> str:
    return f"next-{room.code}-{current.number}-{current.stage}"


def _emphasis_of_moving_on(current: Round) -> str:
    """The type of the button that leaves this screen. After planning apart, the main thing to do is to talk."""
    return "secondary" if current.setup.game == "apart" else "primary"


def _plans_table(room: Room, current: Round) -> None:
    say("The plans, added up" if current.setup.clusters else "The plans", "heading")
    table(board.plans_table(current, ranking_of(room, current)), "plans")
