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
from lsd.formulation.caution import Caution
from lsd.formulation.period_program import PeriodProgram
from lsd.scenarios.futures import Futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE
from lsd.support.arrays import Floats

# The share of the way to the master's plan that is gone after a check that found nothing better.
_SHORT_REACH = 0.25
# With up to so many conditions, the years before later are part of the master.
_MOST_WRITTEN_OUT = 24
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
    """One search. `first` is the first plan that it checked, and `incumbent` the best in whole plants.

    Even after OutOfTime those stand, and no plan costs less than `master.lower_bound`.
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
            if len(period.conditions) <= _MOST_WRITTEN_OUT:
                before = PeriodProgram(self.problem, period)
                self.master.write_out_before(before, recourse.prices(before.cost))
        self.first: CheckedPlan | None = None
        self.incumbent: CheckedPlan | None = None
        # The planes that touched at earlier checks stay, so that none is made twice. Where conditions come apart that
        # is dearer than the checks it saves. The master keeps its cuts at those plans either way.
        self._touching: Planes | None = None

    def is_underpriced(self, plan: CheckedPlan) -> bool:
        """Whether the plan pays a price that was capped, now or later."""
        return plan.response.is_underpriced or bool((plan.built[self._is_capped] > TOLERANCE).any())

    def run(self, built: Floats, gap: float) -> CheckedPlan:
        """Search until the incumbent is within the share `gap` of the optimum.

        `built` is the plan to start from. It must be feasible, except that it may have parts of plants.
        """
        reach = 1.0
        visited: set[bytes] = set()
        # If a plan comes again, only rounding keeps the bounds apart.
        while _key_of(built) not in visited:
            checked, planes = self._check(built)
            if np.array_equal(built, self.problem.in_whole_plants(built)):
                visited.add(_key_of(built))
                if self.incumbent is None or checked.cost < self.incumbent.cost:
                    self.incumbent = checked
            reach = min(2 * reach, 1) if checked is self.incumbent else _SHORT_REACH
            if self.incumbent is None:
                built = self.master.best_plan(planes, None, math.inf, gap / 2, self.deadline)
                continue
            best = self.incumbent
            built = self.master.best_plan(planes, best.built, best.cost, gap / 2, self.deadline)
            if best.cost - self.master.lower_bound <= gap * best.cost + _ABSOLUTE_GAP:
                break
            if reach < 1 and not len(self.problem.whole):
                built = best.built + reach * (built - best.built)
        assert self.incumbent is not None
        return self.incumbent

    def _check(self, built: Floats) -> tuple[CheckedPlan, Planes]:
        """Solve Stage 2 under the plan, and give the master its cuts. Also returns the planes to go on with."""
        response = self.recourse.respond(built, self.futures, self.deadline)
        planes = response.planes.joined(self._touching)
        if not planes.has_several_cases:
            self._touching = response.planes.first_rank().joined(self._touching)
        cost = self.master.add_cuts(planes, built)
        checked = CheckedPlan(built, cost, response)
        self.first = self.first or checked
        return checked, planes


def _key_of(built: Floats) -> bytes:
    return built.round(_SAME_PLAN_DECIMALS).tobytes()
