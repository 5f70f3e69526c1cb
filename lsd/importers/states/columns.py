"""Reads a table of states column by column, as names and as figures, since only its user knows which each holds."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

from lsd.files.disk import File
from lsd.files.sheets import Cell, Sheet, Unusable, column_letters, decimal_mark, read_sheets
from lsd.importers.histories.typed import typed_with_spaces
from lsd.importers.states.layout import Layout, find_layout, holds_number
from lsd.model.complaints import excerpt
from lsd.model.schema import one_line
from lsd.support import limits, progress
from lsd.support.errors import ModelError
from lsd.support.numerals import Ambiguous, Mark, is_dash, read_number

# Whether a column holds numbers is judged by about so many of its cells.
_CELLS_SAMPLED = 100
# So many of a column's faulty cells are named, and the rest are counted.
_MOST_FAULTS = 3
_PERCENT_SIGN = re.compile(r"\s*[%％]\s*$")


@dataclass(frozen=True)
class Column:
    """One column, with a cell for each state.

    `texts` are the cells as names. `figures` are the cells as numbers, unless there are `faults`, which say why they
    cannot be had. A cell such as 70 % has the figure 70, and makes the column `is_in_percent`.
    """

    letter: str
    header: str
    texts: tuple[str, ...]
    is_numeric: bool
    figures: tuple[float, ...] = ()
    faults: tuple[str, ...] = ()
    is_in_percent: bool = False

    @property
    def title(self) -> str:
        """Such as 'column B (“Rain”)'."""
        return f"column {self.letter} (“{excerpt(self.header)}”)" if self.header else f"column {self.letter}"

    @property
    def is_empty(self) -> bool:
        return not (self.is_numeric or any(self.texts))


@dataclass(frozen=True)
class StateTable:
    """A table with a row for each state. `rows` has their numbers in the sheet, which `place` names."""

    place: str
    rows: tuple[int, ...]
    columns: tuple[Column, ...]
    notes: tuple[str, ...]

    def cell(self, state: int, column: Column) -> str:
        """A cell's place, for a message."""
        return f"{self.place}, row {self.rows[state]}, {column.title}"


def sheets_in(file: File) -> tuple[list[Sheet], list[str]]:
    """The file's sheets that hold anything, the longest first and the hidden ones last, and the notes on reading them."""
    notes: list[str] = []
    sheets = read_sheets(file, notes)
    if sheets and sheets[0].delimiter:
        sheets = typed_with_spaces(file) or sheets
    sheets = [sheet for sheet in sheets if sheet.width]
    if not sheets:
        raise ModelError(f"{file.name} has no filled cell. Choose another file.")
    return sorted(sheets, key=lambda sheet: (sheet.is_hidden, -len(sheet.rows))), notes


def read_table(sheet: Sheet, earlier_notes: Sequence[str] = ()) -> StateTable:
    """The table in the sheet. Raises ModelError if there is none, or if it has more rows than a driver may have states."""
    notes = list(earlier_notes)
    layout = find_layout(sheet, notes)
    if len(layout.body) > limits.CONDITIONS:
        raise ModelError(
            f"{sheet.place()} has {len(layout.body):,} rows, and a driver can have {limits.CONDITIONS:,} states. "
            "Keep a shorter stretch, or merge similar rows and give each its share."
        )
    used = range(max(len(sheet.rows[row]) for row in (*layout.headers, *layout.body)))
    cells = [[sheet.cell(row, column) for row in layout.body] for column in used]
    numeric = [column for column in used if _is_numeric(cells[column])]
    mark = decimal_mark((cell for column in numeric for cell in cells[column]), sheet.delimiter, notes)

    columns = []
    for at in used:
        progress.report(at / len(used), "Reading the table")
        column = _read_column(sheet, layout, at, mark, is_numeric=at in numeric)
        if column.header or not column.is_empty:
            columns.append(column)
    return StateTable(sheet.place(), tuple(row + 1 for row in layout.body), tuple(columns), tuple(notes))


def _is_numeric(cells: Sequence[Cell]) -> bool:
    """Whether at least half of the filled cells hold numbers."""
    filled = [cell for cell in cells if cell is not None]
    sample = filled[:: max(len(filled) // _CELLS_SAMPLED, 1)]
    return bool(sample) and sum(map(holds_number, sample)) >= len(sample) / 2


def _read_column(sheet: Sheet, layout: Layout, at: int, mark: Mark, is_numeric: bool) -> Column:
    header = one_line(" ".join(sheet.label(row, at) for row in layout.headers))
    texts = _names(sheet, layout.body, at)
    named = Column(column_letters(at), header, texts, is_numeric)
    is_in_percent = any(map(_PERCENT_SIGN.search, texts))

    figures = []
    faults: list[str] = []
    for row in layout.body:
        try:
            figures.append(_figure(sheet.cell(row, at), mark, is_in_percent))
        except ValueError as error:
            faults.append(f"{sheet.place(row)}, {named.title}: {error}")
    if len(faults) > _MOST_FAULTS:
        rest = len(faults) - _MOST_FAULTS
        faults[_MOST_FAULTS:] = [f"{sheet.place()}, {named.title}: {rest:,} more of its cells need mending."]
    usable = () if faults else tuple(figures)
    return Column(named.letter, header, texts, is_numeric, usable, tuple(faults), is_in_percent)


def _names(sheet: Sheet, rows: Sequence[int], at: int) -> tuple[str, ...]:
    """The cells as names. A date is spelled out, with its time of day if any in the column has one."""
    cells = [sheet.cell(row, at) for row in rows]
    has_times = any(isinstance(cell, Unusable) and cell.time not in (None, datetime.time()) for cell in cells)
    names = []
    for row, cell in zip(rows, cells, strict=True):
        if isinstance(cell, Unusable):
            day = cell.date.isoformat() if cell.date else ""
            time = cell.time.isoformat("minutes") if cell.time and has_times else ""
            names.append(f"{day} {time}".strip())
        else:
            names.append(one_line(sheet.label(row, at)))
    return tuple(names)


def _figure(cell: Cell, mark: Mark, is_in_percent: bool) -> float:
    """The cell's number, without any percent sign. Raises ValueError with what is wrong, and the cure."""
    if cell is None:
        raise ValueError("it is empty. Enter a number, or delete the row.")
    if isinstance(cell, Unusable):
        raise ValueError(f"it {cell.reason}")
    figure = cell if isinstance(cell, float) else _figure_in_text(cell, mark)
    has_sign = isinstance(cell, str) and _PERCENT_SIGN.search(cell)
    if is_in_percent and figure and not has_sign:
        raise ValueError("it has no % sign, as other cells of the column do. Write them all in one way.")
    if not abs(figure) <= limits.MAGNITUDE:
        raise ValueError(f"it is larger than {limits.MAGNITUDE:g}. Enter the true figure, or delete the row.")
    return figure


def _figure_in_text(text: str, mark: Mark) -> float:
    if is_dash(text):
        raise ValueError(
            "a dash could mean nothing, no change or no record. Enter a number, or delete the row."
        )
    try:
        return read_number(_PERCENT_SIGN.sub("", text), mark)
    except Ambiguous:
        raise
    except ValueError:
        raise ValueError(f"'{excerpt(text)}' is not a number. Enter one, or delete the row.") from None
