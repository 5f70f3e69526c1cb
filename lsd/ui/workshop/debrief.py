"""The body of the debrief on the projector: a few sentences, and the scorecard, ranked as the facilitator likes."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lsd.analysis.decision.scorecard import EXPECTED_COST, Column
from lsd.files.spreadsheets import csv_bytes
from lsd.model import Model
from lsd.ui.widgets import download, say
from lsd.ui.workshop.scoreboard import Row, pages_of, scoreboard, scorecard_table
from lsd.wording.decision.scorecard import meanings, title_of
from lsd.workshop.dates import totals_note
from lsd.workshop.debrief import cost_of_planning_apart, luck_and_judgement, spread_of_teams
from lsd.workshop.ranking import Placing, ranking_of
from lsd.workshop.records import Room, Round
from lsd.workshop.rooms import Facilitator
from lsd.workshop.scorecards import columns_shown, columns_to_rank_by, is_known, ranked_by


def show_scorecard(host: Facilitator, room: Room, current: Round, place_for_choices: DeltaGenerator) -> None:
    assert current.reveal
    model = current.setup.model
    ranking = ranking_of(room, current)
    key = f"{room.code}-{current.number}"
    with place_for_choices:
        wanted = _choose_column(model, key)
        chosen = wanted if is_known(ranking, wanted) else EXPECTED_COST
        rows = ranked_by(ranking, chosen)
        page = _choose_page(rows, f"{key}-{chosen.key}")

    if chosen != wanted:
        say(
            f"{title_of(model, wanted)} is still being worked out. Until then, this is by expected cost.",
            "lead",
        )
    elif chosen == EXPECTED_COST:
        say(_lesson(host, room, current, ranking), "lead")
    else:
        say(spread_of_teams(model, ranking, chosen), "lead")
    columns = columns_shown(model, ranking, chosen)
    st.html(scoreboard(model, page, columns, chosen))
    notes = (current.reveal.title, totals_note(model), meanings(model, columns), current.reveal.scores.basis)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="scorecard-notes"):
        say(" ".join(filter(None, notes)), "small")
        table = scorecard_table(model, rows)
        download("Download CSV", "scorecard.csv", lambda: csv_bytes(table.values()), type="tertiary")


def _lesson(host: Facilitator, room: Room, current: Round, ranking: Sequence[Placing]) -> str:
    if apart := host.rooms.round_apart(room.code, current):
        return cost_of_planning_apart(ranking_of(room, apart), talked=ranking)
    if current.setup.clusters:
        return cost_of_planning_apart(ranking, talked=None)
    return luck_and_judgement(ranking)


def _choose_column(model: Model, key: str) -> Column:
    columns = columns_to_rank_by(model)
    chosen = st.selectbox(
        "Rank by",
        range(len(columns)),
        index=columns.index(EXPECTED_COST),
        format_func=lambda at: f"Rank by: {title_of(model, columns[at])}",
        key=f"rank-by-{key}",
        label_visibility="collapsed",
        width=250,
        persist_state="session",
    )
    return columns[chosen]


def _choose_page(rows: Sequence[Row], key: str) -> Sequence[Row]:
    """The rows to show. If they need several pages, this draws a list of those."""
    pages = pages_of(rows)
    if len(pages) == 1:
        return rows
    chosen = st.selectbox(
        "Page",
        range(len(pages)),
        format_func=lambda at: f"Page {at + 1} of {len(pages)}",
        key=f"page-{key}",
        label_visibility="collapsed",
        width=150,
    )
    return pages[chosen]
