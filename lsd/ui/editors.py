"""The model as editable tables: subsystems, couplings, and the matrix of rates.

Every cell is text, because Streamlit's number cells misread 23,4 and round what they show.
"""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from lsd.charts.tables import Table
from lsd.editing import Draft, Link, blank_model
from lsd.editing.rows import (
    COLUMNS,
    DEMAND_COLUMNS,
    SUBSYSTEM_COLUMNS,
    TEXT_KEYS,
    cell_shown,
    demand_columns,
    is_blank,
    row_of,
)
from lsd.files.models.workbook import model_csv
from lsd.files.spreadsheets import csv_bytes
from lsd.model.demand import DISTRIBUTIONS
from lsd.ui.session import workspace
from lsd.ui.widgets import download, say

# What st.data_editor reports: everything changed since its base frame.
Changes = Mapping[str, Any]
_MOST_IN_MATRIX = 150


@dataclass
class _Sheet:
    """An editor's base, which must stay as it is while the editor's own edits pile up on it."""

    key: str
    base: Draft
    frame: pd.DataFrame
    produced: Draft


def _editor(
    name: str,
    frame_of: Callable[[Draft], pd.DataFrame],
    changed: Callable[[Draft, Changes], Draft],
    **settings: Any,
) -> None:
    work, state = workspace(), st.session_state
    sheet: _Sheet | None = state.get("sheet")
    # An editor's content cannot be set from code, so a change from elsewhere needs a new editor.
    if (
        sheet is None
        or sheet.produced is not work.draft
        or sheet.key not in state
        or not sheet.key.startswith(name)
    ):
        sheet = state["sheet"] = _Sheet(
            f"{name}-{uuid.uuid4().hex}", work.draft, frame_of(work.draft), work.draft
        )

    def commit(sheet: _Sheet = sheet) -> None:
        if sheet.produced is work.draft:
            work.edit(changed(sheet.base, state[sheet.key]))
            sheet.produced = sheet.base if _fills_cells(sheet, state[sheet.key]) else work.draft

    with st.container(key=f"editor-{name}"):
        st.data_editor(sheet.frame, key=sheet.key, on_change=commit, placeholder="", **settings)


def _fills_cells(sheet: _Sheet, changes: Changes) -> bool:
    """Whether a demand got numbers that nobody typed. Those show only in a new editor, which takes the focus away."""
    added = [cells["distribution"] for cells in changes["added_rows"] if "distribution" in cells]
    return any("distribution" in cells for cells in changes["edited_rows"].values()) or any(
        kind != "uniform" or "low" not in sheet.frame for kind in added
    )


def subsystems_editor() -> None:
    work = workspace()
    sheet: _Sheet | None = st.session_state.get("sheet")
    # The columns are part of the editor's identity, so they follow its base and not its latest edit.
    rows = (sheet.base if sheet and sheet.produced is work.draft else work.draft).rows
    used = {column for row in (*rows, *work.draft.rows) for column in demand_columns(row["distribution"])}
    columns = [c for c in SUBSYSTEM_COLUMNS if c not in ("x", "y") and (c not in DEMAND_COLUMNS or c in used)]
    starter = row_of(blank_model().subsystems[0])
    config: dict[str, Any] = {
        c: st.column_config.TextColumn(
            COLUMNS[c].title,
            help=COLUMNS[c].description,
            alignment="left" if c in TEXT_KEYS else "right",
            pinned=c == "name",
            required=c == "name",
            default=None if c == "name" else cell_shown(starter[c]),
        )
        for c in columns
    }
    config["distribution"] = st.column_config.SelectboxColumn(
        "Demand later", options=list(DISTRIBUTIONS), default="uniform", required=True
    )

    def frame(draft: Draft) -> pd.DataFrame:
        return pd.DataFrame(
            [[cell_shown(row[column]) for column in columns] for row in draft.rows], columns=columns
        )

    _editor(
        "subsystems", frame, with_subsystem_changes, column_config=config, num_rows="dynamic", hide_index=True
    )
    _footer(
        "The last line adds a subsystem, once you name it. To delete one, tick its row and press Delete.",
        "subsystems",
        lambda: model_csv(work.model, "Subsystems"),
    )


