"""How a plan meets demand later: what each source supplies, shortages, and caps."""

import streamlit as st

from lsd.analysis.evaluation import Evaluation
from lsd.charts.tables.plans import supply_table
from lsd.model import Model
from lsd.ui.widgets import bullets, say, table
from lsd.wording.decision.advice import later_remarks, supply_heading


def has_supply_to_show(model: Model, evaluation: Evaluation) -> bool:
    """A model without a choice of sources, imports or caps has nothing to show."""
    return bool(supply_table(model, evaluation) or later_remarks(model, evaluation))


def show_supply(model: Model, evaluation: Evaluation, name: str) -> None:
    """Draw the section under its heading, if there is anything to show."""
    if has_supply_to_show(model, evaluation):
        say(supply_heading(model), "heading")
        show_supply_details(model, evaluation, name)


def show_supply_details(model: Model, evaluation: Evaluation, name: str) -> None:
    """Draw a table called `name`, with remarks beside it."""
    supply = supply_table(model, evaluation)
    remarks = later_remarks(model, evaluation)
    if supply is None:
        bullets(remarks)
        return
    figures, words = st.columns(2, gap="large")
    with figures:
        table(supply, name)
    with words:
        bullets(remarks)
