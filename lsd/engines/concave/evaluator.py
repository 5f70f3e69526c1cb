"""Finds the cheapest way to serve each future where additions have economies of scale.

This is Falk and Soland's branch and bound. Over a range of an addition, its cost is replaced by the chord below it. The
range whose chord misses most at the answer is split there, until no range can hold anything cheaper.
"""

import heapq
import itertools
from dataclasses import replace

import numpy as np

from lsd.engines.concave.powers import Powers, straight_part
from lsd.engines.concave.useful import useful_in
from lsd.engines.decomposed.evaluator import DecomposedEvaluator
from lsd.engines.extensive.evaluator import NonlinearEvaluator
from lsd.formulation.outcomes import Outcomes, cheaper_of, outcomes_of_solver
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures, runs_in_a_future
from lsd.solvers.highs import LinearProgram
from lsd.support import limits, progress
from lsd.support.arrays import Floats

# The programs that are solved for one future. If they do not suffice, Ipopt's answer is tried too.
_MOST_NODES = 1_000
# No price counts for more than so many times the cost to beat, which can only lower a bound.
_PRICE_CAP = 1e7
# Less than this of an addition is a solver's rounding.
_NOTHING_ADDED = 1e-12


def can_prove(arrays: Arrays) -> bool:
    """Whether no cost is convex, and one future is small enough to search."""
    curved = np.count_nonzero((arrays.exponent < 1) & arrays.can_expand)
    is_small = (
        curved <= limits.PROVEN_CURVED_SOURCES and runs_in_a_future(arrays) <= limits.PROVEN_CURVED_RUNS
    )
    return bool(is_small and (arrays.exponent <= 1).all())


class ConcaveEvaluator(NonlinearEvaluator):
    """For a model of which `can_prove` holds."""

    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        arrays = self.arrays
        first = DecomposedEvaluator.play(self, capacity, futures)
        problem = straight_part(arrays)
        runs = first.runs_by_condition.copy()
        imports = first.imports_by_condition.copy()
        is_proven = True
        searches = {}
        for state, rows in futures.by_state:
            stage2 = PeriodProgram(problem, problem.arrays.states[state])
            searches[state] = _StateSearch(arrays, state, stage2, capacity, futures.demands[rows].min(axis=0))
        for row in progress.track(range(len(runs)), "Finding the cheapest way to serve each future"):
            search = searches[int(futures.states[row])]
            point, is_best = search.cheaper_than(first.cost[row], futures.demands[row])
            is_proven &= is_best
            if point is not None:
                own = search.stage2.by_condition(point)
                runs[row] = problem.runs(own)
                imports[row] = problem.imports(own)
        found = cheaper_of(first, outcomes_of_solver(arrays, capacity, futures, runs, imports))
        if is_proven:
            return found
        return replace(cheaper_of(found, super().play(capacity, futures)), is_local=True)


class _StateSearch:
    """One program, which serves every future of a state under one plan."""

    def __init__(
        self, arrays: Arrays, state: int, stage2: PeriodProgram, capacity: Floats, lowest_demand: Floats
    ) -> None:
        self.arrays = arrays
        self.stage2 = stage2
        self.capacity = capacity
        self.powers = Powers.of_adding(arrays, state, stage2)
        upper = stage2.upper(capacity, lowest_demand)
        self._room = upper[self.powers.columns]
        self._program = LinearProgram()
        columns = self._program.add_columns(stage2.cost, upper)
        self._program.add_equalities(stage2.matrix, columns, stage2.rhs(stage2.period.highest))

    def cheaper_than(self, cost: float, demand: Floats) -> tuple[Floats | None, bool]:
        """The cheapest point if it beats a known `cost`, and whether it is proven that nothing else does."""
        powers = self.powers
        if cost == 0 or not len(powers):
            return None, True
        self._program.set_rhs(self.stage2.rhs(demand))
        useful = useful_in(self.arrays, self.stage2.period, demand[None])[0] - self.capacity
        most = np.minimum(powers.most(useful, cost), self._room)
        unit = cost
        best = None
        order = itertools.count()
        ranges = [(0.0, next(order), np.zeros(len(powers)), most)]
        for _ in range(_MOST_NODES):
            if not ranges or ranges[0][0] >= cost * (1 - SOLVER_NOISE):
                return best, True
            _, _, low, high = heapq.heappop(ranges)
            answer = self._below(low, high, unit)
            if answer is None:
                continue
            bound, point, missed = answer
            added = point[powers.columns]
            true_cost = float(self.stage2.cost @ point + powers.prices @ added**powers.exponents)
            if true_cost < cost:
                cost = true_cost
                best = point
            if bound < cost * (1 - SOLVER_NOISE) and missed.max() > 0:
                is_split = np.arange(len(powers)) == missed.argmax()
                heapq.heappush(ranges, (bound, next(order), low, np.where(is_split, added, high)))
                heapq.heappush(ranges, (bound, next(order), np.where(is_split, added, low), high))
        return best, False

    def _below(self, low: Floats, high: Floats, unit: float) -> tuple[float, Floats, Floats] | None:
        """With additions in these ranges: a bound on the cost, its point, and how far each chord misses there."""
        powers = self.powers
        slopes, intercepts = powers.chords(low, high)
        cost = self.stage2.cost.copy()
        cost[powers.columns] += powers.prices * slopes
        self._program.set_cost(np.minimum(cost / unit, _PRICE_CAP))
        self._program.set_bounds(powers.columns, low, high)
        if not self._program.solve():
            return None
        point = np.maximum(self._program.values, 0)
        added = np.clip(point[powers.columns], low, high)
        added[added < _NOTHING_ADDED] = 0
        point[powers.columns] = added
        is_inside = (low < added) & (added < high)
        missed = powers.prices * (added**powers.exponents - slopes * added - intercepts) * is_inside
        return unit * self._program.objective + float(powers.prices @ intercepts), point, missed
