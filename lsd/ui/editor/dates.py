"""The model's dates: a button until it has any, and then its years and its discount rate."""

import datetime
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, NoReturn

import streamlit as st

from lsd.editing import Draft, dating
from lsd.editing.calendar import RATE, calendar_cell_shown, calendar_in, starting_calendar
from lsd.editing.columns import CALENDAR_KEYS, COLUMNS
from lsd.editing.problems import on_screen
from lsd.editing.reading_back import STANDSTILL, step_sentence
from lsd.editing.rows import Row
from lsd.model import Calendar
from lsd.support.errors import ModelError, location_of
from lsd.ui.editor.fields import synced
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import say, scoped, show_problems

# Keys of the session's state: the model that dates are being stated for, and the account of the latest conversion.
_ADDING = "adding-dates"
_ACCOUNT = "dates-account"
_LABELS = {key: COLUMNS[key].title for key in CALENDAR_KEYS} | {RATE: f"{COLUMNS[RATE].title} (%)"}
# In pixels. Four fields fit across the page, and two across the panel or a phone.
_FIELD_WIDTH = 165
_MEND_FIRST = "Mend the model's problem first, since its prices have to be converted."


class _Account(NamedTuple):
    """What adding or removing dates converted and lost. It is shown for as long as the `draft` that it made stands."""

    draft: Draft
    converted: str
    lost: str


def dates_editor() -> None:
    work = workspace()
    with st.container(key="dates"):
        if work.draft.calendar is not None:
            _present_dates(work.draft.calendar)
        elif work.is_applied and st.session_state.get(_ADDING) == _this_model():
            _dates_to_add()
        else:
            tip = "Years and a discount rate, with upkeep and lifetimes." if work.is_applied else _MEND_FIRST
            st.button("Add dates", on_click=_start_adding, disabled=not work.is_applied, help=tip)
        _show_account()


def _this_model() -> tuple[int, int]:
    """What changes when the visitor turns to another model or undoes a step, which ends the adding of dates."""
    work = workspace()
    return work.identity, work.epoch


def _start_adding() -> None:
    st.session_state[_ADDING] = _this_model()


def _stop_adding() -> None:
    st.session_state.pop(_ADDING, None)


def _dates_to_add() -> None:
    """Ask for the years and the rate, on which the conversion depends, and show what it would be."""
    work = workspace()
    say("Dates", "heading")
    typed = _ask_for_dates()
    calendar = None
    problems: Sequence[str] = ()
    try:
        calendar = _usable_calendar(typed)
    except ModelError as error:
        problems = on_screen(error.problems)
    _show(problems)

    with st.container(horizontal=True):
        # Not in a callback, which would take the figures from before a field that was left by this very click.
        is_confirmed = st.button("Use these dates", type="primary")
        st.button("Cancel", on_click=_stop_adding)
    if calendar is None:
        return
    say(" ".join(dating.preview_of_adding(work.draft, calendar)), "small")
    if is_confirmed:
        _stop_adding()
        _convert(dating.with_dates(work.draft, calendar), dating.account_of_adding(work.draft, calendar))


def _ask_for_dates() -> Row:
    start = starting_calendar(datetime.date.today().year).model_dump()
    typed = {}
    with st.container(horizontal=True):
        for key in CALENDAR_KEYS:
            typed[key] = st.text_input(
                _LABELS[key],
                calendar_cell_shown(start, key),
                key=scoped(f"new-{key}", workspace().identity),
                help=COLUMNS[key].meaning,
                width=_FIELD_WIDTH,
                persist_state="session",
            )
    return typed


def _usable_calendar(typed: Row) -> Calendar:
    """The calendar that was typed. Raises ModelError if it is none, or would take a price out of range."""
    calendar = calendar_in(typed)
    dating.with_dates(workspace().draft, calendar).model()
    return calendar


def _present_dates(cells: Row) -> None:
    work = workspace()
    say("Dates", "heading")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key in CALENDAR_KEYS:
            synced(
                st.text_input,
                _LABELS[key],
                f"calendar-{key}",
                calendar_cell_shown(cells, key),
                partial(_change, key),
                help=COLUMNS[key].meaning,
                width=_FIELD_WIDTH,
            )
        tip = None if work.is_applied else _MEND_FIRST
        is_removed = st.button("Remove dates", disabled=not work.is_applied, help=tip)
    _show([problem for problem in work.problems if location_of(problem)[:1] == ("calendar",)])
    if not (work.is_applied and work.model.calendar):
        return
    say(
        f"{step_sentence(work.model.calendar)} {STANDSTILL} Changing these fields converts no price.", "small"
    )
    if is_removed:
        draft = work.draft
        _convert(
            dating.without_dates(draft), dating.account_of_removing(draft), dating.lost_without_dates(draft)
        )


def _change(key: str, text: str) -> None:
    work = workspace()
    work.edit(work.draft.with_calendar_cell(key, text))


def _convert(draft: Draft, converted: str, lost: str = "") -> NoReturn:
    work = workspace()
    work.edit(draft)
    st.session_state[_ACCOUNT] = _Account(work.draft, converted, lost)
    st.rerun()


def _show_account() -> None:
    """It stands here and not among the page's notices, which are out of sight by now on a small screen."""
    account: _Account | None = st.session_state.get(_ACCOUNT)
    if account is None or account.draft is not workspace().draft:
        return
    if account.lost:
        show_problems([account.converted, account.lost], "warning")
    else:
        show_problems([account.converted], "success")


def _show(problems: Sequence[str]) -> None:
    with st.container():  # Always there, so that what is below keeps its place and the focus.
        for problem in problems:
            say(problem, "problem")
