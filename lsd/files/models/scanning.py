"""Finds a model's settings and lists, wherever they stand in workbooks or CSV files, and reads their cells.

A sheet is read from the top. A header row starts a list, which goes on until the next header. Rows outside any list
may be settings: a key, such as the model's name, and its value beside it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lsd.editing.cells import split_list
from lsd.editing.columns import (
    CALENDAR_KEYS,
    COLUMNS,
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    LISTS,
    SETTINGS,
    TEXT_KEYS,
)
from lsd.files.models.headers import Header, header_kind, key_in, read_header
from lsd.files.sheets import Sheet, Unusable, decimal_mark
from lsd.model import FORMAT
from lsd.model.fields import Unit
from lsd.support.formatting import label_key
from lsd.support.numerals import Ambiguous, Mark, is_dash, is_number, read_number

WHERE_SETTINGS_GO = "on the sheet Model, or in a CSV file under the headers Setting and Value"
# Sheets that this package writes for people, not for reading back.
_PROSE_SHEETS = ("Notes", "Plans", "Comparison", "Dynamic couplings", "Cash flow")
_TEXT_KEYS = (*TEXT_KEYS, "subsystem", "source", "driver", "state", "part", "field")
# The most cells that a row with the headers Setting and Value may have.
_WIDEST_SETTINGS_HEADER = 5
# A list's header comes within this many rows of its title.
_ROWS_AFTER_TITLE = 3


@dataclass
class Entry:
    """A row of a list, or one setting. `columns` and `cells` are by key. A setting's `label` is its key as written."""

    sheet: Sheet
    row: int
    columns: dict[str, int]
    cells: dict[str, Any]
    label: str = ""

    def place(self, key: str | None) -> str:
        """For a message: the key's cell, or the whole row if the key has no column."""
        return self.sheet.place(self.row, self.columns.get(key or ""))


@dataclass
class Found:
    """What the sheets hold. `head` has the settings by their keys, and `lists` has the rows of each kind of list.

    `stray_dates` has the place of each of a calendar's keys that stands where no setting is read. `date_problems` are
    those of its other rows, which count only if they turn out to be a calendar.
    """

    head: dict[str, Entry] = field(default_factory=dict)
    lists: dict[str, list[Entry]] = field(default_factory=dict)
    stray_dates: dict[str, str] = field(default_factory=dict)
    date_problems: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _SettingColumns(NamedTuple):
    key: int
    value: int


def scan(sheets: Sequence[Sheet]) -> Found:
    found = Found()
    shown = [sheet for sheet in sheets if not sheet.is_hidden]
    for sheet in sheets:
        if sheet.name in _PROSE_SHEETS:
            continue
        if sheet.is_hidden and sheet.rows and not _is_only_hidden_away(sheet, shown):
            found.notes.append(f"{sheet.place()} was not read. Show it if it belongs to the model.")
            continue
        if sheet.is_hidden and sheet.rows:
            found.notes.append(f"{sheet.place()} was read, since no other sheet takes its place.")
        _scan_sheet(sheet, found)
    _set_remarks_aside(found)
    _read_numbers(found)
    return found


def _is_only_hidden_away(sheet: Sheet, shown: Sequence[Sheet]) -> bool:
    """Whether a hidden sheet has the name of a part of a model, and no sheet on show has a list of that kind."""
    kind = label_key(sheet.name)
    return kind in ("model", *LISTS) and all(
        header_kind(cells) != kind for other in shown for cells in other.rows
    )


def _set_remarks_aside(found: Found) -> None:
    """A file from before there were calendars may well say Discount rate or Today in a remark, and must still open.

    So its rows are a calendar only if all four are among its settings.
    """
    keys = [key for key in CALENDAR_KEYS if key in found.head]
    is_older = _says_format_from(1, found) and not _says_format_from(COLUMNS["today"].since, found)
    if not is_older or len(keys) == len(CALENDAR_KEYS):
        found.problems += found.date_problems
        return
    found.stray_dates.clear()
    for key in keys:
        place = found.head.pop(key).place(key)
        found.notes.append(f"{place} was not used. A calendar needs all of {', '.join(CALENDAR_KEYS)}.")


def _scan_sheet(sheet: Sheet, found: Found) -> None:
    header: Header | None = None  # Of the list that the present row is in.
    setting_columns: _SettingColumns | None = None
    for row, cells in enumerate(sheet.rows):
        filled = _filled_columns(sheet, row)
        if not filled:
            continue
        if kind := header_kind(cells):
            header = read_header(sheet, row, kind, found.problems)
            found.lists.setdefault(kind, [])
            continue
        settings_header = _settings_header(sheet, row, filled)
        # Within a list, the words Setting and Value could be names, unless the row has nothing else.
        if settings_header and (header is None or len(filled) == 2):
            header = None
            setting_columns = settings_header
        elif header is None:
            _scan_setting(sheet, row, setting_columns, found)
        elif header.headed_columns.intersection(filled) and not _is_title(sheet, row, filled):
            _scan_list_row(sheet, row, header, found)


def _filled_columns(sheet: Sheet, row: int) -> list[int]:
    return [column for column, cell in enumerate(sheet.rows[row]) if cell is not None]


def _settings_header(sheet: Sheet, row: int, filled: list[int]) -> _SettingColumns | None:
    """Where the row has the headers Setting and Value, if it has both."""
    if len(filled) > _WIDEST_SETTINGS_HEADER:
        return None
    labels = [label_key(sheet.text(row, column)) for column in filled]
    if "setting" not in labels or "value" not in labels:
        return None
    return _SettingColumns(key=filled[labels.index("setting")], value=filled[labels.index("value")])


def _is_title(sheet: Sheet, row: int, filled: list[int]) -> bool:
    """Whether the row is a lone cell that starts with #, or that names a list whose header follows."""
    if len(filled) > 1:
        return False
    text = sheet.text(row, filled[0])
    if text.startswith("#"):
        return True
    if label_key(text) not in LISTS:
        return False
    for cells in sheet.rows[row + 1 : row + 1 + _ROWS_AFTER_TITLE]:
        if any(cell is not None for cell in cells):
            return header_kind(cells) is not None
    return False


def _scan_setting(sheet: Sheet, row: int, under_headers: _SettingColumns | None, found: Found) -> None:
    """Adds the row to `found` if it is a setting. `under_headers` has the columns of any headers above it."""
    filled = _filled_columns(sheet, row)
    if under_headers and under_headers.key in filled:
        columns = under_headers
    else:
        columns = _SettingColumns(key=filled[0], value=filled[0] + 1)
    key = key_in(sheet.cell(row, columns.key))
    if key is None or key not in ("format", *SETTINGS, *CALENDAR_KEYS):
        return

    is_text_file = sheet.name == ""
    is_among_settings = label_key(sheet.name) == "model" or (is_text_file and under_headers is not None)
    is_pair = len(filled) == 2 or (is_text_file and len(filled) == 1)
    # Someone's own remark, such as "Budget, 2026" above a list, must not become a limit. A name can do no such harm.
    is_harmless = key in ("format", *FORMAT_1_SETTINGS)
    place = sheet.place(row, columns.key)
    if key in found.head:
        if is_among_settings and key in CALENDAR_KEYS:
            found.date_problems.append(f"{place}: the setting {key} appears twice. Keep one.")
    elif is_among_settings or (is_pair and (is_harmless or _says_format_from(COLUMNS[key].since, found))):
        entry = Entry(sheet, row, {key: columns.value}, cells={key: ""}, label=sheet.text(row, columns.key))
        _read_cells(entry, found.date_problems if key in CALENDAR_KEYS else found.problems)
        found.head[key] = entry
    elif not is_harmless:
        found.notes.append(f"{place} was not used. To set the {key}, put it {WHERE_SETTINGS_GO}.")
        keys_in_row = map(key_in, sheet.rows[row])
        found.stray_dates |= {stray: place for stray in keys_in_row if stray in CALENDAR_KEYS}


def _says_format_from(oldest: int, found: Found) -> bool:
    """Whether the sheets state their format, and it is the `oldest` or a later one."""
    if "format" not in found.head:
        return False
    version = found.head["format"].cells["format"]
    return str(version).strip().removesuffix(".0") in map(str, range(oldest, FORMAT + 1))


