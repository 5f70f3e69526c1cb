"""Stage 2 as the master sees it: for each future, a few planes that lie below its cost at every plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Planes:
    """At the steps built b, future f costs at least heights[r, f] + slopes[places[r, f]] @ b, for each rank r."""

    heights: Floats
    places: Ints
    slopes: Floats

    def highest(self, built: Floats) -> tuple[Floats, Ints]:
        """Each future's cost by its highest plane, and that plane's place among the slopes."""
        costs = (self.slopes @ built).take(self.places)
        costs += self.heights
        if costs.shape[1] < 2_000:
            ranks, futures = costs.argmax(axis=0), np.arange(costs.shape[1])
            return costs[ranks, futures], self.places[ranks, futures]
        best, places = costs[0], self.places[0].copy()
        for cost, place in zip(costs[1:], self.places[1:], strict=True):
            np.copyto(places, place, where=cost > best)
            np.maximum(best, cost, out=best)
        return best, places

    def first(self) -> "Planes":
        return Planes(self.heights[:1].copy(), self.places[:1].copy(), self.slopes)

    def joined(self, other: Self | None) -> "Planes":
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

    `peaks` is the most of each capacity that a future uses. `is_underpriced`: something was bought at a cut price.
    """

    planes: Planes
    costs: Floats
    peaks: Floats
    is_underpriced: bool


class Recourse:
    """Solves Stage 2 in every future, with costs in multiples of `unit` and cut to at most `dearest` of those."""

    def __init__(self, problem: LinearProblem, unit: float, dearest: float) -> None:
        self.problem, self.unit, self.dearest = problem, unit, dearest
        self._solvers: dict[int, tuple[PeriodProgram, Bunching]] = {}

    def respond(self, built: Floats, futures: Futures, deadline: Deadline, ranks: int = 0) -> Response:
        """Without `ranks`, each future gets as many planes as are quick to go through."""
        count, capacity = len(futures.demands), self.problem.capacity(built)
        ranks = ranks or (8 if count <= 2_000 else 5 if count <= 10_000 else 3)
        costs, places = np.empty((ranks, count)), np.empty((ranks, count), dtype=np.int64)
        slopes: list[Floats] = []
        peaks, is_underpriced, known = np.zeros(len(built)), False, 0
        for state, rows in futures.by_state:
            stage2, solver = self._solver(state)
            sides = futures.demands[rows] / self.problem.sizes
            with progress.listen(None):
                solved = solver.solve(stage2.upper(capacity), sides, deadline)
            leaders, costs[:, rows] = solver.leaders(sides, solved.winners, ranks)
            places[:, rows], known = leaders + known, known + len(solver.gains)
            slopes.append(stage2.slopes(solver.gains))
            available = stage2.period.availability
            peaks = np.maximum(peaks, stage2.runs(solved.peaks) / np.where(available > 0, available, np.inf))
            is_underpriced |= bool((solved.peaks[stage2.cost > self.dearest * self.unit] > 1e-9).any())
        table = np.concatenate(slopes)
        planes = Planes(costs - (table @ built).take(places), places, table)
        return Response(planes, costs[0].copy(), peaks, is_underpriced)

    def _solver(self, state: int) -> tuple[PeriodProgram, Bunching]:
        if state not in self._solvers:
            stage2 = PeriodProgram(self.problem, self.problem.arrays.states[state])
            cost = np.minimum(stage2.cost / self.unit, self.dearest)
            self._solvers[state] = stage2, Bunching(cost, stage2.matrix)
        return self._solvers[state]
