"""The L-shaped method (Van Slyke and Wets) on a given list of futures.

A master programme chooses the plan, and knows Stage 2's cost only through cuts that lie below it. Solving Stage 2 in
every future is the dear step. So after each such step the master converges on cuts from the planes that it left,
which cost next to nothing, and only the plan that comes out is checked again. The master's optimum is a lower
bound throughout, and a checked plan's cost an upper one; where they meet, the optimum is proven.

The master's answers jump about, so cuts are taken only part of the way from the best plan to them (Ben-Ameur and
Neto). With whole plants it is first solved in any amounts, and then as a small mixed-integer programme.
"""

import math
from dataclasses import dataclass

import numpy as np

from lsd.engines.decomposed.recourse import Planes, Recourse, Response
from lsd.engines.solution import Deadline
from lsd.engines.task import Caution
from lsd.model.schema import Floats
from lsd.scenarios.futures import Futures
from lsd.support import progress
from lsd.support.errors import Infeasible

_STEP = 0.4
_MOST_CUTS = 3_000


@dataclass(frozen=True, eq=False)
class Checked:
    """A plan in steps built, with its objective and what Stage 2 does under it."""

    built: Floats
    cost: float
    response: Response


class LShaped:
    """Even after OutOfTime, no plan costs less than `lower`, and `best` is the best one checked. `first` is the start."""

    def __init__(self, recourse: Recourse, futures: Futures, caution: Caution, deadline: Deadline) -> None:
        self.recourse, self.futures, self.caution, self.deadline = recourse, futures, caution, deadline
        self.problem = problem = recourse.problem
        self.master, self._plan = problem.plans(), np.arange(len(problem.units))
        self.cost_now = np.minimum(
            problem.cost_now / recourse.unit, recourse.dearest * problem.steps / problem.units
        )
        self._columns = np.append(self._plan, self.master.add_columns(np.ones(1)))
        self.master.cost[self._plan] = self.cost_now
        self.master.set_cost(self.master.cost)
        self.best: Checked | None = None
        self.first: Checked
        self.lower = 0.0
        self._touching: Planes | None = None

    @property
    def is_underpriced(self) -> bool:
        """Whether the best plan pays a price that was cut."""
        is_cut = self.cost_now < self.problem.cost_now / self.recourse.unit
        return self.best is not None and bool(
            self.best.response.is_underpriced or (self.best.built[is_cut] > 1e-9).any()
        )

    def run(self, start: Floats, gap: float) -> Checked:
        """From a plan that is feasible but perhaps for part plants, until within the share `gap` of the optimum."""
        if len(self.problem.whole) and not self._is_whole(start):
            start = self._check(start).built
            start = self._in_whole_plants(start, math.inf, gap)
        visited = set()
        while (key := start.round(12).tobytes()) not in visited:  # Else only rounding keeps the bounds apart.
            visited.add(key)
            self._check(start)
            assert self.best is not None
            if not self._is_closed(self.best.cost, gap):
                search = self._in_whole_plants if len(self.problem.whole) else self._in_any_amounts
                start = search(self.best.built, self.best.cost, gap)
            if self._is_closed(self.best.cost, gap):
                break
        assert self.best is not None
        return self.best

    def _is_whole(self, built: Floats) -> bool:
        return bool((built == self.problem.in_whole_plants(built)).all())

    def _is_closed(self, upper: float, gap: float) -> bool:
        return upper - self.lower <= gap * upper + 1e-13

    def _check(self, built: Floats) -> Checked:
        """Solve Stage 2 in every future. Planes that touched at an earlier check stay, so none is made twice."""
        response = self.recourse.respond(built, self.futures, self.deadline)
        is_first, self._planes = self._touching is None, response.planes.joined(self._touching)
        self._touching = response.planes.first().joined(self._touching)
        checked = Checked(built, self._cut(built)[0], response)
        if is_first:
            self.first = checked
        if self._is_whole(built) and (self.best is None or checked.cost < self.best.cost):
            self.best = checked
        return checked

    def _cut(self, built: Floats) -> tuple[float, Floats]:
        """Add the planes' cut at a plan. Returns the objective there as far as they know it, and its slope."""
        costs, places = self._planes.highest(built)
        weights = self.caution.weights(costs, self.futures.probabilities)
        slopes = self._planes.slopes
        later, slope = float(weights @ costs), np.bincount(places, weights, len(slopes)) @ slopes
        scale = max(np.abs(slope).max() / 1e3, 1.0)
        row, side = np.append(-slope, 1.0) / scale, (later - slope @ built) / scale
        self.master.add_rows(row[None], self._columns, np.array([side]), np.array([np.inf]))
        return float(self.cost_now @ built) + later, self.cost_now + slope

    def _ask(self) -> tuple[Floats, float]:
        if not self.master.solve(self.deadline):
            raise Infeasible(
                "No plan serves every future within the ceilings and the budget. Raise one of them."
            )
        return np.maximum(self.master.values[self._plan], 0), self.master.bound

    def _converge(
        self, best: Floats, upper: float, checked: float, gap: float
    ) -> tuple[Floats, float, float]:
        """The best plan by the planes, from one that costs `upper`, with its cost by them and the master's bound.

        Far below the `checked` cost the planes are a poor guide, so a rough answer will do.
        """
        step, last = _STEP, None
        for _ in range(_MOST_CUTS):
            answer, lower = self._ask()
            progress.report(
                min(-math.log10(max(1 - lower / (upper or 1), 1e-12)) / 9, 1), "Closing in on the optimum"
            )
            if upper - lower <= max(0.5 * gap * upper + 1e-14, 0.03 * min(checked - upper, upper)):
                break
            if step == 1 and last is not None and np.array_equal(last, answer):
                break
            last, trial = answer if step == 1 else None, best + step * (answer - best) if step < 1 else answer
            cost, slope = self._cut(trial)
            if cost < upper:
                best, upper = trial, cost
            # A cut that leaves the master's answer standing teaches it nothing, so the next is taken there.
            step = _STEP if cost + slope @ (answer - trial) > lower + 0.1 * (upper - lower) else 1
        return best, upper, lower

    def _in_any_amounts(self, best: Floats, checked: float, gap: float) -> Floats:
        best, _, lower = self._converge(best, checked, checked, gap)
        self.lower = max(self.lower, lower)
        return best

    def _in_whole_plants(self, best: Floats, checked: float, gap: float) -> Floats:
        """Each choice of plants that the master makes is held while the other capacities converge."""
        whole, upper, tried = self.problem.whole, checked, set[bytes]()
        if math.isinf(checked):
            self._converge(best, self._cut(best)[0], math.inf, gap)
        limits = self.problem.stage1().upper[whole]
        while True:
            self.master.set_whole(whole)
            answer, lower = self._ask()
            self.master.set_whole(whole, False)
            self.lower, answer = max(self.lower, lower), self.problem.in_whole_plants(answer)
            is_close = upper - lower <= max(0.75 * gap * upper, 0.03 * (checked - upper)) if tried else False
            if (
                is_close
                or (upper < math.inf and self._is_closed(upper, gap))
                or answer[whole].tobytes() in tried
            ):
                return best
            tried.add(answer[whole].tobytes())
            self.master.set_bounds(whole, answer[whole], answer[whole])
            plan, cost, _ = self._converge(answer, self._cut(answer)[0], checked, gap)
            self.master.set_bounds(whole, np.zeros(len(whole)), limits)
            if cost < upper:
                best, upper = self.problem.in_whole_plants(plan), cost
