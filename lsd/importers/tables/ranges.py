"""Reads and writes ranges of cells as a spreadsheet names them, such as C10:N21."""

import re
from collections.abc import Sequence

from lsd.files.sheets import Sheet, address
from lsd.files.sheets.grid import Area
from lsd.support.errors import ModelError

_CELL = r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})"
_AREA = re.compile(rf"{_CELL}(?::{_CELL})?")
_QUOTED_LENGTH = 60


def range_of(rows: Sequence[int], columns: Sequence[int]) -> str:
    """The smallest range that holds these rows and columns."""
    return f"{address(min(rows), min(columns))}:{address(max(rows), max(columns))}"


def parse_area(text: str, sheet: Sheet) -> Area:
    """The rows and the columns of a range or of one cell, counted from 0. They must lie within the sheet."""
    match = _AREA.fullmatch(text.upper().replace(" ", ""))
    if not match:
        raise ModelError(
            f"'{text[:_QUOTED_LENGTH]}' is not a range. Write one like C10:N21, as a spreadsheet names cells."
        )
    first_column, first_row, last_column, last_row = match.groups()
    left, right = sorted([_column_number(first_column), _column_number(last_column or first_column)])
    top, bottom = sorted([int(first_row), int(last_row or first_row)])
    if bottom > len(sheet.rows) or right > sheet.width:
        last_cell = address(len(sheet.rows) - 1, max(sheet.width - 1, 0))
        raise ModelError(
            f"{sheet.place()}: the range {match[0]} goes past the table's last cell, {last_cell}. Correct it."
        )
    return range(top - 1, bottom), range(left - 1, right)


def _column_number(letters: str) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
