"""Finds a model's settings and lists, wherever they stand in workbooks or CSV files, and reads their cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lsd.editing.columns import LISTS
from lsd.editing.rows import (
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    SETTINGS,
    TEXT_KEYS,
    split_list,
)
from lsd.files.models.headers import header_kind, key_in, read_header
from lsd.files.sheets import Sheet, Unusable, decimal_mark
from lsd.support.formatting import label_key
from lsd.support.numerals import Ambiguous, Mark, is_dash, is_number, read_number

# Sheets that this package writes for people, not for reading back.
PROSE_SHEETS = ("Notes", "Plans", "Comparison", "Dynamic couplings")
_TEXT_KEYS = (*TEXT_KEYS, "subsystem", "source", "driver", "state")


@dataclass
class Entry:
    """A row of a list, or one setting."""

    sheet: Sheet
    row: int
    columns: dict[str, int]
    cells: dict[str, Any]

    def place(self, column: str | None) -> str:
        return self.sheet.place(self.row, self.columns.get(column or ""))


@dataclass
class Found:
    head: dict[str, Entry] = field(default_factory=dict)
    lists: dict[str, list[Entry]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def scan(sheets: Sequence[Sheet]) -> Found:
    found = Found()
    for sheet in sheets:
        if sheet.name not in PROSE_SHEETS:
            _scan(sheet, found)
    _read_numbers(found)
    return found


def _scan(sheet: Sheet, found: Found) -> None:
    kind: str | None = None
    columns: dict[str, int] = {}
    heading: tuple[int, int] | None = None  # The columns of Setting and Value.
    for row, cells in enumerate(sheet.rows):
        filled = [column for column, cell in enumerate(cells) if cell is not None]
        labels = [label_key(sheet.text(row, column)) for column in filled] if len(filled) < 6 else []
        if header := header_kind(cells):
            kind, columns = header, read_header(sheet, row, header, found.problems)
            found.lists.setdefault(kind, [])
        elif {"setting", "value"} <= set(labels) and (kind is None or len(labels) == 2):
            kind, heading = None, (filled[labels.index("setting")], filled[labels.index("value")])
        elif kind is None and filled:
            _head_line(sheet, row, filled, heading, found)
        elif kind and set(filled) & set(columns.values()) and not _is_title(sheet, row, filled):
            _list_line(Entry(sheet, row, columns, {}), filled, kind, found)


def _is_title(sheet: Sheet, row: int, filled: list[int]) -> bool:
    """A lone cell is a title if it starts with # or comes before another list. Otherwise it is an entry."""
    if len(filled) > 1:
        return False
    following = next(
        (cells for cells in sheet.rows[row + 1 : row + 4] if any(c is not None for c in cells)), []
    )
    text = sheet.text(row, filled[0])
    return text.startswith("#") or (label_key(text) in LISTS and header_kind(following) is not None)


def _head_line(
    sheet: Sheet, row: int, filled: list[int], heading: tuple[int, int] | None, found: Found
) -> None:
    label, value = heading if heading and heading[0] in filled else (filled[0], filled[0] + 1)
    key = key_in(sheet.cell(row, label))
    is_among_settings = label_key(sheet.name) == "model" or (heading is not None and sheet.name == "")
    if key is None or key not in ("format", *SETTINGS) or key in found.head:
        return
    is_pair = len(filled) == 2 or (sheet.name == "" and len(filled) == 1)
    if is_among_settings or (is_pair and (key in ("format", *FORMAT_1_SETTINGS) or _says_format_2(found))):
        found.head[key] = entry = Entry(sheet, row, {key: value}, {key: ""})
        _fill(entry, found.problems)
    elif key not in (
        "format",
        *FORMAT_1_SETTINGS,
    ):  # Someone's own remark, such as "Budget, 2026" above a list, must not become a limit.
        found.notes.append(
            f"{sheet.place(row, label)} was not used. To set the {key}, put it on the sheet Model, or in a CSV "
            "file under the headers Setting and Value."
        )


def _says_format_2(found: Found) -> bool:
    return "format" in found.head and str(found.head["format"].cells["format"]).strip() in ("2", "2.0")


def _fill(entry: Entry, problems: list[str]) -> None:
    for key, column in entry.columns.items():
        cell = entry.sheet.cell(entry.row, column)
        if key.startswith("#") or cell is None:
            continue
        if isinstance(cell, Unusable):
            problems.append(f"{entry.place(key)}: it {cell.reason}")
        elif key in _TEXT_KEYS:
            entry.cells[key] = cell if isinstance(cell, str) else entry.sheet.text(entry.row, column)
        else:
            entry.cells[key] = split_list(cell) if key in LIST_KEYS and not is_dash(str(cell)) else cell


def _list_line(entry: Entry, filled: list[int], kind: str, found: Found) -> None:
    _fill(entry, found.problems)
    last = max(entry.columns.values())
    if entry.sheet.delimiter and filled[-1] > last:
        found.problems.append(
            f"{entry.sheet.place(entry.row, filled[-1])}: this row has more cells than the header. Put quotes "
            f"around a name or a number that holds '{entry.sheet.delimiter}'."
        )
    entries = found.lists[kind]
    # A cell holds only so many values, so a row with the same name and nothing else goes on with the lists.
    more = {key: value for key, value in entry.cells.items() if key != "name"}
    continues = (
        entries
        and more
        and set(more) <= set(LIST_KEYS)
        and entry.cells.get("name") == entries[-1].cells.get("name")
    )
    if continues and all(
        isinstance(side.get(key), list) for key in more for side in (more, entries[-1].cells)
    ):
        for key, items in more.items():
            entries[-1].cells[key] += items
    elif entry.cells:
        entries.append(entry)


def _read_numbers(found: Found) -> None:
    """Settle each number by the decimal mark that its whole file shows."""
    entries = [entry for listed in found.lists.values() for entry in listed]
    entries += [entry for key, entry in found.head.items() if key != "format"]
    for file in dict.fromkeys(entry.sheet.file for entry in entries):
        own = [entry for entry in entries if entry.sheet.file == file]
        slots = [
            (entry, key, cell) for entry in own for key, cell in entry.cells.items() if key not in _TEXT_KEYS
        ]
        texts = [item for _, _, cell in slots for item in (cell if isinstance(cell, list) else [cell])]
        mark = decimal_mark(texts, own[0].sheet.delimiter, found.notes)
        for entry, key, cell in slots:
            try:
                if key not in LIST_KEYS:
                    entry.cells[key] = _settled(cell, mark)
                elif isinstance(cell, list):
                    entry.cells[key] = [_settled(item, mark) for item in cell]
            except Ambiguous as error:
                found.problems.append(f"{entry.place(key)}: {error}")


def _settled(cell: object, mark: Mark) -> object:
    return (
        read_number(cell, mark) if isinstance(cell, str) and is_number(cell) and not is_dash(cell) else cell
    )
