"""Recognises the header row of one of a model's lists, and tells which column holds which key."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.editing.columns import (
    ASSUMED_COLUMNS,
    COUPLING_COLUMNS,
    DEMAND_COLUMNS,
    FORMAT_1_COLUMNS,
    LISTS,
    LONGEST_HEADER,
    UNIT_IN_BRACKETS,
    key_spelled,
)
from lsd.files.sheets import Cell, Sheet
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.errors import suggest
from lsd.support.formatting import label_key
from lsd.support.numerals import is_number

# Headers that are no field of a model: those that only flat lists have, and other words for a field.
_EXTRA_SPELLINGS = {
    **{
        key: key
        for key in ("subsystem", "source", "driver", "state", "probability", "factor", *ASSUMED_COLUMNS)
    },
    "modelname": "name",
    "units": "unit",
    "chance": "probability",
    "shareofthetime": "probability",
    "keepsvarying": "recurs",
}
_REMARK_HEADERS = ("note", "notes", "comment", "comments", "source", "sources", "remark", "remarks")


@dataclass(frozen=True)
class Header:
    """The header row of a list. `kind` is the list's name in LISTS, or 'assumed'."""

    kind: str
    column_by_key: dict[str, int]
    # These include the columns of remarks, in which nothing is read.
    headed_columns: set[int]


def key_in(cell: Cell) -> str | None:
    """The key that a header cell means. A unit in brackets may follow it.

    >>> key_in("Cost now (USD)"), key_in("Our plan")
    ('stage1_cost', None)
    """
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADER:
        return None
    text = UNIT_IN_BRACKETS.sub("", cell)
    return _EXTRA_SPELLINGS.get(label_key(text)) or key_spelled(text)


def header_kind(cells: Sequence[Cell]) -> str | None:
    """The kind of list that a row with these cells heads, or None if it is no header."""
    # A row with a number is an entry, even if its names happen to spell keys.
    if any(map(_holds_number, reversed(cells))):  # A row's names come first, and its numbers last.
        return None
    return _list_with({key_in(cell) for cell in cells})


def read_header(sheet: Sheet, row: int, kind: str, problems: list[str]) -> Header:
    """The header in this row. A column that is unknown, or occurs twice, is added to `problems`."""
    cells = sheet.rows[row]
    known_keys = LISTS.get(kind, ASSUMED_COLUMNS)
    column_by_key: dict[str, int] = {}
    for column, key in enumerate(_keys_in_list(cells, kind)):
        text = sheet.text(row, column)
        if key in column_by_key:
            problems.append(f"{sheet.place(row, column)}: the column {key} appears twice. Keep one.")
        elif key is not None and key in known_keys:
            column_by_key[key] = column
        elif text and label_key(text) not in _REMARK_HEADERS:
            problems.append(
                f"{sheet.place(row, column)}: there is no column '{text[:60]}'. {suggest(text, known_keys)} "
                "A column of your own can be called Notes."
            )
    return Header(kind, column_by_key, headed_columns={column for column, cell in enumerate(cells) if cell})


def _holds_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and is_number(cell))


def _list_with(keys: set[str | None]) -> str | None:
    """The kind of list that has these columns. A few suffice, so that a misspelt one can be pointed out."""

    def count(*wanted: str) -> int:
        return len(keys.intersection(wanted))

    names_sources = "subsystem" in keys and count("source", "name") >= 1
    # Beside a demand, a column called Source is a remark on where the figures are from.
    has_demand = count("stage1_demand", "distribution", *DEMAND_COLUMNS) >= 1
    if names_sources and not has_demand and count(*SOURCE_KEYS) >= 2:
        return "sources"
    if count("subsystem", *FORMAT_1_COLUMNS) >= 3:
        return "subsystems"
    if "driver" in keys and count("input", "of", "factor") >= 2:
        return "effects"
    if "driver" in keys and count(*LISTS["drivers"]) >= 2:
        return "drivers"
    if count(*COUPLING_COLUMNS) >= 2:
        return "couplings"
    if keys.issuperset(ASSUMED_COLUMNS):
        return "assumed"
    return None


def _keys_in_list(cells: Sequence[Cell], kind: str) -> list[str | None]:
    """Each header cell's key, given that some words mean another key in this kind of list."""
    keys = [key_in(cell) for cell in cells]
    meanings: dict[str | None, str | None] = {}
    if kind == "subsystems":
        meanings = {"subsystem": "name"}
    elif kind == "sources" and "name" in keys:
        meanings = {"name": "source", "source": None}  # Beside Name, Source is a remark.
    elif kind == "drivers":
        meanings = {"probabilities": "probability"}
    return [meanings.get(key, key) for key in keys]
