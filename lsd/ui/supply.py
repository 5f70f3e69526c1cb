"""How a plan meets demand later: what each source supplies, shortages, and caps."""

import streamlit as st

from lsd.analysis.evaluation import Evaluation
from lsd.charts.tables.plans import supply_table
from lsd.model import Model
from lsd.ui.widgets import bullets, say, table
from lsd.wording.decision.advice import later_remarks, supply_heading


def show_supply(model: Model, evaluation: Evaluation, name: str) -> None:
    """Draw the section, with a table called `name`. A model without a choice of sources, imports or caps has none."""
    supply = supply_table(model, evaluation)
    remarks = later_remarks(model, evaluation)
    if not (supply or remarks):
        return
    say(supply_heading(model), "heading")
    if supply is None:
        bullets(remarks)
        return
    figures, words = st.columns(2, gap="large")
    with figures:
        table(supply, name)
    with words:
        bullets(remarks)
