"""Stage 2 as the master sees it: for each future, a few planes that lie below its cost at every plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.support import progress
from lsd.support.arrays import Floats, Ints

# Costs are counted in a unit that makes the optimum about this large, which suits HiGHS's tolerances.
TYPICAL_COST = 100.0
# From so many futures on, a loop over the ranks is quicker than NumPy's argmax across them.
_MANY_FUTURES = 2_000


class Underpriced(Exception):
    """The plan pays a price that was capped, so its cost is understated."""


@dataclass(frozen=True, eq=False)
class Planes:
    """Lower bounds on each future's later cost, as a function of the steps built b.

    Future f costs at least heights[r, f] + slopes[places[r, f]] @ b, for each rank r.
    """

    heights: Floats
    places: Ints
    slopes: Floats

    def highest(self, built: Floats) -> tuple[Floats, Ints]:
        """Each future's cost by its highest plane, and that plane's place among the slopes."""
        costs = (self.slopes @ built).take(self.places)
        costs += self.heights
        count = costs.shape[1]
        if count < _MANY_FUTURES:
            ranks = costs.argmax(axis=0)
            futures = np.arange(count)
            return costs[ranks, futures], self.places[ranks, futures]
        highest = costs[0]
        places = self.places[0].copy()
        for cost, place in zip(costs[1:], self.places[1:], strict=True):
            np.copyto(places, place, where=cost > highest)
            np.maximum(highest, cost, out=highest)
        return highest, places

    def first_rank(self) -> "Planes":
        return Planes(self.heights[:1].copy(), self.places[:1].copy(), self.slopes)

    def joined(self, other: Self | None) -> "Planes":
        """These planes, with the other's as further ranks."""
        if other is None:
            return self
        return Planes(
            np.concatenate((self.heights, other.heights)),
            np.concatenate((self.places, other.places + len(self.slopes))),
            np.concatenate((self.slopes, other.slopes)),
        )


@dataclass(frozen=True, eq=False)
class Response:
    """Stage 2 solved at one plan. The first rank of `planes` touches each future's cost there.

    `peaks` is the most of each capacity that a future uses. `is_underpriced`: something was bought at a capped price.
    """

    planes: Planes
    costs: Floats
    peaks: Floats
    is_underpriced: bool


class Recourse:
    """Solves Stage 2 in every future. Costs are in multiples of `unit`, and no price is above `price_cap` of those."""

    def __init__(self, problem: LinearProblem, unit: float, price_cap: float) -> None:
        self.problem = problem
        self.unit = unit
        self.price_cap = price_cap
        self._solvers: dict[int, tuple[PeriodProgram, Bunching]] = {}

    def respond(self, built: Floats, futures: Futures, deadline: Deadline) -> Response:
        """Solve Stage 2 under a plan, which is given in steps built."""
        capacity = self.problem.capacity(built)
        ranks = _ranks_for(len(futures.demands))
        costs = np.empty((ranks, len(futures.demands)))
        places = np.empty(costs.shape, dtype=np.int64)
        # Each state's vertices give slopes, which follow those of the states before it.
        slopes_by_state: list[Floats] = []
        slopes_known = 0
        peaks = np.zeros(len(built))
        is_underpriced = False
        for state, rows in futures.by_state:
            stage2, solver = self._solver(state)
            rhs = futures.demands[rows] / self.problem.sizes
            with progress.listen(None):
                solved = solver.solve(stage2.upper(capacity), rhs, deadline)
            vertices, vertex_costs = solver.leaders(rhs, solved.winners, ranks)
            costs[:, rows] = vertex_costs
            places[:, rows] = slopes_known + vertices
            slopes_by_state.append(stage2.slopes(solver.gains))
            slopes_known += len(solver.gains)
            peaks = np.maximum(peaks, stage2.period.capacity_for(stage2.runs(solved.peaks)))
            is_capped = stage2.cost > self.price_cap * self.unit
            is_underpriced |= bool((solved.peaks[is_capped] > TOLERANCE).any())
        slopes = np.concatenate(slopes_by_state)
        heights = costs - (slopes @ built).take(places)
        return Response(Planes(heights, places, slopes), costs[0].copy(), peaks, is_underpriced)

    def _solver(self, state: int) -> tuple[PeriodProgram, Bunching]:
        """A state's program and its solver, which is kept because its vertices serve every plan."""
        if state not in self._solvers:
            stage2 = PeriodProgram(self.problem, self.problem.arrays.states[state])
            cost = np.minimum(stage2.cost / self.unit, self.price_cap)
            self._solvers[state] = stage2, Bunching(cost, stage2.matrix)
        return self._solvers[state]


def _ranks_for(futures: int) -> int:
    """How many planes each future gets: as many as are quick for the master to go through."""
    if futures <= 2_000:
        return 8
    return 5 if futures <= 10_000 else 3
