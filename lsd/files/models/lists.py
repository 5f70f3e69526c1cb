"""Reads a model from lists of subsystems and couplings, wherever they stand in workbooks or CSV files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lsd.editing.rows import (
    COUPLING_COLUMNS,
    DEMAND_COLUMNS,
    LIST_KEYS,
    SUBSYSTEM_COLUMNS,
    TEXT_KEYS,
    column_at,
    entry_of,
    key_spelled,
    split_list,
)
from lsd.files.models.documents import model_from
from lsd.files.sheets import Cell, Sheet, Unusable, decimal_mark
from lsd.model import Model
from lsd.support.errors import Location, ModelError, suggest
from lsd.support.formatting import label_key
from lsd.support.numerals import Ambiguous, Mark, is_dash, is_number, read_number

HEAD_KEYS = ("format", "name", "description", "currency")
# Sheets that this package writes for people, not for reading back.
PROSE_SHEETS = ("Notes", "Plans", "Comparison", "Dynamic couplings")
_LISTS = {"subsystems": SUBSYSTEM_COLUMNS, "couplings": COUPLING_COLUMNS}
_REMARKS = ("note", "notes", "comment", "comments", "source", "sources", "remark", "remarks")


@dataclass
class _Entry:
    sheet: Sheet
    row: int
    columns: dict[str, int]
    cells: dict[str, Any]

    def place(self, column: str | None) -> str:
        return self.sheet.place(self.row, self.columns.get(column or ""))


@dataclass
class _Found:
    head: dict[str, _Entry] = field(default_factory=dict)
    lists: dict[str, list[_Entry]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


def read_lists(sheets: Sequence[Sheet], notes: list[str], onto: Model | None = None) -> Model:
    """The model in the sheets. A list of couplings by itself replaces those of `onto`."""
    found = _Found()
    for sheet in sheets:
        if sheet.name not in PROSE_SHEETS:
            _scan(sheet, found)
    files = " and ".join(dict.fromkeys(sheet.file for sheet in sheets))
    if "subsystems" not in found.lists and not (onto and found.lists):
        raise ModelError(
            f"{files}: there is no list of subsystems, with headers such as name, stage1_cost and stage1_demand. "
            + ("Open it together with this list of couplings." if found.lists else _NO_LIST_CURE)
        )
    _read_numbers(found, notes)
    if found.problems:
        raise ModelError(*found.problems)
    document = onto.to_dict() if onto and "subsystems" not in found.lists else {}
    document |= {key: entry.cells[key] for key, entry in found.head.items()}
    if "subsystems" in found.lists:
        document["subsystems"] = [_subsystem(entry, notes) for entry in found.lists["subsystems"]]
    document["couplings"] = [entry.cells for entry in found.lists.get("couplings", [])]
    if "couplings" not in found.lists:
        notes.append(f"{files} has no list of couplings (supplier, consumer, rate), so the model has none.")

    def place(at: Location) -> str:
        if len(at) > 1 and at[0] in found.lists and isinstance(at[1], int):
            return found.lists[str(at[0])][at[1]].place(column_at(at))
        return found.head[str(at[0])].place(str(at[0])) if at and at[0] in found.head else files

    return model_from(document, place)


_NO_LIST_CURE = "Start from the template. For a square table of rates or flows, use table import."


def _scan(sheet: Sheet, found: _Found) -> None:
    kind: str | None = None
    columns: dict[str, int] = {}
    for row, cells in enumerate(sheet.rows):
        filled = [column for column, cell in enumerate(cells) if cell is not None]
        if header := _header_kind(cells):
            kind, columns = header, _header(sheet, row, header, found.problems)
            found.lists.setdefault(kind, [])
        elif kind is None:
            _head_line(sheet, row, filled, found)
        elif any(column in columns.values() for column in filled) and not _is_title(sheet, row, filled):
            _list_line(_Entry(sheet, row, columns, {}), filled, kind, found)


def _key(cell: Cell) -> str | None:
    """The key that a header cell means. A unit in brackets may follow it."""
    if not isinstance(cell, str):
        return None
    text = re.sub(r"\s*[(\[].*[)\]]\s*$", "", cell) if len(cell) < 80 else ""
    return {"subsystem": "name", "modelname": "name", "units": "unit"}.get(label_key(text)) or key_spelled(
        text
    )


def _header_kind(cells: Sequence[Cell]) -> str | None:
    keys = set(map(_key, cells))
    kind = "subsystems" if len(keys & set(SUBSYSTEM_COLUMNS)) >= 3 else None
    kind = kind or ("couplings" if len(keys & set(COUPLING_COLUMNS)) >= 2 else None)
    has_number = kind and any(isinstance(c, float) or (isinstance(c, str) and is_number(c)) for c in cells)
    return None if has_number else kind


def _header(sheet: Sheet, row: int, kind: str, problems: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(sheet.rows[row]):
        key, text = _key(cell), sheet.text(row, column)
        if key in columns:
            problems.append(f"{sheet.place(row, column)}: the column {key} appears twice. Keep one.")
        elif key is not None and key in _LISTS[kind]:
            columns[key] = column
        elif text and label_key(text) not in _REMARKS:
            problems.append(
                f"{sheet.place(row, column)}: there is no column '{text[:60]}'. {suggest(text, _LISTS[kind])} "
                "A column of your own can be called Notes."
            )
    # A remark's column is known, and nothing in it is read.
    return columns | {
        f"#{at}": at for at, cell in enumerate(sheet.rows[row]) if cell and at not in columns.values()
    }


def _is_title(sheet: Sheet, row: int, filled: list[int]) -> bool:
    """A lone cell is a title if it starts with # or comes before another list. Otherwise it is an entry."""
    if len(filled) > 1:
        return False
    following = next(
        (cells for cells in sheet.rows[row + 1 : row + 4] if any(c is not None for c in cells)), []
    )
    text = sheet.text(row, filled[0])
    return text.startswith("#") or (label_key(text) in _LISTS and _header_kind(following) is not None)


