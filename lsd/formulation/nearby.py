"""The feasible plan nearest to a target, among those in which no capacity moves by more than it is allowed to."""

import numpy as np

from lsd.formulation.costs import spending_now
from lsd.formulation.limits_on_building import is_within_limits
from lsd.formulation.linear import LinearProblem
from lsd.model.arrays import Arrays
from lsd.solvers.highs import TOLERANCE, LinearProgram
from lsd.solvers.whole import WholeSearch
from lsd.support.arrays import Floats

# A capacity that may take any value still has this small price for moving, so that it stays put without need.
_PRICE_OF_FREE_MOVE = 1e-6
# A move counts as a share of its capacity, or of so many steps if the capacity is less than that.
_LEAST_STEPS = 1e-6
# A curved cost's slope is taken over this share of a step.
_SLOPE_STEPS = 1e-7
# Each round makes a curved budget straight at the last plan. Moves are small, so very few rounds are needed.
_MOST_ROUNDS = 5


def nearest_within(arrays: Arrays, target: Floats, leeway: Floats) -> Floats | None:
    """The plan whose moves, each as a share of its capacity, add up to least. None if no such plan is feasible.

    No capacity moves by more than its `leeway`, which may be infinite.
    """
    problem = LinearProblem(arrays)
    lowest = np.maximum(problem.built(target - leeway), 0)
    highest = np.minimum(problem.built(target + leeway), problem.room)
    lowest[problem.whole] = np.ceil(lowest[problem.whole] - TOLERANCE)
    highest[problem.whole] = np.floor(highest[problem.whole] + TOLERANCE)
    if (lowest > highest).any():
        return None

    count = len(target)
    plan_columns = np.arange(count)
    program = problem.plans()
    program.cost[plan_columns] = 0
    program.set_bounds(plan_columns, lowest, highest)
    steps_in_all = np.maximum(target / problem.steps, _LEAST_STEPS)
    prices = np.where(np.isfinite(leeway), 1 / steps_in_all, _PRICE_OF_FREE_MOVE)
    below = program.add_columns(prices)
    above = program.add_columns(prices)
    identity = np.eye(count)
    columns = np.concatenate((plan_columns, below, above))
    program.add_equalities(np.hstack((identity, identity, -identity)), columns, problem.built(target))

    for _ in range(_MOST_ROUNDS):
        search = WholeSearch(program, problem.plant_groups)
        search.run_rescaling()
        if search.values is None:
            return None
        capacity = problem.capacity(search.values[:count])
        if arrays.is_linear or is_within_limits(arrays, capacity):
            break
        _add_straightened_budgets(problem, program, capacity)
    return capacity


def _add_straightened_budgets(problem: LinearProblem, program: LinearProgram, capacity: Floats) -> None:
    """A program of plans leaves out a budget on curved costs. This adds its tangent at the plan."""
    arrays = problem.arrays
    added = capacity - arrays.existing
    spent = spending_now(arrays, added)
    slopes = (spending_now(arrays, added + _SLOPE_STEPS * problem.steps) - spent) / _SLOPE_STEPS
    built = problem.built(capacity)
    plan_columns = np.arange(len(capacity))
    for budget in arrays.budgets:
        row = np.zeros(len(capacity))
        row[budget.sources] = slopes[budget.sources]
        most = budget.amount - spent[budget.sources].sum() + row @ built
        scale = budget.amount or 1
        program.add_at_least(-row[None] / scale, plan_columns, np.array([-most / scale]))
