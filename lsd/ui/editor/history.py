"""From a history: the dialog that turns past years into a later demand, and the offer of a shared driver."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import streamlit as st

from lsd.charts.history import history_fan
from lsd.editing.draft import Draft
from lsd.editing.problems import on_screen
from lsd.files.disk import File
from lsd.forecast import TRACK_RECORD, Forecast, adopting, forecast
from lsd.forecast.backtest import backtest
from lsd.forecast.history import History
from lsd.forecast.together import DRIVER, FEWEST_CHANGES, pairs_of
from lsd.importers.histories import Question, Selection, Unclear, find_tables, read_history
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import counted
from lsd.ui.editor.filing import forget_uploads, keep_large_out_of_the_server, uploaded_or_pasted
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import chart, literal, say, scoped, show_problems

# Keys of the session's state: which subsystem's dialog is open, and the forecasts that were put into the model.
_OPEN = "history-open"
_ADOPTED = "histories-adopted"
_MOST_PAIRS_SHOWN = 3
_INVITATION = (
    "Give ten years or more if you can, as years, months or days. The unit need not match the model's: only the "
    "growth is used. You will see the past with a fan of futures before anything changes."
)
_FIELD_LABELS = {
    "sheet": "Sheet",
    "value": "Column of demands",
    "decimal": "Decimal mark",
    "figures": "Each figure is",
    "last_year": "The last year",
}
# An answer beside a column's labels. Its line break keeps it apart from them, since no label from a file has one.
_SEVERAL = "Several, added up\n"


def offer_history(index: int) -> None:
    """Draws the button, the offer of a shared driver and any open dialog, for the model's subsystem at `index`."""
    work = workspace()
    # With the epoch in it, a dialog does not stay open for another model.
    this_dialog = (index, work.epoch)
    if st.button(
        "From a history", disabled=not work.is_applied, help="Forecast the later demand from past years."
    ):
        st.session_state[_OPEN] = this_dialog
    if work.is_applied:
        say(adopting.following_sentence(work.model, work.model.subsystems[index]), "small")
        _offer_sharing(work.model.names[index])
        if st.session_state.get(_OPEN) == this_dialog:
            _dialog(index)


def _close() -> None:
    st.session_state.pop(_OPEN, None)
    forget_uploads()


@st.dialog("From a history", width="large", on_dismiss=_close)
def _dialog(index: int) -> None:
    """The file and the questions on the left, and the forecast on the right."""
    left, right = st.columns((2, 3), gap="medium")
    with left:
        file = _ask_for_file(workspace().model.names[index])
        history = _ask_for_series(file) if file else None
        if history is None:
            with right:
                say(_INVITATION)
            return
        say(" ".join(history.notes), "small")
        above_the_years = st.container()
        history = _ask_for_years(history)
        with above_the_years:
            horizon = _ask_for_horizon(history)
    with right:
        try:
            _show_forecast(index, forecast(history, horizon))
        except ModelError as error:
            show_problems(on_screen(error.problems))


def _ask_for_file(name: str) -> File | None:
    label = literal(f"Past years of {name}, as their publisher saved them")
    return uploaded_or_pasted(
        label, "history", "Or paste years and values", "2021  410\n2022  424\n2023  419"
    )


def _ask_for_series(file: File) -> History | None:
    """Asks one question after another until one series is left. None while an answer is awaited."""
    selection: Selection | None = Selection()
    # The columns for which the visitor chose several labels. The reader asks about them again, and is not heeded.
    summed_columns: set[str] = set()
    while selection is not None:
        history, questions = need(_read, file, selection)
        if history:
            return history
        question = next(question for question in questions if question.column not in summed_columns)
        key = scoped("history-answer", file, selection, question.text)
        if question.field == "add_up":
            is_wanted = bool(summed_columns) or _ask_to_add_up(question, key)
            selection = replace(selection, add_up=True) if is_wanted else None
        elif question.column:
            selection = _ask_for_labels(question, selection, summed_columns, key)
        else:
            selection = _ask_for_field(question, selection, key)
    return None


def _read(file: File, selection: Selection) -> tuple[History | None, tuple[Question, ...]]:
    """Either the history, or the questions that are still open."""
    keep_large_out_of_the_server([file])
    try:
        return read_history(find_tables(file), selection), ()
    except Unclear as unclear:
        return None, unclear.questions


def _ask_to_add_up(question: Question, key: str) -> bool:
    say(question.text, "problem")
    return st.checkbox("Add up the rows that share a period", key=key)


def _ask_for_field(question: Question, selection: Selection, key: str) -> Selection | None:
    """The selection with the answer that the visitor picks. A doubt about the file is spelt out above the box."""
    if question.field not in ("sheet", "value"):
        say(question.text, "small")
    answer = _pick(_FIELD_LABELS[question.field], question.options, key)
    if answer is None:
        return None
    return replace(selection, **{question.field: answer})  # type: ignore[arg-type]


