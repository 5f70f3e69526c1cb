"""The linear program over known points of the cost curves, whose duals price the Stage-1 constraints."""

from collections.abc import Sequence

import numpy as np

from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError

# (subsystem, capacity, cost at that capacity)
Point = tuple[int, float, float]


class Relaxation:
    """Each capacity is a weighted mean of points on its curve, within one box of the search.

    Capacities are scaled to the box and each row to its largest entry, so units do not matter.
    `surplus` is what each constraint (I - d) x >= D1 has to spare at the box's low corner.
    """

    def __init__(self, net: Floats, surplus: Floats, low: Floats, high: Floats, cost_unit: float) -> None:
        self.size = size = len(low)
        self.low, self.high, self.cost_unit = low, high, cost_unit
        self.width = np.where(high > low, high - low, 1.0)
        matrix = net * (high - low)
        largest = np.abs(matrix).max(axis=1)
        self.row_unit = np.where(largest > 0, largest, 1.0)
        self.points: list[Point] = []
        self._known: set[tuple[int, float]] = set()

        self.program = LinearProgram()
        self.highs = self.program.highs
        # Rows: the constraints; capacity = its weighted points; weights sum to 1.
        zeros, ones, endless = np.zeros(size), np.ones(size), np.full(size, np.inf)
        lower = np.concatenate((-surplus / self.row_unit, zeros, ones))
        nothing = np.zeros(0, dtype=np.int32)
        self.highs.addRows(
            3 * size, lower, np.concatenate((endless, zeros, ones)), 0, nothing, nothing, np.zeros(0)
        )
        columns = np.hstack((matrix.T / self.row_unit, -np.eye(size)))
        owners, rows = np.nonzero(columns)
        starts = owners.searchsorted(np.arange(size)).astype(np.int32)
        self.highs.addCols(
            size, zeros, zeros, ones, len(rows), starts, rows.astype(np.int32), columns[owners, rows]
        )

    def add(self, points: Sequence[Point]) -> bool:
        """Add those points that are new and inside the box; say whether there were any."""
        fresh = []
        for i, x, cost in points:
            if (i, x) not in self._known and self.low[i] <= x <= self.high[i]:
                self._known.add((i, x))
                fresh.append((i, x, cost))
        if not fresh:
            return False
        self.points += fresh
        count = len(fresh)
        owners, xs, costs = _columns(fresh)
        rows = np.column_stack((owners + self.size, owners + 2 * self.size)).ravel().astype(np.int32)
        entries = np.column_stack(((xs - self.low[owners]) / self.width[owners], np.ones(count))).ravel()
        starts = np.arange(0, 2 * count, 2, dtype=np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(count, costs / self.cost_unit, *bounds, 2 * count, starts, rows, entries)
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
        owners, xs, costs = _columns(self.points[: len(weights)])
        weights[weights < 1e-11] = 0
        weights /= np.bincount(owners, weights)[owners]
        capacity = np.bincount(owners, weights * xs).astype(float)
        return np.clip(capacity, self.low, self.high), np.bincount(owners, weights * costs).astype(float)


def _columns(points: Sequence[Point]) -> tuple[np.typing.NDArray[np.int64], Floats, Floats]:
    owners, xs, costs = np.array(points).T
    return owners.astype(np.int64), xs, costs
