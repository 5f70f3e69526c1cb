"""The L-shaped method (Van Slyke and Wets) on a given list of futures.

Checking a plan, which means solving Stage 2 in every future, is the dear step. So after each check the master
converges on the planes that it left, which cost next to nothing, and only the plan that comes out is checked next. The
master's optimum is a lower bound throughout, and a checked plan's cost an upper one; where they meet, it is proven.

Far from where they were made, planes mislead. After a check that found nothing better, the next therefore goes only
part of the way from the best plan to the master's (Ben-Ameur and Neto).
"""

import math
from dataclasses import dataclass

import numpy as np

from lsd.engines.decomposed.master import Master
from lsd.engines.decomposed.recourse import Planes, Recourse, Response
from lsd.formulation.caution import Caution
from lsd.scenarios.futures import Futures
from lsd.solvers.deadline import Deadline
from lsd.support.arrays import Floats

_SHORT_REACH = 0.25


@dataclass(frozen=True, eq=False)
class Checked:
    """A plan in steps built, with its objective and what Stage 2 does under it."""

    built: Floats
    cost: float
    response: Response


class LShaped:
    """Even after OutOfTime, no plan costs less than `master.lower`, and `best` is the best one checked."""

    def __init__(self, recourse: Recourse, futures: Futures, caution: Caution, deadline: Deadline) -> None:
        self.recourse, self.futures, self.caution, self.deadline = recourse, futures, caution, deadline
        self.problem = problem = recourse.problem
        cost_now = np.minimum(
            problem.step_cost / recourse.unit, recourse.dearest * problem.steps / problem.units
        )
        self.master = Master(problem, cost_now, futures.probabilities, caution)
        self.best: Checked | None = None
        self.start: Checked | None = None

    def is_underpriced(self, plan: Checked) -> bool:
        """Whether the plan pays a price that was cut."""
        is_cut = self.master.cost_now < self.problem.step_cost / self.recourse.unit
        return plan.response.is_underpriced or bool((plan.built[is_cut] > 1e-9).any())

    def run(self, built: Floats, gap: float) -> Checked:
        """From a plan that is feasible but perhaps for part plants, until within the share `gap` of the optimum."""
        reach, visited = 1.0, set[bytes]()
        touching: Planes | None = (
            None  # The planes that touched at earlier checks stay, so that none is made twice.
        )
        while (key := built.round(12).tobytes()) not in visited:  # Else only rounding keeps the bounds apart.
            response = self.recourse.respond(built, self.futures, self.deadline)
            planes, touching = response.planes.joined(touching), response.planes.first().joined(touching)
            checked = Checked(built, self.master.cut(planes, built), response)
            self.start = self.start or checked
            if np.array_equal(built, self.problem.in_whole_plants(built)):
                visited.add(key)
                self.best = min(self.best or checked, checked, key=lambda plan: plan.cost)
            best, cost = (self.best.built, self.best.cost) if self.best else (None, math.inf)
            built = self.master.cheapest(planes, best, cost, gap / 2, self.deadline)
            if best is not None and cost - self.master.lower <= gap * cost + 1e-13:
                break
            reach = min(2 * reach, 1) if checked is self.best else _SHORT_REACH
            if best is not None and reach < 1 and not len(self.problem.whole):
                built = best + reach * (built - best)
        assert self.best is not None
        return self.best
