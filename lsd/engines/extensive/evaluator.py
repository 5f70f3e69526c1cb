"""Evaluates plans whose Stage 2 is nonlinear, or is written by the subsystems themselves."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from lsd.engines.decomposed.evaluator import DecomposedEvaluator
from lsd.engines.evaluation import Evaluation
from lsd.engines.evaluator import Capacities, Evaluator, capacity_array
from lsd.engines.intervals import margin_of_cost
from lsd.formulation.outcomes import Outcomes, cheaper_of, outcomes_of_solver
from lsd.formulation.samples import futures_within
from lsd.model.system import System
from lsd.scenarios.futures import Futures
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, SolveError

# The share of a system's cost that its error bound allows for HiGHS's tolerances.
_SYSTEM_ERROR = 1e-7


class NonlinearEvaluator(DecomposedEvaluator):
    """Ipopt finds only a local optimum, so each future keeps the cheaper of its answer and the linear one."""

    future_limit = limits.NONLINEAR_FUTURES
    curve_limit = limits.NONLINEAR_CURVE_FUTURES

    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        arrays = self.arrays
        linear = super().play(capacity, futures)
        progress.slow_step()
        from lsd.engines.extensive import driver

        try:
            runs, imports = driver.play(arrays, np.clip(capacity, arrays.existing, arrays.ceiling), futures)
        except SolveError:
            return replace(linear, is_local=True)
        by_ipopt = outcomes_of_solver(arrays, capacity, futures, runs, imports)
        return replace(cheaper_of(linear, by_ipopt), is_local=True)

    def at_most(self, capacities: Capacities) -> float:
        """The true cost of the linear answers, which needs no Ipopt."""
        capacity = capacity_array(self.arrays.source_names, capacities)
        linear = super().play(capacity, self.futures)
        return self.commitment(capacity).cost + self.futures.mean(linear.cost)


class SystemEvaluator(Evaluator):
    """For subsystems that write their own blocks: their extensive form is solved with the capacities fixed."""

    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def futures(self) -> Futures:  # type: ignore[override]
        return futures_within(limits.NONLINEAR_FUTURES, self.system)

    def evaluate(self, capacities: Capacities) -> Evaluation:
        try:
            costs, is_local = self._costs(capacities, self.futures)
        except Infeasible:
            return Evaluation(math.inf, feasible=False, error_bound=None)
        total = self.futures.mean(costs)
        is_proven = not (self.futures.is_sample or is_local)
        return Evaluation(
            expected_cost=total,
            feasible=True,
            error_bound=_SYSTEM_ERROR * abs(total) if is_proven else None,
            margin=margin_of_cost(self.futures, costs),
            samples=self.futures.samples,
            is_local=is_local,
        )

    def costs(self, capacities: Capacities, futures: Futures | None = None) -> Floats:
        costs, _ = self._costs(capacities, futures or self.futures)
        return costs

    def _costs(self, capacities: Capacities, futures: Futures) -> tuple[Floats, bool]:
        capacity = capacity_array(self.system.names, capacities)
        progress.slow_step()
        from lsd.engines.extensive import driver

        return driver.system_costs(self.system, capacity, futures)
