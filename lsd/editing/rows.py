"""A subsystem or a source as one flat row, which is how spreadsheets and the app's tables hold it."""

from collections.abc import Iterable, Mapping
from typing import Any

from lsd.editing.cells import cell_text, is_blank, number_in, split_list
from lsd.editing.columns import (
    COUPLING_COLUMNS,
    DASH_IS_NONE,
    DEFAULTS,
    DEMAND_COLUMNS,
    FORMAT_1_COLUMNS,
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    SETTINGS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    TEXT_KEYS,
    demand_columns,
    key_spelled,
)
from lsd.editing.problems import column_at, entry_at, on_screen
from lsd.model import Subsystem
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.numerals import is_dash

__all__ = [
    "COUPLING_COLUMNS",
    "DASH_IS_NONE",
    "DEMAND_COLUMNS",
    "FORMAT_1_COLUMNS",
    "FORMAT_1_SETTINGS",
    "LIST_KEYS",
    "SETTINGS",
    "SUBSYSTEM_COLUMNS",
    "TEXT_KEYS",
    "cell_text",
    "column_at",
    "entry_at",
    "is_blank",
    "key_spelled",
    "number_in",
    "on_screen",
    "split_list",
]

Row = dict[str, Any]


def row_of(subsystem: Subsystem) -> Row:
    """Its cells, and under "sources" a row for each source. With sources, its own cells for them are empty."""
    fields = subsystem.model_dump()
    fields |= fields["stage2_demand"] | dict(zip("xy", subsystem.position or (), strict=False))
    if subsystem.sources:
        fields |= dict.fromkeys(SOURCE_KEYS)
    return {column: fields.get(column) for column in (*SUBSYSTEM_COLUMNS, "sources")}


def filled_cells(row: Mapping[str, Any], columns: Iterable[str]) -> Row:
    """Those of the cells that say something. They may still be text; the model reads and checks them."""
    return {
        column: split_list(cell) if column in LIST_KEYS else cell
        for column in columns
        if not is_blank(cell := row.get(column))
        and not (isinstance(cell, str) and is_dash(cell) and _may_be_dashed(row, column))
    }


def settings_of(head: Mapping[str, Any]) -> Row:
    """The model's own fields for its document. An empty name stays empty; other settings take their default."""
    return {key: head[key] for key in FORMAT_1_SETTINGS if key in head} | filled_cells(head, SETTINGS)


def entry_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """A subsystem's row as an entry of a model document."""
    cells = filled_cells(row, SUBSYSTEM_COLUMNS)
    if sources := row.get("sources"):
        cells["sources"] = [{"name": "", **filled_cells(source, SOURCE_COLUMNS)} for source in sources]
    demand = {column: cells.pop(column) for column in DEMAND_COLUMNS if column in cells}
    implied = next((kind for key, kind in _IMPLIED.items() if key in demand), "uniform")
    kind = str(cells.pop("distribution", implied)).strip().casefold()
    entry: Row = {
        "name": "",
        **cells,
        "stage2_demand": {key: demand[key] for key in demand_columns(kind) if key in demand},
    }
    entry["stage2_demand"]["distribution"] = kind
    if "x" in cells or "y" in cells:
        entry["position"] = [entry.pop("x", None), entry.pop("y", None)]
    return entry


_IMPLIED = {"values": "values", "mode": "triangular", "mean": "normal"}


def _may_be_dashed(row: Mapping[str, Any], column: str) -> bool:
    unused = column in DEMAND_COLUMNS and column not in demand_columns(row.get("distribution"))
    left_to_sources = column in SOURCE_KEYS and bool(row.get("sources"))
    return unused or left_to_sources or column in (*DASH_IS_NONE, "probabilities")


def is_stated(row: Mapping[str, Any], column: str) -> bool:
    """Whether the cell holds something other than its default."""
    return not is_blank(cell := row.get(column)) and cell != DEFAULTS[column]
