"""Finds the master's best plan in whole plants by branch and cut. Without plants, the tree is only its root.

Every branch adds to the same cuts. That is several times as fast as handing HiGHS a new mixed-integer program after
each round of cuts.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lsd.engines.decomposed.master import Master
from lsd.engines.decomposed.recourse import Planes
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.solvers.whole import split
from lsd.support import progress
from lsd.support.arrays import Floats

# Far below a checked cost the planes are a poor guide, so it will do to come within this share of the way.
_ROUGH = 0.03
# A branch is split, rather than cut again, once cuts could close no more than this share of its gap.
_WORTH_CUTTING = 0.3
# A bound this close to the cutoff has reached it, which matters where the optimum costs nothing.
_ABSOLUTE_GAP = 1e-14
# Progress is shown as the digits proven, out of so many.
_DIGITS = 9


@dataclass(frozen=True, eq=False)
class _Branch:
    """The plans with between `fewest` and `most` plants of each source. None of them costs less than `bound`."""

    bound: float
    fewest: Floats
    most: Floats


class Tree:
    """It splits branches at most so many times in all, and `is_cut_short` once it has had to leave one open.

    If it `is_relaxed`, it takes parts of plants too.
    """

    def __init__(self, master: Master, splits: float = math.inf, is_relaxed: bool = False) -> None:
        self.master = master
        self.splits_left = splits
        self.is_relaxed = is_relaxed or not len(master.problem.whole)
        self.is_cut_short = False

    def plan_near(self, built: Floats) -> Floats:
        """The nearest plan that this tree allows."""
        return built if self.is_relaxed else self.master.problem.in_whole_plants(built)

    def best_plan(
        self, planes: Planes, incumbent: Floats, checked_cost: float, gap: float, deadline: Deadline
    ) -> Floats:
        """The best plan by the planes, to within the share `gap`. It raises the master's lower bound.

        `incumbent` is the plan to beat, which is known to cost `checked_cost`.
        """
        master = self.master
        whole = master.problem.whole
        upper_bound = checked_cost
        cutoff = checked_cost * (1 - gap)
        branches = self._first_branches(incumbent)
        lowest_closed = math.inf
        answers_seen: set[bytes] = set()
        while branches:
            branch, answer = self._solve_branch(branches.pop(), cutoff, deadline)
            lowest_open = min(each.bound for each in (branch, *branches))
            master.lower_bound = max(master.lower_bound, min(lowest_open, lowest_closed, upper_bound))
            proven = _digits_proven(master.lower_bound, upper_bound)
            progress.report(proven / _DIGITS, "Closing in on the optimum")
            if answer is None:
                lowest_closed = min(lowest_closed, branch.bound)
                continue

            # An answer that comes again has survived its own cuts, so only rounding keeps it below them.
            is_stuck = answer.tobytes() in answers_seen
            answers_seen.add(answer.tobytes())
            plan = np.maximum(answer[: len(master.step_cost)], 0)
            fractions = np.abs(plan - self.plan_near(plan))[whole]
            if fractions.max(initial=0) > TOLERANCE:
                cuts_could_add = master.add_cuts(planes, plan, answer) - branch.bound
                branch_gap = min(cutoff - branch.bound, _ROUGH * branch.bound)
                if cuts_could_add > _WORTH_CUTTING * branch_gap and not is_stuck:
                    branches.append(branch)
                elif self.splits_left > 0:
                    branches += self._split(branch, plan[whole], fractions)
                else:
                    self.is_cut_short = True
                    break
            elif is_stuck:
                lowest_closed = min(lowest_closed, branch.bound)
            else:
                plan = self.plan_near(plan)
                cost = master.add_cuts(planes, plan, answer)
                if cost < upper_bound:
                    incumbent = plan
                    upper_bound = cost
                    cutoff = cost - max(gap * cost, _ROUGH * min(checked_cost - cost, cost))
                branches.append(branch)
        return incumbent

    def _first_branches(self, incumbent: Floats) -> list[_Branch]:
        """The root. A search that may be cut short first makes the best of the incumbent's own plants."""
        master = self.master
        root = _Branch(master.lower_bound, np.zeros(len(master.most_plants)), master.most_plants)
        if self.is_relaxed or math.isinf(self.splits_left):
            return [root]
        plants = incumbent[master.problem.whole]
        return [root, replace(root, fewest=plants, most=plants)]

    def _solve_branch(
        self, branch: _Branch, cutoff: float, deadline: Deadline
    ) -> tuple[_Branch, Floats | None]:
        """The branch with its new bound, and its answer. There is none if the bound reaches the `cutoff`."""
        if branch.bound >= cutoff - _ABSOLUTE_GAP:
            return branch, None
        bound, answer = self.master.solve(branch.fewest, branch.most, deadline)
        return replace(branch, bound=bound), None if bound >= cutoff - _ABSOLUTE_GAP else answer

    def _split(self, branch: _Branch, plants: Floats, fractions: Floats) -> list[_Branch]:
        """Split it at the source whose part of a plant is worth most."""
        self.splits_left -= 1
        worth = fractions * (1 + self.master.step_cost[self.master.problem.whole])
        at = int(np.where(fractions > TOLERANCE, worth, 0).argmax())
        return [
            _Branch(branch.bound, *bounds) for bounds in split(branch.fewest, branch.most, at, plants[at])
        ]


def _digits_proven(lower_bound: float, upper_bound: float) -> float:
    gap = 1 - lower_bound / (upper_bound or 1)
    return -math.log10(min(max(gap, 10.0**-_DIGITS), 1))
