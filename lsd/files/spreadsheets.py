"""Writes rows as CSV or as a workbook, so that numbers keep every digit and text is never a formula."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from lsd.files.sheets import NEEDS_GUARD, column_letters
from lsd.support.numerals import plain

Rows = Sequence[Sequence[object]]


def rows_of(table: pd.DataFrame) -> list[list[object]]:
    """The header, then the rows, as plain Python values."""
    return [list(table.columns), *table.astype(object).to_numpy().tolist()]


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads accents."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Mapping[str, Rows], tips: Mapping[str, str] | None = None) -> bytes:
    """A sheet for each entry, whose first row is its header. `tips` become notes on the headers."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font

    book = openpyxl.Workbook(write_only=True)
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.freeze_panes = "A2"
        for column in range(max(map(len, rows))):
            longest = max((len(str(row[column] or "")) for row in rows[:50] if column < len(row)), default=0)
            page.column_dimensions[column_letters(column)].width = min(max(longest + 2, 10), 70)
        for at, row in enumerate(rows):
            cells = [_filled(WriteOnlyCell(page), value) for value in row]
            for cell, value in zip(cells, row, strict=True):
                if at == 0:
                    cell.font = bold
                    cell.comment = Comment(tips[value], "LSD Planner") if tips and value in tips else None  # type: ignore[index]
                elif isinstance(value, str) and len(value) > 70:
                    cell.alignment = wrapped
            page.append(cells)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _is_missing(value: object) -> bool:
    return value is None or value == "" or (isinstance(value, float) and not math.isfinite(value))


def _csv_cell(value: object) -> object:
    if _is_missing(value):
        return ""
    if isinstance(value, str):
        return f"'{value}" if NEEDS_GUARD.match(value) else value
    return plain(value) if isinstance(value, float) else value


def _filled(cell: Any, value: object) -> Any:
    if _is_missing(value):
        return cell
    if isinstance(value, float):
        # openpyxl would write 16 digits, and a float needs 17.
        cell.value, cell.data_type = plain(value), "n"
    elif isinstance(value, int) and abs(value) < 1e15:
        cell.value = value
    else:
        cell.value, cell.data_type = str(value), "s"
        cell.quotePrefix = bool(NEEDS_GUARD.match(str(value)))
    return cell
