"""Plays a plan out in any linear model, by solving each future's Stage 2 with bunching."""

import numpy as np

from lsd.engines.evaluator import ModelEvaluator
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.formulation.outcomes import Outcomes, outcomes_of, without_idling
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching, scaled_costs
from lsd.support.arrays import Floats


class DecomposedEvaluator(ModelEvaluator):
    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        """If costs are curved, this is a way to serve each future, though perhaps not the cheapest."""
        arrays = self.arrays
        problem = LinearProblem(arrays)
        runs = np.empty((len(futures.demands), len(capacity)))
        imports = np.empty_like(futures.demands)
        for at, rows in futures.by_state:
            stage2 = PeriodProgram(problem, arrays.states[at], capacity)
            rhs = futures.demands[rows] / problem.sizes
            upper = stage2.upper(capacity, lowest_demand=rhs.min(axis=0))
            solver = Bunching(scaled_costs(stage2.cost, stage2.matrix, upper, rhs), stage2.matrix)
            points = solver.solve(upper, rhs, points=True).points
            runs[rows] = stage2.runs(points)
            imports[rows] = points[:, stage2.imports] * problem.sizes
        if futures.demands.min() < 0:
            runs = without_idling(arrays, futures, runs, imports)
        return outcomes_of(arrays, capacity, futures, runs, imports)
