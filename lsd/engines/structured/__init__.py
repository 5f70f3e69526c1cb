"""The structured engine: with Stage 2 in closed form, only N capacities are left to choose.

`levels` finds the distribution of each subsystem's Stage-2 level in each state, `mixtures` joins the states, `curves`
turns each into a cost curve, and `search` minimises their sum under the Stage-1 constraints. It knows nothing of
ceilings or a budget: its plan is the optimum only if it keeps within them. `evaluator` plays a plan out.
"""

from collections.abc import Sequence

import numpy as np

from lsd.engines.solution import Solution
from lsd.engines.structured.curves import curves_for
from lsd.engines.structured.levels import Levels, fully_flexible_levels, local_levels
from lsd.engines.structured.search import Search
from lsd.engines.task import Task
from lsd.formulation.costs import cost_of_existing, cost_of_running
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Flags
from lsd.support.formatting import listing

NAME = "structured"
# The share of the cost that every error bound includes, for rounding.
_LEAST_ERROR = 1e-9


def objection(task: Task) -> str:
    """Why this engine cannot take the task; empty if it can."""
    arrays = task.problem
    if not isinstance(arrays, Arrays):
        return "the subsystems write their own Stage 2"
    if reason := stage2_choice(arrays):
        return reason
    if arrays.has_conditions:
        varying = listing([driver.name for driver in arrays.conditions.drivers])
        return f"one addition has to serve every state of {varying}"
    if not arrays.can_expand.all():
        return f"{_named(arrays.source_names, ~arrays.can_expand)} cannot expand later"
    if arrays.held:
        return f"some amounts are held ({listing([arrays.source_names[at] for at in arrays.held])})"
    if arrays.has_whole_plants:
        return f"whole plants ({_named(arrays.source_names, arrays.in_whole_plants)}) rule out most amounts"
    return "caution weighs the subsystems' costs together" if task.caution.weight else ""


def stage2_choice(arrays: Arrays) -> str:
    """Why Stage 2 has no closed form; empty if it has."""
    if arrays.has_several_sources:
        with_choices = _named(arrays.names, np.bincount(arrays.owner) > 1)
        return f"several sources ({with_choices}) give Stage 2 real choices"
    if arrays.importers.any():
        limited = _named(arrays.names, arrays.importers | np.isfinite(arrays.ceiling))
        return f"a ceiling or an import price ({limited}) gives Stage 2 real choices"
    is_lost = np.any([state.availability_by_condition == 0 for state in arrays.states], axis=(0, 1))
    return f"{_named(arrays.names, is_lost)} is not available in some state" if is_lost.any() else ""


def solve(task: Task, deadline: Deadline) -> Solution:
    """Fully flexible, or LSD within each cluster."""
    arrays = task.arrays
    if not task.allocations:
        return optimise(arrays, fully_flexible_levels(arrays), deadline)
    capacity = np.zeros(len(arrays.names))
    parts = []
    for allocation in task.allocations:
        cluster = arrays.only(allocation.members)
        # Once the levels are known there is always a plan, which is worth a second's wait.
        with progress.checking(lambda: deadline.check("while scenarios were being matched", grace=1)):
            levels = local_levels(cluster, allocation.counts, task.mapping)
        parts.append(optimise(cluster, levels, deadline))
        capacity[list(allocation.members)] = parts[-1].capacity
    return Solution(
        capacity=capacity,
        objective=sum(part.objective for part in parts),
        status="optimal" if all(part.status == "optimal" for part in parts) else "time limit",
        error_bound=sum(part.error_bound or 0.0 for part in parts),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def optimise(arrays: Arrays, levels: Sequence[Levels], deadline: Deadline) -> Solution:
    """The global optimum on each state's levels, with a bound that covers both the search and the curves' own error."""
    curves = curves_for(arrays, levels)
    running, error = _expected_running(arrays, levels)
    error += sum(curve.error for curve in curves)
    search = Search(curves, arrays, deadline, error)
    finished = search.run()
    cost = search.incumbent_cost + running + _certain_cost(arrays)
    note = "Scenarios were combined on a grid rather than listed; the error bound covers that."
    return Solution(
        capacity=search.incumbent,
        objective=cost,
        status="optimal" if finished else "time limit",
        error_bound=search.gap + error + _LEAST_ERROR * cost,
        notes=(note,) if any(curve.level.step for curve in curves) else (),
    )


def _expected_running(arrays: Arrays, levels: Sequence[Levels]) -> tuple[float, float]:
    """The expected cost of running, which is the same for every plan, and the most by which that figure can be off."""
    cost = 0.0
    error = 0.0
    for state, own in zip(arrays.states, levels, strict=True):
        prices = cost_of_running(state, np.ones(len(own)))
        for at in np.flatnonzero(prices):
            cost += state.chance * prices[at] * own[at].mean
            error += state.chance * prices[at] * own[at].drift
    return float(cost), float(error)


def _certain_cost(arrays: Arrays) -> float:
    """What else is the same for every plan: the upkeep of what is already built, and running before later."""
    cost = cost_of_existing(arrays).sum()
    for period in arrays.before:
        runs = least_levels(period.rates, period.highest, np.zeros(len(arrays.names)))
        cost += cost_of_running(period, runs).sum()
    return float(cost)


def _named(names: Sequence[str], chosen: Flags) -> str:
    return listing([names[at] for at in np.flatnonzero(chosen).tolist()])
