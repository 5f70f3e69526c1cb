"""The decomposed engine: the fully flexible optimum of any linear model, by the L-shaped method.

`recourse` solves Stage 2, in `pieces`, and keeps what it learns. `master` chooses plans, and `tree` makes their plants
whole, from a first `rounding`. `lshaped` runs those on a list of futures, and `sampling` bounds a plan's regret where
they are too many to list. `attempt` does all that at one scale of costs, which this module chooses. `merging` makes a
few futures with very many conditions small, and `evaluator` plays a given plan out.
"""

from dataclasses import replace

import numpy as np

from lsd.engines.decomposed import merging
from lsd.engines.decomposed.attempt import Attempt
from lsd.engines.decomposed.recourse import TYPICAL_COST, Recourse, Underpriced
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import plan_of_last_resort, representative
from lsd.formulation.tolerances import ROUNDING
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import count_futures, most_futures_listed
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE, OutOfTime
from lsd.solvers.whole import WholeSearch
from lsd.support import limits
from lsd.support.arrays import Floats

NAME = "decomposed"
# At first, prices are capped at this many of the unit that costs are counted in.
_FIRST_PRICE_CAP = 1e7
# A cap that a plan turns out to pay is raised so many times, but never beyond so many units.
_CAP_GROWTH = 1e3
_HIGHEST_PRICE_CAP = 1e11
# An optimum below this share of the cost that was expected may have been lost among HiGHS's tolerances.
_FAR_BELOW = 1e-3


def objection(task: Task) -> str:
    """Why this engine cannot take the task; empty if it can."""
    if not isinstance(task.problem, Arrays):
        return "the subsystems write their own Stage 2"
    if not task.problem.is_linear:
        return "a scale exponent other than 1 makes the costs nonlinear"
    # Many conditions take long to write out, so it is worth noticing where LSD is the fully flexible problem.
    if task.allocations and not (task.problem.has_conditions and task.keeps_every_future):
        return "LSD gives each subsystem scenarios of its own"
    return ""


def solve(task: Task, deadline: Deadline, most_listed: int | None = None, seed: int = 0) -> Solution:
    """`most_listed` overrides how many futures are listed before a sample, drawn with `seed`, takes their place."""
    arrays = task.arrays
    if most_listed is None:
        most_listed = most_futures_listed(limits.LINEAR_FUTURES, arrays)
    is_listed = count_futures(arrays.states) <= most_listed
    if is_listed and merging.suits(arrays):
        return merging.solve(task, deadline, lambda merged: _l_shaped(merged, deadline, is_listed, seed))
    return _l_shaped(task, deadline, is_listed, seed)


def _l_shaped(task: Task, deadline: Deadline, is_listed: bool, seed: int) -> Solution:
    """Make attempts until the scale of costs suits the answer."""
    problem = LinearProblem(task.arrays)
    try:
        start, guessed_cost = _first_guess(problem, deadline)
    except OutOfTime:
        raise deadline.error("before the solver reached a feasible point") from None

    # A prohibitive price would drown the real costs, so it is capped. That is exact if nothing is bought at it.
    unit = guessed_cost / TYPICAL_COST
    price_cap = _FIRST_PRICE_CAP * guessed_cost / TYPICAL_COST
    may_shrink_unit = True
    while True:
        attempt = Attempt(task, Recourse(problem, unit, price_cap / unit), deadline, seed, is_listed)
        try:
            solution = attempt.solve(start)
        except Underpriced:
            price_cap *= _CAP_GROWTH
            unit = max(unit, unit * attempt.latest.cost / TYPICAL_COST, price_cap / _HIGHEST_PRICE_CAP)
            may_shrink_unit = False
            continue
        is_unit_too_large = ROUNDING * guessed_cost < solution.objective < _FAR_BELOW * TYPICAL_COST * unit
        if not (is_unit_too_large and may_shrink_unit) or solution.status == "time limit":
            return replace(solution, objective=solution.objective + problem.fixed_cost)
        unit = solution.objective / TYPICAL_COST
        price_cap = _FIRST_PRICE_CAP * unit


def _first_guess(problem: LinearProblem, deadline: Deadline) -> tuple[Floats, float]:
    """The steps built by the best plan for one hard future, and a cost above 0 that tells the size of the optimum's."""
    arrays = problem.arrays
    likeliest = max(arrays.hardest_states, key=lambda at: arrays.chances[at])
    state = representative(arrays, arrays.states[likeliest])
    program = problem.plans()
    problem.add_future(program, PeriodProgram(problem, state), state.highest, weight=1)
    for period in arrays.before:
        problem.add_future(
            program, PeriodProgram(problem, representative(arrays, period)), period.highest, weight=1
        )
    if len(problem.whole):
        search = WholeSearch(program, problem.plant_groups)
        # Any plants will do to start from, so this search is given no time beyond its first rounding.
        scale = search.run_rescaling(Deadline(0))
        values = search.values
    else:
        scale = program.solve_rescaling(deadline)
        values = program.values
    if scale is None or values is None:
        built = problem.in_whole_plants(problem.built(plan_of_last_resort(problem)))
        return built, float(problem.step_cost @ built) or 1.0
    built = np.maximum(values[: len(problem.units)], 0)
    cost = float(scale.capped @ values)
    prices = program.cost[program.cost > 0]
    lowest_price = float(prices.min()) if len(prices) else 1.0
    is_free = cost <= TOLERANCE * lowest_price
    return built, lowest_price if is_free else cost
