"""Reads and writes ranges of cells."""

import re
from collections.abc import Sequence

from lsd.files.sheets import Sheet, address
from lsd.files.sheets.grid import Area
from lsd.support.errors import ModelError

_AREA = re.compile(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})(?::\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6}))?")


def range_of(rows: Sequence[int], columns: Sequence[int]) -> str:
    return f"{address(min(rows), min(columns))}:{address(max(rows), max(columns))}"


def parse_area(text: str, sheet: Sheet) -> Area:
    """The rows and columns of a range such as 'C10:N21'."""
    if not (match := _AREA.fullmatch(text.upper().replace(" ", ""))):
        raise ModelError(
            f"'{text[:60]}' is not a range. Write one like C10:N21, as a spreadsheet names cells."
        )
    letters = (match[1], match[3] or match[1])
    left, right = sorted(sum((ord(c) - 64) * 26**at for at, c in enumerate(name[::-1])) for name in letters)
    top, bottom = sorted(map(int, (match[2], match[4] or match[2])))
    if bottom > len(sheet.rows) or right > sheet.width:
        end = address(len(sheet.rows) - 1, max(sheet.width - 1, 0))
        raise ModelError(
            f"{sheet.place()}: the range {match[0]} goes past the table's last cell, {end}. Correct it."
        )
    return range(top - 1, bottom), range(left - 1, right)
