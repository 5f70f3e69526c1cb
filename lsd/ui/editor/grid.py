"""An editable table of the draft, on top of Streamlit's data editor."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from lsd.editing import Draft, tables
from lsd.editing.tables import Changes
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import notify, workspace


@dataclass
class _Sheet:
    """An editor's base, which must stay as it is while the editor's own edits pile up on it."""

    key: str
    base: Draft
    frame: pd.DataFrame
    produced: Draft | None


def editable_table(
    name: str,
    frame_of: Callable[[Draft], pd.DataFrame],
    changed: Callable[[Draft, Changes], Draft],
    placeholder: str = "",
    **settings: Any,
) -> None:
    work, state = workspace(), st.session_state
    sheet: _Sheet | None = state.get(f"sheet-{name}")
    # An editor's content cannot be set from code, so a change from elsewhere needs a new editor.
    if sheet is None or sheet.produced is not work.draft or sheet.key not in state:
        sheet = _Sheet(f"{name}-{uuid.uuid4().hex}", work.draft, frame_of(work.draft), work.draft)
        state[f"sheet-{name}"] = sheet

    def commit(sheet: _Sheet = sheet) -> None:
        if sheet.produced is not work.draft:
            return
        changes, sheet.produced = state[sheet.key], None
        try:
            work.edit(
                changed(
                    sheet.base,
                    tables.with_blocks_spread(changes, list(sheet.frame.columns), len(sheet.frame)),
                )
            )
        except ModelError as error:
            notify("error", *error.problems)
            return
        if _still_shows(sheet.frame, changes, frame_of(work.draft), placeholder):
            sheet.produced = work.draft

    with st.container(key=f"editor-{name}"):
        st.data_editor(
            sheet.frame, key=sheet.key, on_change=commit, placeholder=placeholder, hide_index=True, **settings
        )


def _still_shows(base: pd.DataFrame, changes: Changes, wanted: pd.DataFrame, placeholder: str) -> bool:
    """Whether the editor shows what it should. If not it is replaced, which takes the focus away."""
    edited = {int(at): cells for at, cells in changes["edited_rows"].items()}
    rows = [(row, edited.get(at, {})) for at, row in enumerate(base.to_dict("records"))]
    rows = [row for at, row in enumerate(rows) if at not in changes["deleted_rows"]]
    rows += [({}, cells) for cells in changes["added_rows"]]

    def shown(cell: object) -> object:
        return cell if isinstance(cell, str) else placeholder

    def is_right(before: object, typed: object, cell: object) -> bool:
        if isinstance(typed, str) and typed:  # It may be spelled differently, as .07 for 0.07.
            return not {"\t", "\n"} & set(typed.strip())
        return shown(before) == shown(cell)

    return (
        list(base) == list(wanted)
        and len(rows) == len(wanted)
        and all(
            is_right(typed.get(column, before.get(column)), typed.get(column), cell)
            for (before, typed), row in zip(rows, wanted.to_dict("records"), strict=True)
            for column, cell in row.items()
        )
    )
