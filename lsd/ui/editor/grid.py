"""An editable table of the draft, on top of Streamlit's data editor.

That editor keeps the frame that it was first given, and reports all changes since then together. Its content cannot
be set from code. So each report is applied to the draft that the frame was made from, and a change that the editor
does not show needs a new editor. That takes the focus away, so the old one is kept whenever it is still right.

A pasted block of cells never reaches that editor: pasting.js sends its text.
"""

import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from pydantic import BaseModel, NonNegativeInt

from lsd.editing import Draft
from lsd.editing.pasting import Paste, block_among
from lsd.editing.tables import Changes
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import component, notify, script, workspace

_PASTING = script("editor/pasting.js")


@dataclass
class _Editor:
    """One data editor: its widget's key, and the draft and frame that it started from.

    `shown` is the draft that it shows with its changes, or None if it no longer shows any.
    """

    key: str
    base: Draft
    frame: pd.DataFrame
    shown: Draft | None


class _Block(BaseModel):
    """What pasting.js sends: the text, and the selected cell's row, its column's title and the start of its row."""

    text: str
    row: NonNegativeInt | None = None
    title: str = ""
    first_cell: str = ""


def editable_table(
    name: str,
    frame_of: Callable[[Draft], pd.DataFrame],
    with_changes: Callable[[Draft, Changes], Draft],
    with_paste: Callable[[Draft, Paste, list[str]], Draft],
    placeholder: str = "",
    **settings: Any,
) -> None:
    """Draw `frame_of` the draft, and edit the draft by `with_changes` or `with_paste` as the visitor edits the table.

    `placeholder` stands in a cell that holds None. `settings` go to the data editor.
    """
    work = workspace()
    state = st.session_state
    editor: _Editor | None = state.get(f"sheet-{name}")
    if editor is None or editor.shown is not work.draft or editor.key not in state:
        key = f"{name}-{uuid.uuid4().hex}"
        editor = _Editor(key, base=work.draft, frame=frame_of(work.draft), shown=work.draft)
        state[f"sheet-{name}"] = editor

    def apply(edit: Callable[[list[str]], Draft]) -> bool:
        """Make the edit, or say why it cannot be made. It is given a list for notes on what it leaves out."""
        notes: list[str] = []
        try:
            work.edit(edit(notes))
        except ModelError as error:
            notify("error", *error.problems)
            return False
        if notes:
            notify("warning", *notes)
        return True

    def commit(editor: _Editor) -> None:
        if editor.shown is not work.draft:
            return
        editor.shown = None
        # A phone's keyboard may put a block into a cell without any paste.
        changes, paste = block_among(state[editor.key], list(editor.frame.columns), len(editor.frame))
        if paste:
            apply(lambda notes: with_paste(with_changes(editor.base, changes), paste, notes))
            return
        is_taken = apply(lambda _: with_changes(editor.base, changes))
        if is_taken and _still_shows(editor.frame, changes, frame_of(work.draft), placeholder):
            editor.shown = work.draft

    def take_block() -> None:
        if sent := state[f"pasted-{name}"].get("block"):
            state[f"sheet-{name}"].shown = None
            block = _Block.model_validate(sent)
            apply(lambda notes: with_paste(work.draft, _placed(block, frame_of(work.draft), settings), notes))

    with st.container(key=f"editor-{name}"):
        st.data_editor(
            editor.frame,
            key=editor.key,
            on_change=partial(commit, editor),
            placeholder=placeholder,
            hide_index=True,
            **settings,
        )
    with st.container(key=f"unseen-pasting-{name}"):
        component("lsd_pasting", _PASTING)(
            key=f"pasted-{name}", data={"name": name}, on_block_change=take_block
        )


def _placed(block: _Block, frame: pd.DataFrame, settings: dict[str, Any]) -> Paste:
    """The block at its cell of the frame, or on the last line if no cell is selected. `settings` are the editor's."""
    columns = list(frame.columns)
    titles = [settings["column_config"][key]["label"] for key in columns]
    row = len(frame) if block.row is None else min(block.row, len(frame))
    can_be_sorted = settings.get("num_rows") != "dynamic"
    if can_be_sorted and row < len(frame) and block.first_cell != frame.iloc[row, 0]:
        raise ModelError(
            "Nothing was pasted, since the table was sorted. It is back in its order, so paste again."
        )
    return Paste(block.text, row, titles.index(block.title) if block.title in titles else 0, columns)


def _still_shows(base: pd.DataFrame, changes: Changes, wanted: pd.DataFrame, placeholder: str) -> bool:
    """Whether an editor that started from `base` shows, with its changes, what `wanted` does."""

    def text(cell: object) -> str:
        return cell if isinstance(cell, str) else placeholder

    rows = _rows_on_screen(base, changes)
    if list(base.columns) != list(wanted.columns) or len(rows) != len(wanted):
        return False
    for (original, typed), wanted_row in zip(rows, wanted.to_dict("records"), strict=True):
        for column, wanted_cell in wanted_row.items():
            entered = typed.get(column)
            # What was just typed may be spelled differently, as .07 for 0.07.
            was_typed = isinstance(entered, str) and entered
            if not was_typed and text(typed.get(column, original.get(column))) != text(wanted_cell):
                return False
    return True


def _rows_on_screen(base: pd.DataFrame, changes: Changes) -> list[tuple[dict[Any, Any], dict[Any, Any]]]:
    """For each row that the editor has now, the cells that it started with and those that were typed into it."""
    edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
    originals = enumerate(base.to_dict("records"))
    kept = [(row, edited.get(at, {})) for at, row in originals if at not in changes["deleted_rows"]]
    return kept + [({}, cells) for cells in changes["added_rows"]]
