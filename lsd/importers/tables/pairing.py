"""Decides which of a table's lines are sectors, each a row with its column, and says what was left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise, takewhile

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Side
from lsd.importers.tables.cells import decimal_mark_of, is_figure, read_numbers
from lsd.importers.tables.frames import Frame
from lsd.importers.tables.keys import Labels
from lsd.importers.tables.matching import match
from lsd.importers.tables.ranges import range_of
from lsd.importers.tables.reading import Cure, Refusal
from lsd.support.arrays import Floats
from lsd.support.formatting import label_key, listing
from lsd.support.numerals import Mark

_MOST_COMPARED = 60


@dataclass
class Pairing:
    """Rows paired with columns: by their labels at first, and then by what else speaks for it."""

    row_side: Side
    column_side: Side
    guessed: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sums: set[tuple[int, int]] = field(default_factory=set)

    def __post_init__(self) -> None:
        found = match(*(list(map(side.labels, side.lines)) for side in (self.row_side, self.column_side)))
        self.pairs = {
            self.row_side.lines[row]: self.column_side.lines[column] for row, column in found.pairs.items()
        }
        self.numbered = found.numbered

    def range(self) -> str:
        return range_of(list(self.pairs), list(self.pairs.values()))

    def free(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that are neither a sector nor a sum of sectors."""
        rows, columns = ({pair[side] for pair in (*self.pairs.items(), *self.sums)} for side in (0, 1))
        return [r for r in self.row_side.lines if r not in rows], [
            c for c in self.column_side.lines if c not in columns
        ]

    def guess(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        self.pairs.update(zip(rows, columns, strict=True))
        self.guessed += rows

    def drop_accounts(self) -> None:
        """After the last sector, totals, output and imports can be both a row and a column."""
        while len(self.pairs) > 1:
            row = max(self.pairs)
            labels = (self.row_side.labels(row), self.column_side.labels(self.pairs[row]))
            if not self._is_named_total(row):
                if not self._stands_apart(row, labels):
                    return
                if not words.is_output(labels[0]):
                    self.notes.append(
                        f"{self.row_side.title(row)} is a row and a column, but not taken for a sector."
                    )
            del self.pairs[row]

    def _stands_apart(self, row: int, labels: tuple[Labels, Labels]) -> bool:
        """Whether other lines part the last pair from the sectors. A sector may well be called Production."""
        earlier = {at: column for at, column in self.pairs.items() if at != row}
        last, ends, free = (row, self.pairs[row]), (max(earlier), max(earlier.values())), self.free()
        gap = min(sum(ends[side] < at < last[side] for at in free[side]) for side in (0, 1))
        if all(words.is_account(each, by_code=gap > 0) for each in labels):
            follows_others = any(at < last[side] for side in (0, 1) for at in free[side])
            return follows_others or words.is_total(self.row_side.labels(ends[0]))
        if gap == 0 or len(earlier) < 2:
            return False
        matrix = self._matrix([*earlier, row], list(earlier.values()))
        is_largest = matrix[-1] >= matrix[:-1].max(axis=0)  # As only a total is, in nearly every column.
        return gap > 1 or bool(is_largest.mean() >= 0.75)

    def pair_alike(self) -> None:
        """Pairs names that are cut short or spelled a little differently."""
        rows, columns = (
            {
                line: side.labels(line)
                for line in lines[:_MOST_COMPARED]
                if not words.is_non_sector(side.labels(line))
            }
            for side, lines in zip((self.row_side, self.column_side), self.free(), strict=True)
        )
        alike = [
            (row, column)
            for row in rows
            for column in columns
            if any(_alike(first, second) for first in rows[row] for second in columns[column])
        ]
        for row, column in alike:
            if sum(row == other_row or column == other_column for other_row, other_column in alike) == 1:
                self.guess([row], [column])

    def fill_gaps(self) -> None:
        """Where rows and columns keep one order, as many of each between two sectors are sectors too."""
        ordered = [(-1, -1), *sorted(self.pairs.items())]
        if all(first[1] < second[1] for first, second in pairwise(ordered)):
            free = self._free_unless_accounts()
            for start, end in pairwise(ordered):
                rows, columns = ([at for at in free[side] if start[side] < at < end[side]] for side in (0, 1))
                if len(rows) == len(columns):
                    self.guess(rows, columns)

    def pair_last(self) -> None:
        """In any order, one row and one column that are left among the sectors belong together."""
        inside = self._inside()
        rows, columns = (
            [*lines, *following] for lines, following in zip(inside, self._following(), strict=True)
        )
        if any(inside) and len(rows) == len(columns) == 1:
            self.guess(rows, columns)

    def extend(self) -> None:
        """The lines that follow both ways are sectors if they are as many, and trade with themselves.

        Value added and final demand follow too, but where they cross the table is empty.
        """
        rows, columns = self._following()
        if 0 < len(rows) == len(columns) <= len(self.pairs):
            is_all = (rows, columns) == self._trailing()
            sheet = self.row_side.sheet
            is_filled = all(
                sheet.cell(row, column) is not None for row in rows for column in self.column_side.lines
            )
            if (is_all and is_filled) or self._matrix(rows, columns).diagonal().all():
                self.guess(rows, columns)

    def drop_totals(self) -> None:
        """A sector that is the sum of its neighbours, both as a row and as a column, would count them twice."""
        rows = sorted(self.pairs)
        matrix = self._matrix(rows, [self.pairs[row] for row in rows])
        kept, dropped = list(range(len(rows))), []
        for at, row in enumerate(rows):
            place = kept.index(at)
            runs = (kept[:place][::-1], kept[place + 1 :])
            if len(kept) > 1 and (self._is_named_total(row) or any(_sums(matrix, at, run) for run in runs)):
                kept.remove(at)
                dropped.append(self.row_side.title(row))
                self.sums.add((row, self.pairs.pop(row)))
        if dropped:
            self.notes.append(f"Left out as sums of other sectors: {listing(dropped)}.")

    def _is_named_total(self, row: int) -> bool:
        """Whether a pair is called a total and is as large as one. A sector may be called 'Total energy'."""
        labels = (self.row_side.labels(row), self.column_side.labels(self.pairs[row]))
        if not all(words.is_total(each, by_code=False) for each in labels):
            return False
        rows = sorted(self.pairs)
        at = rows.index(row)
        neighbours = rows[max(at - 1, 0) : at] + rows[at + 1 : at + 2]
        own, *others = self._matrix([row, *neighbours], [self.pairs[other] for other in rows if other != row])
        return not own.any() or any(np.mean(own >= other) >= 0.75 for other in others)

    def holds_figures(self) -> bool:
        cells = [self.row_side.sheet.cell(r, c) for r in list(self.pairs)[:30] for c in self.pairs.values()]
        return sum(map(is_figure, cells)) >= max(0.6 * sum(cell is not None for cell in cells), 1)

    def block(self, frame: Frame) -> Block:
        rows = sorted(self.pairs)
        guesses = [
            f"{self.column_side.title(self.pairs[row])} = {self.row_side.title(row)}"
            for row in self.guessed
            if row in self.pairs and self._is_labelled_otherwise(row)
        ]
        warnings = (
            [f"some columns are labelled otherwise than their rows. Taken as the same: {listing(guesses)}."]
            if guesses
            else []
        )
        down, across = (
            replace(side, lines=tuple(sorted({*side.lines, *inner.lines} - {pair[at] for pair in self.sums})))
            for at, (side, inner) in enumerate(zip(frame, (self.row_side, self.column_side), strict=True))
        )
        return Block(
            down,
            across,
            tuple(rows),
            tuple(map(self.pairs.__getitem__, rows)),
            tuple(self.notes),
            tuple(warnings),
        )

    def _is_labelled_otherwise(self, row: int) -> bool:
        beside, above = self.row_side.labels(row), self.column_side.labels(self.pairs[row])
        return any(beside) and any(above) and beside != above

    def accounted_for(self, frame: Frame) -> Block:
        """The block, refused if rows and columns inside it found no partner, or with a warning if only one did."""
        block, inside, following = self.block(frame), self._inside(), self._following()
        # Value added buys nothing from final demand, so lines that trade where they cross are more sectors.
        if min(map(len, following)) > 1 and self._matrix(*following).any(axis=1).all():
            cure = Cure("leave them out", {"range": block.range})
            return replace(block, doubt=self._unmatched(following, cure))
        if all(inside):
            whole = range_of([*block.rows, *inside[0]], [*block.columns, *inside[1]])
            return replace(
                block, doubt=self._unmatched(inside, Cure("pair them in their order", {"range": whole}))
            )
        warnings = [
            f"no {other.noun} matches {titles}. What is not both a row and a column is left out of the sectors."
            for other, titles in zip(frame[::-1], self._titles(inside), strict=True)
            if titles
        ]
        return replace(block, warnings=(*block.warnings, *warnings))

    def _titles(self, lines: tuple[list[int], list[int]]) -> tuple[str, str]:
        return listing(list(map(self.row_side.title, lines[0])), 4), listing(
            list(map(self.column_side.title, lines[1])), 4
        )

    def _unmatched(self, lines: tuple[list[int], list[int]], cure: Cure) -> Refusal:
        rows, columns = self._titles(lines)
        return Refusal(
            f"{self.row_side.sheet.place()}: no column matches {rows}, and no row matches {columns}. Give each sector "
            "the same name or code both ways. If the rows are products and the columns industries, import the "
            "agency's symmetric table instead.",
            [cure],
        )

    def _free_unless_accounts(self) -> tuple[list[int], list[int]]:
        rows, columns = (
            [line for line in lines if not words.is_account(side.labels(line))]
            for side, lines in zip((self.row_side, self.column_side), self.free(), strict=True)
        )
        return rows, columns

    def _inside(self) -> tuple[list[int], list[int]]:
        """The lines without a partner that stand before the last sector."""
        rows, columns = self._free_unless_accounts()
        last_row, last_column = max(self.pairs), max(self.pairs.values())
        return [row for row in rows if row < last_row], [column for column in columns if column < last_column]

    def _following(self) -> tuple[list[int], list[int]]:
        """The lines after the last sector, as far as they sound like more sectors."""

        def unknown(side: Side, lines: list[int]) -> list[int]:
            return list(
                takewhile(lambda line: not words.is_non_sector(side.labels(line), by_code=True), lines)
            )

        rows, columns = self._trailing()
        return unknown(self.row_side, rows), unknown(self.column_side, columns)

    def _trailing(self) -> tuple[list[int], list[int]]:
        rows, columns = self.free()
        last_row, last_column = max(self.pairs), max(self.pairs.values())
        return [row for row in rows if row > last_row], [column for column in columns if column > last_column]

    def _matrix(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        cells = ((row, column) for row in rows for column in columns)
        return read_numbers(self.row_side.sheet, cells, self._mark).values.reshape(len(rows), len(columns))

    @cached_property
    def _mark(self) -> Mark:
        """Either mark shows which lines are sums, so an unknown one does not matter yet."""
        mark = decimal_mark_of(self.row_side.sheet, self.row_side.lines, self.column_side.lines, [])
        return "." if mark == "unknown" else mark


def _alike(first: str, second: str) -> bool:
    short, long = sorted(map(label_key, (first, second)), key=len)
    if len(short) < 3 or re.findall(r"\d+", short) != re.findall(r"\d+", long) or short.isdecimal():
        return False
    likeness = SequenceMatcher(None, short, long)
    return long.startswith(short) or (likeness.quick_ratio() > 0.8 and likeness.ratio() > 0.8)


def _sums(matrix: Floats, at: int, neighbours: Sequence[int]) -> bool:
    """Whether line `at` is the sum of the nearest two or more of `neighbours`, across and down.

    The cell where it crosses itself is often left empty, and does not count.
    """
    others = np.arange(len(matrix)) != at
    largest = int(np.argmax(matrix[at] * others))
    if len(neighbours) < 2 or largest == at or matrix[at, largest] <= 0:
        return False
    # One cell rules out nearly every run.
    near = np.abs(np.cumsum(matrix[neighbours, largest]) / matrix[at, largest] - 1) <= 0.005

    def adds_up(lines: Floats, parts: Sequence[int]) -> bool:
        total, terms = lines[at, others], lines[parts][:, others]
        is_equal = np.abs(terms.sum(axis=0) - total).sum() <= 0.005 * np.abs(total).sum()
        return bool(is_equal and np.count_nonzero(terms.any(axis=1)) > 1)

    counts = (np.flatnonzero(near[1:]) + 2).tolist()
    runs = (neighbours[:count] for count in {*counts[:5], *counts[-2:]})
    return any(adds_up(matrix, parts) and adds_up(matrix.T, parts) for parts in runs)
