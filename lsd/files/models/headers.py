"""Recognises the header row of one of a model's lists, and tells which column holds which key."""

import re
from collections.abc import Sequence

from lsd.editing.columns import LISTS
from lsd.editing.rows import (
    COUPLING_COLUMNS,
    DEMAND_COLUMNS,
    FORMAT_1_COLUMNS,
    key_spelled,
)
from lsd.files.sheets import Cell, Sheet
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.errors import suggest
from lsd.support.formatting import label_key
from lsd.support.numerals import is_number

_SPELLINGS = {
    **{key: key for key in ("subsystem", "source", "driver", "state", "probability", "factor")},
    **{"modelname": "name", "units": "unit", "chance": "probability"},
}
_REMARKS = ("note", "notes", "comment", "comments", "source", "sources", "remark", "remarks")


def key_in(cell: Cell) -> str | None:
    """The key that a header cell means. A unit in brackets may follow it."""
    if not isinstance(cell, str):
        return None
    text = re.sub(r"\s*[(\[].*[)\]]\s*$", "", cell) if len(cell) < 80 else ""
    return _SPELLINGS.get(label_key(text)) or key_spelled(text)


def header_kind(cells: Sequence[Cell]) -> str | None:
    kind = _list_with(set(map(key_in, cells)))
    has_number = kind and any(isinstance(c, float) or (isinstance(c, str) and is_number(c)) for c in cells)
    return None if has_number else kind


def _list_with(keys: set[str | None]) -> str | None:
    """The list that has these columns. Beside a demand, Source is a remark on where the figures are from."""
    has_demand = keys & {"stage1_demand", "distribution", *DEMAND_COLUMNS}
    if (
        "subsystem" in keys
        and keys & {"source", "name"}
        and len(keys & set(SOURCE_KEYS)) >= 2
        and not has_demand
    ):
        return "sources"
    if len(keys & {"subsystem", *FORMAT_1_COLUMNS}) >= 3:
        return "subsystems"
    if "driver" in keys and len(keys & {"input", "of", "factor"}) >= 2:
        return "effects"
    if len(keys & set(LISTS["drivers"])) >= 2 and "driver" in keys:
        return "drivers"
    return "couplings" if len(keys & set(COUPLING_COLUMNS)) >= 2 else None


def read_header(sheet: Sheet, row: int, kind: str, problems: list[str]) -> dict[str, int]:
    keys = [key_in(cell) for cell in sheet.rows[row]]
    if kind == "subsystems":
        keys = ["name" if key == "subsystem" else key for key in keys]
    elif kind == "sources" and "name" in keys:
        keys = [None if key == "source" else "source" if key == "name" else key for key in keys]
    elif kind == "drivers":
        keys = ["probability" if key == "probabilities" else key for key in keys]
    columns: dict[str, int] = {}
    for column, key in enumerate(keys):
        text = sheet.text(row, column)
        if key in columns:
            problems.append(f"{sheet.place(row, column)}: the column {key} appears twice. Keep one.")
        elif key is not None and key in LISTS[kind]:
            columns[key] = column
        elif text and label_key(text) not in _REMARKS:
            problems.append(
                f"{sheet.place(row, column)}: there is no column '{text[:60]}'. {suggest(text, LISTS[kind])} "
                "A column of your own can be called Notes."
            )
    # A remark's column is known, and nothing in it is read.
    return columns | {
        f"#{at}": at for at, cell in enumerate(sheet.rows[row]) if cell and at not in columns.values()
    }
