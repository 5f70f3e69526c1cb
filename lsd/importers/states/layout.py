"""Finds the header and the rows of a table of states, among titles, remarks and totals."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from lsd.files.sheets import Cell, Sheet
from lsd.model.complaints import excerpt
from lsd.support.errors import ModelError
from lsd.support.formatting import label_key, listing
from lsd.support.numerals import is_dash, is_number

# Which columns hold numbers is judged by about so many rows, spread over the sheet.
_ROWS_SAMPLED = 200
# A second line of headers, such as '(mm)' or 'MW'.
_UNIT = re.compile(r"[(\[].*[)\]]|%|-|mm|[kMG]Wh?|m[3³](/\w+)?|p\.?u\.?")
_REMARK = re.compile(r"#|\*|```|(sources?|notes?)\b", re.IGNORECASE)
_TOTALS = ("total", "totals", "sum", "grandtotal")
# These may be states too, as in Dry, Average and Wet.
_AVERAGES = ("mean", "average", "min", "max", "minimum", "maximum")


@dataclass(frozen=True)
class Layout:
    """Where a table lies. There may be no row of `headers`, or a second one with units. `body` has a row for each state."""

    headers: list[int]
    body: list[int]


def holds_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and is_number(cell) and not is_dash(cell))


def find_layout(sheet: Sheet, notes: list[str]) -> Layout:
    """The table in the sheet. Any row that is filled but is not part of it is named in `notes`."""
    filled = [row for row, cells in enumerate(sheet.rows) if any(cell is not None for cell in cells)]
    numeric = _usual_number_columns(sheet, filled)
    headers = _header_rows(sheet, filled, numeric)
    if headers:
        body = [row for row in filled if row > headers[-1]]
    else:
        first = next(row for row in filled if _number_columns(sheet, row))
        body = [row for row in filled if row >= first]
        notes.append(f"No row of headers was found, so row {first + 1} is the first state.")
    body = _without_footer(sheet, body)
    body = [row for row in body if not _is_comment(sheet, row)]
    _check_widths(sheet, headers, body)

    unread = sorted(set(filled) - {*headers, *body})
    if unread:
        rows = [f"row {row + 1} (“{excerpt(_first_text(sheet, row), 30)}”)" for row in unread]
        notes.append(f"Taken for a title, a remark or a total, and not read: {listing(rows, most=4)}.")
    return Layout(headers, body)


def _number_columns(sheet: Sheet, row: int) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(sheet.rows[row]) if holds_number(cell))


def _usual_number_columns(sheet: Sheet, filled: list[int]) -> tuple[int, ...]:
    """The columns in which most rows have their numbers."""
    sample = filled[:: max(len(filled) // _ROWS_SAMPLED, 1)]
    counts = Counter(_number_columns(sheet, row) for row in sample)
    del counts[()]
    if not counts:
        parting = ", with tabs, commas or semicolons between its cells" if sheet.delimiter else ""
        raise ModelError(
            f"{sheet.place()}: there is no column of numbers. Give a row for each state{parting}. "
            "Units go in the header."
        )
    return max(counts, key=lambda columns: (counts[columns], len(columns)))


def _header_rows(sheet: Sheet, filled: list[int], numeric: tuple[int, ...]) -> list[int]:
    """The row that heads most of the numeric columns with words, and any row of units right below it.

    Of several such rows it is the first that is no title. The others may be states whose figures are missing, and as
    rows of the table they get a message.
    """
    start = _first_full_row(sheet, filled, numeric)
    wordy = [row for row in filled if row < start and not _number_columns(sheet, row)]
    # A title stands in the first column, where a header may well be missing.
    telling = [column for column in numeric if column > 0] or numeric
    scores = {
        row: sum(bool(sheet.text(row, column)) for column in telling)
        for row in wordy
        if not _is_comment(sheet, row)
    }
    best_score = max(scores.values(), default=0)
    if best_score == 0:
        return []
    header, *later = (row for row, score in scores.items() if score == best_score)
    for row in later:
        if _is_title_of(sheet, header, row):
            header = row
    below = [sheet.text(header + 1, column) for column in telling]
    has_units = header + 1 in wordy and any(below) and all(map(_UNIT.fullmatch, filter(None, below)))
    return [header, header + 1] if has_units else [header]


def _first_full_row(sheet: Sheet, filled: list[int], numeric: tuple[int, ...]) -> int:
    """The first row that has the usual numbers, and so has the next one. A line such as 'Latitude, 45' stands alone."""
    full = (row for row in filled if set(numeric) <= set(_number_columns(sheet, row)))
    following = dict(pairwise(filled))
    first = next(full)
    if first not in following or _number_columns(sheet, following[first]) or first != filled[0]:
        return first
    # It is the very first line, and words follow. They are the header only if they stand apart from it.
    return next(full, first) if following[first] > first + 1 else first


def _is_title_of(sheet: Sheet, row: int, later: int) -> bool:
    """Whether a row of words is a title above a later one: it fills fewer cells, or only empty rows part them."""
    between = sheet.rows[row + 1 : later]
    stands_apart = bool(between) and all(cell is None for cells in between for cell in cells)
    return stands_apart or sum(map(bool, sheet.rows[row])) < sum(map(bool, sheet.rows[later]))


def _is_comment(sheet: Sheet, row: int) -> bool:
    """Whether the row starts with # and has no number."""
    return _first_text(sheet, row).startswith("#") and not _number_columns(sheet, row)


