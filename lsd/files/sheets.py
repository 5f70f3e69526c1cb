"""Reads CSV, TSV, xlsx and xls files into plain grids of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from lsd.editing.rows import is_blank
from lsd.files.disk import File
from lsd.files.text import decode
from lsd.support import limits, progress
from lsd.support.errors import ModelError
from lsd.support.numerals import Mark, is_number, marks_shown, plain, read_number, reads_both_ways

SUFFIXES = ("xlsx", "xlsm", "xls", "csv", "tsv", "txt")
# The apostrophe that keeps a spreadsheet from taking text for a formula, and the text that needs one.
NEEDS_GUARD = re.compile(r"'*\s*[=+\-@]")


@dataclass(frozen=True)
class Unusable:
    """A cell with content that is neither text nor a number."""

    reason: str


Cell = str | float | Unusable | None

_UNSAVED = Unusable("holds a formula with no stored value. Open the file in a spreadsheet and save it again.")
_DATE = Unusable(
    "holds a date. If the spreadsheet made that of a number or a name, format the cell and retype it."
)
_FAILED = Unusable("holds a formula's error. Mend the formula.")


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 0. A text file has one sheet, whose `name` is empty."""

    file: str
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    width: int = field(init=False)

    def __post_init__(self) -> None:
        self.width = max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        return (
            self.rows[row][column]
            if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
            else None
        )

    def text(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        return (
            plain(cell)
            if isinstance(cell, float)
            else " ".join(cell.split())
            if isinstance(cell, str)
            else ""
        )

    def place(self, row: int | None = None, column: int | None = None) -> str:
        where = (
            "" if row is None else f", row {row + 1}" if column is None else f", cell {address(row, column)}"
        )
        return f"{self.file}{f', sheet {self.name!r}' if self.name else ''}{where}"

    def number(self, row: int, column: int, mark: Mark) -> float:
        """The cell's number, where an empty cell is 0."""
        cell = self.cell(row, column)
        if isinstance(cell, Unusable):
            raise ModelError(f"{self.place(row, column)}: it {cell.reason}")
        try:
            return read_number(cell, mark) if isinstance(cell, str) else cell or 0.0
        except ValueError as error:
            cure = "" if is_number(str(cell)) else ". Enter one, or a dash for zero."
            raise ModelError(f"{self.place(row, column)}: {error}{cure}") from None


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def decimal_mark(cells: Iterable[object], delimiter: str, notes: list[str]) -> Mark:
    """The decimal mark that a file's numbers show, to settle those like 1,234 that do not show it."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    shown = marks_shown(texts)
    if shown:
        return "unknown" if len(shown) > 1 else "." if "." in shown else ","
    # Many values with exactly three digits after the mark, none below 1, among whole numbers: thousands.
    grouping = "." if delimiter == ";" else ","
    unclear = [text for text in texts if reads_both_ways(text)]
    whole = any(text.strip().isdecimal() and int(text[:20]) for text in texts)
    if whole and len(unclear) >= 8 and all(grouping in text for text in unclear):
        notes.append(f"Numbers such as {unclear[0].strip()} were read as thousands, not as decimals.")
        return "," if grouping == "." else "."
    return "unknown" if delimiter == ";" else "usual"


def read_sheets(file: File, notes: list[str]) -> list[Sheet]:
    """The file's sheets. Its content, not its name, says what kind it is."""
    if not file.data.startswith((b"PK", b"\xd0\xcf\x11\xe0")) or file.data[2:3] > b"\x11":
        return [_read_text(file, notes)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return _read_xlsx(file) if file.data.startswith(b"PK") else _read_xls(file)
    except (ModelError, progress.TooSlow):
        raise
    except Exception:  # The readers raise every kind of error for a damaged file.
        raise ModelError(
            f"{file.name} is damaged, has a password, or is not an Excel workbook. Save it again as .xlsx or CSV."
        ) from None


def _read_text(file: File, notes: list[str]) -> Sheet:
    text = decode(file, notes)
    if text.lstrip()[:1] == "<" and re.search("<(html|table|workbook)", text[:2000], re.IGNORECASE):
        raise ModelError(f"{file.name} is a web page or XML. Open it in a spreadsheet and save it as .xlsx.")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else max("\t;,|", key=lambda tried: _fit(text[:50_000], tried))
        _check_cells(file, text.count(delimiter) + text.count("\n"))
        lines = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
        return Sheet(file.name, "", [[_unguarded(cell) for cell in line] for line in lines], delimiter)
    except (csv.Error, ValueError) as error:
        raise ModelError(
            f"{file.name} is not a readable CSV file ({error}). Look for an unclosed quote."
        ) from None


def _fit(sample: str, delimiter: str) -> int:
    """How well the delimiter splits lines into numbers, leaving no other delimiter in a cell."""
    score = 0
    for line in islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 100):
        numbers = min(sum(map(is_number, line[:30])), 3) if len(line) > 1 else 0
        score += numbers + 2 * (len(line) > 2) - any(re.search(r"\t|;\S|\d,\d+,\D", cell) for cell in line)
    return score


def _unguarded(text: str) -> Cell:
    if literal := re.fullmatch(r'="([^"]*)"', text):  # How Excel users keep leading zeros.
        return literal[1]
    return None if is_blank(text) else text[1:] if text[0] == "'" and NEEDS_GUARD.match(text) else text


def _check_cells(file: File, count: int) -> None:
    if count > limits.CELLS:
        raise ModelError(
            f"{file.name} has more than {limits.CELLS:,} cells. Copy the table into a file of its own."
        )


def _read_xlsx(file: File) -> list[Sheet]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise ModelError(
                f"{file.name} unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB. Copy the sheets "
                "that you need into a new workbook."
            )
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        has_formulas = any(re.search(rb"<(\w+:)?f[ >/]", part) for part in parts)
    values, *formulas = (
        openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=data_only)
        for data_only in ((True, False) if has_formulas else (True,))
    )
    sheets, count = [], 0
    for at, page in enumerate(values.worksheets):
        views: list[Any] = [page, *(book.worksheets[at] for book in formulas)]
        for view in views:
            view.reset_dimensions()  # The stated size is often wrong.
        rows = []
        for lines in zip(*(view.iter_rows() for view in views), strict=True):
            progress.report(at / len(values.worksheets), "Reading the workbook")
            _check_cells(file, count := count + len(lines[0]) + 1)
            rows.append(
                [_xlsx_cell(cells[0], cells[-1].data_type == "f") for cells in zip(*lines, strict=True)]
            )
        sheets.append(Sheet(file.name, page.title, _trimmed(rows)))
    return sheets


