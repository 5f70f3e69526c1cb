"""A sheet as a plain grid of cells, whatever kind of file it came from."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, product

from lsd.editing.cells import is_blank
from lsd.files.disk import File
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.numerals import Ambiguous, Mark, plain, read_number

# The row and the column of a cell.
Position = tuple[int, int]
# The rows and the columns of a rectangle of cells.
Area = tuple[range, range]


@dataclass(frozen=True)
class Unusable:
    """A cell with content that is neither text nor a number.

    `reason` completes a sentence that starts with "it". `date` is set if the cell holds one, and `time` if it
    holds a time of day.
    """

    reason: str
    date: datetime.date | None = None
    time: datetime.time | None = field(default=None, compare=False)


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
    """A grid of cells, whose rows may differ in length. Rows and columns count from 0.

    A text file has one sheet, which has a `delimiter` and no `name`.
    `merged` leads from each hidden cell of a merged range to the cell that is shown.
    """

    file: str
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    merged: dict[Position, Position] = field(default_factory=dict)
    is_hidden: bool = False
    width: int = field(init=False)

    def __post_init__(self) -> None:
        self.width = max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        """The cell, or None if the position is outside the grid."""
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def text(self, row: int, column: int) -> str:
        """The cell as one line of text with single spaces. An unusable cell has none."""
        cell = self.cell(row, column)
        if isinstance(cell, float):
            return plain(cell)
        if isinstance(cell, str):
            return " ".join(cell.split())
        return ""

    def label(self, row: int, column: int) -> str:
        """The text that a reader sees at the cell, which a merged range may spread over it."""
        return self.text(*self.merged.get((row, column), (row, column)))

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """The file and the sheet, with any row or cell, for a message."""
        sheet = "hidden sheet" if self.is_hidden else "sheet"
        place = f"{self.file}, {sheet} {self.name!r}" if self.name else self.file
        if row is None:
            return place
        if column is None:
            return f"{place}, row {row + 1}"
        return f"{place}, cell {address(row, column)}"

    def number(self, row: int, column: int, mark: Mark) -> float:
        """The cell's number, where an empty cell is 0."""
        cell = self.cell(row, column)
        if isinstance(cell, Unusable):
            raise ModelError(f"{self.place(row, column)}: it {cell.reason}")
        if not isinstance(cell, str):
            return cell or 0.0
        try:
            return read_number(cell, mark)
        except Ambiguous as error:
            raise ModelError(f"{self.place(row, column)}: {error}") from None
        except ValueError as error:
            raise ModelError(f"{self.place(row, column)}: {error}. Enter one, or a dash for zero.") from None


def column_letters(column: int) -> str:
    """A spreadsheet's name for the column.

    >>> column_letters(0), column_letters(25), column_letters(26)
    ('A', 'Z', 'AA')
    """
    rounds, letter = divmod(column, 26)
    leading = column_letters(rounds - 1) if rounds > 0 else ""
    return leading + chr(ord("A") + letter)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def check_cells(file: File, count: int) -> None:
    """Raise ModelError if this many cells are more than a file may have."""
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
    if isinstance(value, datetime.datetime):
        # A workbook counts in fractions of a day, so midnight may be stored as a moment before it.
        moment = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        return Unusable(_DATE, moment.date(), moment.time())
    if isinstance(value, datetime.date):
        return Unusable(_DATE, value)
    if isinstance(value, datetime.time):
        return Unusable(_DATE, time=value)
    return Unusable(_DATE)  # A duration.


def put_cell(rows: list[list[Cell]], position: Position, cell: Cell) -> None:
    """Set the cell, after adding any rows and empty cells that it takes to reach it."""
    row, column = position
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = cell


def workbook_sheet(
    file: File, name: str, rows: list[list[Cell]], merged: Iterable[Area], is_hidden: bool
) -> Sheet:
    """A workbook's sheet, with its merged ranges, and without empty cells at its right and lower edges."""
    for cells in rows:
        while cells and cells[-1] is None:
            cells.pop()
    while rows and not rows[-1]:
        rows.pop()
    sheet = Sheet(file.name, name, rows, is_hidden=is_hidden)

    merged_cell_count = 0
    for down, across in merged:
        shown = (down.start, across.start)
        if sheet.cell(*shown) is None:
            continue
        # A range may reach far beyond the cells that are filled.
        down = down[: len(rows) - down.start]
        across = across[: sheet.width - across.start]
        merged_cell_count += len(down) * len(across)
        check_cells(file, merged_cell_count)
        for hidden in islice(product(down, across), 1, None):
            sheet.merged[hidden] = shown
            # Left empty, the cells that a number hides would count as zero.
            if isinstance(sheet.cell(*shown), float):
                put_cell(rows, hidden, _MERGED)
    return sheet
