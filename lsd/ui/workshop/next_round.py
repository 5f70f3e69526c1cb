"""The facilitator's choices for the next round: the game, its ministries, the clock and any surprise."""

from dataclasses import dataclass

import streamlit as st

from lsd.model import Model
from lsd.model.driver import chances_of
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.errors import ModelError
from lsd.support.numerals import read_number
from lsd.ui.grouping import groups_by_hand
from lsd.ui.runtime.results import need
from lsd.ui.widgets import say, show_problems
from lsd.ui.workshop.actions import attempt, button
from lsd.workshop.analyses import suggested_partitions
from lsd.workshop.briefing import setup_for
from lsd.workshop.records import Game, Refused, Room
from lsd.workshop.rooms import Facilitator
from lsd.workshop.surprises import Surprise

MINUTES = 5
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
    model, number = room.model, room.round.number + 1 if room.round else 1
    key = f"{room.code}-{number}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        games = list(_GAMES) if len(model.names) > 1 else list(_GAMES)[:1]
        game = _GAMES[st.segmented_control("Game", games, default=games[0], required=True, key=f"game-{key}")]
        minutes = st.number_input(
            "Minutes", 1, 120, MINUTES, key=f"minutes-{room.code}", width=130, persist_state="session"
        )
        with st.popover("Add a surprise"):
            surprise = _surprise(model, key)
        start = st.container(width="content")
    clusters = _clusters(model, key) if game == "apart" else ()
    if surprise is None:
        say("Mend the surprise before you start the round.", "problem")
        return
    say(" ".join(surprise.news(model)))
    with start:
        order = Order(room.code, number, game, clusters, surprise, minutes)
        button("Start the round", st.session_state.update, {"order": order}, type="primary")


def start_ordered_round(host: Facilitator, room: Room) -> None:
    """Shows its progress and ends the page, until the round is ready."""
    order: Order | None = st.session_state.get("order")
    if order is None or order.code != room.code:
        return
    say(f"Preparing round {order.number}", "title")
    button("Back", st.session_state.pop, "order", None)
    setup = need(setup_for, room.model, order.game, order.clusters, order.surprise)
    del st.session_state["order"]
    attempt(host.start_round, order.number, setup, order.minutes)
    st.rerun()


def _surprise(model: Model, key: str) -> Surprise | None:
    """None while a field cannot be read."""
    states = {
        f"{driver.name}: {driver.states[at]}": (driver.name, driver.states[at])
        for driver in model.drivers
        for at in chances_of(driver)
    }
    certain = st.selectbox("Make this certain", states, None, key=f"certain-{key}") if states else None
    now = "No limit" if model.budget is None else f"{model.budget:,.10g}"
    budget = st.text_input("Budget", placeholder=now, key=f"budget-{key}")
    demand = st.text_input("Change in every later demand, %", placeholder="0", key=f"demand-{key}")
    try:
        change = _read("Change in demand", demand.replace("%", "")) or 0
        surprise = Surprise(states.get(certain or ""), _read("Budget", budget), 1 + change / 100)
        surprise.applied_to(model)
    except ModelError as error:
        show_problems(error.problems)
        return None
    return surprise


def _read(label: str, typed: str) -> float | None:
    try:
        return read_number(typed) if typed.strip() else None
    except ValueError as error:
        raise Refused(f"{label}: {str(error).rstrip('.')}. Enter a number, or leave it empty.") from None


def _clusters(model: Model, key: str) -> Clusters:
    suggested = need(suggested_partitions, model)
    options = {f"{at}. {partition_label(clusters, 70)}": clusters for at, clusters in enumerate(suggested, 1)}
    tip = "These splits need least coordination. The first shares out the decisions most evenly."
    picked = st.selectbox(
        "Split into ministries", [*options, _BY_HAND], key=f"split-{key}", help=tip, width=600
    )
    return options.get(picked) or tuple(map(tuple, groups_by_hand(model, "Ministry")))
