"""The figures of a table: its block, and the lines beside and below it."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Side
from lsd.importers.tables.cells import decimal_mark_of, read_numbers, unreadable_error
from lsd.importers.tables.ledger import Ledger, Line, Terms
from lsd.importers.tables.ranges import parse_area, range_of
from lsd.importers.tables.reading import Reading
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError


class Figures:
    """`matrix[supplier, consumer]`, the `uses` that follow each supplier and the `inputs` that follow each consumer."""

    def __init__(self, block: Block, reading: Reading, notes: list[str]) -> None:
        self.block, self.sheet = block, block.sheet
        sides = [(block.row_side, block.rows), (block.column_side, block.columns)]
        (self._supplying, self._suppliers), (self._consuming, self._consumers) = sides[
            :: -1 if reading.transpose else 1
        ]
        self.mark = reading.decimal or decimal_mark_of(
            self.sheet, block.row_side.lines, block.column_side.lines, notes
        )
        size = len(block.rows)
        cells = (self.position(i, j) for i in range(size) for j in range(size))
        self.numbers = read_numbers(self.sheet, cells, self.mark)
        if self.numbers.unreadable:
            raise unreadable_error(self.sheet, self.numbers.unreadable, self.mark)
        self.matrix = self.numbers.values.reshape(size, size)
        beside = self._lines(self._consuming, self._consumers, self._suppliers)
        below = self._lines(self._supplying, self._suppliers, self._consumers)
        self.beside, self.lines = beside, [*beside, *below]
        step = _last_digit(self.matrix)
        self.uses = Ledger(self.matrix.sum(axis=1), beside, step, imports_count=-1)
        self.inputs = Ledger(self.matrix.sum(axis=0), below, step, imports_count=1)

    def position(self, supplier: int, consumer: int) -> Position:
        return self._supplying.position(self._suppliers[supplier], self._consumers[consumer])

    def _lines(self, side: Side, own: Sequence[int], across: Sequence[int]) -> list[Line]:
        """The other lines of a side, without the subtotals of some sectors."""
        others = sorted(set(side.lines) - set(own))
        inside = range(min(own), max(own))
        return [
            self._line(side, at, across)
            for at in others
            if not (at in inside and words.is_total(side.labels(at)))
        ]

    def _line(self, side: Side, index: int, across: Sequence[int]) -> Line:
        cells = [side.position(index, at) for at in across]
        return Line(side, index, cells, read_numbers(self.sheet, cells, self.mark))

    def require_known(self, lines: Iterable[Line]) -> None:
        """Raises ModelError for cells such as n/a in the block or these lines, where no total proves them zero."""
        parts = [self.numbers, *(line.numbers for line in lines)]
        if withheld := [cell for part in parts for cell in part.withheld]:
            raise unreadable_error(self.sheet, withheld, self.mark)

    def terms_in(self, text: str) -> Terms:
        """The lines in ranges such as 'I2:L7,-M2:M7'. They may lie below the block too, as imports can."""
        terms: Terms = {}
        known = {(line.side, line.index): line for line in self.lines}
        for part in re.split("[,;]", text.replace("−", "-").replace(" ", "")):
            area = parse_area(part.lstrip("+-"), self.sheet)
            side, across, chosen = self._along(area, part)
            for index in chosen:
                line = known.setdefault((side, index), self._line(side, index, across))
                if line in terms:
                    raise ModelError(f"{self.sheet.place()}: the areas of {text} overlap. Correct the range.")
                if line.numbers.unreadable:
                    raise unreadable_error(self.sheet, line.numbers.unreadable, self.mark)
                terms[line] = -1 if part.startswith("-") else 1
        return terms

    def _along(self, area: tuple[range, range], text: str) -> tuple[Side, Sequence[int], range]:
        block = self.block
        rows, columns = area
        if all(row in rows for row in block.rows) and not any(column in columns for column in block.columns):
            return block.column_side, block.rows, columns
        if all(column in columns for column in block.columns) and not any(row in rows for row in block.rows):
            return block.row_side, block.columns, rows
        raise ModelError(
            f"{self.sheet.place()}: the final demand {text} must run along all of the block {block.range}, and not "
            "overlap it. Correct the range."
        )


def ranges_of(terms: Terms) -> str:
    """The text that `Figures.terms_in` reads as these terms."""
    parts = []
    ordered = sorted(terms, key=lambda line: (-terms[line], line.side.is_rows, line.index))
    # Neighbours keep the same distance between their place in the list and their place on the sheet.
    places = {line: (terms[line], line.side, line.index - at) for at, line in enumerate(ordered)}
    for (sign, *_), run in groupby(ordered, places.__getitem__):
        rows, columns = zip(*(cell for line in run for cell in line.cells), strict=True)
        parts.append(f"{'-' if sign < 0 else ''}{range_of(rows, columns)}")
    return ",".join(parts)


def _last_digit(values: Floats) -> float:
    """The unit that the figures were rounded to, or 0 if they show no sign of it."""
    for places in range(7):
        if np.abs(values - values.round(places)).max() <= 1e-9 * 10.0**-places:
            return 10.0**-places
    return 0.0
