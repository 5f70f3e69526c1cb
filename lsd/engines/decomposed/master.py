"""The master program, which chooses the plan and knows Stage 2's cost only through cuts that lie below it.

One cut at a time says too little about many capacities, so the futures are dealt into groups with a cut each. Whole
plants are found by branch and bound, in which every branch adds to the same cuts. That is several times as fast as
handing HiGHS a new mixed-integer program after each round of cuts.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lsd.engines.decomposed.recourse import Planes
from lsd.formulation.caution import Caution
from lsd.formulation.linear import LinearProblem
from lsd.formulation.plans import NO_PLAN
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible

_MOST_GROUPS = 40
# Far below a checked cost the planes are a poor guide, so it will do to come within this share of the way.
_ROUGH = 0.03
_WHOLE = 1e-9


@dataclass(frozen=True, eq=False)
class _Branch:
    """The plans with between `fewest` and `most` plants of each source. None of them costs less than `bound`."""

    bound: float
    fewest: Floats
    most: Floats

    def split(self, at: int, plants: float) -> list["_Branch"]:
        """Into those with fewer and with more than this at one source. The nearer comes last, to be taken first."""
        fewer, more = self.most.copy(), self.fewest.copy()
        fewer[at], more[at] = math.floor(plants), math.ceil(plants)
        halves = [replace(self, most=fewer), replace(self, fewest=more)]
        return halves if plants % 1 > 0.5 else halves[::-1]


class Master:
    """No feasible plan costs less than `lower`. Plans are in steps built, which cost `cost_now` each."""

    def __init__(self, problem: LinearProblem, cost_now: Floats, chances: Floats, caution: Caution) -> None:
        self.problem, self.cost_now, self.chances, self.caution = problem, cost_now, chances, caution
        self.lower = 0.0
        self._program, count = problem.plans(), min(len(cost_now), len(chances), _MOST_GROUPS)
        self._group, self._eye = np.arange(len(chances)) % count, np.eye(count)
        # After the plan come each group's later cost, and the cost at which CVaR's tail begins.
        later = self._program.add_columns(np.append(np.ones(count), caution.weight))
        self._columns = np.append(np.arange(len(cost_now)), later)
        self._program.cost[: len(cost_now)] = cost_now
        self._program.set_cost(self._program.cost)
        self._most_plants = problem.stage1().upper[problem.whole]

    def cut(self, planes: Planes, built: Floats, answer: Floats | None = None) -> float:
        """Add the planes' cuts at a plan, or only those that an `answer` breaks. Returns the objective there, by them."""
        (costs, places), slopes, count = planes.highest(built), planes.slopes, len(self._eye)
        weights = self.caution.weights(costs, self.chances)
        later = np.bincount(self._group, weights * costs, count)
        shares = np.bincount(self._group * len(slopes) + places, weights, count * len(slopes))
        slope = shares.reshape(count, -1) @ slopes
        in_tail = np.bincount(self._group, weights - (1 - self.caution.weight) * self.chances, count)
        rows, sides = np.column_stack((-slope, self._eye, in_tail)), later - slope @ built
        kept = slice(None) if answer is None else rows @ answer < sides
        scales = np.maximum(np.abs(slope).max(axis=1) / 1e3, 1.0)
        rows, sides = (rows / scales[:, None])[kept], (sides / scales)[kept]
        self._program.add_rows(rows, self._columns, sides, np.full(len(sides), np.inf))
        return float(self.cost_now @ built + later.sum())

    def cheapest(
        self, planes: Planes, best: Floats | None, checked: float, gap: float, deadline: Deadline
    ) -> Floats:
        """The best plan by the planes, to within the share `gap`. `best` is the one to beat, which costs `checked`."""
        whole, upper, enough = self.problem.whole, checked, checked * (1 - gap)
        branches = [_Branch(self.lower, np.zeros(len(whole)), self._most_plants)]
        closed, answers = math.inf, set[bytes]()
        while branches:
            branch, answer = self._solved(branches.pop(), enough, deadline)
            self.lower = max(self.lower, min(closed, upper, *(each.bound for each in (branch, *branches))))
            progress.report(_digits_proven(self.lower, upper) / 9, "Closing in on the optimum")
            if answer is None:
                closed = min(closed, branch.bound)
                continue
            # An answer that comes again has survived its own cuts, so only rounding keeps it below them.
            is_stuck, plan = answer.tobytes() in answers, np.maximum(answer[: len(self.cost_now)], 0)
            answers.add(answer.tobytes())
            parts = np.abs(plan[whole] - plan[whole].round())
            if parts.max(initial=0) > _WHOLE:
                unknown = self.cut(planes, plan, answer) - branch.bound
                if is_stuck or unknown <= 0.3 * min(enough - branch.bound, _ROUGH * branch.bound):
                    at = int(np.where(parts > _WHOLE, parts * (1 + self.cost_now[whole]), 0).argmax())
                    branches += branch.split(at, plan[whole][at])
                    continue
            elif is_stuck:
                closed = min(closed, branch.bound)
                continue
            elif (cost := self.cut(planes, plan := self.problem.in_whole_plants(plan), answer)) < upper:
                best, upper = plan, cost
                enough = upper - max(gap * upper, _ROUGH * min(checked - upper, upper))
            branches.append(branch)
        if best is None:
            raise Infeasible(NO_PLAN)
        return best

    def _solved(self, branch: _Branch, enough: float, deadline: Deadline) -> tuple[_Branch, Floats | None]:
        """The branch with its new bound, and its answer unless that is `enough` to close it."""
        if branch.bound < enough - 1e-14:
            self._program.set_bounds(self.problem.whole, branch.fewest, branch.most)
            is_feasible = self._program.solve(deadline)
            branch = replace(branch, bound=self._program.objective if is_feasible else math.inf)
        return branch, self._program.values[self._columns] if branch.bound < enough - 1e-14 else None


def _digits_proven(lower: float, upper: float) -> float:
    return -math.log10(min(max(1 - lower / (upper or 1), 1e-9), 1))
