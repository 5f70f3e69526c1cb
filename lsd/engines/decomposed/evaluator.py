"""Plays a plan out in any linear model, by solving each future's Stage 2 with bunching."""

import numpy as np

from lsd.engines.decomposed.pieces import pieces_of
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
        cases = (len(futures.demands), len(arrays.conditions))
        runs = np.empty((*cases, len(capacity)))
        imports = np.empty((*cases, len(arrays.names)))
        for at, rows in futures.by_state:
            stage2 = PeriodProgram(problem, arrays.states[at], capacity)
            points = _optimal_points(stage2, capacity, futures.demands[rows])
            runs[rows] = stage2.runs(points)
            imports[rows] = points[..., stage2.imports] * problem.sizes
        if futures.demands.min() < 0:
            runs = without_idling(arrays, futures, runs, imports)
        return outcomes_of(arrays, capacity, futures, runs, imports)


def _optimal_points(stage2: PeriodProgram, capacity: Floats, demands: Floats) -> Floats:
    """The values of each condition's own columns, in the futures of one state that have these demands."""
    points = np.empty((len(demands), stage2.conditions, stage2.width))
    for piece in pieces_of(stage2):
        upper = piece.upper(capacity, lowest_demand=demands.min(axis=0))
        rhs = piece.rhs(demands)
        solver = Bunching(scaled_costs(piece.cost, piece.matrix, upper, rhs), piece.matrix)
        points[:, piece.conditions] = piece.by_condition(solver.solve(upper, rhs, points=True).points)
    return points
