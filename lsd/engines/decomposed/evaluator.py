"""Judges plans for any linear model, and costs each future as if it had been known beforehand."""

import numpy as np

from lsd.engines.evaluator import ModelEvaluator
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.formulation.outcomes import Outcomes, outcomes_of, without_idling
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching, scaled_costs
from lsd.solvers.highs import LinearProgram
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible


class DecomposedEvaluator(ModelEvaluator):
    def play(self, capacity: Floats, futures: Futures) -> Outcomes:
        """If costs are curved, this is a way to serve each future, though perhaps not the cheapest."""
        arrays, problem = self.arrays, LinearProblem(self.arrays)
        runs, imports = np.empty((len(futures.demands), len(capacity))), np.empty_like(futures.demands)
        for at, rows in futures.by_state:
            stage2, sides = (
                PeriodProgram(problem, arrays.states[at], capacity),
                futures.demands[rows] / problem.sizes,
            )
            upper = stage2.upper(capacity, sides.min(axis=0))
            solver = Bunching(scaled_costs(stage2.cost, stage2.matrix, upper, sides), stage2.matrix)
            points = solver.solve(upper, sides, points=True).points
            runs[rows], imports[rows] = stage2.runs(points), points[:, stage2.imports] * problem.sizes
        if futures.demands.min() < 0:
            runs = without_idling(arrays, futures, runs, imports)
        return outcomes_of(arrays, capacity, futures, runs, imports)


def foresight_costs(arrays: Arrays, futures: Futures) -> Floats:
    """A linear model's least total cost in each future, were it known before anything is built."""
    problem, costs = LinearProblem(arrays), np.empty(len(futures.demands))
    stage1, count = problem.stage1(), len(problem.units)
    for at, rows in futures.by_state:
        stage2 = PeriodProgram(problem, arrays.states[at])
        upper, links, lower = stage2.links.upper, stage2.links.matrix, stage2.links.lower
        # Columns: Stage 1's, Stage 2's, and a slack for each row but the demands, which come first.
        later = np.vstack(
            (stage2.matrix, np.zeros((len(stage1.lower), len(upper))), links[:, count:].toarray())
        )
        now = np.zeros((len(later), len(stage1.cost)))
        size, fixed = len(stage2.matrix), np.append(stage1.lower, lower)
        now[size : len(now) - len(lower)], now[len(now) - len(lower) :, :count] = (
            stage1.matrix,
            links[:, :count].toarray(),
        )
        matrix = np.hstack((now, later, -np.eye(len(later), len(fixed), -size)))
        cost = np.concatenate((stage1.cost, stage2.cost, np.zeros(len(fixed))))
        upper = np.concatenate((stage1.upper, upper, np.full(len(fixed), np.inf)))
        demands = futures.demands[rows] / problem.sizes
        sides = np.hstack((demands, np.tile(fixed, (len(demands), 1))))
        seen = scaled_costs(cost, matrix, upper, sides)
        if len(problem.whole):
            points = _in_whole_plants(problem, seen, matrix, upper, sides)
        else:
            points = Bunching(seen, matrix).solve(upper, sides, points=True).points
        costs[rows] = points @ cost
    return costs


def _in_whole_plants(
    problem: LinearProblem, cost: Floats, matrix: Floats, upper: Floats, sides: Floats
) -> Floats:
    program, points = LinearProgram(), []
    program.add_rows(matrix, program.add_columns(cost, upper), sides[0], sides[0])
    program.set_whole(problem.whole)
    for side in progress.track(sides, "Solving each future with foresight"):
        program.set_rhs(side)
        if not program.solve():
            raise Infeasible(
                "A future cannot be served within the ceilings and the budget. Raise one of them."
            )
        points.append(program.values)
    return np.where(np.array(points) > 1e-9, points, 0.0)
