"""The lines beside or below a table's block: which of them add up others, and which lead to a given total."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Side
from lsd.importers.tables.cells import Numbers
from lsd.importers.tables.keys import Labels
from lsd.support.arrays import Floats

# Agencies balance their tables only so far, beyond the rounding of each cell.
_IMBALANCE = 0.002
_MOST_TRIALS = 30_000


@dataclass(frozen=True, eq=False)
class Line:
    """A row or column beside the block, with a figure for each sector."""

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
        is_less = words.is_imports(self.labels) or words.is_deducted(self.labels)
        return -1 if is_less and self.values.sum() > 0 else 1


# Lines to add up, each with its sign.
Terms = dict[Line, int]


class Ledger:
    """One way through a table: each sector's sum within the block, `base`, and the lines that go on from there.

    Lines that only add up others are `subtotals`, `block_totals` if they add up the base, or `totals` if they take
    in the base and more. The rest are `items`. Imports are taken off a product's uses, but are one more of an
    industry's inputs.
    """

    def __init__(self, base: Floats, lines: Sequence[Line], step: float, imports_count: int) -> None:
        self.block_sums, self.last_digit, self._imports_count = base, step, imports_count
        self.lines = [line for line in lines if line.values.any() and not line.numbers.unreadable]
        self._rounding = step * (len(base) + len(self.lines)) / 2
        self.subtotals: list[Line] = []
        self.block_totals: list[Line] = []
        self.totals: list[Line] = []
        self.items: list[Line] = []
        self._classify()

    def sum(self, terms: Terms) -> Floats:
        return self.block_sums + sum(sign * line.values for line, sign in terms.items())

    def signed(self, lines: Sequence[Line]) -> Terms:
        """The lines with the signs that their labels suggest."""
        return {
            line: self._imports_count if line.sign < 0 and words.is_imports(line.labels) else line.sign
            for line in lines
        }

    def before(self, total: Line) -> Terms:
        """The items that a total should be adding up. A total may also stand first."""
        earlier = [line for line in self.items if line.index < total.index]
        return self.signed(earlier or self.items)

    def agrees(self, found: Floats, stated: Floats) -> NDArray[np.bool_]:
        """For each sector, whether rounding can explain the difference."""
        dust = 1e-9 * np.abs(self.block_sums).max()
        allowed: Floats = self._rounding + _IMBALANCE * np.abs(stated) + dust
        return allowed >= np.abs(found - stated)

    def explain(self, target: Floats, start: Terms, optional: Sequence[Line] = ()) -> Terms | None:
        """The terms that add up with the base to `target`, differing from `start` in as few lines as will do.

        Each change is an unknown, so there have to be fewer changes than sectors for a fit to prove anything.
        """
        pool = list(dict.fromkeys([*start, *self.subtotals, *optional]))
        moves = [(line, sign) for line in pool for sign in (0, 1, -1) if sign != start.get(line, 0)]
        shifts = np.array([(sign - start.get(line, 0)) * line.values for line, sign in moves])
        found = self.sum(start)
        best: Terms | None = start if self.agrees(found, target).all() else None
        least = float(np.abs(found - target).sum()) if best is not None else np.inf
        for count in range(1, min(3, len(target) - 1, len(pool)) + 1):
            if len(moves) ** count > 6 * _MOST_TRIALS or (best is not None and (count > 1 or not least)):
                break
            trials = np.array(
                [t for t in combinations(range(len(moves)), count) if len({at // 2 for at in t}) == count]
            )
            # A few sectors rule out nearly every trial.
            some = np.argsort(-np.abs(found - target))[:4]
            rough = np.abs(found[some] + shifts[:, some][trials].sum(axis=1) - target[some])
            for trial in trials[
                (rough <= self._rounding + 2 * _IMBALANCE * np.abs(target).max()).all(axis=1)
            ][:500]:
                changed = found + shifts[trial].sum(axis=0)
                miss = float(np.abs(changed - target).sum())
                if miss < least / 2 and self.agrees(changed, target).all():
                    best, least = start | dict(moves[at] for at in trial), miss
        return None if best is None else {line: sign for line, sign in best.items() if sign}

    def _classify(self) -> None:
        parts: list[Line] = []
        for line in reversed(self.lines):  # A subtotal may stand before its parts.
            is_grand = words.is_output(line.labels) or words.is_supply(line.labels)
            if not is_grand and self._is_run(line.values, parts, least=2):
                self.subtotals.insert(0, line)
            else:
                parts = [] if is_grand or words.is_total(line.labels) else [line, *parts]
        for line in self.lines:
            if line not in self.subtotals:
                self._list_for(line).append(line)

    def _list_for(self, line: Line) -> list[Line]:
        """Where a line belongs, given those before it. A total that only most sectors reach is still one."""
        labels, values = line.labels, line.values
        is_category = any(
            role(labels) for role in (words.is_spending, words.is_imports, words.is_value_added)
        )
        is_total, is_intermediate = words.is_total(labels), words.is_intermediate(labels[-2:])
        if is_category and not is_total and not is_intermediate:
            return self.subtotals if self._is_run(values, self.items[::-1], least=2) else self.items
        if self._equal(self.block_sums, values).any():
            return self.block_totals
        if self._is_run(values, self.items, least=1, start=self.block_sums):
            return self.subtotals if is_intermediate else self.totals
        if words.is_output(labels) or self._closes_with_one_subtracted(values):
            return self.totals
        if self._is_run(values, self.items[::-1], least=1):
            return self.subtotals
        if self._mostly_equal(self.block_sums, values) or (is_intermediate and is_total):
            return self.block_totals
        if (is_total and not is_category) or self._mostly_equal(self.sum(self.signed(self.items)), values):
            return self.totals
        return self.subtotals if is_intermediate and not is_category else self.items

    def _is_run(self, values: Floats, lines: Sequence[Line], least: int, start: Floats | float = 0) -> bool:
        """Whether `start` and the first `least` or more of the lines add up to `values`, with imports either way."""
        runs = self._runs(lines) if len(lines) >= least else ()
        return any(self._equal(start + sums[least - 1 :], values).any() for sums in runs)

    def _closes_with_one_subtracted(self, values: Floats) -> bool:
        """Whether the items so far lead to `values` if one of them is imports by a name that is not known."""
        if len(self.items) < 2:
            return False
        everything = self.sum(dict.fromkeys(self.items, 1))
        return bool(
            self._equal(everything - 2 * np.array([line.values for line in self.items]), values).any()
        )

    def _mostly_equal(self, sums: Floats, values: Floats) -> bool:
        is_equal = self.agrees(sums, values) & (np.abs(sums - values) < 0.005 * np.abs(values))
        return bool(is_equal.sum() >= max(np.count_nonzero(values) / 2, 2))

    def _runs(self, lines: Sequence[Line]) -> Iterator[Floats]:
        stacked = np.array([line.values for line in lines])
        yield np.cumsum(stacked, axis=0)
        if any(line.sign < 0 for line in lines):
            yield np.cumsum(stacked * np.array([[line.sign] for line in lines]), axis=0)

    def _equal(self, sums: Floats, values: Floats) -> NDArray[np.bool_]:
        """For each of the sums, whether it is `values`. Small lines are not equal just for being within rounding."""
        is_close = np.abs(sums - values).sum(axis=-1) <= 0.02 * np.abs(values).sum()
        return np.atleast_1d(is_close & self.agrees(sums, values).all(axis=-1))
