"""Feasible plans made to order: near a target, covering given demands, or without capacity that nothing uses."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lsd.formulation.costs import cost_of_building
from lsd.formulation.faults import faults_of
from lsd.formulation.limits_on_building import is_within_limits
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.tolerances import ROUNDING, SOLVER_NOISE
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.model.period import Period
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import LinearProgram
from lsd.solvers.whole import WholeSearch
from lsd.support.arrays import Flags, Floats
from lsd.support.errors import Infeasible

NO_PLAN = "No plan serves every future within the ceilings and the budget. Raise one of them."

# These programs rank their aims by penalties, beside costs of order 1.
_LAST_RESORT = 1e3
_HELD_FIRMNESS = 1e4
_BUILD_LEAST = 1e-3
_RUN_LEAST = 1e-6
# So many halvings reach the last digit of a float.
_BISECTIONS = 50
# So many conditions are enough to tell which sources are worth running.
_SAMPLED_CONDITIONS = 50


class Cheapest(NamedTuple):
    """The `capacity` that spends least now among the feasible plans found. `is_proven`: no other spends less."""

    capacity: Floats
    is_proven: bool


def cheapest_plan(
    problem: LinearProblem, serving: Sequence[Period] | None = None, deadline: Deadline | None = None
) -> Cheapest | None:
    """Whatever the budget; None if no plan is found. `serving` is as in `LinearProblem.plans`.

    The `deadline` only ends the search for cheaper whole plants.
    """
    program = problem.plans(budgets=False, serving=serving)
    program.cost[: len(problem.units)] = problem.step_spending
    search = WholeSearch(program, problem.plant_groups)
    capacity = _plan_found(problem, search, deadline)
    return None if capacity is None else Cheapest(capacity, search.is_proven)


def plan_of_last_resort(problem: LinearProblem) -> Floats:
    """The cheapest plan, for a search that has found none within a tight budget. Raises Infeasible if that is over it."""
    cheapest = cheapest_plan(problem)
    if cheapest is None or not is_within_limits(problem.arrays, cheapest.capacity):
        raise Infeasible(NO_PLAN)
    return cheapest.capacity


def nearest(arrays: Arrays, target: Floats, held: Flags | None = None) -> Floats:
    """The cheapest feasible plan at or above `target`. Where there is none, the target is cut as little as can be.

    The `held` capacities move only if nothing else will do.
    """
    target = np.clip(target, arrays.existing, arrays.ceiling_now)
    if held is None and not (arrays.has_several_sources or arrays.has_whole_plants):
        lifted = arrays.least_plan(target)
        if is_within_limits(arrays, lifted) and not faults_of(arrays, lifted):
            return lifted

    problem = LinearProblem(arrays)
    count = len(target)
    per_step = problem.steps / problem.units
    cost = cost_of_building(arrays, problem.units)
    relative_cost = cost / (cost.max() or 1)
    firmness = np.ones(count) if held is None else np.where(held, _HELD_FIRMNESS, 1)
    # The plan itself is free here. What counts is how far it lies below or above the target.
    program = problem.plans()
    below = program.add_columns(_LAST_RESORT * firmness * per_step)
    above = program.add_columns((relative_cost + _BUILD_LEAST + _LAST_RESORT * (firmness - 1)) * per_step)
    program.cost[:count] = 0
    identity = np.eye(count)
    columns = np.concatenate((np.arange(count), below, above))
    program.add_equalities(np.hstack((identity, identity, -identity)), columns, problem.built(target))
    return _affordable_optimum(problem, program)


def covering(arrays: Arrays, states: Sequence[Period]) -> Floats:
    """The feasible plan that comes nearest to serving the states' highest demands with what it builds now.

    It does the same for any years before later.
    """
    periods = (*arrays.before, *states)
    if not arrays.has_several_sources:
        return nearest(arrays, np.max([capacity_needed(arrays, period) for period in periods], axis=0))
    problem = LinearProblem(arrays)
    program = problem.plans()
    # Adding and importing are priced, linearly, far above building and running everything.
    straightened = LinearProblem(replace(arrays, exponent=np.ones(len(arrays.owner))))
    building = cost_of_building(straightened.arrays, problem.units).sum()
    running = max(period.weight * period.running_cost @ problem.units for period in periods)
    penalties = (_LAST_RESORT * (building + running) or 1.0) / problem.sizes
    for period in periods:
        weight = 1 / len(states) if period.can_add else 1.0
        penalised = replace(
            representative(arrays, period),
            stage2_cost=penalties[arrays.owner],
            purchase_weights=np.ones(len(arrays.owner)),
        )
        stage2 = PeriodProgram(straightened, penalised)
        columns = problem.add_future(program, stage2, period.highest, weight)
        # To import in a rare condition is no better than in a common one.
        program.cost[stage2.by_condition(columns)[:, stage2.imports]] = weight * penalties * problem.sizes
    return _affordable_optimum(problem, program)


def without_limits(arrays: Arrays) -> Arrays:
    """The model if there were no imports, ceilings, budget or held amounts."""
    no_imports = np.full(len(arrays.names), np.inf)
    without_imports = arrays.with_each_period(lambda period: replace(period, import_price=no_imports))
    return replace(without_imports, ceiling=np.full(len(arrays.owner), np.inf), budgets=(), held=())


def representative(arrays: Arrays, period: Period) -> Period:
    """The period with few enough conditions to write out: the hardest, and a seeded sample that stands for the rest."""
    shares = period.conditions.shares
    if len(shares) <= _SAMPLED_CONDITIONS:
        return period
    drawn = np.random.default_rng(0).choice(len(shares), _SAMPLED_CONDITIONS, p=shares)
    weights = np.bincount(drawn, minlength=len(shares)) / _SAMPLED_CONDITIONS
    hardest = arrays.hardest_conditions(period)
    weights[hardest] = shares[hardest]
    kept = np.flatnonzero(weights)
    return period.among(kept, weights[kept])


def capacity_needed(arrays: Arrays, state: Period) -> Floats:
    """What would serve the state's highest demands without imports, where each subsystem has one source.

    It is 0 for a source that is not available at all.
    """
    hardest = state.among(arrays.hardest_conditions(state))
    nothing = np.zeros(len(arrays.names))
    cases = zip(hardest.rates_by_condition, hardest.highest_by_condition, strict=True)
    return hardest.capacity_for(np.array([least_levels(rates, demand, nothing) for rates, demand in cases]))


def use_today(arrays: Arrays, capacity: Floats) -> Floats:
    """What draws on suppliers today under the plan: its capacities, or their cheapest use."""
    if not arrays.draws_on_use:
        return capacity
    if not arrays.has_several_sources:
        return arrays.least_plan(np.zeros(len(capacity)))
    problem = LinearProblem.for_today(arrays)
    # Running today is not costed, so the sources are chosen by what they usually cost to run.
    running_cost = arrays.chances @ [state.running_cost for state in arrays.states]
    today = PeriodProgram(problem, replace(arrays.today, weight=1.0, running_cost=running_cost))
    cost = today.cost / (today.cost.max() or 1)
    cost[today.within] += _RUN_LEAST
    # An allowance for rounding comes last: it would be used, and draw a hair more than the plan can supply.
    for allowance in (0, SOLVER_NOISE):
        program = LinearProgram()
        columns = program.add_columns(cost, today.upper(capacity * (1 + allowance)))
        program.add_equalities(today.matrix, columns, arrays.stage1_demand / problem.sizes)
        if program.solve():
            return np.minimum(problem.runs(program.values), capacity)
    return capacity


def without_unused(arrays: Arrays, capacity: Floats, peaks: Floats) -> Floats:
    """The plan without capacity that no period uses. `peaks` is the most that a solver used.

    With one source each, it then meets today's demand exactly, whatever the solver's tolerance.
    """
    capacity = np.clip(capacity, arrays.existing, arrays.ceiling)
    if not arrays.has_several_sources:
        peaks = np.max(
            [capacity_needed(arrays, period) for period in (*arrays.before, *arrays.states)], axis=0
        )
    used = np.clip(peaks, arrays.existing, capacity)
    if not (arrays.has_several_sources or arrays.has_whole_plants):
        return arrays.least_plan(used)
    # Capacity that costs something is in an optimum only if it is used.
    used = np.where(arrays.stage1_cost == 0, used, capacity)
    if (used == capacity).all():
        return capacity

    # Find the smallest feasible plan between what is used and what was built.
    problem = LinearProblem(arrays)
    program = problem.plans(budgets=False)
    columns = np.arange(len(used))
    program.cost[columns] = problem.steps / problem.units
    program.set_bounds(columns, problem.built(used) - ROUNDING, problem.built(capacity) + ROUNDING)
    smallest = _optimal_plan(problem, program)
    if smallest is None:  # The plan was feasible only within its solver's tolerance.
        return capacity
    return np.clip(smallest, used, capacity)


def _optimal_plan(problem: LinearProblem, program: LinearProgram) -> Floats | None:
    """The capacities at the optimum of a program over plans, or near it among many whole plants."""
    return _plan_found(problem, WholeSearch(program, problem.plant_groups))


def _plan_found(
    problem: LinearProblem, search: WholeSearch, deadline: Deadline | None = None
) -> Floats | None:
    search.run_rescaling(deadline)
    return None if search.values is None else problem.capacity(search.values[: len(problem.units)])


def _affordable_optimum(problem: LinearProblem, program: LinearProgram) -> Floats:
    """The program's optimal plan, moved towards the cheapest plan until it keeps within the budget.

    That is needed only for curved costs, whose budget a linear program cannot keep. A plan that lies between two others
    serves whatever both of them serve.
    """
    arrays = problem.arrays
    capacity = _optimal_plan(problem, program)
    if capacity is None:
        return plan_of_last_resort(problem)
    if arrays.is_linear or is_within_limits(arrays, capacity):
        return capacity
    cheapest = cheapest_plan(problem)
    if cheapest is None:
        return capacity
    affordable = cheapest.capacity
    too_dear = capacity
    for _ in range(_BISECTIONS):
        middle = (affordable + too_dear) / 2
        if is_within_limits(arrays, middle):
            affordable = middle
        else:
            too_dear = middle
    return affordable