def _ask_for_labels(
    question: Question, selection: Selection, summed_columns: set[str], key: str
) -> Selection | None:
    """The selection with the labels that the visitor picks. With several, the column joins `summed_columns`."""
    answer = _pick(literal(question.column), {**question.options, _SEVERAL: _SEVERAL}, key)
    if answer is None:
        return None
    if answer == _SEVERAL:
        summed_columns.add(question.column)
        labels = st.multiselect(
            "To add up",
            list(question.options),
            format_func=lambda label: question.options[label],
            key=f"{key}-parts",
            placeholder="All of them",
        )
    else:
        labels = [answer]
    conditions = tuple((question.column, label) for label in labels)
    return replace(selection, where=selection.where + conditions)


def _pick(label: str, options: Mapping[str, str], key: str) -> str | None:
    """A box that starts empty. `options` has each answer, and how it is shown."""
    return st.selectbox(
        label, list(options), index=None, format_func=lambda answer: options[answer] or "(blank)", key=key
    )


def _ask_for_years(history: History) -> History:
    """The history between the years that the visitor sets on a slider."""
    if len(history.years) < 2:
        return history
    first, last = st.select_slider(
        "Years used",
        history.years,
        value=(history.years[0], history.years[-1]),
        key=scoped("years-used", history),
        help="Leave out years before a break, such as a new way of counting, or projections at the end.",
    )
    return history.between(first, last)


def _ask_for_horizon(history: History) -> int:
    start = adopting.starting_horizon(workspace().model, history)
    return st.number_input(
        "Years ahead",
        min_value=1,
        max_value=limits.YEARS_AHEAD,
        value=start,
        key=f"years-ahead-from-{start}",
        persist_state="session",
    )


def _show_forecast(index: int, future: Forecast) -> None:
    """The forecast with its chart and cautions, the button that adopts it, and its backtest."""
    model = workspace().model
    name = model.names[index]
    tested = backtest(future.history, future.horizon)

    say(str(future), "lead")
    shown_trials = tested if st.session_state.get("show-trials") else None
    chart(history_fan(future, index, shown_trials), "history")
    cautions = [*future.cautions, *adopting.side_effects(model, name), *_horizon_cautions(name, future)]
    if cautions:
        show_problems(cautions, "warning")

    changed = adopting.with_forecast(model, name, future)
    say(adopting.in_model_terms(model.subsystem(name), future))
    if st.button("Make this the later demand", type="primary"):
        st.session_state.setdefault(_ADOPTED, []).append(future)
        _close()
        _edit(lambda: changed)

    say(f"{tested} {TRACK_RECORD}", "small")
    if tested.trials:
        st.toggle("Show these trials in the chart", key="show-trials")


def _horizon_cautions(name: str, future: Forecast) -> list[str]:
    """A caution about the first other subsystem whose forecast looks a different number of years ahead.

    With a calendar, each forecast is held against that instead.
    """
    model = workspace().model
    if model.calendar:
        return list(adopting.calendar_cautions(model, future))
    for other, other_future in _adopted().items():
        if other != name and other_future.horizon != future.horizon:
            ahead = counted(other_future.horizon, "year")
            return [f"The demand of {other} was forecast {ahead} ahead. Use one horizon for all."]
    return []


def _adopted() -> dict[str, Forecast]:
    """This visit's forecasts that the model still uses, by subsystem. Asking the model keeps up with undo and redo."""
    model = workspace().model
    adopted = {}
    for future in st.session_state.get(_ADOPTED, []):
        for name in model.names:
            if adopting.is_adopted(model, name, future):
                adopted[name] = future
    return adopted


def _offer_sharing(name: str) -> None:
    """Says how this subsystem's history has moved with the others, and offers a driver that does the same."""
    model = workspace().model
    adopted = _adopted()
    if name not in adopted or len(adopted) < 2:
        return
    pairs = pairs_of({other: future.history for other, future in adopted.items()})
    own_pairs = [pair for pair in pairs if name in (pair.first, pair.second)]
    if not own_pairs:
        say(
            f"To tell whether histories move together, they need {FEWEST_CHANGES + 1} varying years in common.",
            "small",
        )
        return
    say(" ".join(map(str, own_pairs[:_MOST_PAIRS_SHOWN])), "small")
    if name in adopting.followers(model):
        say(f"The driver {DRIVER} carries that part of the spread.", "small")
    elif st.button(
        "Add a shared driver", help="They then rise and fall together. Each keeps its total spread."
    ):
        _edit(lambda: adopting.with_sharing(model, pairs))


def _edit(make_model: Callable[[], Model]) -> None:
    """Changes the model in one step that can be undone, or shows why the new model cannot be made."""
    work = workspace()
    try:
        work.edit(Draft.of(make_model(), like=work.draft))
    except ModelError as error:
        notify("error", *on_screen(error.problems))
    st.rerun()
