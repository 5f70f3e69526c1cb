"""A driver's table with a row for each state: the dialog that pastes or uploads one, its download, and its chart."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from lsd.charts.states import MOST_PANELS, is_drawn_in_stretches, states_figure
from lsd.editing import reading_back
from lsd.editing.draft import DraftDriver, Target, untaken_name
from lsd.editing.driver_table import SHARE_TITLES, spreads_of, table_rows
from lsd.editing.drivers import target_words, targets_for
from lsd.files.disk import File
from lsd.files.spreadsheets import csv_bytes
from lsd.importers.states.assembly import driver_from
from lsd.importers.states.columns import Column, StateTable, read_table, sheets_in
from lsd.importers.states.meanings import (
    Meaning,
    Scale,
    Use,
    is_headed_by_chance,
    meaning_as,
    proposals,
    target_headed,
)
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, shortened
from lsd.ui.editor.fields import edit_button
from lsd.ui.editor.filing import forget_uploads, keep_large_out_of_the_server, uploaded_or_pasted
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import chart, download, file_stem, number_field, say, scoped, show_problems

# In the session: the place of the driver whose dialog is open, and the epoch in which that was its place.
_OPEN = "table-of-states"
_INVITATION = (
    "Give a row for each state, and a column for each input that it moves. The figures may be factors, percentages, "
    "or amounts such as mm or MW. Columns of names and of shares are optional. You will see how the table was read "
    "before anything changes."
)
_PLACEHOLDER = "State, Share, Rain (mm)\nDry, 0.25, 410\nNormal, 0.75, 820"
# In a wider table, nothing is asked about a column that is headed as in a download.
_MOST_COLUMNS_ASKED = 12
_CELLS_QUOTED = 3
_QUOTE_LENGTH = 22
_HEADER_LENGTH = 60
# In pixels.
_TITLE_WIDTH = 230
_CHOICE_WIDTH = 270
_AMOUNT_WIDTH = 190


def offer_table(label: str, at: int) -> None:
    """A button that opens the dialog for the driver at `at`, or for a new one if that is just past the last."""

    def open_dialog() -> None:
        st.session_state[_OPEN] = (at, workspace().epoch)

    edit_button(
        label, f"table-of-states-{label}-{at}", open_dialog, help="A table with a row for each state."
    )


def offer_download(at: int) -> None:
    work = workspace()
    draft = work.draft
    file_name = f"{file_stem(work.model)}-driver-{at + 1}.csv"
    download("Download table", file_name, lambda: csv_bytes(table_rows(draft, draft.drivers[at])))


def draw_states(driver: DraftDriver, effects: Sequence[int], name: str) -> None:
    """The chart of the driver's effects at these places. `name` tells it from the page's other charts."""
    figure = states_figure(workspace().draft, driver, effects)
    if figure is None:
        return
    chart(figure, name)
    if is_drawn_in_stretches(driver):
        say("The line is the average over a stretch of states, and the band is their range.", "small")


def draw_open_dialog() -> None:
    at, epoch = st.session_state.get(_OPEN, (None, None))
    if epoch == workspace().epoch:
        _dialog(at)


def _close() -> None:
    st.session_state.pop(_OPEN, None)
    forget_uploads()


@st.dialog("A row for each state", width="large", on_dismiss=_close)
def _dialog(at: int) -> None:
    """The file, then what each column means, and then the driver that this gives."""
    file = uploaded_or_pasted("A CSV file or a workbook", "states", "Or paste the table", _PLACEHOLDER)
    if file is None:
        say(_INVITATION)
        return
    table = _ask_for_sheet(file)
    driver = _ask_for_driver(at, table)
    notes: list[str] = []
    try:
        meanings = _ask_for_meanings(table, driver)
        if any(meaning.is_open for meaning in meanings):
            say(
                "The table does not show what belongs in the empty fields above. Choose, to go on.", "assumed"
            )
            return
        driver = driver_from(table, meanings, workspace().draft, driver, notes)
    except ModelError as error:
        show_problems(error.problems)
        return
    _read_back(driver, notes)
    if st.button("Use this table", type="primary"):
        _use(at, driver)
    draw_states(driver, range(len(driver.effects))[:MOST_PANELS], "table-of-states")


def _ask_for_sheet(file: File) -> StateTable:
    """The table in the file's longest sheet, or in another that the visitor picks."""
    names, table = need(_read, file, 0)
    if len(names) > 1:
        chosen = st.selectbox("Sheet", names, key=scoped("sheet-of-states", file), width=_CHOICE_WIDTH)
        _, table = need(_read, file, names.index(chosen))
    if isinstance(table, ModelError):
        show_problems(table.problems)
        st.stop()
    return table


def _read(file: File, sheet: int) -> tuple[list[str], StateTable | ModelError]:
    """The names of the file's sheets, and the table in one of them or why it has none."""
    keep_large_out_of_the_server([file])
    sheets, notes = sheets_in(file)
    names = [each.name for each in sheets]
    try:
        return names, read_table(sheets[sheet], notes)
    except ModelError as error:
        return names, error


