"""Feasible plans made to order: near a target, covering given demands, or without capacity that nothing uses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lsd.formulation.costs import (
    cost_of_building,
)
from lsd.formulation.faults import faults_of
from lsd.formulation.limits_on_building import is_within_limits
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.model.arrays import Arrays, Period
from lsd.model.network import least_levels
from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Flags, Floats
from lsd.support.errors import Infeasible


def nearest(arrays: Arrays, target: Floats, held: Flags | None = None) -> Floats:
    """The cheapest feasible plan at or above `target`. Where there is none, the target is cut as little as can be.

    The `held` capacities move only if nothing else will do.
    """
    target = np.clip(target, arrays.existing, arrays.ceiling)
    if not (arrays.has_several_sources or arrays.has_whole_plants or held is not None):
        lifted = arrays.least_plan(target)
        if is_within_limits(arrays, lifted) and not faults_of(arrays, lifted):
            return lifted
    problem = LinearProblem(arrays)
    program, count = problem.plans(), len(target)
    per_step, cost = problem.steps / problem.units, cost_of_building(arrays, problem.units)
    firmness = np.ones(count) if held is None else np.where(held, 1e4, 1)
    below = program.add_columns(1e3 * firmness * per_step)
    above = program.add_columns((cost / (cost.max() or 1) + 1e-3 + 1e3 * (firmness - 1)) * per_step)
    program.cost[:count] = 0
    eye, wanted = np.eye(count), problem.built(target)
    program.add_rows(
        np.hstack((eye, eye, -eye)), np.concatenate((np.arange(count), below, above)), wanted, wanted
    )
    return _within_budget(problem, _solved(problem, program))


def covering(arrays: Arrays, states: Sequence[Period]) -> Floats:
    """The feasible plan that comes nearest to serving the states' highest demands with what it builds now."""
    if not arrays.has_several_sources:
        return nearest(arrays, np.max([capacity_needed(state) for state in states], axis=0))
    problem = LinearProblem(arrays)
    program = problem.plans()
    dear = 1e3 * max((arrays.stage1_cost + s.running_cost) @ problem.units for s in states) or 1.0
    linear, prices = LinearProblem(replace(arrays, exponent=np.ones(len(arrays.owner)))), dear / problem.sizes
    for state in states:
        waiting = replace(
            state, stage2_cost=prices[arrays.owner], import_price=np.where(arrays.importers, prices, np.inf)
        )
        problem.add_future(program, PeriodProgram(linear, waiting), state.highest, 1 / len(states))
    return _within_budget(problem, _solved(problem, program))


def capacity_needed(state: Period) -> Floats:
    """With one source each: what would serve the state's highest demands without imports; 0 where nothing could."""
    levels = least_levels(state.rates, state.highest, np.zeros(len(state.highest)))
    return np.divide(levels, state.availability, out=np.zeros_like(levels), where=state.availability > 0)


def use_today(arrays: Arrays, capacity: Floats) -> Floats:
    """What draws on suppliers today under the plan: its capacities, or their cheapest use."""
    if not arrays.draws_on_use:
        return capacity
    if not arrays.has_several_sources:
        return arrays.least_plan(np.zeros(len(capacity)))
    problem = LinearProblem.for_today(arrays)
    # Running today is not costed, so the sources are chosen by what they usually cost to run.
    running_cost = arrays.chances @ [state.running_cost for state in arrays.states]
    today = replace(arrays.today, weight=1.0, running_cost=running_cost)
    stage2, sides = PeriodProgram(problem, today), today.highest / problem.sizes
    cost = stage2.cost / (stage2.cost.max() or 1)
    cost[stage2.within] += 1e-6  # Of equally cheap ways, the one that runs least.
    # An allowance for rounding comes last: it would be used, and draw a hair more than the plan can supply.
    for allowance in (0, 1e-8):
        program, upper = LinearProgram(), stage2.upper(capacity * (1 + allowance))
        program.add_rows(stage2.matrix, program.add_columns(cost, upper), sides, sides)
        if program.solve():
            return np.minimum(stage2.runs(program.values), capacity)
    return capacity


def without_unused(arrays: Arrays, capacity: Floats, peaks: Floats) -> Floats:
    """The plan without capacity that neither today nor any future uses. `peaks` is the most that a solver used.

    With one source each, it then meets today's demand exactly, whatever the solver's tolerance.
    """
    capacity = np.clip(capacity, arrays.existing, arrays.ceiling)
    if not arrays.has_several_sources:
        peaks = np.max([capacity_needed(state) for state in arrays.states], axis=0)
    used = np.clip(peaks, arrays.existing, capacity)
    if not (arrays.has_several_sources or arrays.has_whole_plants):
        return arrays.least_plan(used)
    # Capacity that costs something is in an optimum only if it is used.
    used = np.where(arrays.stage1_cost == 0, used, capacity)
    if (used == capacity).all():
        return capacity
    problem = LinearProblem(arrays)
    program, columns = problem.plans(budgets=False), np.arange(len(used))
    program.cost[columns] = problem.steps / problem.units
    program.set_bounds(columns, problem.built(used) - 1e-12, problem.built(capacity) + 1e-12)
    try:
        return np.clip(_solved(problem, program), used, capacity)
    except Infeasible:  # The plan was feasible only within its solver's tolerance.
        return capacity


def _solved(problem: LinearProblem, program: LinearProgram) -> Floats:
    program.set_whole(problem.whole)
    if not program.solve_rescaling():
        raise Infeasible(NO_PLAN)
    return problem.capacity(problem.in_whole_plants(program.values[: len(problem.units)]))


def _within_budget(problem: LinearProblem, capacity: Floats) -> Floats:
    """A linear program cannot keep a budget of curved costs. Plans between two others serve as those do."""
    arrays = problem.arrays
    if arrays.is_linear or is_within_limits(arrays, capacity) or (cheapest := cheapest_plan(problem)) is None:
        return capacity
    for _ in range(50):
        middle = (cheapest + capacity) / 2
        cheapest, capacity = (middle, capacity) if is_within_limits(arrays, middle) else (cheapest, middle)
    return cheapest


NO_PLAN = "No plan serves every future within the ceilings and the budget. Raise one of them."


def cheapest_plan(problem: LinearProblem, futures: bool = True) -> Floats | None:
    """The feasible plan that costs least now, whatever the budget."""
    program = problem.plans(budgets=False, futures=futures)
    program.set_whole(problem.whole)
    if not program.solve_rescaling():
        return None
    return problem.capacity(problem.in_whole_plants(program.values[: len(problem.units)]))
