"""Decides which of a table's lines are sectors, each a row with its column."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Frame, Side
from lsd.importers.tables.cells import decimal_mark_of, is_figure, read_numbers
from lsd.importers.tables.keys import Labels
from lsd.importers.tables.matching import are_alike, match
from lsd.importers.tables.subtotals import is_sum_of_neighbours
from lsd.support.arrays import Floats
from lsd.support.formatting import listing
from lsd.support.numerals import Mark

# Spellings are compared each with each, which is slow, so only for the first lines that have no partner.
_MOST_COMPARED = 60
# A total is at least as large as its parts in this share of the columns. Negative cells spoil the others.
_NEARLY_EVERYWHERE = 0.75
# A block is one of figures if they are this share of the filled cells in its first rows.
_SHARE_OF_FIGURES = 0.6
_ROWS_JUDGED = 30


class Lines(NamedTuple):
    """Some rows and some columns of the sheet."""

    rows: list[int]
    columns: list[int]


class Pairing:
    """Rows paired with columns. `pairs` leads from each sector's row on the sheet to its column.

    It starts with the lines whose labels match. The methods named `pair_…` and `drop_…` then add the sectors
    that the labels missed, and take out the pairs that are no sectors.
    """

    def __init__(self, frame: Frame) -> None:
        self.row_side, self.column_side = frame
        self.sheet = self.row_side.sheet
        rows = self.row_side.lines
        columns = self.column_side.lines
        matching = match(
            [self.row_side.labels(row) for row in rows],
            [self.column_side.labels(column) for column in columns],
        )
        self.pairs = {rows[row]: columns[column] for row, column in matching.pairs.items()}
        self.doubtful_serials = matching.doubtful_serials
        self._guessed_rows: list[int] = []
        self._subtotals: dict[int, int] = {}
        self._notes: list[str] = []

    # Adding sectors

    def pair_in_order(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        """Takes the first of these rows and the first of these columns for one sector, and so on."""
        self.pairs.update(zip(rows, columns, strict=True))
        self._guessed_rows += rows

    def pair_alike(self) -> None:
        """Pairs names that are cut short or spelled a little differently, unless either is like a third."""
        free = self.free()
        row_labels = _labels_of_possible_sectors(self.row_side, free.rows[:_MOST_COMPARED])
        column_labels = _labels_of_possible_sectors(self.column_side, free.columns[:_MOST_COMPARED])
        alike = [
            (row, column)
            for row in row_labels
            for column in column_labels
            if _any_alike(row_labels[row], column_labels[column])
        ]
        for row, column in alike:
            claims = sum(row == other_row or column == other_column for other_row, other_column in alike)
            if claims == 1:
                self.pair_in_order([row], [column])

    def pair_gaps(self) -> None:
        """If rows and columns keep one order, pairs the lines between two sectors where there are as many of each."""
        before_the_sheet = (-1, -1)
        sectors = [before_the_sheet, *sorted(self.pairs.items())]
        if not all(earlier < later for (_, earlier), (_, later) in pairwise(sectors)):
            return
        free = self._free_unless_accounts()
        for (top, left), (bottom, right) in pairwise(sectors):
            rows = [row for row in free.rows if top < row < bottom]
            columns = [column for column in free.columns if left < column < right]
            if len(rows) == len(columns):
                self.pair_in_order(rows, columns)

    def pair_leftover(self) -> None:
        """Pairs the only row and the only column that are left, if either stands among the sectors."""
        inside = self.free_inside()
        following = self.possible_sectors_after()
        rows = inside.rows + following.rows
        columns = inside.columns + following.columns
        if (inside.rows or inside.columns) and len(rows) == len(columns) == 1:
            self.pair_in_order(rows, columns)

    def pair_following(self) -> None:
        """Pairs the rows and columns after the last sector, if there are as many of each and they cross in figures.

        Value added and final demand follow too, but where they cross the table is empty.
        """
        following = self.possible_sectors_after()
        rows, columns = following
        if not 0 < len(rows) == len(columns) <= len(self.pairs):
            return
        end_the_table = following == self._free_after()
        cells = (self.sheet.cell(row, column) for row in rows for column in self.column_side.lines)
        are_filled = all(cell is not None for cell in cells)
        if (end_the_table and are_filled) or self.matrix(rows, columns).diagonal().all():
            self.pair_in_order(rows, columns)

    # Taking out what is no sector

    def drop_accounts(self) -> None:
        """Takes totals, output and imports off the end. They can be a row and a column with the same label."""
        while len(self.pairs) > 1:
            row = max(self.pairs)
            if not self._is_named_total(row):
                if not (self._stands_apart(row) or self._is_value_added_and_demand(row)):
                    return
                if not words.is_output(self.row_side.labels(row)):
                    title = self.row_side.title(row)
                    self._notes.append(f"{title} is a row and a column, but not taken for a sector.")
            del self.pairs[row]

    def drop_subtotals(self) -> None:
        """Takes out each pair that is the sum of its neighbours, since it would count them twice."""
        rows = sorted(self.pairs)
        matrix = self.matrix(rows, [self.pairs[row] for row in rows])
        kept = list(range(len(rows)))
        dropped = []
        for sector, row in enumerate(rows):
            if len(kept) == 1:
                break
            place = kept.index(sector)
            upward = kept[:place][::-1]
            downward = kept[place + 1 :]
            if (
                self._is_named_total(row)
                or is_sum_of_neighbours(matrix, sector, upward)
                or is_sum_of_neighbours(matrix, sector, downward)
            ):
                kept.remove(sector)
                dropped.append(self.row_side.title(row))
                self._subtotals[row] = self.pairs.pop(row)
        if dropped:
            self._notes.append(f"Left out as sums of other sectors: {listing(dropped)}.")

    def _is_named_total(self, row: int) -> bool:
        """Whether a pair is called a total and is as large as one. A sector may be called 'Total energy'."""
        if not all(words.is_total(labels, by_code=False) for labels in self._labels_both_ways(row)):
            return False
        rows = sorted(self.pairs)
        place = rows.index(row)
        neighbours = rows[max(place - 1, 0) : place] + rows[place + 1 : place + 2]
        other_columns = [self.pairs[other] for other in rows if other != row]
        own, *others = self.matrix([row, *neighbours], other_columns)
        return not own.any() or any(np.mean(own >= other) >= _NEARLY_EVERYWHERE for other in others)

    def _is_value_added_and_demand(self, row: int) -> bool:
        """Whether the last pair is one account that is value added as a row, and final demand as a column.

        Such a row sells to nothing but the sectors, and such a column buys from nothing else. So does a sector of office
        supplies, but that has one name both ways, and is not called a kind of spending.
        """
        column = self.pairs[row]
        is_named_twice = self.row_side.title(row) != self.column_side.title(column)
        if len(self.pairs) <= 2 or not (is_named_twice or words.is_spending(self.column_side.labels(column))):
            return False
        after = self._free_after()
        demand = _other_than_sums(self.column_side, after.columns)
        value_added = _other_than_sums(self.row_side, after.rows)
        if not demand or not value_added:
            return False
        sells_outside = self.matrix([row], [column, *demand]).any()
        buys_outside = self.matrix(value_added, [column]).any()
        sells_to_sectors = self.matrix([row], list(self.pairs.values())).any()
        buys_from_sectors = self.matrix(list(self.pairs), [column]).any()
        return bool(sells_to_sectors and buys_from_sectors and not sells_outside and not buys_outside)

    def _stands_apart(self, row: int) -> bool:
        """Whether other lines part the last pair from the sectors. A sector may well be called Production."""
        column = self.pairs[row]
        earlier = {other: self.pairs[other] for other in self.pairs if other != row}
        previous_row = max(earlier)
        previous_column = max(earlier.values())
        free = self.free()
        rows_between = sum(previous_row < other < row for other in free.rows)
        columns_between = sum(previous_column < other < column for other in free.columns)
        gap = min(rows_between, columns_between)

        if all(words.is_account(labels, by_code=gap > 0) for labels in self._labels_both_ways(row)):
            follows_free_row = any(other < row for other in free.rows)
            follows_free_column = any(other < column for other in free.columns)
            return (
                follows_free_row or follows_free_column or words.is_total(self.row_side.labels(previous_row))
            )
        if gap == 0 or len(earlier) < 2:
            return False
        matrix = self.matrix([*earlier, row], list(earlier.values()))
        is_largest = matrix[-1] >= matrix[:-1].max(axis=0)
        return gap > 1 or bool(is_largest.mean() >= _NEARLY_EVERYWHERE)

    # The lines without a partner

    def free(self) -> Lines:
        """The rows and the columns that are neither a sector nor a sum of sectors."""
        taken_rows = {*self.pairs, *self._subtotals}
        taken_columns = {*self.pairs.values(), *self._subtotals.values()}
        return Lines(
            [row for row in self.row_side.lines if row not in taken_rows],
            [column for column in self.column_side.lines if column not in taken_columns],
        )

    def free_inside(self) -> Lines:
        """The free lines that stand before the last sector, other than accounts."""
        free = self._free_unless_accounts()
        last_row, last_column = self._far_corner()
        return Lines(
            [row for row in free.rows if row < last_row],
            [column for column in free.columns if column < last_column],
        )

    def possible_sectors_after(self) -> Lines:
        """The free lines after the last sector, as far as they sound like more sectors."""

        def while_like_sectors(side: Side, lines: list[int]) -> list[int]:
            return list(
                takewhile(lambda line: not words.is_non_sector(side.labels(line), by_code=True), lines)
            )

        after = self._free_after()
        return Lines(
            while_like_sectors(self.row_side, after.rows),
            while_like_sectors(self.column_side, after.columns),
        )

    def _free_after(self) -> Lines:
        free = self.free()
        last_row, last_column = self._far_corner()
        return Lines(
            [row for row in free.rows if row > last_row],
            [column for column in free.columns if column > last_column],
        )

    def _free_unless_accounts(self) -> Lines:
        free = self.free()
        return Lines(
            [row for row in free.rows if not words.is_account(self.row_side.labels(row))],
            [column for column in free.columns if not words.is_account(self.column_side.labels(column))],
        )

    def _far_corner(self) -> tuple[int, int]:
        """The last row and the last column that belong to a sector."""
        return max(self.pairs), max(self.pairs.values())

    # The result

    def holds_figures(self) -> bool:
        """Whether the sectors cross in figures, and not in words."""
        rows = list(self.pairs)[:_ROWS_JUDGED]
        cells = [self.sheet.cell(row, column) for row in rows for column in self.pairs.values()]
        filled = sum(cell is not None for cell in cells)
        return sum(map(is_figure, cells)) >= max(_SHARE_OF_FIGURES * filled, 1)

    def block(self, frame: Frame) -> Block:
        """The sectors as a block within a table, which may have more lines than were offered for pairing."""
        all_rows = {*frame.row_side.lines, *self.row_side.lines} - set(self._subtotals)
        all_columns = {*frame.column_side.lines, *self.column_side.lines} - set(self._subtotals.values())
        row_side, column_side = frame.with_lines(sorted(all_rows), sorted(all_columns))
        rows = tuple(sorted(self.pairs))
        columns = tuple(self.pairs[row] for row in rows)
        return Block(row_side, column_side, rows, columns, tuple(self._notes), self._warnings_of_guesses())

    def _warnings_of_guesses(self) -> tuple[str, ...]:
        guesses = [
            f"{self.column_side.title(self.pairs[row])} = {self.row_side.title(row)}"
            for row in self._guessed_rows
            if row in self.pairs and self._is_labelled_otherwise(row)
        ]
        if not guesses:
            return ()
        return (
            f"some columns are labelled otherwise than their rows. Taken as the same: {listing(guesses)}.",
        )

    def _is_labelled_otherwise(self, row: int) -> bool:
        beside, above = self._labels_both_ways(row)
        return any(beside) and any(above) and beside != above

    # Reading the sheet

    def _labels_both_ways(self, row: int) -> tuple[Labels, Labels]:
        """The labels of a row, and those of the column that it is paired with."""
        return self.row_side.labels(row), self.column_side.labels(self.pairs[row])

    def matrix(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """The numbers where these lines cross. A cell that cannot be read counts as 0."""
        cells = ((row, column) for row in rows for column in columns)
        return read_numbers(self.sheet, cells, self._decimal_mark).values.reshape(len(rows), len(columns))

    @cached_property
    def _decimal_mark(self) -> Mark:
        # Either mark shows which lines are sums, so an unknown one does not matter yet.
        mark = decimal_mark_of(self.sheet, self.row_side.lines, self.column_side.lines, notes=[])
        return "." if mark == "unknown" else mark


def _labels_of_possible_sectors(side: Side, lines: Sequence[int]) -> dict[int, Labels]:
    return {line: side.labels(line) for line in lines if not words.is_non_sector(side.labels(line))}


def _other_than_sums(side: Side, lines: Sequence[int]) -> list[int]:
    return [
        line
        for line in lines
        if not (words.is_total(side.labels(line)) or words.is_output(side.labels(line)))
    ]


def _any_alike(row_labels: Labels, column_labels: Labels) -> bool:
    return any(are_alike(beside, above) for beside in row_labels for above in column_labels)
