"""A sheet as a plain grid of cells, whatever kind of file it came from."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product

from lsd.editing.rows import is_blank
from lsd.files.disk import File
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.numerals import Mark, is_number, plain, read_number

Position = tuple[int, int]
# The rows and the columns of a rectangle of cells.
Area = tuple[range, range]


@dataclass(frozen=True)
class Unusable:
    """A cell with content that is neither text nor a number. `date` is set if it holds one."""

    reason: str
    date: datetime.date | None = None


Cell = str | float | Unusable | None

UNCALCULATED = Unusable(
    "holds a formula with no stored value: it was never calculated. Open the file in a spreadsheet, recalculate "
    "(F9, or Ctrl+Shift+F9 in LibreOffice) and save it again."
)
FAILED = Unusable("holds a formula's error. Mend the formula.")
NOT_AVAILABLE = Unusable("holds a formula's error, #N/A. Enter a number, or a dash for zero.")
_MERGED = Unusable("is part of a merged range that holds one number. Unmerge it, and give each cell its own.")
_DATE = "holds a date. If the spreadsheet made that of a number or a name, format the cell and retype it."


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 0. A text file has one sheet, whose `name` is empty.

    `merged` leads from each hidden cell of a merged range to the cell that is shown.
    """

    file: str
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    merged: dict[Position, Position] = field(default_factory=dict)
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

    def label(self, row: int, column: int) -> str:
        """The text that a reader sees at the cell, which a merged range may spread over it."""
        return self.text(*self.merged.get((row, column), (row, column)))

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


def check_cells(file: File, count: int) -> None:
    if count > limits.CELLS:
        raise ModelError(
            f"{file.name} has more than {limits.CELLS:,} cells. Copy the table into a file of its own."
        )


def cell_of(value: object) -> Cell:
    """The cell for a value that a workbook stores."""
    if value is None or isinstance(value, str | bool):
        return None if is_blank(value) else str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.date):
        return Unusable(_DATE, datetime.date(value.year, value.month, value.day))
    return Unusable(_DATE)  # A time of day, or a duration.


def workbook_sheet(file: File, name: str, rows: list[list[Cell]], merged: Iterable[Area]) -> Sheet:
    """The sheet without its empty edges. The cells that a merged number hides are unusable, not zero."""
    for cells in rows:
        while cells and cells[-1] is None:
            cells.pop()
    while rows and not rows[-1]:
        rows.pop()
    sheet, count = Sheet(file.name, name, rows), 0
    for down, across in merged:
        shown = (down.start, across.start)
        if sheet.cell(*shown) is None:
            continue
        down, across = down[: len(rows) - down.start], across[: sheet.width - across.start]
        check_cells(file, count := count + len(down) * len(across))
        for row, column in list(product(down, across))[1:]:
            sheet.merged[row, column] = shown
            if isinstance(sheet.cell(*shown), float):
                rows[row] += [None] * (column + 1 - len(rows[row]))
                rows[row][column] = _MERGED
    return sheet