def _first_text(sheet: Sheet, row: int) -> str:
    texts = (sheet.text(row, column) for column in range(len(sheet.rows[row])))
    return next(filter(None, texts), "")


def _without_footer(sheet: Sheet, body: list[int]) -> list[int]:
    """The rows without the totals and the remarks at their end."""
    is_record = any(map(str.isdecimal, _first_text(sheet, body[0]))) or not _first_text(sheet, body[0])
    summaries = (*_TOTALS, *_AVERAGES) if is_record else _TOTALS
    end = len(body)
    while end > 1 and not _number_columns(sheet, body[end - 1]):
        end -= 1
    # Words straight after the last numbers may be a state whose figures are missing.
    while (
        end < len(body)
        and body[end] == body[end - 1] + 1
        and not _REMARK.match(_first_text(sheet, body[end]))
    ):
        end += 1
    while end > 1 and label_key(_first_text(sheet, body[end - 1])) in summaries:
        end -= 1
    return body[:end]


def _check_widths(sheet: Sheet, headers: list[int], body: list[int]) -> None:
    """Refuse a text whose rows may have been split at a comma within a number or a name."""
    if not sheet.delimiter:
        return
    width = len(sheet.rows[headers[0] if headers else body[0]])
    for row in body:
        if any(cell is not None for cell in sheet.rows[row][width:]):
            raise ModelError(
                f"{sheet.place(row, width)}: this row has more cells than the table's first. Write decimals with a "
                f"point, and put quotes around a name or a number that holds '{sheet.delimiter}'."
            )
    if not headers and sheet.delimiter == "," and width == 2 and _may_be_decimals(sheet, body):
        raise ModelError(
            f"{sheet.place(body[0])}: this could be two columns, or one with decimal commas. Give each column a header, "
            "or write decimals with a point."
        )


def _may_be_decimals(sheet: Sheet, body: list[int]) -> bool:
    """Whether two columns hold nothing but digits, and the first does not count the rows as years do."""
    for row in body:
        if not sheet.text(row, 0).isdecimal() or not (sheet.text(row, 1) or "0").isdecimal():
            return False
    firsts = [float(sheet.text(row, 0)) for row in body]
    return firsts[0] == 0 or any(later != earlier + 1 for earlier, later in pairwise(firsts))
