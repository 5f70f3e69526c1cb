"""Says where a table stands on its sheet: its two sides, and the square block of sectors within them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from lsd.files.sheets import Cell, Sheet, column_letters
from lsd.files.sheets.grid import Position
from lsd.importers.tables.keys import Labels, has_letters
from lsd.importers.tables.ranges import range_of
from lsd.importers.tables.reading import Refusal
from lsd.importers.tables.words import is_non_sector
from lsd.support.formatting import shortened

_TITLE_LENGTH = 60


@dataclass(frozen=True, eq=False)
class Side:
    """A table's rows, or its columns.

    For the rows, `lines` are the rows that hold figures, and `levels` are the columns of labels to their left.
    For the columns, `lines` are the columns that hold figures, and `levels` are the rows of labels above them.
    """

    sheet: Sheet
    is_rows: bool
    lines: tuple[int, ...]
    levels: tuple[int, ...]

    @property
    def noun(self) -> str:
        return "row" if self.is_rows else "column"

    def with_lines(self, lines: Iterable[int]) -> "Side":
        return replace(self, lines=tuple(lines))

    def position(self, line: int, crossing: int) -> Position:
        """Where one of this side's lines meets a line that runs the other way."""
        return (line, crossing) if self.is_rows else (crossing, line)

    def cell(self, line: int, crossing: int) -> Cell:
        return self.sheet.cell(*self.position(line, crossing))

    def labels(self, line: int) -> Labels:
        """The line's label on each level. A heading over all the sectors counts as blank."""
        return tuple("" if text in self._banners else text for text in self._texts(line))

    def title(self, line: int) -> str:
        """What to call the line in a sentence: its name in quotes, or else its code, or else where it is."""
        texts = [text for text in self.labels(line) if has_letters(text)]
        names = [text for text in texts if not _looks_like_code(text)] or texts
        if names:
            return f"'{shortened(names[-1], _TITLE_LENGTH)}'"
        return f"row {line + 1}" if self.is_rows else f"column {column_letters(line)}"

    def _texts(self, line: int) -> Labels:
        return tuple(self.sheet.label(*self.position(line, level)) for level in self.levels)

    @cached_property
    def _banners(self) -> set[str]:
        """Headings over all the sectors, such as 'Intermediate use', which say nothing about any one of them.

        One stands on an outer level of the first line, and the second line repeats it or leaves it blank.
        """
        if len(self.lines) < 2:
            return set()
        first_line = self._texts(self.lines[0])[:-1]
        second_line = self._texts(self.lines[1])[:-1]
        return {
            first
            for first, second in zip(first_line, second_line, strict=True)
            if second in (first, "") and is_non_sector([first])
        }


class Frame(NamedTuple):
    """One whole table: its sectors, and the final demand, value added and totals around them."""

    row_side: Side
    column_side: Side

    def with_lines(self, rows: Iterable[int], columns: Iterable[int]) -> "Frame":
        return Frame(self.row_side.with_lines(rows), self.column_side.with_lines(columns))


@dataclass(frozen=True, eq=False)
class Block:
    """A table's sectors. Sector k has the row `rows[k]` and the column `columns[k]`, wherever that stands."""

    row_side: Side
    column_side: Side
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # Why the block can be shown but not read, if that is so.
    doubt: Refusal | None = None
    # Whether the user's range leaves out some of the table's sectors.
    is_part: bool = False
    # Whether no label matched, so that rows and columns were paired in their order.
    by_position: bool = False

    @property
    def sheet(self) -> Sheet:
        return self.row_side.sheet

    @property
    def range(self) -> str:
        return range_of(self.rows, self.columns)

    @property
    def place(self) -> str:
        """The file, the sheet and the range, as a message begins."""
        return f"{self.sheet.place()}, cells {self.range}"


def _looks_like_code(text: str) -> bool:
    return bool(re.search(r"[\d_]", text)) or text.isupper()
