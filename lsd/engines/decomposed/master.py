"""The master program, which chooses the plan and knows Stage 2's cost only through cuts that lie below it.

One cut at a time says too little about many capacities, so the futures are dealt into groups with a cut each.
"""

import math
from typing import NamedTuple

import numpy as np

from lsd.engines.decomposed.recourse import Planes
from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.solvers.deadline import Deadline
from lsd.support.arrays import Floats

_MOST_GROUPS = 40
# A cut is scaled down until no slope is steeper than this.
_STEEPEST = 1e3


class _Cuts(NamedTuple):
    """Each cut's cost and slopes at a plan, and its entries in the columns of an answer that follow the plan."""

    costs: Floats
    slopes: Floats
    own_columns: Floats


class Master:
    """Plans are in steps built, which cost `step_cost` each. No feasible plan costs less than `lower_bound`.

    An *answer* of the master is a plan, then each group's later cost, the cost at which CVaR's tail begins, and last
    the cost of any years before later.
    """

    def __init__(self, problem: LinearProblem, step_cost: Floats, chances: Floats, caution: Caution) -> None:
        self.problem = problem
        self.step_cost = step_cost
        self.chances = chances
        self.caution = caution
        self.lower_bound = 0.0
        groups = min(len(step_cost), len(chances), _MOST_GROUPS)
        self._group_of = np.arange(len(chances)) % groups
        self._identity = np.eye(groups)
        self._program = problem.plans()
        weights = np.concatenate((np.ones(groups), [caution.weight], np.ones(len(problem.arrays.before))))
        later_columns = self._program.add_columns(weights)
        self._columns = np.append(np.arange(len(step_cost)), later_columns)
        self._program.cost[: len(step_cost)] = step_cost
        self._program.set_cost(self._program.cost)
        self.most_plants = problem.stage1().upper[problem.whole]

    def write_out_before(self, before: PeriodProgram, prices: Floats) -> None:
        """Add the years before later themselves, at these prices. Then no check is spent on learning their cost."""
        columns = self.problem.add_future(self._program, before, before.period.highest, weight=0)
        row = np.append(-prices, 1) / max(prices.max() / _STEEPEST, 1)
        self._program.add_at_least(row[None], np.append(columns, self._columns[-1]), np.zeros(1))

    def add_cuts(self, planes: Planes, built: Floats, answer: Floats | None = None) -> float:
        """Add the cuts at a plan, or only those that an `answer` breaks. Returns the plan's cost by the planes."""
        cuts = self._cuts_for_groups(planes, built)
        if planes.before:
            cuts = _with_cut_before(cuts, planes.before, built)
        rows = np.hstack((-cuts.slopes, cuts.own_columns))
        rhs = cuts.costs - cuts.slopes @ built
        wanted = slice(None) if answer is None else rows @ answer < rhs
        scales = np.maximum(np.abs(cuts.slopes).max(axis=1) / _STEEPEST, 1.0)
        self._program.add_at_least((rows / scales[:, None])[wanted], self._columns, (rhs / scales)[wanted])
        if planes.before and answer is not None:
            # Where those years are written out, the answer knows them better.
            cuts.costs[-1] = max(cuts.costs[-1], answer[-1])
        return float(self.step_cost @ built + cuts.costs.sum())

    def _cuts_for_groups(self, planes: Planes, built: Floats) -> _Cuts:
        groups = len(self._identity)
        costs, places, known_slopes = planes.highest(built)
        weights = self.caution.weights(costs, self.chances)
        group_costs = np.bincount(self._group_of, weights * costs, groups)
        # Many futures share a slope, so the weight that each group gives each slope is summed first.
        known = len(known_slopes)
        slope_weights = np.bincount(self._group_of * known + places, weights, groups * known)
        slopes = slope_weights.reshape(groups, -1) @ known_slopes
        tail_weights = np.bincount(self._group_of, weights - (1 - self.caution.weight) * self.chances, groups)
        return _Cuts(group_costs.astype(float), slopes, np.column_stack((self._identity, tail_weights)))

    def solve(self, fewest: Floats, most: Floats, deadline: Deadline) -> tuple[float, Floats]:
        """The least cost by the cuts with between so many plants, and its answer. That is infinite if there is none."""
        self._program.set_bounds(self.problem.whole, fewest, most)
        if not self._program.solve(deadline):
            return math.inf, np.zeros(0)
        return self._program.objective, self._program.values[self._columns]


def _with_cut_before(cuts: _Cuts, before: Planes, built: Floats) -> _Cuts:
    """The cuts, and one more for the years before later, which have the last column."""
    cost, place, slopes = before.highest(built)
    own_columns = np.zeros(np.add(cuts.own_columns.shape, 1))
    own_columns[:-1, :-1] = cuts.own_columns
    own_columns[-1, -1] = 1
    return _Cuts(
        np.concatenate((cuts.costs, cost)), np.concatenate((cuts.slopes, slopes[place])), own_columns
    )
