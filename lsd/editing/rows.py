"""A subsystem or a source as one flat row, which is how spreadsheets and the app's tables hold it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lsd.editing.cells import is_blank, split_list
from lsd.editing.columns import (
    DASH_IS_NONE,
    DEFAULTS,
    DEMAND_COLUMNS,
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    POSITION_COLUMNS,
    SETTINGS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    demand_columns,
)
from lsd.model import Subsystem
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.numerals import is_dash

# Cells by their columns. A subsystem's row also has its sources' rows, under "sources".
Row = dict[str, Any]

# These are nested in a document, under "stage2_demand" and "position".
_NESTED_COLUMNS = frozenset(("distribution", *DEMAND_COLUMNS, *POSITION_COLUMNS))
# Where a row names no distribution, the first of these columns that it fills gives it away. Otherwise it is uniform.
_IMPLIED_DISTRIBUTIONS = {"values": "values", "mode": "triangular", "mean": "normal"}


def row_of(subsystem: Subsystem) -> Row:
    """The subsystem's row. If it has sources, its own cells for their fields are empty."""
    fields = subsystem.model_dump()
    fields |= fields["stage2_demand"]
    fields |= position_cells(subsystem.position)
    if subsystem.sources:
        fields |= dict.fromkeys(SOURCE_KEYS)
    return {column: fields.get(column) for column in (*SUBSYSTEM_COLUMNS, "sources")}


def position_cells(position: Sequence[float] | None) -> Row:
    return dict(zip(POSITION_COLUMNS, position, strict=True)) if position else {}


def entry_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """A subsystem's row as an entry of a model's document. Its cells may still be text, which the model reads."""
    cells = _filled_cells(row, SUBSYSTEM_COLUMNS)
    entry: dict[str, Any] = {"name": ""}
    entry |= {key: cell for key, cell in cells.items() if key not in _NESTED_COLUMNS}
    if sources := row.get("sources"):
        entry["sources"] = [{"name": "", **_filled_cells(source, SOURCE_COLUMNS)} for source in sources]
    entry["stage2_demand"] = _demand_of(cells)
    if any(key in cells for key in POSITION_COLUMNS):
        entry["position"] = [cells.get(key) for key in POSITION_COLUMNS]
    return entry


def _demand_of(cells: Row) -> dict[str, Any]:
    """The later demand in a row's filled cells, without those that its distribution does not use."""
    implied = next((name for key, name in _IMPLIED_DISTRIBUTIONS.items() if key in cells), "uniform")
    distribution = str(cells.get("distribution", implied)).strip().casefold()
    figures = {key: cells[key] for key in demand_columns(distribution) if key in cells}
    return {**figures, "distribution": distribution}


def settings_of(head: Mapping[str, Any]) -> Row:
    """The model's own fields for its document. An empty name stays empty; other settings take their default."""
    kept_if_empty = {key: head[key] for key in FORMAT_1_SETTINGS if key in head}
    return kept_if_empty | _filled_cells(head, SETTINGS)


def _filled_cells(row: Mapping[str, Any], columns: Iterable[str]) -> Row:
    """Those of the cells that say something, with each list split into its items."""
    filled = {}
    for column in columns:
        cell = row.get(column)
        if is_blank(cell):
            continue
        if isinstance(cell, str) and is_dash(cell) and _dash_is_blank(row, column):
            continue
        filled[column] = split_list(cell) if column in LIST_KEYS else cell
    return filled


def _dash_is_blank(row: Mapping[str, Any], column: str) -> bool:
    """Whether a dash in this cell says that nothing belongs there, where elsewhere it says 0."""
    is_unused = column in DEMAND_COLUMNS and column not in demand_columns(row.get("distribution"))
    is_left_to_sources = column in SOURCE_KEYS and bool(row.get("sources"))
    return is_unused or is_left_to_sources or column in (*DASH_IS_NONE, "probabilities")


def is_stated(row: Mapping[str, Any], column: str) -> bool:
    """Whether the cell holds something other than its default."""
    cell = row.get(column)
    return not is_blank(cell) and cell != DEFAULTS[column]
