"""Judges plans whose Stage 2 is nonlinear, or is written by the subsystems themselves."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from lsd.engines.decomposed.evaluator import DecomposedEvaluator
from lsd.engines.evaluation import Evaluation
from lsd.engines.evaluator import Capacities, Evaluator, capacity_array
from lsd.formulation.costs import cost_now
from lsd.formulation.outcomes import Outcomes, outcomes_of, without_idling
from lsd.model.system import System
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, SolveError

_MOST_LISTED, _SAMPLED = limits.REFERENCE_VARIABLES // 5, 3_000


class NonlinearEvaluator(DecomposedEvaluator):
    """Ipopt finds only a local optimum, so each future keeps the cheaper of its answer and the linear one."""

    most_listed, sampled, traced = _MOST_LISTED, _SAMPLED, 300

    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        arrays, linear = self.arrays, super().play(capacity, futures)
        progress.slow_step()
        from lsd.engines.extensive import driver

        try:
            runs, imports = driver.play(arrays, np.clip(capacity, arrays.existing, arrays.ceiling), futures)
        except SolveError:
            return replace(linear, is_local=True)
        runs = without_idling(arrays, futures, runs, imports)
        # What lies within the solver's tolerance of a capacity is no expansion, which a curved cost would make dear.
        full = np.array([state.availability for state in arrays.states])[futures.states] * capacity
        runs = np.where(runs < full + 1e-8 * arrays.sizes[arrays.owner], np.minimum(runs, full), runs)
        is_cheaper = (outcomes_of(arrays, capacity, futures, runs, imports).cost < linear.cost)[:, None]
        runs, imports = np.where(is_cheaper, runs, linear.runs), np.where(is_cheaper, imports, linear.imports)
        return replace(outcomes_of(arrays, capacity, futures, runs, imports), is_local=True)

    def at_most(self, capacities: Capacities) -> float:
        capacity = capacity_array(self.arrays.source_names, capacities)
        return float(cost_now(self.arrays, capacity).sum()) + self.futures.mean(
            super().play(capacity, self.futures).cost
        )


class SystemEvaluator(Evaluator):
    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def futures(self) -> Futures:  # type: ignore[override]
        size = len(self.system.names)
        return Futures.of(self.system.states, _MOST_LISTED // size, max(_SAMPLED // size, 50))

    def evaluate(self, capacities: Capacities) -> Evaluation:
        try:
            costs, is_local = self._costs(capacities, self.futures)
        except Infeasible:
            return Evaluation(math.inf, False, None)
        total, samples = self.futures.mean(costs), self.futures.samples
        bound = None if samples or is_local else 1e-7 * abs(total)
        return Evaluation(total, True, bound, self.futures.margin(costs), samples, is_local)

    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        return self._costs(capacities, futures or self.futures)[0]

    def _costs(self, capacities: Capacities, futures: Futures) -> tuple[Floats, bool]:
        capacity = capacity_array(self.system.names, capacities)
        progress.slow_step()
        from lsd.engines.extensive import driver

        return driver.system_costs(self.system, capacity, futures)
