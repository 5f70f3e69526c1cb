"""From a history: the dialog that turns past years into a later demand, and the offer of a shared driver."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from lsd.charts.history import history_fan
from lsd.editing.draft import Draft
from lsd.editing.rows import on_screen
from lsd.files.disk import File
from lsd.files.sheets import SUFFIXES
from lsd.forecast import Forecast, adopting, forecast
from lsd.forecast.backtest import backtest
from lsd.forecast.history import History
from lsd.forecast.together import DRIVER, FEWEST_CHANGES, pairs_of
from lsd.importers.histories import Question, Selection, Unclear, find_tables, read_history
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import counted
from lsd.ui.editor.filing import forget_uploads, keep_large_out_of_the_server, uploads
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import chart, literal, say, scoped, show_problems

_OPEN, _ADOPTED = "history-open", "histories-adopted"
_USUAL_YEARS = 15
_MOST_PAIRS = 3
_INVITATION = (
    "Give ten years or more if you can, as years, months or days. The unit need not match the model's: only the "
    "growth is used. You will see the past with a fan of futures before anything changes."
)
_LABELS = {"sheet": "Sheet", "value": "Column of demands", "decimal": "Decimal mark"}
# No label from a file has a line break.
_SEVERAL = "Several, added up\n"


def offer_history(at: int) -> None:
    """For the panel of the subsystem at this place in the model."""
    work = workspace()
    if st.button(
        "From a history", disabled=not work.is_applied, help="Forecast the later demand from past years."
    ):
        st.session_state[_OPEN] = at, work.epoch
    if work.is_applied:
        _offer_sharing(work.model.names[at])
        if st.session_state.get(_OPEN) == (at, work.epoch):
            _dialog(at)


def _close() -> None:
    st.session_state.pop(_OPEN, None)
    forget_uploads()


@st.dialog("From a history", width="large", on_dismiss=_close)
def _dialog(at: int) -> None:
    asking, showing = st.columns((2, 3), gap="medium")
    with asking:
        file = _file(workspace().model.names[at])
        history = _chosen_series(file) if file else None
        if history is None:
            with showing:
                say(_INVITATION)
            return
        say(" ".join(history.notes), "small")
        horizon = st.number_input(
            "Years ahead", 1, limits.YEARS_AHEAD, _USUAL_YEARS, key="years-ahead", persist_state="session"
        )
        history = _chosen_years(history)
    with showing:
        try:
            _result(at, forecast(history, horizon))
        except ModelError as error:
            show_problems(on_screen(error.problems))


def _file(name: str) -> File | None:
    files = uploads(literal(f"Past years of {name}, as their publisher saved them"), SUFFIXES, "history")
    if files:
        return files[0]
    pasted = st.text_area(
        "Or paste years and values", placeholder="2021  410\n2022  424\n2023  419", height=110
    )
    # A phone has no Ctrl+Enter. Leaving the field is what sends it, so the button needs no action.
    st.button("Read what is pasted")
    return File("Pasted text", pasted.encode(errors="replace")) if pasted.strip() else None


def _chosen_series(file: File) -> History | None:
    """Asks one question after another until one series is left. None while an answer is awaited."""
    selection: Selection | None = Selection()
    added: set[str] = set()
    while selection is not None:
        history, questions = need(_read, file, selection)
        if history:
            return history
        question = next(question for question in questions if question.column not in added)
        selection = _answered(
            question, selection, added, scoped("history-answer", file, selection, question.text)
        )
    return None


def _read(file: File, selection: Selection) -> tuple[History | None, tuple[Question, ...]]:
    keep_large_out_of_the_server([file])
    try:
        return read_history(find_tables(file), selection), ()
    except Unclear as unclear:
        return None, unclear.questions


def _answered(question: Question, selection: Selection, added: set[str], key: str) -> Selection | None:
    """The selection with the visitor's answer. A column whose labels are to be added up joins `added`."""
    if question.field == "add_up":
        if not added:
            say(question.text, "problem")
        is_wanted = bool(added) or st.checkbox("Add up the rows that share a period", key=key)
        return replace(selection, add_up=True) if is_wanted else None
    if question.field == "decimal":
        say(question.text, "small")
    options = {**question.options, _SEVERAL: _SEVERAL} if question.column else question.options
    label = literal(question.column) or _LABELS[question.field]
    answer = st.selectbox(label, list(options), None, lambda name: options[name] or "(blank)", key=key)
    if answer is None:
        return None
    if not question.column:
        return replace(selection, **{question.field: answer})  # type: ignore[arg-type]
    labels = [answer]
    if answer == _SEVERAL:
        added.add(question.column)
        labels = st.multiselect(
            "To add up",
            list(question.options),
            None,
            options.__getitem__,
            f"{key}-parts",
            placeholder="All of them",
        )
    return replace(selection, where=(*selection.where, *((question.column, label) for label in labels)))


def _chosen_years(history: History) -> History:
    if len(history.years) < 2:
        return history
    ends = history.years[0], history.years[-1]
    tip = "Leave out years before a break, such as a new way of counting, or projections at the end."
    first, last = st.select_slider(
        "Years used", history.years, ends, key=scoped("years-used", history), help=tip
    )
    return history.between(first, last)


def _result(at: int, future: Forecast) -> None:
    model = workspace().model
    name, record = model.names[at], backtest(future.history, future.horizon)
    say(str(future), "lead")
    chart(history_fan(future, at, record if st.session_state.get("show-trials") else None), "history")
    cautions = [*future.cautions, *adopting.side_effects(model, name)]
    cautions += [
        f"The demand of {other} was forecast {counted(found.horizon, 'year')} ahead. Use one horizon for all."
        for other, found in _adopted().items()
        if other != name and found.horizon != future.horizon
    ][:1]
    if cautions:
        show_problems(cautions, "warning")
    changed = adopting.with_forecast(model, name, future)
    say(adopting.in_model_terms(model.subsystem(name), future))
    if st.button("Make this the later demand", type="primary"):
        st.session_state.setdefault(_ADOPTED, []).append(future)
        _close()
        _edit(lambda: changed)
    say(str(record), "small")
    if record.trials:
        st.toggle("Show these trials in the chart", key="show-trials")


def _adopted() -> dict[str, Forecast]:
    """This visit's forecasts that the model still uses, by subsystem. Undo and redo are thereby followed."""
    model, forecasts = workspace().model, st.session_state.get(_ADOPTED, [])
    return {
        name: found for found in forecasts for name in model.names if adopting.is_adopted(model, name, found)
    }


def _offer_sharing(name: str) -> None:
    model, adopted = workspace().model, _adopted()
    if name not in adopted or len(adopted) < 2:
        return
    pairs = pairs_of({other: found.history for other, found in adopted.items()})
    own = [pair for pair in pairs if name in (pair.first, pair.second)]
    if not own:
        say(
            f"To tell whether histories move together, they need {FEWEST_CHANGES + 1} varying years in common.",
            "small",
        )
        return
    say(" ".join(map(str, own[:_MOST_PAIRS])), "small")
    if name in adopting.followers(model):
        say(f"The driver {DRIVER} carries that part of the spread.", "small")
    elif st.button(
        "Add a shared driver", help="They then rise and fall together. Each keeps its total spread."
    ):
        _edit(lambda: adopting.with_sharing(model, pairs))


def _edit(changed: Callable[[], Model]) -> None:
    """One step that can be undone."""
    work = workspace()
    try:
        work.edit(Draft.of(changed(), like=work.draft))
    except ModelError as error:
        notify("error", *on_screen(error.problems))
    st.rerun()
