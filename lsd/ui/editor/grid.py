"""An editable table of the draft, on top of Streamlit's data editor.

That editor keeps the frame that it was first given, and reports all changes since then together. Its content cannot
be set from code. So each report is applied to the draft that the frame was made from, and a change that the editor
does not show needs a new editor. That takes the focus away, so the old one is kept whenever it is still right.
"""

import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lsd.editing import Draft
from lsd.editing.tables import Changes, is_block, with_blocks_spread
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import notify, workspace


@dataclass
class _Editor:
    """One data editor: its widget's key, and the draft and frame that it started from.

    `shown` is the draft that it shows with its changes, or None if it no longer shows any.
    """

    key: str
    base: Draft
    frame: pd.DataFrame
    shown: Draft | None


def editable_table(
    name: str,
    frame_of: Callable[[Draft], pd.DataFrame],
    with_changes: Callable[[Draft, Changes], Draft],
    placeholder: str = "",
    **settings: Any,
) -> None:
    """Draw `frame_of` the draft, and edit the draft by `with_changes` when the visitor changes the table.

    `placeholder` stands in a cell that holds None. `settings` go to the data editor.
    """
    work = workspace()
    state = st.session_state
    editor: _Editor | None = state.get(f"sheet-{name}")
    if editor is None or editor.shown is not work.draft or editor.key not in state:
        key = f"{name}-{uuid.uuid4().hex}"
        editor = _Editor(key, base=work.draft, frame=frame_of(work.draft), shown=work.draft)
        state[f"sheet-{name}"] = editor

    def commit(editor: _Editor) -> None:
        if editor.shown is not work.draft:
            return
        editor.shown = None
        changes = state[editor.key]
        try:
            spread = with_blocks_spread(changes, list(editor.frame.columns), len(editor.frame))
            work.edit(with_changes(editor.base, spread))
        except ModelError as error:
            notify("error", *error.problems)
            return
        if _still_shows(editor.frame, changes, frame_of(work.draft), placeholder):
            editor.shown = work.draft

    with st.container(key=f"editor-{name}"):
        st.data_editor(
            editor.frame,
            key=editor.key,
            on_change=partial(commit, editor),
            placeholder=placeholder,
            hide_index=True,
            **settings,
        )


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
            if isinstance(entered, str) and entered:
                # It may be spelled differently, as .07 for 0.07, but a pasted block has gone to other cells.
                is_right = not is_block(entered)
            else:
                is_right = text(typed.get(column, original.get(column))) == text(wanted_cell)
            if not is_right:
                return False
    return True


def _rows_on_screen(base: pd.DataFrame, changes: Changes) -> list[tuple[dict[Any, Any], dict[Any, Any]]]:
    """For each row that the editor has now, the cells that it started with and those that were typed into it."""
    edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
    originals = enumerate(base.to_dict("records"))
    kept = [(row, edited.get(at, {})) for at, row in originals if at not in changes["deleted_rows"]]
    return kept + [({}, cells) for cells in changes["added_rows"]]
