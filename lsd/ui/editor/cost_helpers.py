"""Small calculators beside the cost fields, for figures that people have in another form."""

from collections.abc import Callable

import streamlit as st

from lsd.editing.cells import cell_text
from lsd.editing.columns import COLUMNS
from lsd.editing.costs import later_cost, running_cost
from lsd.editing.draft import Place, owner_of
from lsd.support.errors import ModelError
from lsd.support.formatting import number
from lsd.support.numerals import read_number
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import say, scoped


def later_cost_helper(place: Place) -> None:
    """Offer the cost later that follows from the cost now and a yearly change."""
    left, right = st.columns(2)
    change = left.text_input("Change a year (%)", "6", key="yearly-change", persist_state="session")
    years = right.text_input("Years", "15", key="years", persist_state="session")
    now = cell_text(workspace().draft.parts[place]["stage1_cost"])

    def work_out() -> float:
        return later_cost(read_number(now), _read_percent(change), read_number(years))

    _offer(place, "stage2_cost", work_out)


def running_cost_helper(place: Place) -> None:
    """Offer the running cost that is the present value of a yearly cost."""
    work = workspace()
    unit = cell_text(work.draft.rows[owner_of(place)]["unit"]) or "unit"
    left, middle, right = st.columns(3, vertical_alignment="bottom")
    yearly = left.text_input("Cost a year", key=scoped("yearly-cost", place, work.epoch))
    years = middle.text_input("Years of running", "20", key="running-years", persist_state="session")
    rate = right.text_input("Discount rate (%)", "5", key="discount-rate", persist_state="session")
    currency = work.draft.head["currency"] or "money"
    say(f"Cost a year is in {currency} per {unit} in use, paid at the end of each year.", "small")

    def work_out() -> float:
        return running_cost(read_number(yearly), _read_percent(rate), read_number(years))

    if yearly.strip():
        _offer(place, "running_cost", work_out)


def _read_percent(text: str) -> float:
    return read_number(f"{text.rstrip('% ')}%")


def _offer(place: Place, column: str, work_out: Callable[[], float]) -> None:
    """A button that sets the field to the cost worked out, or else the reason that none can be."""
    try:
        cost = work_out()
    except (ValueError, ModelError) as error:
        say(f"{str(error).rstrip('.')}.", "problem")
        return
    # Not in a callback, which would take the figures from before a field that was left by this very click.
    if st.button(f"Set {COLUMNS[column].title.lower()} to {number(cost)}", key=f"set-{column}"):
        work = workspace()
        work.edit(work.draft.with_cells(place, {column: cost}))
        st.rerun()