def _head_line(sheet: Sheet, row: int, filled: list[int], found: _Found) -> None:
    key = _key(sheet.cell(row, filled[0])) if filled else None
    if key is None or key not in HEAD_KEYS or key in found.head:
        return
    if label_key(sheet.name) == "model" or len(filled) == 2 or (sheet.name == "" and len(filled) == 1):
        entry = _Entry(sheet, row, {key: filled[0] + 1}, {key: ""})
        _fill(entry, found.problems)
        found.head[key] = entry


def _fill(entry: _Entry, problems: list[str]) -> None:
    for key, column in entry.columns.items():
        cell = entry.sheet.cell(entry.row, column)
        if key.startswith("#") or cell is None:
            continue
        if isinstance(cell, Unusable):
            problems.append(f"{entry.place(key)}: it {cell.reason}")
        elif key in TEXT_KEYS:
            entry.cells[key] = cell if isinstance(cell, str) else entry.sheet.text(entry.row, column)
        else:
            entry.cells[key] = split_list(cell) if key in LIST_KEYS and not is_dash(str(cell)) else cell


def _list_line(entry: _Entry, filled: list[int], kind: str, found: _Found) -> None:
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


def _read_numbers(found: _Found, notes: list[str]) -> None:
    """Settle each number by the decimal mark that its whole file shows."""
    entries = [entry for listed in found.lists.values() for entry in listed]
    for file in dict.fromkeys(entry.sheet.file for entry in entries):
        own = [entry for entry in entries if entry.sheet.file == file]
        slots = [
            (entry, key, cell) for entry in own for key, cell in entry.cells.items() if key not in TEXT_KEYS
        ]
        texts = [item for _, _, cell in slots for item in (cell if isinstance(cell, list) else [cell])]
        mark = decimal_mark(texts, own[0].sheet.delimiter, notes)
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


def _subsystem(entry: _Entry, notes: list[str]) -> dict[str, Any]:
    subsystem = entry_of(entry.cells)
    demand = subsystem["stage2_demand"]
    for key in DEMAND_COLUMNS:
        if key in entry.cells and key not in demand and not is_dash(str(entry.cells[key])):
            notes.append(f"{entry.place(key)} was not used: a {demand['distribution']} demand has no {key}.")
    return subsystem
