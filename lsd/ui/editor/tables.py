"""The model as editable tables: subsystems, sources, couplings, and the matrix of rates.

Every cell is text, because Streamlit's number cells misread 23,4 and round what they show. A value that is
still assumed has an empty cell, which says so: it can then follow its row without the table being redrawn.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice
from typing import Any

import pandas as pd
import streamlit as st

from lsd.charts.tables import Table
from lsd.editing import Draft, Place, pasting, tables
from lsd.editing.assumed import figures_assumed
from lsd.editing.cells import cell_shown
from lsd.editing.columns import (
    COLUMNS,
    COUPLING_COLUMNS,
    DEMAND_COLUMNS,
    FORMAT_1_COLUMNS,
    POSITION_COLUMNS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    TEXT_KEYS,
    demand_columns,
    in_use,
)
from lsd.editing.rows import Row
from lsd.editing.sources import with_source
from lsd.editing.starting import assumed_in, starting_row
from lsd.files.models.workbook import model_csv
from lsd.files.spreadsheets import csv_bytes
from lsd.model import format_of
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support import limits
from lsd.support.formatting import listing
from lsd.ui.editor.grid import editable_table
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import download, literal, say, scoped

_MOST_PARTS_WITH_ASSUMPTIONS_LISTED = 10
_BASIS_WITH_DATES = (
    "Running cost, upkeep and import price are for one unit for one year. Cost later is at today's prices, and not "
    "discounted. Lifetime is in years."
)


def subsystems_editor() -> None:
    """The table of subsystems, and below it that of sources if there are any."""
    work = workspace()
    has_sources = bool(tables.source_places(work.draft))
    config = _text_columns(SUBSYSTEM_COLUMNS)
    config["distribution"] = st.column_config.SelectboxColumn(
        COLUMNS["stage2_demand"].title, options=list(DISTRIBUTIONS), default="uniform", required=True
    )
    editable_table(
        "subsystems",
        _subsystems_frame,
        tables.with_subsystem_changes,
        pasting.SUBSYSTEMS.with_paste,
        placeholder="assumed",
        column_config=config,
        num_rows="dynamic",
    )
    lists = ["Subsystems", "Sources", "Assumed"] if has_sources else ["Subsystems", "Assumed"]
    if work.draft.has_calendar:
        say(_BASIS_WITH_DATES, "small")
        lists.append("Model")  # Without its calendar, the file's prices would open on another basis.
    _footer(
        "The last line adds a subsystem, once you name it; rows from a spreadsheet can be pasted there. To delete "
        "one, tick its row and press Delete.",
        "subsystems",
        lambda: model_csv(work.model, *lists, assumed=figures_assumed(work.valid_draft)),
    )
    if has_sources:
        _sources_editor()
    _offer_new_source()
    _assumed_values()


def _subsystems_frame(draft: Draft) -> pd.DataFrame:
    """A model in format 1 has only that format's columns, and none has the figures of an unused distribution."""
    columns = FORMAT_1_COLUMNS if format_of(workspace().model) == 1 else SUBSYSTEM_COLUMNS
    used = {column for row in draft.rows for column in demand_columns(row["distribution"])}
    hidden = {*POSITION_COLUMNS, *DEMAND_COLUMNS} - used
    shown = [column for column in in_use(columns, draft.has_calendar) if column not in hidden]
    return _frame(draft.rows, shown)


def _sources_editor() -> None:
    draft = workspace().draft
    first_source = tables.source_places(draft)[0]
    config = _text_columns(SOURCE_COLUMNS)
    config["subsystem"] = st.column_config.SelectboxColumn("Subsystem", options=draft.names, required=True)
    config["subsystem"]["default"] = draft.names[first_source.subsystem]
    say("Sources", "heading")
    editable_table(
        "sources",
        _sources_frame,
        tables.with_source_changes,
        pasting.SOURCES.with_paste,
        placeholder="assumed",
        column_config=config,
        num_rows="dynamic",
    )


def _sources_frame(draft: Draft) -> pd.DataFrame:
    rows = tables.source_rows(draft)
    return _frame(rows, ("name", "subsystem", *in_use(SOURCE_KEYS, draft.has_calendar)))


def _frame(rows: Iterable[Row], columns: Sequence[str]) -> pd.DataFrame:
    """The rows as text, with None for each value that is assumed."""
    cells = []
    for row in rows:
        assumed = assumed_in(row)
        cells.append([None if key in assumed else cell_shown(row[key]) for key in columns])
    return pd.DataFrame(cells, columns=list(columns), dtype="string")


