"""The master program, which chooses the plan and knows Stage 2's cost only through cuts that lie below it.

One cut at a time says too little about many capacities, so the futures are dealt into groups with a cut each. Whole
plants are found by branch and bound, in which every branch adds to the same cuts. That is several times as fast as
handing HiGHS a new mixed-integer program after each round of cuts.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lsd.engines.decomposed.recourse import Planes
from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import NO_PLAN
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible

_MOST_GROUPS = 40
# Far below a checked cost the planes are a poor guide, so it will do to come within this share of the way.
_ROUGH = 0.03
# A branch is split, rather than cut again, once cuts could close no more than this share of its gap.
_WORTH_CUTTING = 0.3
# A cut is scaled down until no slope is steeper than this.
_STEEPEST = 1e3
# A bound this close to the cutoff has reached it, which matters where the optimum costs nothing.
_ABSOLUTE_GAP = 1e-14
# Progress is shown as the digits proven, out of so many.
_DIGITS = 9


class _Cuts(NamedTuple):
    """Each cut's cost and slopes at a plan, and its entries in the columns of an answer that follow the plan."""

    costs: Floats
    slopes: Floats
    own_columns: Floats


@dataclass(frozen=True, eq=False)
class _Branch:
    """The plans with between `fewest` and `most` plants of each source. None of them costs less than `bound`."""

    bound: float
    fewest: Floats
    most: Floats

    def split(self, at: int, plants: float) -> list["_Branch"]:
        """Into those with fewer and with more than this at one source. The nearer comes last, to be taken first."""
        most = self.most.copy()
        most[at] = math.floor(plants)
        fewest = self.fewest.copy()
        fewest[at] = math.ceil(plants)
        fewer = replace(self, most=most)
        more = replace(self, fewest=fewest)
        return [fewer, more] if plants % 1 > 0.5 else [more, fewer]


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
        self._most_plants = problem.stage1().upper[problem.whole]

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
        if (
            planes.before and answer is not None
        ):  # Where those years are written out, the answer knows them better.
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

    def best_plan(
        self, planes: Planes, incumbent: Floats | None, checked_cost: float, gap: float, deadline: Deadline
    ) -> Floats:
        """The best plan by the planes, to within the share `gap`, by branch and cut.

        `incumbent` is the plan to beat, which is known to cost `checked_cost`.
        """
        whole = self.problem.whole
        upper_bound = checked_cost
        cutoff = checked_cost * (1 - gap)
        branches = [_Branch(self.lower_bound, np.zeros(len(whole)), self._most_plants)]
        lowest_closed = math.inf
        answers_seen: set[bytes] = set()
        while branches:
            branch, answer = self._solve_branch(branches.pop(), cutoff, deadline)
            lowest_open = min(each.bound for each in (branch, *branches))
            self.lower_bound = max(self.lower_bound, min(lowest_open, lowest_closed, upper_bound))
            progress.report(
                _digits_proven(self.lower_bound, upper_bound) / _DIGITS, "Closing in on the optimum"
            )
            if answer is None:
                lowest_closed = min(lowest_closed, branch.bound)
                continue

            # An answer that comes again has survived its own cuts, so only rounding keeps it below them.
            is_stuck = answer.tobytes() in answers_seen
            answers_seen.add(answer.tobytes())
            plan = np.maximum(answer[: len(self.step_cost)], 0)
            fractions = np.abs(plan[whole] - plan[whole].round())
            if fractions.max(initial=0) > TOLERANCE:
                cuts_could_add = self.add_cuts(planes, plan, answer) - branch.bound
                branch_gap = min(cutoff - branch.bound, _ROUGH * branch.bound)
                if is_stuck or cuts_could_add <= _WORTH_CUTTING * branch_gap:
                    at = self._source_to_split(fractions)
                    branches += branch.split(at, plan[whole][at])
                else:
                    branches.append(branch)
            elif is_stuck:
                lowest_closed = min(lowest_closed, branch.bound)
            else:
                plan = self.problem.in_whole_plants(plan)
                cost = self.add_cuts(planes, plan, answer)
                if cost < upper_bound:
                    incumbent = plan
                    upper_bound = cost
                    cutoff = cost - max(gap * cost, _ROUGH * min(checked_cost - cost, cost))
                branches.append(branch)
        if incumbent is None:
            raise Infeasible(NO_PLAN)
        return incumbent

    def _solve_branch(
        self, branch: _Branch, cutoff: float, deadline: Deadline
    ) -> tuple[_Branch, Floats | None]:
        """The branch with its new bound, and its answer. There is none if the bound reaches the `cutoff`."""
        if branch.bound >= cutoff - _ABSOLUTE_GAP:
            return branch, None
        self._program.set_bounds(self.problem.whole, branch.fewest, branch.most)
        is_feasible = self._program.solve(deadline)
        branch = replace(branch, bound=self._program.objective if is_feasible else math.inf)
        if branch.bound >= cutoff - _ABSOLUTE_GAP:
            return branch, None
        return branch, self._program.values[self._columns]

    def _source_to_split(self, fractions: Floats) -> int:
        """Among the sources in whole plants, the place of the one whose part of a plant is worth most."""
        worth = fractions * (1 + self.step_cost[self.problem.whole])
        return int(np.where(fractions > TOLERANCE, worth, 0).argmax())


def _with_cut_before(cuts: _Cuts, before: Planes, built: Floats) -> _Cuts:
    """The cuts, and one more for the years before later, which have the last column."""
    cost, place, slopes = before.highest(built)
    own_columns = np.zeros(np.add(cuts.own_columns.shape, 1))
    own_columns[:-1, :-1] = cuts.own_columns
    own_columns[-1, -1] = 1
    return _Cuts(
        np.concatenate((cuts.costs, cost)), np.concatenate((cuts.slopes, slopes[place])), own_columns
    )


def _digits_proven(lower_bound: float, upper_bound: float) -> float:
    gap = 1 - lower_bound / (upper_bound or 1)
    return -math.log10(min(max(gap, 10.0**-_DIGITS), 1))
