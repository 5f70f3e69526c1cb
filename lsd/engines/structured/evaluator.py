"""Evaluates plans where Stage 2 has a closed form: the levels are y = L D, whatever was built."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from lsd.engines.evaluation import Evaluation, Outlook
from lsd.engines.evaluator import ModelEvaluator
from lsd.engines.structured.curves import Curve, curves_for
from lsd.engines.structured.levels import fully_flexible_levels
from lsd.formulation.commitment import Commitment
from lsd.formulation.costs import cost_now, cost_of_running
from lsd.formulation.outcomes import Outcomes, outcomes_of
from lsd.formulation.payments import ExpectedLater
from lsd.formulation.tolerances import PLAN_TOLERANCE, SOLVER_NOISE
from lsd.model.network import least_levels, solvable_inverse
from lsd.model.period import Period
from lsd.scenarios.futures import Futures
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible
from lsd.support.formatting import number

# Shares of a subsystem's size. A level further below 0 than the first is really negative. The second is how much a
# future may lack, which has to be more than a feasible plan can be short by.
_NEGATIVE = 1e-7
_MOST_LACK = 10 * PLAN_TOLERANCE
_TRACED_POINTS = 120


class ClosedFormEvaluator(ModelEvaluator):
    """Plays each future by that formula, in each of its conditions."""

    future_limit = limits.CLOSED_FORM_FUTURES

    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        arrays = self.arrays
        runs = np.empty((len(futures.demands), len(arrays.conditions), len(capacity)))
        most = np.where(arrays.can_expand, arrays.ceiling, capacity)
        for at, rows in futures.by_state:
            state = arrays.states[at]
            levels = self._levels(state, futures.demands[rows])
            runs[rows] = np.maximum(levels, 0)
            lack = (levels - state.availability_by_condition * most).max(axis=(0, 1))
            if short := np.flatnonzero(lack > _MOST_LACK * arrays.sizes).tolist():
                raise Infeasible(*(self._too_little(i, float(lack[i])) for i in short))
        return outcomes_of(arrays, capacity, futures, runs, np.zeros_like(runs))

    def _for_years_before(self) -> ModelEvaluator:
        return ClosedFormEvaluator(self.arrays.years_before)

    def _levels(self, state: Period, usual_demands: Floats) -> Floats:
        """The least levels, by future and condition."""
        demands = state.conditions.demands(usual_demands)
        rates = state.rates_by_condition
        if "rate" in state.conditions.factors:
            levels = np.empty_like(demands)
            for alike in state.conditions.alike_in("rate"):
                levels[:, alike] = demands[:, alike] @ solvable_inverse(rates[alike[0]]).T
        else:
            levels = np.tensordot(demands, state.leontief.T, axes=1)
        # A negative demand can ask for a negative level, which nothing can run at.
        is_negative = (levels < -_NEGATIVE * self.arrays.sizes).any(axis=-1)
        nothing = np.zeros(demands.shape[-1])
        for future, condition in np.argwhere(is_negative):
            levels[future, condition] = least_levels(rates[condition], demands[future, condition], nothing)
        return levels

    def _too_little(self, at: int, lack: float) -> str:
        if (year := self.arrays.states[0].ends_in) is not None:
            return f"{self.arrays.names[at]}: before {year} it needs {number(lack)} more than was built. Build more."
        limit = "its ceiling allows" if self.arrays.can_expand[at] else "was built, and it cannot expand"
        return (
            f"{self.arrays.names[at]}: this future needs {number(lack)} more than {limit}. Lower a demand, raise "
            "the ceiling or allow imports."
        )


class StructuredEvaluator(ClosedFormEvaluator):
    """Without conditions, expected costs come from each state's cost curves, and are proven for any number of futures."""

    @cached_property
    def _curves(self) -> list[list[Curve]]:
        """For each state, each subsystem's curve as if that state were certain."""
        levels = fully_flexible_levels(self.arrays)
        pairs = zip(self.arrays.states, levels, strict=True)
        return [curves_for(self.arrays.with_states([state]), [own]) for state, own in pairs]

    def trace(self, capacity: Floats, at: int, low: float, high: float) -> tuple[Floats, Floats, int | None]:
        points = np.unique(np.append(np.linspace(low, high, _TRACED_POINTS), capacity[at]))
        # Only this source's additions change with its capacity.
        total = sum(outlook.cost_later for outlook in self._outlooks(capacity))
        capacities = (capacity[at], *points.tolist())
        by_state = [[curves[at].cost_later(x) for x in capacities] for curves in self._curves]
        additions = self.arrays.chances @ by_state
        later = total - additions[0] + additions[1:]
        if self.arrays.before:
            later += self._commitments_along(capacity, at, points)
        if not self.arrays.can_expand[at]:
            largest_need = max(curves[at].level.top for curves in self._curves)
            later[points < largest_need * (1 - PLAN_TOLERANCE)] = np.nan
        return points, later, None

    def _commitments_along(self, capacity: Floats, at: int, points: Floats) -> Floats:
        """What is certain to be paid after today with one source at each of the points. NaN if that is too little."""
        plan = capacity.copy()
        costs = np.full(len(points), np.nan)
        for row, point in enumerate(points):
            plan[at] = point
            with suppress(Infeasible):
                costs[row] = self.commitment(plan).cost_to_come
        return costs

    def expected_later(self, capacity: Floats) -> ExpectedLater:
        arrays = self.arrays
        covered = np.where(arrays.can_expand, capacity, np.inf).tolist()
        additions = np.zeros(len(capacity))
        spending = np.zeros(len(capacity))
        running_cost = 0.0
        for state, curves in zip(arrays.states, self._curves, strict=True):
            pairs = list(zip(curves, covered, strict=True))
            added = np.array([curve.shortfall(x, power=1) for curve, x in pairs])
            added_to_scale = np.array([curve.shortfall(x, curve.exponent) for curve, x in pairs])
            runs = state.availability * [curve.level.mean for curve in curves]
            additions += state.chance * added
            spending += state.chance * state.stage2_cost * added_to_scale
            running_cost += state.chance * float(cost_of_running(state, runs).sum())
        return ExpectedLater(additions, spending, running_cost, import_cost=0.0)

    def _expected(self, capacity: Floats, commitment: Commitment) -> Evaluation:
        outlooks = self._outlooks(capacity)
        total = commitment.cost + sum(outlook.cost_later for outlook in outlooks)
        errors = [sum(curve.error for curve in curves) for curves in self._curves]
        return Evaluation(
            expected_cost=total,
            feasible=True,
            error_bound=float(self.arrays.chances @ errors) + SOLVER_NOISE * total,
            outlook=dict(zip(self.arrays.source_names, outlooks, strict=True)),
        )

    def _outlooks(self, capacity: Floats) -> list[Outlook]:
        spent = cost_now(self.arrays, capacity).tolist()
        one = np.ones(len(capacity))
        running_prices = np.array([cost_of_running(state, one) for state in self.arrays.states])
        return [
            self._outlook(at, x, spent[at], running_prices[:, at]) for at, x in enumerate(capacity.tolist())
        ]

    def _outlook(self, at: int, capacity: float, spent: float, running_prices: Floats) -> Outlook:
        """One source's outlook. It has a running price for each state."""
        ceiling = self.arrays.ceiling[at]
        # A plan that cannot expand has been checked to cover every future, up to rounding.
        covered = capacity if self.arrays.can_expand[at] else math.inf
        by_state = []
        for state, curves, running_price in zip(
            self.arrays.states, self._curves, running_prices, strict=True
        ):
            curve = curves[at]
            output = curve.level.mean * state.availability[at]
            cost_later = curve.cost_later(covered) + running_price * output
            expansion_chance = curve.shortfall(covered, power=0)
            expansion = curve.shortfall(covered, power=1)
            ceiling_chance = (
                curve.shortfall(ceiling * (1 - PLAN_TOLERANCE), power=0) if math.isfinite(ceiling) else 0.0
            )
            by_state.append((cost_later, expansion_chance, expansion, ceiling_chance, output))
        cost_later, expansion_chance, expansion, ceiling_chance, output = (
            self.arrays.chances @ by_state
        ).tolist()
        return Outlook(
            spent, cost_later, expansion_chance, expansion, ceiling_chance=ceiling_chance, output=output
        )