def _ask_for_driver(at: int, table: StateTable) -> DraftDriver:
    """The driver that the table is for, as one that settles or that keeps varying."""
    existing = workspace().draft.drivers
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if at < len(existing):
            driver = existing[at]
        else:
            proposed = untaken_name("Driver", [other.name for other in existing])
            name = st.text_input("Name of the driver", proposed, width=_TITLE_WIDTH)
            driver = DraftDriver(name.strip() or proposed, states=(), recurs=not is_headed_by_chance(table))
        kinds = list(reading_back.KINDS)
        recurs = st.radio(
            "The driver",
            kinds,
            index=kinds.index(driver.recurs),
            format_func=reading_back.KINDS.__getitem__,
            horizontal=True,
        )
    return replace(driver, recurs=recurs)


def _ask_for_meanings(table: StateTable, driver: DraftDriver) -> list[Meaning]:
    """A line of questions for each column, with the answers that the table suggests."""
    draft = workspace().draft
    targets = targets_for(draft, driver.recurs)
    uses: dict[str, Use | Target] = {
        "The states' names": Use.NAMES,
        SHARE_TITLES[driver.recurs]: Use.SHARES,
        "Weights, such as counts": Use.WEIGHTS,
        "Nothing: leave it out": Use.NOTHING,
        **targets,
    }
    is_wide = len(table.columns) > _MOST_COLUMNS_ASKED
    # Answers are kept only for the table that they were given for.
    scope = scoped("column", table)
    meanings = []
    with st.container(gap="xsmall"):
        for column, meaning in zip(table.columns, proposals(table, draft, driver), strict=True):
            is_evident = is_wide and not meaning.is_open and target_headed(column, targets)
            if not (is_evident or column.is_empty):
                meaning = _ask_about(column, meaning, uses, f"{scope}-{column.letter}")
            meanings.append(meaning)
    return meanings


def _ask_about(column: Column, proposed: Meaning, uses: dict[str, Use | Target], key: str) -> Meaning:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        with st.container(width=_TITLE_WIDTH, gap=None):
            say(shortened(column.header, _HEADER_LENGTH) or f"Column {column.letter}")
            say("; ".join(shortened(text, _QUOTE_LENGTH) for text in column.texts[:_CELLS_QUOTED]), "small")
        words = st.selectbox(
            f"Column {column.letter} gives",
            list(uses),
            index=None if proposed.use is None else list(uses.values()).index(proposed.use),
            key=key,
            placeholder="Choose what it gives",
            width=_CHOICE_WIDTH,
        )
        meaning = meaning_as(uses.get(words or ""), column)
        if not isinstance(meaning.use, Target) or column.faults:
            return meaning
        scale = st.selectbox(
            f"Column {column.letter} is in",
            list(Scale),
            index=None if meaning.scale is None else list(Scale).index(meaning.scale),
            format_func=lambda scale: scale.value,
            key=f"{key}-scale",
            placeholder="Choose how to read it",
            width=_CHOICE_WIDTH,
        )
        if scale is not Scale.AMOUNTS:
            return replace(meaning, scale=scale)
        usual = number_field(
            f"100 % in column {column.letter} is",
            meaning.usual,
            key=f"{key}-usual-{meaning.use.input}",
            help="It starts as the highest amount for an availability, and as the average for any other input.",
            width=_AMOUNT_WIDTH,
        )
    return Meaning(meaning.use, scale, usual)


def _read_back(driver: DraftDriver, notes: Sequence[str]) -> None:
    """What the table would make of the driver, and all that was left out or assumed on the way."""
    draft = workspace().draft
    states = driver.states
    extent = f"The table has {counted(len(states), 'state')}, from {states[0]} to {states[-1]}."
    lines = [extent, reading_back.kind_sentence(driver)]
    for effect, spread in zip(driver.effects[:_MOST_COLUMNS_ASKED], spreads_of(driver), strict=False):
        lines.append(reading_back.spread_sentence(target_words(draft, effect.target), spread))
    if len(driver.effects) > _MOST_COLUMNS_ASKED:
        lines.append(f"It moves {counted(len(driver.effects), 'input')} in all.")
    with st.container(gap="xsmall"):
        say(" ".join(lines))
        for note in (*notes, *reading_back.idle_effects(draft, driver)[:_MOST_COLUMNS_ASKED]):
            say(note, "assumed")


def _use(at: int, driver: DraftDriver) -> None:
    work = workspace()
    work.edit(work.draft.with_driver(at, driver))
    work.epoch += 1  # The fields drawn for the old states no longer count.
    notify(
        "success",
        f"{driver.name} now has the table's {counted(len(driver.states), 'state')}. Undo takes it back.",
    )
    _close()
    st.rerun()