def with_subsystem_changes(draft: Draft, changes: Changes) -> Draft:
    for at, cells in changes["edited_rows"].items():
        draft = draft.with_cells(int(at), cells)
    for cells in changes["added_rows"]:
        draft = draft.with_subsystem()
        draft = draft.with_cells(
            len(draft.rows) - 1, {k: v for k, v in cells.items() if k in COLUMNS and not is_blank(v)}
        )
    for at in sorted(changes["deleted_rows"], reverse=True):
        draft = draft.without_subsystem(at)
    return draft


def couplings_editor() -> None:
    work = workspace()
    config: dict[str, Any] = {
        end: st.column_config.SelectboxColumn(
            COLUMNS[end].title, help=COLUMNS[end].description, options=names, required=True
        )
        for end, names in (("supplier", work.draft.names), ("consumer", list(work.draft.part_names.values())))
    }
    config["rate"] = st.column_config.TextColumn(
        "Rate", help=COLUMNS["rate"].description, alignment="right", required=True
    )

    def frame(draft: Draft) -> pd.DataFrame:
        names = draft.part_names
        rows = [
            [*(None if end is None else names[end] for end in (k.supplier, k.consumer)), cell_shown(k.rate)]
            for k in draft.links
        ]
        return pd.DataFrame(rows, columns=list(config), dtype="string")

    _editor(
        "couplings", frame, with_coupling_changes, column_config=config, num_rows="dynamic", hide_index=True
    )
    _footer(
        "One unit of the consumer needs the rate's worth of the supplier. The last line adds a coupling.",
        "couplings",
        lambda: model_csv(work.model, "Couplings"),
    )


def with_coupling_changes(draft: Draft, changes: Changes) -> Draft:
    place = {name: at for at, name in draft.part_names.items()}

    def changed(link: Link, cells: Mapping[str, Any]) -> Link:
        return replace(
            link, **{k: v if k == "rate" else place.get(v) for k, v in cells.items() if k in COLUMNS}
        )

    links = list(draft.links)
    for at, cells in changes["edited_rows"].items():
        links[int(at)] = changed(links[int(at)], cells)
    added = [changed(Link(None, None, None), cells) for cells in changes["added_rows"]]
    deleted = set(changes["deleted_rows"])
    return replace(draft, links=(*(link for at, link in enumerate(links) if at not in deleted), *added))


def matrix_editor() -> None:
    draft = workspace().draft
    names = draft.names
    if len(names) > _MOST_IN_MATRIX:
        st.info(f"The matrix is shown for up to {_MOST_IN_MATRIX} subsystems. Use the table of couplings.")
        return
    config: dict[str, Any] = {
        "supplier": st.column_config.TextColumn("Supplier ↓  Consumer →", disabled=True, pinned=True)
    }
    config |= {
        f"to {at}": st.column_config.TextColumn(name, alignment="right") for at, name in enumerate(names)
    }

    def rates(draft: Draft) -> list[list[Any]]:
        found = {(link.supplier, link.consumer): link.rate for link in draft.links}
        return [[name, *(found.get((i, j), "") for j in range(len(names)))] for i, name in enumerate(names)]

    def frame(draft: Draft) -> pd.DataFrame:
        return pd.DataFrame([list(map(cell_shown, row)) for row in rates(draft)], columns=list(config))

    _editor("matrix", frame, with_matrix_changes, column_config=config, hide_index=True)
    _footer(
        "Each row supplies the columns. An empty cell is no coupling.",
        "matrix",
        lambda: csv_bytes(Table(["", *names], rates(draft)).values()),
    )


def with_matrix_changes(draft: Draft, changes: Changes) -> Draft:
    for row, cells in changes["edited_rows"].items():
        for column, rate in cells.items():
            ends = int(row), int(column.removeprefix("to "))
            draft = draft.without_coupling(*ends) if is_blank(rate) else draft.with_rate(*ends, rate)
    return draft


def _footer(hint: str, name: str, make: Callable[[], bytes]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(hint, "small")
        download("Download CSV", f"{name}.csv", make, type="tertiary")
