"""Adds up the lines beside or below a table's block: which are sums of others, and which lead to a given total."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Side
from lsd.importers.tables.cells import Numbers
from lsd.importers.tables.keys import Labels
from lsd.support.arrays import Floats

# Below this share of the figures that it came from, a difference is only floating-point noise.
NOISE = 1e-9
# Agencies balance their tables only to within this share, beyond the rounding of each cell.
_IMBALANCE = 0.002
# Any two small lines are within rounding of each other, so equal lines must also be within these shares: the
# first over the whole line, and the second in each sector where only some sectors have to agree.
_LINE_TOLERANCE = 0.02
_SECTOR_TOLERANCE = 0.005

# The search for the lines that lead to a total changes at most this many. It stops sooner if there would be
# more ways to choose the changes than the second number, counting each order.
_MOST_CHANGES = 3
_MOST_CHOICES = 180_000
# Each choice is tried on a few sectors first, and only the first of those that pass are tried on all.
_SECTORS_TRIED_FIRST = 4
_MOST_TRIED_IN_FULL = 500


@dataclass(frozen=True, eq=False)
class Line:
    """A row or column outside the block, with a figure for each sector. `index` is its place on the sheet."""

    side: Side
    index: int
    cells: list[Position]
    numbers: Numbers

    @property
    def values(self) -> Floats:
        return self.numbers.values

    @cached_property
    def labels(self) -> Labels:
        return self.side.labels(self.index)

    @property
    def title(self) -> str:
        return self.side.title(self.index)

    @cached_property
    def sign(self) -> int:
        """-1 if the label speaks of imports or a deduction, and the figures do not carry the minus themselves."""
        is_deduction = words.is_imports(self.labels) or words.is_deducted(self.labels)
        return -1 if is_deduction and self.values.sum() > 0 else 1


# Lines to add up, each with its sign: 1 or -1.
Terms = dict[Line, int]


class _Change(NamedTuple):
    """Gives a line another sign in a sum. The sign 0 leaves it out."""

    line: Line
    sign: int


class Ledger:
    """The sums in one direction through a table: along its rows, or down its columns.

    Each sector's sum starts with its cells in the block, `block_sums`, and goes on through the `lines` outside.
    Those that are empty or unreadable are left out. Each of the others is in one of four lists:

        block_totals   repeat the block's sums, as 'Total intermediate use' does
        items          are amounts of their own, such as 'Exports' or 'Wages'
        subtotals      add up some of the items, as 'Total final use' does
        totals         add up the block and some items, as 'Output' does

    `last_digit` is the unit that the figures were rounded to. `imports_sign` is -1 along the rows, where imports
    are taken off a product's uses, and 1 down the columns, where they are one more of an industry's inputs.
    """

    def __init__(
        self, block_sums: Floats, lines: Sequence[Line], last_digit: float, imports_sign: int
    ) -> None:
        self.block_sums = block_sums
        self.lines = [line for line in lines if line.values.any() and not line.numbers.unreadable]
        self._imports_sign = imports_sign
        # Each term of a sum may be off by half of its last digit.
        self._rounding = last_digit * (len(block_sums) + len(self.lines)) / 2
        self.block_totals: list[Line] = []
        self.items: list[Line] = []
        self.subtotals = self._subtotals_before_their_parts()
        self.totals: list[Line] = []
        for line in self.lines:
            if line not in self.subtotals:
                self._list_for(line).append(line)

    def sum(self, terms: Terms) -> Floats:
        """Each sector's cells in the block, and these terms, added up."""
        return self.block_sums + sum(sign * line.values for line, sign in terms.items())

    def signed(self, lines: Sequence[Line]) -> Terms:
        """The lines with the signs that their labels suggest."""
        terms = {}
        for line in lines:
            is_positive_imports = line.sign < 0 and words.is_imports(line.labels)
            terms[line] = self._imports_sign if is_positive_imports else line.sign
        return terms

    def items_under(self, total: Line) -> Terms:
        """The items that a total should be adding up: those before it, or all of them if it stands first."""
        earlier = [line for line in self.items if line.index < total.index]
        return self.signed(earlier or self.items)

    def agrees(self, found: Floats, stated: Floats) -> NDArray[np.bool_]:
        """For each sector, whether rounding can explain the difference."""
        noise = NOISE * np.abs(self.block_sums).max()
        allowed: Floats = self._rounding + _IMBALANCE * np.abs(stated) + noise
        return allowed >= np.abs(found - stated)

    # Finding the lines that lead to a total

    def terms_reaching(self, target: Floats, start: Terms, optional: Sequence[Line] = ()) -> Terms | None:
        """The terms that add up with the block to `target`, or None if none are found.

        They differ from `start` in as few lines as will do. A line of `start` may be left out or change its sign,
        and a subtotal or one of the `optional` lines may be brought in. Each change is an unknown, so there have
        to be fewer changes than sectors for a fit to prove anything.
        """
        lines = list(dict.fromkeys([*start, *self.subtotals, *optional]))
        changes = [_Change(line, sign) for line in lines for sign in (0, 1, -1) if sign != start.get(line, 0)]
        shifts = np.array([(sign - start.get(line, 0)) * line.values for line, sign in changes])
        start_sums = self.sum(start)

        best = None
        best_gap = np.inf
        if self.agrees(start_sums, target).all():
            best = start
            best_gap = _gap(start_sums, target)
        for count in range(1, min(_MOST_CHANGES, len(target) - 1, len(lines)) + 1):
            # A start that fits only roughly may still give way to a single change that fits twice as well.
            is_settled = best is not None and (count > 1 or best_gap == 0)
            if is_settled or len(changes) ** count > _MOST_CHOICES:
                break
            for choice in self._promising_choices(count, shifts, start_sums, target):
                sums = start_sums + shifts[choice].sum(axis=0)
                gap = _gap(sums, target)
                if gap < best_gap / 2 and self.agrees(sums, target).all():
                    best = start | dict(changes[at] for at in choice)
                    best_gap = gap
        if best is None:
            return None
        return {line: sign for line, sign in best.items() if sign}

    def _promising_choices(
        self, count: int, shifts: Floats, sums: Floats, target: Floats
    ) -> NDArray[np.int_]:
        """The ways to choose `count` of the `shifts` that bring the sectors that are furthest off near the target.

        Each line has two changes, so shifts 2k and 2k + 1 belong to line k, and are never chosen together.
        """
        every_choice = combinations(range(len(shifts)), count)
        choices = np.array([choice for choice in every_choice if len({at // 2 for at in choice}) == count])
        furthest = np.argsort(-np.abs(sums - target))[:_SECTORS_TRIED_FIRST]
        shifted = sums[furthest] + shifts[:, furthest][choices].sum(axis=1)
        allowed = self._rounding + 2 * _IMBALANCE * np.abs(target).max()
        comes_near = (np.abs(shifted - target[furthest]) <= allowed).all(axis=1)
        promising: NDArray[np.int_] = choices[comes_near]
        return promising[:_MOST_TRIED_IN_FULL]

    # Sorting the lines into the four lists

    def _subtotals_before_their_parts(self) -> list[Line]:
        """The lines that add up two or more of those right after them."""
        subtotals: list[Line] = []
        following: list[Line] = []
        for line in reversed(self.lines):
            is_grand_total = words.is_output(line.labels) or words.is_supply(line.labels)
            if not is_grand_total and self._is_sum_of_first(line.values, following, at_least=2):
                subtotals.insert(0, line)
            elif is_grand_total or words.is_total(line.labels):
                following = []
            else:
                following = [line, *following]
        return subtotals

    def _list_for(self, line: Line) -> list[Line]:
        """The list in which a line belongs, given the lines before it. Sums decide where they can, and then labels."""
        labels = line.labels
        values = line.values
        latest_items = self.items[::-1]
        called_item = words.is_spending(labels) or words.is_imports(labels) or words.is_value_added(labels)
        called_total = words.is_total(labels)
        called_intermediate = words.is_intermediate(labels[-2:])

        if called_item and not called_total and not called_intermediate:
            is_subtotal = self._is_sum_of_first(values, latest_items, at_least=2)
            return self.subtotals if is_subtotal else self.items
        if self._any_equals(self.block_sums, values):
            return self.block_totals
        if self._is_sum_of_first(values, self.items, at_least=1, plus=self.block_sums):
            return self.subtotals if called_intermediate else self.totals
        if words.is_output(labels) or self._is_total_with_one_item_subtracted(values):
            return self.totals
        if self._is_sum_of_first(values, latest_items, at_least=1):
            return self.subtotals

        # No sum fits every sector. A total with a mistyped figure is still a total.
        if self._mostly_equal(self.block_sums, values) or (called_intermediate and called_total):
            return self.block_totals
        if called_total and not called_item:
            return self.totals
        if self._mostly_equal(self.sum(self.signed(self.items)), values):
            return self.totals
        return self.subtotals if called_intermediate and not called_item else self.items

    def _is_sum_of_first(
        self, values: Floats, lines: Sequence[Line], at_least: int, plus: Floats | float = 0
    ) -> bool:
        """Whether `values` is `plus` and the first few of the lines added up, with imports counted either way."""
        if len(lines) < at_least:
            return False
        return any(self._any_equals(plus + sums[at_least - 1 :], values) for sums in _running_sums(lines))

    def _is_total_with_one_item_subtracted(self, values: Floats) -> bool:
        """Whether the items so far lead to `values` if one of them is imports by a name that is not known."""
        if len(self.items) < 2:
            return False
        all_added = self.sum(dict.fromkeys(self.items, 1))
        each_item = np.array([line.values for line in self.items])
        return self._any_equals(all_added - 2 * each_item, values)

    def _any_equals(self, sums: Floats, values: Floats) -> bool:
        """Whether `sums`, or any row of it if it has several, equals `values` in every sector."""
        is_close = np.abs(sums - values).sum(axis=-1) <= _LINE_TOLERANCE * np.abs(values).sum()
        is_within_rounding = self.agrees(sums, values).all(axis=-1)
        return bool(np.any(is_close & is_within_rounding))

    def _mostly_equal(self, sums: Floats, values: Floats) -> bool:
        """Whether the two are equal for half of the sectors that have a figure, and for at least two."""
        is_close = np.abs(sums - values) < _SECTOR_TOLERANCE * np.abs(values)
        is_equal = is_close & self.agrees(sums, values)
        return bool(is_equal.sum() >= max(np.count_nonzero(values) / 2, 2))


def _gap(sums: Floats, target: Floats) -> float:
    """The sectors' differences, added up without their signs."""
    return float(np.abs(sums - target).sum())


def _running_sums(lines: Sequence[Line]) -> Iterator[Floats]:
    """The sums of the first line, the first two and so on. They come again with any deductions subtracted."""
    stacked = np.array([line.values for line in lines])
    yield np.cumsum(stacked, axis=0)
    if any(line.sign < 0 for line in lines):
        signs = np.array([[line.sign] for line in lines])
        yield np.cumsum(stacked * signs, axis=0)
