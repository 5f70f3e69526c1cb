"""The facilitator's choices for the next round: the game, its ministries, the clock and any surprise."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from lsd.model import Model
from lsd.model.driver import chances_of, has_many_states
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import in_percent
from lsd.support.numerals import plain, read_number
from lsd.ui.grouping import groups_by_hand
from lsd.ui.runtime.results import need
from lsd.ui.widgets import say, show_problems
from lsd.ui.workshop.actions import attempt, button, pressed
from lsd.workshop.analyses import suggested_partitions
from lsd.workshop.briefing import setup_for
from lsd.workshop.records import Game, Refused, Room, Round
from lsd.workshop.rooms import Facilitator
from lsd.workshop.surprises import Surprise

_USUAL_MINUTES = 5
_GAMES: dict[str, Game] = {"Whole system": "whole", "Ministries": "apart"}
_BY_HAND = "Group by hand"


@dataclass(frozen=True)
class Order:
    """A round that has been asked for, and starts once the computer has its own plans for it."""

    code: str
    number: int
    game: Game
    clusters: Clusters
    surprise: Surprise
    minutes: float


def choose_round(room: Room) -> None:
    """The choices for the next round, and the button that orders it."""
    model = room.model
    number = room.round.number + 1 if room.round else 1
    key = f"{room.code}-{number}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        game = _choose_game(model, key)
        minutes = _minutes("Minutes", _USUAL_MINUTES, f"minutes-{room.code}")
        with st.popover("Add a surprise"):
            surprise = _choose_surprise(model, key)
        place_for_button = st.container(width="content")
    clusters = _choose_clusters(model, key) if game == "apart" else ()
    with place_for_button:
        is_started = pressed("Start the round", f"start-{key}", type="primary")
    if surprise is None:
        say("Mend the surprise before you start the round.", "problem")
        return
    say(" ".join(surprise.news(model)))
    if is_started:
        st.session_state["order"] = Order(room.code, number, game, clusters, surprise, minutes)
        st.rerun()


def offer_talk(host: Facilitator, current: Round) -> None:
    """After the ministries have planned apart, a line that starts the same round again, with talking."""
    if current.setup.game != "apart":
        return
    key = f"{host.code}-{current.number}"
    minutes_apart = st.session_state.get(f"minutes-{host.code}", _USUAL_MINUTES)
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", key="talk"):
        with st.container(width="content"):
            say("Minutes to talk")
        minutes = _minutes(
            "Minutes to talk", minutes_apart, f"talk-minutes-{key}", label_visibility="collapsed"
        )
        if pressed("Talk, then plan again", f"talk-{key}", type="primary"):
            attempt(host.start_round, current.number + 1, replace(current.setup, game="talk"), minutes)
            st.rerun()


def start_ordered_round(host: Facilitator, room: Room) -> None:
    """If a round has been ordered, prepare it and start it. Until it is ready, the page ends here with its progress."""
    order: Order | None = st.session_state.get("order")
    if order is None or order.code != room.code:
        return
    say(f"Preparing round {order.number}", "title")
    button("Back", st.session_state.pop, "order", None)
    setup = need(setup_for, room.model, order.game, order.clusters, order.surprise)
    del st.session_state["order"]
    attempt(host.start_round, order.number, setup, order.minutes)
    st.rerun()


def _minutes(label: str, usual: int, key: str, **settings: Any) -> int:
    minutes: int = st.number_input(
        label, 1, limits.ROUND_MINUTES, usual, key=key, width=130, persist_state="session", **settings
    )
    return minutes


def _choose_game(model: Model, key: str) -> Game:
    labels = list(_GAMES)
    if len(model.names) == 1:  # There is nothing to split among ministries.
        labels = labels[:1]
    label = st.segmented_control("Game", labels, default=labels[0], required=True, key=f"game-{key}")
    return _GAMES[label]


def _choose_surprise(model: Model, key: str) -> Surprise | None:
    """The fields for a surprise. Returns None, and shows why, while they cannot be applied to the model."""
    certain = _choose_certain_state(model, key)
    usual_budget = "No limit" if model.budget is None else f"{model.budget:,.10g}"
    typed_budget = st.text_input("Budget", placeholder=usual_budget, key=f"budget-{key}")
    typed_change = st.text_input("Change in every later demand, %", placeholder="0", key=f"demand-{key}")
    typed_rate = ""
    if model.calendar:
        usual_rate = plain(in_percent(model.calendar.discount_rate))
        typed_rate = st.text_input("Discount rate, %", placeholder=usual_rate, key=f"rate-{key}")
    try:
        change = _share_or_none("Change in demand", typed_change) or 0
        rate = _share_or_none("Discount rate", typed_rate)
        budget = _number_or_none("Budget", typed_budget)
        surprise = Surprise(certain, budget, demand_factor=1 + change, discount_rate=rate)
        surprise.applied_to(model)  # Only to find out now whether it can be.
    except ModelError as error:
        show_problems(error.problems)
        return None
    return surprise


def _choose_certain_state(model: Model, key: str) -> tuple[str, str] | None:
    """A list of the drivers' possible states. Returns the names of the chosen driver and state."""
    options = {}
    for driver in model.drivers:
        if has_many_states(driver):
            continue
        lasting = ", all of the time" if driver.recurs else ""
        for at in chances_of(driver):
            state = driver.states[at]
            options[f"{driver.name}: {state}{lasting}"] = (driver.name, state)
    if not options:
        return None
    label = st.selectbox("Make this certain", options, index=None, key=f"certain-{key}")
    return options.get(label or "")


def _number_or_none(label: str, typed: str) -> float | None:
    """None for an empty field. Raises Refused, naming the field by its label, for anything but a number."""
    try:
        return read_number(typed) if typed.strip() else None
    except ValueError as error:
        raise Refused(f"{label}: {str(error).rstrip('.')}. Enter a number, or leave it empty.") from None


def _share_or_none(label: str, typed: str) -> float | None:
    """As `_number_or_none`, for a percentage that is typed with its sign or without."""
    percentage = _number_or_none(label, typed.replace("%", ""))
    return None if percentage is None else percentage / 100


def _choose_clusters(model: Model, key: str) -> Clusters:
    """A list of suggested splits into ministries, and a form for the facilitator's own."""
    suggested = need(suggested_partitions, model)
    options = {f"{at}. {partition_label(clusters, 70)}": clusters for at, clusters in enumerate(suggested, 1)}
    tip = "These splits need least coordination. The first shares out the decisions most evenly."
    label = st.selectbox(
        "Split into ministries", [*options, _BY_HAND], key=f"split-{key}", help=tip, width=600
    )
    if label in options:
        return options[label]
    return tuple(map(tuple, groups_by_hand(model, "Ministry")))
