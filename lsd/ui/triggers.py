"""What a plan adds later and how often it goes short: in a few lines, and in full on request."""

import streamlit as st

from lsd.analysis.decision.triggers import triggers
from lsd.analysis.evaluation import Capacities
from lsd.charts.tables.triggers import triggers_table
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.widgets import bullets, say, table
from lsd.wording.decision.triggers import (
    ADDITIONS_HEADING,
    MOST_LINES,
    SHORTAGES_HEADING,
    addition_lines,
    shortage_lines,
    triggers_basis,
)


def show_triggers(model: Model, plan: Capacities) -> None:
    """Draw the two lists side by side."""
    found = need(triggers, model, plan, MOST_LINES)
    left, right = st.columns(2 if found.shortages.explained else (2, 1))
    with left.container(key="additions", gap="xsmall"):
        say(ADDITIONS_HEADING, "heading")
        bullets(addition_lines(model, found))
    with right.container(key="shortages", gap="xsmall"):
        say(SHORTAGES_HEADING, "heading")
        bullets(shortage_lines(model, found))
    say(triggers_basis(model, found), "small")


def show_all_triggers(model: Model, plan: Capacities) -> None:
    """Draw a table of every step, with its figures."""
    found = need(triggers, model, plan)
    if not found.explained:
        say("There is none.")
        return
    table(triggers_table(model, found), "triggers")
    say(triggers_basis(model, found), "small")
