"""What every engine's judge does: hold a plan's Stage-1 capacities fixed, and cost it on the fully flexible futures."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Real

import numpy as np

from lsd.engines.evaluation import Evaluation, Outlook, Shortage
from lsd.formulation.costs import cost_now
from lsd.formulation.faults import faults_of
from lsd.formulation.outcomes import Outcomes
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, ModelError, suggest

Capacities = Mapping[str, float]


def capacity_array(names: tuple[str, ...], capacities: Capacities) -> Floats:
    """The capacities in the order of `names`. Raises ModelError unless each has one usable number."""
    if not hasattr(capacities, "keys"):
        raise ModelError("Capacities go by name, as in plan.stage1_capacity: {'Water': 2000, ...}.")
    given, known = dict(capacities), set(names)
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
    def evaluate(self, capacities: Capacities) -> Evaluation: ...

    @abstractmethod
    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        """The plan's total cost in each future."""


class ModelEvaluator(Evaluator):
    """An engine only has to say how it plays Stage 2, and how many futures it can play in about a second."""

    # Divided by the number of sources: the futures listed, those sampled instead, and those behind a cost curve.
    most_listed, sampled, traced = limits.LISTED_DEMANDS, 30_000, 12_000

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    @abstractmethod
    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        """The cheapest way to serve each future. Raises Infeasible if one cannot be served."""

    @cached_property
    def futures(self) -> Futures:  # type: ignore[override]
        size = len(self.arrays.owner)
        return Futures.of(self.arrays.states, self.most_listed // size, max(self.sampled // size, 50))

    def evaluate(self, capacities: Capacities) -> Evaluation:
        names = self.arrays.source_names
        capacity = capacity_array(names, capacities)
        faults = faults_of(self.arrays, capacity)
        if faults.unserved:
            paid = zip(names, cost_now(self.arrays, capacity).tolist(), strict=True)
            outlook = {
                name: Outlook(cost, math.nan, math.nan, math.nan, output=math.nan) for name, cost in paid
            }
            expected = Evaluation(math.inf, False, None, outlook=outlook)
        else:
            expected = self._expected(capacity)
        return replace(expected, feasible=not faults, **vars(faults))

    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        capacity = capacity_array(self.arrays.source_names, capacities)
        return (
            float(cost_now(self.arrays, capacity).sum()) + self.play(capacity, futures or self.futures).cost
        )

    def at_most(self, capacities: Capacities) -> float:
        """A quick figure that the plan's expected cost does not exceed."""
        return self.evaluate(capacities).expected_cost

    def trace(self, capacity: Floats, at: int, low: float, high: float) -> tuple[Floats, Floats, int | None]:
        """Capacities from `low` to `high`, the later cost of each (NaN if a future goes unserved), and any sample's size."""
        count = self.traced // len(capacity)
        futures = Futures.of(self.arrays.states, count, max(count // 2, 30))
        points, plan = np.unique(np.append(np.linspace(low, high, 16), capacity[at])), capacity.copy()
        later = np.full(len(points), np.nan)
        for done, plan[at] in enumerate(points):
            with progress.step(done, len(points), "Tracing the cost curve"), suppress(Infeasible):
                later[done] = futures.mean(self.play(plan, futures).cost)
        return points, later, futures.samples

    def _expected(self, capacity: Floats) -> Evaluation:
        arrays, futures = self.arrays, self.futures
        outcomes, chances = self.play(capacity, futures), futures.probabilities
        available = np.array([state.availability for state in arrays.states])[futures.states]
        is_full = (available > 0) & (
            outcomes.runs >= np.where(available > 0, available, 1) * arrays.ceiling * (1 - 1e-6)
        )
        imports, import_costs = chances @ outcomes.imports, chances @ outcomes.import_costs
        is_sole = (np.bincount(arrays.owner) == 1)[arrays.owner]
        paid = cost_now(arrays, capacity)
        columns = [
            paid,
            chances @ outcomes.source_costs + is_sole * import_costs[arrays.owner],
            chances @ (outcomes.additions > 0),
            chances @ outcomes.additions,
            is_sole * imports[arrays.owner],
            chances @ is_full,
            chances @ outcomes.runs,
        ]
        shortages = [chances @ (outcomes.imports > 0), imports, outcomes.imports.max(axis=0), import_costs]
        total = float(paid.sum()) + futures.mean(outcomes.cost)
        return Evaluation(
            expected_cost=total,
            feasible=True,
            error_bound=None if futures.is_sample or outcomes.is_local else 1e-8 * total,
            margin=futures.margin(outcomes.cost),
            samples=futures.samples,
            is_local=outcomes.is_local,
            outlook={
                n: Outlook(*row)
                for n, row in zip(arrays.source_names, np.transpose(columns).tolist(), strict=True)
            },
            shortage={
                arrays.names[at]: Shortage(*np.transpose(shortages)[at].tolist())
                for at in np.flatnonzero(arrays.importers)
            },
        )
