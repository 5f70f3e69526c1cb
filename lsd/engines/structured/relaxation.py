"""The linear program over known points of the cost curves, whose duals price the Stage-1 constraints."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import SolveError

# A point with less weight than this in the solver's answer has none.
_LEAST_WEIGHT = 1e-11


class Point(NamedTuple):
    """A point on one subsystem's cost curve."""

    subsystem: int
    capacity: float
    cost: float


class Relaxation:
    """Each capacity is a weighted mean of points on its curve, within one box of the search.

    Capacities are scaled to the box and each row to its largest entry, so units do not matter.
    `surplus` is what each constraint (I - d) x >= D1 has to spare at the box's low corner.
    """

    def __init__(self, net: Floats, surplus: Floats, low: Floats, high: Floats, cost_unit: float) -> None:
        self.size = len(low)
        self.low = low
        self.high = high
        self.cost_unit = cost_unit
        self.width = np.where(high > low, high - low, 1.0)
        matrix = net * (high - low)
        largest = np.abs(matrix).max(axis=1)
        self.row_unit = np.where(largest > 0, largest, 1.0)
        self.points: list[Point] = []
        self._known: set[Point] = set()
        self.program = LinearProgram()
        self.highs = self.program.highs
        self._add_rows(surplus)
        self._add_capacities(matrix)

    def _add_rows(self, surplus: Floats) -> None:
        """Three empty rows for each subsystem: its constraint; capacity = its weighted points; its weights sum to 1."""
        zeros = np.zeros(self.size)
        ones = np.ones(self.size)
        lower = np.concatenate((-surplus / self.row_unit, zeros, ones))
        upper = np.concatenate((np.full(self.size, np.inf), zeros, ones))
        no_indices = np.zeros(0, dtype=np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, no_indices, no_indices, np.zeros(0))

    def _add_capacities(self, matrix: Floats) -> None:
        """A column for each capacity, as a share from 0 to 1 of the box's width. It costs nothing itself."""
        columns = np.hstack((matrix.T / self.row_unit, -np.eye(self.size)))
        owners, rows = np.nonzero(columns)
        starts = owners.searchsorted(np.arange(self.size)).astype(np.int32)
        zeros = np.zeros(self.size)
        entries = columns[owners, rows]
        self.highs.addCols(
            self.size, zeros, zeros, np.ones(self.size), len(rows), starts, rows.astype(np.int32), entries
        )

    def add(self, points: Sequence[Point]) -> bool:
        """Add a column of weight for each point that is new and inside the box, and say whether there were any."""
        new = []
        for point in points:
            at = point.subsystem
            if point not in self._known and self.low[at] <= point.capacity <= self.high[at]:
                self._known.add(point)
                new.append(point)
        if not new:
            return False
        self.points += new
        count = len(new)
        owners, capacities, costs = _as_arrays(new)
        shares = (capacities - self.low[owners]) / self.width[owners]
        # Each column has two entries, in the second and the third of its subsystem's rows.
        rows = np.column_stack((owners + self.size, owners + 2 * self.size)).ravel().astype(np.int32)
        entries = np.column_stack((shares, np.ones(count))).ravel()
        starts = np.arange(0, 2 * count, 2, dtype=np.int32)
        lower = np.zeros(count)
        upper = np.full(count, np.inf)
        self.highs.addCols(count, costs / self.cost_unit, lower, upper, len(entries), starts, rows, entries)
        return True

    def solve(self) -> tuple[float, Floats] | None:
        """The optimal cost and the constraints' prices, or None if the solver fails."""
        try:
            if not self.program.solve():
                return None
        except SolveError:
            return None
        duals = np.maximum(self.highs.getSolution().row_dual[: self.size], 0)
        return self.highs.getObjectiveValue() * self.cost_unit, duals * self.cost_unit / self.row_unit

    def blend(self) -> tuple[Floats, Floats]:
        """The last solution's capacities, and the cost that it credits to each."""
        weights = np.array(self.highs.getSolution().col_value[self.size :])
        owners, capacities, costs = _as_arrays(self.points[: len(weights)])
        weights[weights < _LEAST_WEIGHT] = 0
        weights /= np.bincount(owners, weights)[owners]
        capacity = np.bincount(owners, weights * capacities).astype(float)
        credited = np.bincount(owners, weights * costs).astype(float)
        return np.clip(capacity, self.low, self.high), credited


def _as_arrays(points: Sequence[Point]) -> tuple[Ints, Floats, Floats]:
    """The points' subsystems, capacities and costs."""
    owners, capacities, costs = zip(*points, strict=True)
    return np.array(owners), np.array(capacities), np.array(costs)
