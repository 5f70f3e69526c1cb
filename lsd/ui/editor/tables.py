"""The model as editable tables: subsystems, sources, couplings, and the matrix of rates.

Every cell is text, because Streamlit's number cells misread 23,4 and round what they show. A value that is
still assumed has an empty cell, which says so: it can then follow its row without the table being redrawn.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from lsd.charts.tables import Table
from lsd.editing import Draft, tables
from lsd.editing.cells import cell_shown
from lsd.editing.columns import (
    COLUMNS,
    DEMAND_COLUMNS,
    FORMAT_1_COLUMNS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    TEXT_KEYS,
    demand_columns,
)
from lsd.editing.rows import Row
from lsd.editing.sources import with_source
from lsd.editing.starting import assumed_in, starting_row
from lsd.files.models.workbook import model_csv
from lsd.files.spreadsheets import csv_bytes
from lsd.model import format_of
from lsd.model.demand import DISTRIBUTIONS
from lsd.support.formatting import listing
from lsd.ui.editor.grid import editable_table
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import download, literal, say, scoped

_MOST_IN_MATRIX = 150


def _frame(rows: Iterable[Row], columns: Sequence[str]) -> pd.DataFrame:
    cells = [[None if key in assumed_in(row) else cell_shown(row[key]) for key in columns] for row in rows]
    return pd.DataFrame(cells, columns=list(columns), dtype="string")


def _text_columns(columns: Sequence[str]) -> dict[str, Any]:
    starter = starting_row()
    return {
        key: st.column_config.TextColumn(
            COLUMNS[key].title,
            help=COLUMNS[key].meaning,
            alignment="left" if key in TEXT_KEYS else "right",
            pinned=key == "name",
            required=key == "name",
            default=None if key == "name" or key in assumed_in(starter) else cell_shown(starter[key]),
        )
        for key in columns
    }


def subsystems_editor() -> None:
    work = workspace()

    def frame(draft: Draft) -> pd.DataFrame:
        used = {column for row in draft.rows for column in demand_columns(row["distribution"])}
        hidden = {"x", "y", *DEMAND_COLUMNS} - used
        columns = SUBSYSTEM_COLUMNS if format_of(work.model) > 1 else FORMAT_1_COLUMNS
        return _frame(draft.rows, [column for column in columns if column not in hidden])

    config = _text_columns(SUBSYSTEM_COLUMNS)
    config["distribution"] = st.column_config.SelectboxColumn(
        "Demand later", options=list(DISTRIBUTIONS), default="uniform", required=True
    )
    editable_table(
        "subsystems",
        frame,
        tables.with_subsystem_changes,
        "assumed",
        column_config=config,
        num_rows="dynamic",
    )
    _footer(
        "The last line adds a subsystem, once you name it; rows from a spreadsheet can be pasted there. To delete "
        "one, tick its row and press Delete.",
        "subsystems",
        lambda: model_csv(
            work.model, "Subsystems", *(["Sources"] if tables.source_places(work.draft) else [])
        ),
    )
    if tables.source_places(work.draft):
        _sources_editor()
    labels = {literal(name): at for at, name in enumerate(work.draft.names) if name}
    if labels and (chosen := st.menu_button("Add a source", list(labels), key=scoped("add-source", *labels))):
        work.edit(with_source(work.draft, labels[chosen]))
        st.rerun()
    _assumed_values()


def _sources_editor() -> None:
    def frame(draft: Draft) -> pd.DataFrame:
        names = draft.names
        rows = [draft.parts[at] | {"subsystem": names[at.subsystem]} for at in tables.source_places(draft)]
        return _frame(rows, ("name", "subsystem", *SOURCE_COLUMNS[1:]))

    draft = workspace().draft
    config = _text_columns(SOURCE_COLUMNS)
    config["subsystem"] = st.column_config.SelectboxColumn("Subsystem", options=draft.names, required=True)
    config["subsystem"]["default"] = draft.names[tables.source_places(draft)[0].subsystem]
    say("Sources", "heading")
    editable_table(
        "sources", frame, tables.with_source_changes, "assumed", column_config=config, num_rows="dynamic"
    )


def _assumed_values() -> None:
    draft = workspace().draft
    for place, columns in list(draft.assumed.items())[:10]:
        values = [f"{COLUMNS[key].title} {cell_shown(draft.parts[place][key])}" for key in columns]
        say(f"Assumed for {draft.part_names[place]}: {listing(values)}.", "assumed")


def couplings_editor() -> None:
    work = workspace()
    config: dict[str, Any] = {
        end: st.column_config.SelectboxColumn(
            COLUMNS[end].title, help=COLUMNS[end].meaning, options=names, required=True
        )
        for end, names in (("supplier", work.draft.names), ("consumer", list(work.draft.part_names.values())))
    }
    config["rate"] = st.column_config.TextColumn(
        "Rate", help=COLUMNS["rate"].meaning, alignment="right", required=True
    )

    def frame(draft: Draft) -> pd.DataFrame:
        names = draft.part_names
        rows = [
            [*(None if end is None else names[end] for end in (k.supplier, k.consumer)), cell_shown(k.rate)]
            for k in draft.links
        ]
        return pd.DataFrame(rows, columns=list(config), dtype="string")

    editable_table("couplings", frame, tables.with_coupling_changes, column_config=config, num_rows="dynamic")
    _footer(
        "One unit of the consumer needs the rate's worth of the supplier. The last line adds a coupling.",
        "couplings",
        lambda: model_csv(work.model, "Couplings"),
    )


def matrix_editor() -> None:
    draft = workspace().draft
    consumers = draft.part_names
    if len(consumers) > _MOST_IN_MATRIX:
        st.info(
            f"The matrix is shown for up to {_MOST_IN_MATRIX} subsystems and sources. Use the table of couplings."
        )
        return
    config: dict[str, Any] = {
        "supplier": st.column_config.TextColumn("Supplier ↓  Consumer →", disabled=True, pinned=True)
    }
    config |= {
        f"to {at}": st.column_config.TextColumn(name, alignment="right") for at, name in consumers.items()
    }

    def rates(draft: Draft) -> list[list[Any]]:
        found = {(link.supplier, link.consumer): link.rate for link in draft.links}
        return [[name, *(found.get((i, j), "") for j in consumers)] for i, name in enumerate(draft.names)]

    def frame(draft: Draft) -> pd.DataFrame:
        return pd.DataFrame([list(map(cell_shown, row)) for row in rates(draft)], columns=list(config))

    editable_table("matrix", frame, tables.with_matrix_changes, column_config=config)
    hint = "Each row supplies the columns. An empty cell is no coupling."
    if tables.source_places(draft):
        hint += " A subsystem's column counts for each of its sources."
    _footer(hint, "matrix", lambda: csv_bytes(Table(["", *consumers.values()], rates(draft)).values()))


def _footer(hint: str, name: str, make: Callable[[], bytes]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(hint, "small")
        download("Download CSV", f"{name}.csv", make, type="tertiary")