def _scan_list_row(sheet: Sheet, row: int, header: Header, found: Found) -> None:
    """Adds the row to the header's list: as an entry, or as the rest of the entry before it."""
    entry = Entry(sheet, row, header.column_by_key, cells={})
    _read_cells(entry, found.problems)
    last_filled = _filled_columns(sheet, row)[-1]
    if sheet.delimiter and last_filled > max(header.headed_columns):
        found.problems.append(
            f"{sheet.place(row, last_filled)}: this row has more cells than the header. Put quotes "
            f"around a name or a number that holds '{sheet.delimiter}'."
        )
    entries = found.lists[header.kind]
    if entries and _continues(entry, entries[-1]):
        for key in entry.cells.keys() - {"name"}:
            entries[-1].cells[key] += entry.cells[key]
    elif entry.cells:
        entries.append(entry)


def _continues(entry: Entry, previous: Entry) -> bool:
    """Whether the entry has the previous one's name and only more of its values, which one cell could not hold."""
    keys = entry.cells.keys() - {"name"}
    if not keys or entry.cells.get("name") != previous.cells.get("name"):
        return False
    return all(
        key in LIST_KEYS and isinstance(entry.cells[key], list) and isinstance(previous.cells.get(key), list)
        for key in keys
    )


def _read_cells(entry: Entry, problems: list[str]) -> None:
    """Fills the entry's `cells` from its sheet. Numbers that are written as text stay text for now."""
    for key, column in entry.columns.items():
        cell = entry.sheet.cell(entry.row, column)
        if cell is None:
            continue
        if isinstance(cell, Unusable):
            problems.append(f"{entry.place(key)}: it {_reason(cell, key)}")
        elif key in _TEXT_KEYS:
            entry.cells[key] = cell if isinstance(cell, str) else entry.sheet.text(entry.row, column)
        elif key in LIST_KEYS and not is_dash(str(cell)):
            entry.cells[key] = split_list(cell)
        else:
            entry.cells[key] = cell


def _reason(cell: Unusable, key: str) -> str:
    if cell.date and key in CALENDAR_KEYS and COLUMNS[key].unit is Unit.YEAR:
        return "holds a date. Format the cell as a number, and enter only the year, such as 2030."
    return cell.reason


def _read_numbers(found: Found) -> None:
    """Turns the texts that are numbers into numbers, each by the decimal mark that its whole file shows."""
    list_entries = [entry for entries in found.lists.values() for entry in entries]
    settings = [entry for key, entry in found.head.items() if key != "format"]
    entries_by_file = defaultdict(list)
    for entry in list_entries + settings:
        entries_by_file[entry.sheet.file].append(entry)

    for entries in entries_by_file.values():
        values = [value for entry in entries for value in _numeric_values(entry)]
        mark = decimal_mark(values, entries[0].sheet.delimiter, found.notes)
        for entry in entries:
            _convert_numbers(entry, mark, found.problems)


def _numeric_values(entry: Entry) -> list[object]:
    """What the entry has under its keys that are not for text, with the items of its lists one by one."""
    values: list[object] = []
    for key, cell in entry.cells.items():
        if key not in _TEXT_KEYS:
            values += cell if isinstance(cell, list) else [cell]
    return values


def _convert_numbers(entry: Entry, mark: Mark, problems: list[str]) -> None:
    for key, cell in entry.cells.items():
        is_left_to_refuse = key == "upkeep" and "%" in str(cell)  # As a number, it would pass for a price.
        if key in _TEXT_KEYS or is_left_to_refuse:
            continue
        try:
            if key not in LIST_KEYS:
                entry.cells[key] = _converted(cell, mark)
            elif isinstance(cell, list):
                entry.cells[key] = [_converted(item, mark) for item in cell]
        except Ambiguous as error:
            problems.append(f"{entry.place(key)}: {error}")


def _converted(cell: object, mark: Mark) -> object:
    """The number that a text spells. Anything else stays as it is, even a dash, whose meaning depends on its key."""
    if isinstance(cell, str) and is_number(cell) and not is_dash(cell):
        return read_number(cell, mark)
    return cell