def _text_columns(columns: Sequence[str]) -> dict[str, Any]:
    """The data editor's settings for each column. A new row shows the starting values that are not assumed."""
    has_calendar = workspace().draft.has_calendar
    starter = starting_row()
    starts_empty = ("name", *assumed_in(starter))
    return {
        key: st.column_config.TextColumn(
            COLUMNS[key].title,
            help=COLUMNS[key].on_basis(has_calendar).meaning,
            alignment="left" if key in TEXT_KEYS else "right",
            pinned=key == "name",
            required=key == "name",
            default=None if key in starts_empty else cell_shown(starter[key]),
        )
        for key in columns
    }


def _offer_new_source() -> None:
    work = workspace()
    subsystems = {literal(name): at for at, name in enumerate(work.draft.names) if name}
    if not subsystems:
        return
    if chosen := st.menu_button("Add a source", list(subsystems), key=scoped("add-source", *subsystems)):
        work.edit(with_source(work.draft, subsystems[chosen]))
        st.rerun()


def _assumed_values() -> None:
    """Spell out the values that the tables only call assumed."""
    draft = workspace().draft
    for place, columns in islice(draft.assumed.items(), _MOST_PARTS_WITH_ASSUMPTIONS_LISTED):
        row = draft.parts[place]
        values = [f"{COLUMNS[key].title} {cell_shown(row[key])}" for key in columns]
        say(f"Assumed for {draft.part_names[place]}: {listing(values)}.", "assumed")


def couplings_editor() -> None:
    work = workspace()
    rate = COLUMNS["rate"]
    config = {
        "supplier": _choice_column("supplier", work.draft.names),
        "consumer": _choice_column("consumer", list(work.draft.part_names.values())),
        "rate": st.column_config.TextColumn(rate.title, help=rate.meaning, alignment="right", required=True),
    }
    editable_table(
        "couplings",
        _couplings_frame,
        tables.with_coupling_changes,
        pasting.COUPLINGS.with_paste,
        column_config=config,
        num_rows="dynamic",
    )
    _footer(
        "One unit of the consumer needs the rate's worth of the supplier. The last line adds a coupling; rows from a "
        "spreadsheet can be pasted there.",
        "couplings",
        lambda: model_csv(work.model, "Couplings"),
    )


def _choice_column(key: str, options: list[str]) -> Any:
    column = COLUMNS[key]
    return st.column_config.SelectboxColumn(column.title, help=column.meaning, options=options, required=True)


def _couplings_frame(draft: Draft) -> pd.DataFrame:
    rows = [row | {"rate": cell_shown(row["rate"])} for row in tables.coupling_rows(draft)]
    return pd.DataFrame(rows, columns=list(COUPLING_COLUMNS), dtype="string")


def matrix_editor() -> None:
    """The rates, with a row for each supplier and a column for each subsystem and source."""
    draft = workspace().draft
    consumers = draft.part_names
    if len(consumers) > limits.MATRIX_CONSUMERS:
        st.info(
            f"The matrix is shown for up to {limits.MATRIX_CONSUMERS} subsystems and sources. Use the table of couplings."
        )
        return
    config = {"supplier": st.column_config.TextColumn("Supplier ↓  Consumer →", disabled=True, pinned=True)}
    for place, name in consumers.items():
        config[f"to {place}"] = st.column_config.TextColumn(name, alignment="right")

    def frame(draft: Draft) -> pd.DataFrame:
        cells = [list(map(cell_shown, row)) for row in _matrix_rows(draft, consumers)]
        return pd.DataFrame(cells, columns=list(config))

    def as_csv() -> bytes:
        header = ["", *consumers.values()]
        return csv_bytes(Table(header, _matrix_rows(draft, consumers)).values())

    editable_table(
        "matrix", frame, tables.with_matrix_changes, pasting.with_matrix_paste, column_config=config
    )
    hint = "Each row supplies the columns. An empty cell is no coupling."
    if tables.source_places(draft):
        hint += " A subsystem's column counts for each of its sources."
    _footer(hint, "matrix", as_csv)


def _matrix_rows(draft: Draft, consumers: Collection[Place]) -> list[list[Any]]:
    """Each supplier's name, followed by its rate for each of the consumers."""
    rates = {(link.supplier, link.consumer): link.rate for link in draft.links}
    rows = []
    for supplier, name in enumerate(draft.names):
        rows.append([name, *(rates.get((supplier, consumer), "") for consumer in consumers)])
    return rows


def _footer(hint: str, file_stem: str, make_csv: Callable[[], bytes]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(hint, "small")
        download("Download CSV", f"{file_stem}.csv", make_csv, type="tertiary")
