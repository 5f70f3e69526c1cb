"""What every engine's evaluator does: hold a plan's Stage-1 capacities fixed, and cost it on the true futures."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Real

import numpy as np

from lsd.engines.evaluation import Evaluation, Outlook, Shortage
from lsd.formulation.costs import cost_now
from lsd.formulation.faults import faults_of
from lsd.formulation.outcomes import Outcomes
from lsd.formulation.tolerances import PLAN_TOLERANCE, SOLVER_NOISE
from lsd.model.arrays import Arrays
from lsd.model.driver import Driver, has_many_states
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Floats, Ints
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
        return Futures.within(self.future_limit, self.arrays)

    def evaluate(self, capacities: Capacities) -> Evaluation:
        capacity = capacity_array(self.arrays.source_names, capacities)
        faults = faults_of(self.arrays, capacity)
        evaluation = self._unservable(capacity) if faults.unserved else self._expected(capacity)
        return replace(evaluation, feasible=not faults, **vars(faults))

    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        capacity = capacity_array(self.arrays.source_names, capacities)
        later = self.play(capacity, futures or self.futures).cost
        return float(cost_now(self.arrays, capacity).sum()) + later

    def at_most(self, capacities: Capacities) -> float:
        """A quick figure that the plan's expected cost does not exceed."""
        return self.evaluate(capacities).expected_cost

    def trace(self, capacity: Floats, at: int, low: float, high: float) -> tuple[Floats, Floats, int | None]:
        """How the expected later cost changes as source `at` moves from `low` to `high`, and the others stay.

        Returns the capacities tried, the cost of each (NaN if a future goes unserved), and the size of any sample.
        """
        futures = Futures.within(self.curve_limit, self.arrays)
        points = np.unique(np.append(np.linspace(low, high, _TRACED_POINTS), capacity[at]))
        later = np.full(len(points), np.nan)
        for done, point in enumerate(points):
            plan = capacity.copy()
            plan[at] = point
            with progress.step(done, len(points), "Tracing the cost curve"), suppress(Infeasible):
                later[done] = futures.mean(self.play(plan, futures).cost)
        return points, later, futures.samples

    def _unservable(self, capacity: Floats) -> Evaluation:
        """Of a plan that leaves a future unserved, only the cost now is known."""
        spent = zip(self.arrays.source_names, cost_now(self.arrays, capacity).tolist(), strict=True)
        outlook = {name: Outlook(cost, math.nan, math.nan, math.nan, output=math.nan) for name, cost in spent}
        return Evaluation(math.inf, feasible=False, error_bound=None, outlook=outlook)

    def _expected(self, capacity: Floats) -> Evaluation:
        """The evaluation of a plan that can serve every future, but for its faults."""
        futures = self.futures
        outcomes = self.play(capacity, futures)
        spent = cost_now(self.arrays, capacity)
        total = float(spent.sum()) + futures.mean(outcomes.cost)
        is_proven = not (futures.is_sample or outcomes.is_local)
        return Evaluation(
            expected_cost=total,
            feasible=True,
            error_bound=SOLVER_NOISE * total if is_proven else None,
            margin=futures.margin(outcomes.cost),
            samples=futures.samples,
            is_local=outcomes.is_local,
            outlook=_outlooks(self.arrays, futures, outcomes, spent),
            shortage=_shortages(self.arrays, futures, outcomes),
            short_by_state=_short_by_state(self.arrays, futures, outcomes),
        )


def availability_in(arrays: Arrays, futures: Futures) -> Floats:
    """Each source's availability, by future and condition."""
    return np.array([state.availability_by_condition for state in arrays.states])[futures.states]


def _outlooks(arrays: Arrays, futures: Futures, outcomes: Outcomes, spent: Floats) -> dict[str, Outlook]:
    chances = futures.probabilities
    available = availability_in(arrays, futures)
    most = np.where(available > 0, available, 1) * arrays.ceiling
    is_at_ceiling = (available > 0) & (outcomes.runs_by_condition >= most * (1 - PLAN_TOLERANCE))
    # A subsystem's imports are told with its source only if it has just one.
    is_sole = (np.bincount(arrays.owner) == 1)[arrays.owner]
    own_import_costs = is_sole * (chances @ outcomes.import_costs)[arrays.owner]
    columns = {
        "cost_now": spent,
        "cost_later": chances @ outcomes.source_costs + own_import_costs,
        "expansion_chance": chances @ (outcomes.additions > 0),
        "expansion": chances @ outcomes.additions,
        "imports": is_sole * (chances @ outcomes.imports)[arrays.owner],
        "ceiling_chance": chances @ outcomes.over_time(is_at_ceiling),
        "output": chances @ outcomes.runs,
    }
    return {name: Outlook(**_row(columns, at)) for at, name in enumerate(arrays.source_names)}


def _shortages(arrays: Arrays, futures: Futures, outcomes: Outcomes) -> dict[str, Shortage]:
    chances = futures.probabilities
    columns = {
        "chance": chances @ outcomes.over_time(outcomes.imports_by_condition > 0),
        "amount": chances @ outcomes.imports,
        "largest": outcomes.imports_by_condition.max(axis=(0, 1)),
        "cost": chances @ outcomes.import_costs,
    }
    return {
        arrays.names[at]: Shortage(**_row(columns, at)) for at in np.flatnonzero(arrays.importers).tolist()
    }


def _short_by_state(
    arrays: Arrays, futures: Futures, outcomes: Outcomes
) -> dict[str, dict[str, dict[str, float]]]:
    if not arrays.has_conditions:
        return {}
    conditions = arrays.conditions
    settled_choices = np.array([state.choice for state in arrays.states], dtype=np.int64)[futures.states]
    found = {}
    for at in np.flatnonzero(arrays.importers).tolist():
        time_short = (
            futures.probabilities[:, None] * conditions.shares * (outcomes.imports_by_condition[..., at] > 0)
        )
        by_driver = _by_state(conditions.drivers, conditions.choices, time_short.sum(axis=0))
        by_driver |= _by_state(arrays.settling_drivers, settled_choices, time_short.sum(axis=1))
        found[arrays.names[at]] = by_driver
    return found


def _by_state(drivers: Sequence[Driver], choices: Ints, amounts: Floats) -> dict[str, dict[str, float]]:
    """The amounts added up for each state of each driver. Each has a row of `choices`, with the drivers' states."""
    return {
        driver.name: dict(
            zip(driver.states, np.bincount(own, amounts, len(driver.states)).tolist(), strict=True)
        )
        for driver, own in zip(drivers, choices.T, strict=True)
        if not has_many_states(driver)
    }


def _row(columns: Mapping[str, Floats], at: int) -> dict[str, float]:
    return {key: float(column[at]) for key, column in columns.items()}
