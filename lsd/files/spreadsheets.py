"""Writes rows as CSV or as a workbook, so that numbers keep every digit and text is never a formula."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lsd.files.sheets import column_letters
from lsd.files.sheets.guards import guarded, starts_like_a_formula
from lsd.support.numerals import plain

Rows = Sequence[Sequence[object]]

# A column's width, in characters, follows its first rows within these bounds. Longer text is wrapped.
_NARROWEST = 10
_WIDEST = 70
_ROWS_MEASURED = 50
# Excel keeps 15 digits, so a whole number from here on is written as text.
_INEXACT_INTEGER = 10**15


@dataclass(frozen=True)
class Formula:
    """A formula of our own for a workbook's cell, such as '=A1+A2'. It must never hold a user's words."""

    text: str


@dataclass(frozen=True)
class Percentage:
    """A share that a workbook shows, and lets people type, in percent."""

    share: float


def rows_of(table: pd.DataFrame) -> list[list[object]]:
    """The header, then the rows, as plain Python values."""
    return [list(table.columns), *table.astype(object).to_numpy().tolist()]


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads accents."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    for row in rows:
        writer.writerow(map(_csv_cell, row))
    return stream.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Mapping[str, Rows], tips: Mapping[str, str] | None = None) -> bytes:
    """A sheet for each entry, whose first row is its header. `tips` become notes on the headers."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        _write_sheet(book.create_sheet(title), rows, tips or {})
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _write_sheet(worksheet: Any, rows: Rows, tips: Mapping[str, str]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font

    worksheet.freeze_panes = "A2"
    for column in range(max(map(len, rows))):
        worksheet.column_dimensions[column_letters(column)].width = _width(rows, column)

    bold = Font(bold=True)
    wrapped = Alignment(wrap_text=True, vertical="top")
    for index, row in enumerate(rows):
        cells = []
        for value in row:
            cell = WriteOnlyCell(worksheet)
            _put(cell, value)
            if index == 0:
                cell.font = bold
                if isinstance(value, str) and value in tips:
                    cell.comment = Comment(tips[value], "LSD Planner")
            elif isinstance(value, str) and len(value) > _WIDEST:
                cell.alignment = wrapped
            cells.append(cell)
        worksheet.append(cells)


def _width(rows: Rows, column: int) -> int:
    cells = [row[column] for row in rows[:_ROWS_MEASURED] if column < len(row)]
    texts = [str(cell or "") for cell in cells if not isinstance(cell, Formula | Percentage)]
    with_margin = max(map(len, texts), default=0) + 2
    return min(max(with_margin, _NARROWEST), _WIDEST)


def _is_missing(value: object) -> bool:
    return value is None or value == "" or (isinstance(value, float) and not math.isfinite(value))


def _csv_cell(value: object) -> object:
    if _is_missing(value):
        return ""
    if isinstance(value, str):
        return guarded(value)
    return plain(value) if isinstance(value, float) else value


def _put(cell: Any, value: object) -> None:
    """Store the value in a workbook's cell. Text stays text, whatever it begins with."""
    if _is_missing(value):
        return
    if isinstance(value, Formula):
        cell.value = value.text
    elif isinstance(value, Percentage):
        _put(cell, value.share)
        cell.number_format = "0.00%"
    elif isinstance(value, float):
        cell.value = plain(value)  # openpyxl would write 16 digits, and a float needs 17.
        cell.data_type = "n"
    elif isinstance(value, int) and abs(value) < _INEXACT_INTEGER:
        cell.value = value
    else:
        text = str(value)
        cell.value = text
        cell.data_type = "s"
        cell.quotePrefix = starts_like_a_formula(text)
