"""The L-shaped method (Van Slyke and Wets) on a given list of futures.

Checking a plan, which means solving Stage 2 in every future, is the dear step. So after each check the master
converges on the planes that it left, which cost next to nothing, and only the plan that comes out is checked next. The
master's optimum is a lower bound throughout, and a checked plan's cost an upper one; where they meet, it is proven.

Far from where they were made, planes mislead. After a check that found nothing better, the next therefore goes only
part of the way from the incumbent to the master's plan (Ben-Ameur and Neto).
"""

import math
from dataclasses import dataclass

import numpy as np

from lsd.engines.decomposed.master import Master
from lsd.engines.decomposed.recourse import Planes, Recourse, Response
from lsd.engines.decomposed.tree import Tree
from lsd.formulation.caution import Caution
from lsd.formulation.period_program import PeriodProgram
from lsd.scenarios.futures import Futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.support.arrays import Floats

# The share of the way to the master's plan that is gone after a check that found nothing better.
_SHORT_REACH = 0.25
# Bounds this close have met, which matters where the optimum costs nothing.
_ABSOLUTE_GAP = 1e-13
# Plans that agree to so many decimal places of a step are the same plan.
_SAME_PLAN_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class CheckedPlan:
    """A plan in steps built, with its objective and what Stage 2 does under it."""

    built: Floats
    cost: float
    response: Response


class LShaped:
    """One search. `incumbent` is the best plan in whole plants that it has checked, and `relaxed` what `relax` found.

    Even after OutOfTime that stands, and no plan costs less than `master.lower_bound`.
    """

    def __init__(self, recourse: Recourse, futures: Futures, caution: Caution, deadline: Deadline) -> None:
        self.recourse = recourse
        self.futures = futures
        self.caution = caution
        self.deadline = deadline
        self.problem = recourse.problem
        step_cost = self.problem.step_cost / recourse.unit
        highest_step_cost = recourse.price_cap * self.problem.steps / self.problem.units
        self._is_capped = highest_step_cost < step_cost
        self.master = Master(
            self.problem, np.minimum(step_cost, highest_step_cost), futures.probabilities, caution
        )
        for period in self.problem.arrays.before:
            if recourse.is_written_out(period):
                before = PeriodProgram(self.problem, period)
                self.master.write_out_before(before, recourse.prices(before.cost))
        self.relaxed: CheckedPlan | None = None
        self.is_cut_short = False
        self._planes: Planes
        self.incumbent: CheckedPlan | None = None
        # The planes that touched at earlier checks stay, so that none is made twice. Where conditions come apart that
        # is dearer than the checks it saves. The master keeps its cuts at those plans either way.
        self._touching: Planes | None = None

    def is_underpriced(self, plan: CheckedPlan) -> bool:
        """Whether the plan pays a price that was capped, now or later."""
        return plan.response.is_underpriced or bool((plan.built[self._is_capped] > TOLERANCE).any())

    def run(self, built: Floats, gap: float, splits: float = math.inf) -> CheckedPlan:
        """Search until the incumbent is within the share `gap` of the optimum, or so many `splits` are used up.

        `built` is a feasible plan to start from, unless the incumbent is better.
        """
        tree = Tree(self.master, splits)
        self.check(built)
        assert self.incumbent is not None
        self._descend(tree, self.incumbent, gap)
        self.is_cut_short = tree.is_cut_short
        return self.incumbent

    def relax(self, built: Floats, gap: float) -> CheckedPlan:
        """The same search where parts of plants are allowed. Its lower bound holds for whole plants too."""
        self.relaxed = self._descend(Tree(self.master, is_relaxed=True), self.check(built), gap)
        return self.relaxed

    def _descend(self, tree: Tree, best: CheckedPlan, gap: float) -> CheckedPlan:
        """Check the tree's plans until none promises to beat the `best`, and return the best of all."""
        reach = 1.0
        visited = {_key_of(best.built)}
        while True:
            built = tree.best_plan(self._planes, best.built, best.cost, gap / 2, self.deadline)
            if reach < 1 and tree.is_relaxed:
                built = best.built + reach * (built - best.built)
            has_met = best.cost - self.master.lower_bound <= gap * best.cost + _ABSOLUTE_GAP
            # If a plan comes again, only rounding or a search that was cut short keeps the bounds apart.
            if has_met or _key_of(built) in visited:
                return best
            visited.add(_key_of(built))
            checked = self.check(built)
            if checked.cost < best.cost:
                best = checked
            reach = min(2 * reach, 1) if checked is best else _SHORT_REACH

    def check(self, built: Floats, deadline: Deadline | None = None) -> CheckedPlan:
        """Solve Stage 2 under the plan, and give the master its cuts. `deadline` takes the place of the search's own."""
        if self.incumbent and np.array_equal(built, self.incumbent.built):
            return self.incumbent
        response = self.recourse.respond(built, self.futures, deadline or self.deadline)
        self._planes = response.planes.joined(self._touching)
        if not self._planes.has_several_cases:
            self._touching = response.planes.first_rank().joined(self._touching)
        checked = CheckedPlan(built, self.master.add_cuts(self._planes, built), response)
        is_whole = np.array_equal(built, self.problem.in_whole_plants(built))
        if is_whole and (self.incumbent is None or checked.cost < self.incumbent.cost):
            self.incumbent = checked
        return checked


def _key_of(built: Floats) -> bytes:
    return built.round(_SAME_PLAN_DECIMALS).tobytes()
