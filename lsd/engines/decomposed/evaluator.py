"""Plays a plan out in any linear model, by solving each future's Stage 2 with bunching."""

import numpy as np

from lsd.engines.decomposed.keeping import program_and_solvers
from lsd.engines.decomposed.merging import MergedFuture, pays_in_one_future
from lsd.engines.decomposed.pieces import solve_period
from lsd.engines.evaluator import ModelEvaluator
from lsd.formulation.linear import LinearProblem
from lsd.formulation.outcomes import Outcomes, outcomes_of, without_idling
from lsd.model.period import Period
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats


class DecomposedEvaluator(ModelEvaluator):
    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        """If costs are curved, this is a way to serve each future, though perhaps not the cheapest."""
        arrays = self.arrays
        problem = LinearProblem(arrays)
        cases = (len(futures.demands), len(arrays.conditions))
        runs = np.empty((*cases, len(capacity)))
        imports = np.empty((*cases, len(arrays.names)))
        for at, rows in futures.by_state:
            points = _optimal_points(problem, arrays.states[at], capacity, futures.demands[rows])
            runs[rows] = problem.runs(points)
            imports[rows] = problem.imports(points)
        if futures.demands.min() < 0:
            runs = without_idling(arrays, futures, runs, imports)
        return outcomes_of(arrays, capacity, futures, runs, imports)

    def _for_years_before(self) -> ModelEvaluator:
        """Nothing is added in those years, so their costs are linear in any model."""
        return DecomposedEvaluator(self.arrays.years_before)


def _optimal_points(problem: LinearProblem, state: Period, capacity: Floats, demands: Floats) -> Floats:
    """The values of each condition's own columns, in the futures of one state that have these demands."""
    if pays_in_one_future(problem.arrays):
        return np.array([MergedFuture(problem, state, demand).best_points(capacity) for demand in demands])
    stage2, solvers = program_and_solvers(problem, state, capacity)
    points, _ = solve_period(stage2, capacity, demands, solvers)
    return points
