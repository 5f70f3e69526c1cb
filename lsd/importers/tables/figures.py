"""Reads the figures of a table: its block, and the lines beside and below it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Side
from lsd.importers.tables.cells import decimal_mark_of, read_numbers, unreadable_error
from lsd.importers.tables.ledger import NOISE, Ledger, Line, Terms
from lsd.importers.tables.ranges import parse_area, range_of
from lsd.importers.tables.reading import Reading
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError

# Figures with more decimal places than this are taken as not rounded at all.
_MOST_PLACES = 6


class _Axis(NamedTuple):
    """A side of the table, and the line that each sector has on it."""

    side: Side
    sectors: Sequence[int]


class Figures:
    """A table's numbers, turned so that rows supply columns.

    `matrix[supplier, consumer]` is the block. `uses` holds the lines beside it, such as final demand, which have
    a figure for each supplier. `inputs` holds the lines below it, such as value added, which have one for each
    consumer. `lines_beside` and `lines` also have the empty and unreadable lines, which those two leave out.

    Raises ModelError if a cell of the block cannot be read.
    """

    def __init__(self, block: Block, reading: Reading, notes: list[str]) -> None:
        self.block = block
        self.sheet = block.sheet
        rows = _Axis(block.row_side, block.rows)
        columns = _Axis(block.column_side, block.columns)
        self._suppliers = columns if reading.transpose else rows
        self._consumers = rows if reading.transpose else columns
        self.mark = reading.decimal or decimal_mark_of(
            self.sheet, block.row_side.lines, block.column_side.lines, notes
        )

        size = len(block.rows)
        cells = (self.position(supplier, consumer) for supplier in range(size) for consumer in range(size))
        self.block_numbers = read_numbers(self.sheet, cells, self.mark)
        self.require_readable(self.block_numbers.unreadable)
        self.matrix = self.block_numbers.values.reshape(size, size)
        self.last_digit = _last_digit(self.matrix)

        self.lines_beside = self._other_lines(self._consumers, crossing=self._suppliers)
        lines_below = self._other_lines(self._suppliers, crossing=self._consumers)
        self.lines = self.lines_beside + lines_below
        self.uses = Ledger(self.matrix.sum(axis=1), self.lines_beside, self.last_digit, imports_sign=-1)
        self.inputs = Ledger(self.matrix.sum(axis=0), lines_below, self.last_digit, imports_sign=1)

    def position(self, supplier: int, consumer: int) -> Position:
        """Where `matrix[supplier, consumer]` stands on the sheet."""
        side, supplier_lines = self._suppliers
        return side.position(supplier_lines[supplier], self._consumers.sectors[consumer])

    def require_readable(self, bad_cells: Sequence[Position]) -> None:
        """Raises the ModelError that says what is wrong with these cells, if there are any."""
        if bad_cells:
            raise unreadable_error(self.sheet, bad_cells, self.mark)

    def require_none_withheld(self, lines: Iterable[Line]) -> None:
        """Raises ModelError for cells such as n/a in the block or these lines. It is for when no total proves them 0."""
        withheld = self.block_numbers.withheld + [cell for line in lines for cell in line.numbers.withheld]
        self.require_readable(withheld)

    def terms_in(self, text: str) -> Terms:
        """The lines in ranges such as 'I2:L7,-M2:M7'. They may lie below the block too, as imports can."""
        terms: Terms = {}
        # Lines are compared by identity, so one that has been read already must not be read again.
        known = {(line.side, line.index): line for line in self.lines}
        for signed_range in re.split("[,;]", text.replace("−", "-").replace(" ", "")):
            for read in self._lines_in(signed_range):
                line = known.setdefault((read.side, read.index), read)
                if line in terms:
                    raise ModelError(f"{self.sheet.place()}: the areas of {text} overlap. Correct the range.")
                self.require_readable(line.numbers.unreadable)
                terms[line] = -1 if signed_range.startswith("-") else 1
        return terms

    def _lines_in(self, signed_range: str) -> Iterable[Line]:
        """The columns beside the block, or the rows below it, that one range holds."""
        block = self.block
        rows, columns = parse_area(signed_range.lstrip("+-"), self.sheet)
        sector_rows_in_range = [row in rows for row in block.rows]
        sector_columns_in_range = [column in columns for column in block.columns]
        if all(sector_rows_in_range) and not any(sector_columns_in_range):
            return (self._line(block.column_side, column, block.rows) for column in columns)
        if all(sector_columns_in_range) and not any(sector_rows_in_range):
            return (self._line(block.row_side, row, block.columns) for row in rows)
        raise ModelError(
            f"{self.sheet.place()}: the final demand {signed_range} must run along all of the block {block.range}, "
            "and not overlap it. Correct the range."
        )

    def _other_lines(self, axis: _Axis, crossing: _Axis) -> list[Line]:
        """The lines of a side that are no sectors, without the subtotals that stand among the sectors."""
        side, sectors = axis
        among_sectors = range(min(sectors), max(sectors))
        lines = []
        for index in sorted(set(side.lines) - set(sectors)):
            is_subtotal = index in among_sectors and words.is_total(side.labels(index))
            if not is_subtotal:
                lines.append(self._line(side, index, crossing.sectors))
        return lines

    def _line(self, side: Side, index: int, crossing_sectors: Sequence[int]) -> Line:
        cells = [side.position(index, sector) for sector in crossing_sectors]
        return Line(side, index, cells, read_numbers(self.sheet, cells, self.mark))


def ranges_of(terms: Terms) -> str:
    """The text that `Figures.terms_in` reads as these terms. Neighbours with the same sign share one range."""

    def continues(run: list[Line], line: Line) -> bool:
        last = run[-1]
        return terms[line] == terms[last] and line.side is last.side and line.index == last.index + 1

    runs: list[list[Line]] = []
    for line in sorted(terms, key=lambda line: (-terms[line], line.side.is_rows, line.index)):
        if runs and continues(runs[-1], line):
            runs[-1].append(line)
        else:
            runs.append([line])

    ranges = []
    for run in runs:
        rows, columns = zip(*(cell for line in run for cell in line.cells), strict=True)
        minus = "-" if terms[run[0]] < 0 else ""
        ranges.append(minus + range_of(rows, columns))
    return ",".join(ranges)


def _last_digit(values: Floats) -> float:
    """The unit that the figures were rounded to, such as 1 or 0.01, or 0 if they show no sign of rounding."""
    for places in range(_MOST_PLACES + 1):
        unit = 10.0**-places
        if np.abs(values - values.round(places)).max() <= NOISE * unit:
            return unit
    return 0.0