def _xlsx_cell(cell: Any, is_formula: bool) -> Cell:
    value = cell.value
    if value is None:
        return _UNSAVED if is_formula and cell.data_type == "n" else None
    if cell.data_type == "e":
        return _FAILED
    if isinstance(value, str | bool):
        return None if is_blank(value) else str(value)
    if isinstance(value, int) and re.fullmatch(
        "00+", cell.number_format or ""
    ):  # A code shown with leading zeros.
        return str(value).zfill(len(cell.number_format))
    return float(value) if isinstance(value, int | float) else _DATE


def _read_xls(file: File) -> list[Sheet]:
    import xlrd

    def content(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        unusable = {xlrd.XL_CELL_DATE: _DATE, xlrd.XL_CELL_ERROR: _FAILED}.get(cell.ctype)
        return unusable or (None if is_blank(cell.value) else cell.value)

    pages = xlrd.open_workbook(file_contents=file.data, logfile=io.StringIO(), ragged_rows=True).sheets()
    _check_cells(file, sum(page.nrows * page.ncols for page in pages))
    return [
        Sheet(file.name, p.name, _trimmed([list(map(content, row)) for row in p.get_rows()])) for p in pages
    ]


def _trimmed(rows: list[list[Cell]]) -> list[list[Cell]]:
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows
