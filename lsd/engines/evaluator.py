"""What every engine's evaluator does: hold a plan's Stage-1 capacities fixed, and cost it on the true futures."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Real

import numpy as np

from lsd.engines.evaluation import Evaluation, Outlook
from lsd.engines.intervals import margin_of_cost
from lsd.engines.summaries import outlooks_of, short_by_state, shortages_of, with_years_before
from lsd.formulation.commitment import Commitment
from lsd.formulation.costs import cost_now, cost_of_owning, spending_later
from lsd.formulation.faults import faults_of
from lsd.formulation.outcomes import Outcomes
from lsd.formulation.payments import ExpectedLater
from lsd.formulation.samples import futures_within
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, ModelError, suggest

Capacities = Mapping[str, float]

_TRACED_POINTS = 16


def capacity_array(names: tuple[str, ...], capacities: Capacities) -> Floats:
    """The capacities in the order of `names`. Raises ModelError unless each has one usable number."""
    if not hasattr(capacities, "keys"):
        raise ModelError("Capacities go by name, as in plan.stage1_capacity: {'Water': 2000, ...}.")
    given = dict(capacities)
    known = set(names)
    problems = [
        f"The plan names '{name}', which is no subsystem or source with a capacity. {suggest(name, names)}"
        for name in given
        if name not in known
    ]
    for name in names:
        value = given.get(name)
        if name not in given:
            problems.append(f"{name}: the plan gives it no capacity. Add one.")
        elif not isinstance(value, Real) or not 0 <= value <= limits.MAGNITUDE**3:
            problems.append(f"{name}: its capacity is {str(value)[:40]}. Enter a finite number, 0 or more.")
    if problems:
        raise ModelError(*problems)
    return np.array([given[name] for name in names], dtype=float)


class Evaluator(ABC):
    """Costs plans for one problem, always on the same `futures`."""

    futures: Futures

    @abstractmethod
    def evaluate(self, capacities: Capacities) -> Evaluation:
        """The plan's expected cost, and whether it is feasible."""

    @abstractmethod
    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        """The plan's total cost in each future."""


class ModelEvaluator(Evaluator):
    """An engine only has to say how it plays Stage 2, and how many futures it can play in about a second."""

    future_limit = limits.LINEAR_FUTURES
    curve_limit = limits.LINEAR_CURVE_FUTURES

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    @abstractmethod
    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        """The cheapest way to serve each future. Raises Infeasible if one cannot be served."""

    @cached_property
    def futures(self) -> Futures:  # type: ignore[override]
        return futures_within(self.future_limit, self.arrays)

    @abstractmethod
    def _for_years_before(self) -> "ModelEvaluator":
        """An evaluator of `arrays.years_before`."""

    @cached_property
    def _before(self) -> "ModelEvaluator":
        return self._for_years_before()

    def commitment(self, capacity: Floats) -> Commitment:
        """What the plan costs in every future alike. Raises Infeasible if it cannot serve the years before later."""
        arrays = self.arrays
        spent = cost_now(arrays, capacity)
        if not arrays.before:
            return Commitment(spent, spent, np.zeros(len(arrays.names)))
        before = self._before.play(capacity, self._before.futures)
        source_costs = cost_of_owning(arrays, capacity) + before.running_costs[0]
        return Commitment(spent, source_costs, before.import_costs[0], before)

    def evaluate(self, capacities: Capacities) -> Evaluation:
        capacity = capacity_array(self.arrays.source_names, capacities)
        faults = faults_of(self.arrays, capacity)
        try:
            evaluation = self._unservable(capacity) if faults.unserved else self._served(capacity)
        except Infeasible:
            # A plan that falls short today may do so in all the years before later.
            if not (self.arrays.before and faults):
                raise
            evaluation = self._unservable(capacity)
        return replace(evaluation, feasible=not faults, **vars(faults))

    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        capacity = capacity_array(self.arrays.source_names, capacities)
        later = self.play(capacity, futures or self.futures).cost
        return self.commitment(capacity).cost + later

    def at_most(self, capacities: Capacities) -> float:
        """A quick figure that the plan's expected cost does not exceed."""
        return self.evaluate(capacities).expected_cost

    def expected_later(self, capacity: Floats) -> ExpectedLater:
        """The means over the futures from which a cash flow is made."""
        return self.means_over(capacity, self.futures)

    def means_over(self, capacity: Floats, futures: Futures) -> ExpectedLater:
        """The same means over any futures, such as a single one."""
        outcomes = self.play(capacity, futures)
        spending = np.empty_like(outcomes.additions)
        for at, rows in futures.by_state:
            spending[rows] = spending_later(self.arrays, self.arrays.states[at], outcomes.additions[rows])
        return ExpectedLater(
            additions=futures.probabilities @ outcomes.additions,
            spending=futures.probabilities @ spending,
            running_cost=futures.mean(outcomes.running_costs.sum(axis=1)),
            import_cost=futures.mean(outcomes.import_costs.sum(axis=1)),
        )

    def trace(self, capacity: Floats, at: int, low: float, high: float) -> tuple[Floats, Floats, int | None]:
        """How the expected later cost changes as source `at` moves from `low` to `high`, and the others stay.

        Returns the capacities tried, the cost of each (NaN if a future goes unserved), and the size of any sample.
        """
        futures = futures_within(self.curve_limit, self.arrays)
        points = np.unique(np.append(np.linspace(low, high, _TRACED_POINTS), capacity[at]))
        later = np.full(len(points), np.nan)
        for done, point in enumerate(points):
            plan = capacity.copy()
            plan[at] = point
            with progress.step(done, len(points), "Tracing the cost curve"), suppress(Infeasible):
                later[done] = self.commitment(plan).cost_to_come + futures.mean(self.play(plan, futures).cost)
        return points, later, futures.samples

    def _unservable(self, capacity: Floats) -> Evaluation:
        """Of a plan that leaves a future unserved, only the cost now is known."""
        spent = zip(self.arrays.source_names, cost_now(self.arrays, capacity).tolist(), strict=True)
        outlook = {name: Outlook(cost, math.nan, math.nan, math.nan, output=math.nan) for name, cost in spent}
        return Evaluation(math.inf, feasible=False, error_bound=None, outlook=outlook)

    def _served(self, capacity: Floats) -> Evaluation:
        """The evaluation of a plan that can serve every period, but for its faults."""
        commitment = self.commitment(capacity)
        evaluation = self._expected(capacity, commitment)
        if commitment.before is None:
            return evaluation
        return replace(
            evaluation,
            outlook=with_years_before(self.arrays, evaluation.outlook, commitment, commitment.before),
            shortage_before=shortages_of(self._before.arrays, self._before.futures, commitment.before),
            short_before_by_state=short_by_state(
                self._before.arrays, self._before.futures, commitment.before
            ),
        )

    def _expected(self, capacity: Floats, commitment: Commitment) -> Evaluation:
        """The plan's expected cost. Its outlooks and shortages leave out what only a calendar adds to the commitment."""
        futures = self.futures
        outcomes = self.play(capacity, futures)
        total = commitment.cost + futures.mean(outcomes.cost)
        is_proven = not (futures.is_sample or outcomes.is_local)
        return Evaluation(
            expected_cost=total,
            feasible=True,
            error_bound=SOLVER_NOISE * total if is_proven else None,
            margin=margin_of_cost(futures, commitment.cost + outcomes.cost),
            samples=futures.samples,
            is_local=outcomes.is_local,
            outlook=outlooks_of(self.arrays, futures, outcomes, commitment.spent),
            shortage=shortages_of(self.arrays, futures, outcomes),
            short_by_state=short_by_state(self.arrays, futures, outcomes),
        )
