"""The structured engine: with Stage 2 in closed form, only N capacities are left to choose.

`levels` finds the distribution of each subsystem's Stage-2 level in each state, `mixtures` joins the states, `curves`
turns each into a cost curve, and `search` minimises their sum under the Stage-1 constraints. It knows nothing of
ceilings or a budget: its plan is the optimum only if it keeps within them. `judge` plays a plan out.
"""

from collections.abc import Sequence

import numpy as np

from lsd.engines.solution import Solution
from lsd.engines.structured.curves import curves_for
from lsd.engines.structured.levels import Levels, fully_flexible_levels, local_levels
from lsd.engines.structured.search import Search
from lsd.engines.task import Task
from lsd.model.arrays import Arrays
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.arrays import Flags
from lsd.support.formatting import listing

NAME = "structured"


def objection(task: Task) -> str:
    """Why this engine cannot take the task; empty if it can."""
    arrays = task.problem
    if not isinstance(arrays, Arrays):
        return "the subsystems write their own Stage 2"
    if reason := stage2_choice(arrays):
        return reason
    if not arrays.can_expand.all():
        return f"{_named(arrays.source_names, ~arrays.can_expand)} cannot expand later"
    if arrays.has_whole_plants:
        return f"whole plants ({_named(arrays.source_names, arrays.in_whole_plants)}) rule out most amounts"
    return "caution weighs the subsystems' costs together" if task.caution.weight else ""


def stage2_choice(arrays: Arrays) -> str:
    """Why Stage 2 has no closed form; empty if it has."""
    if arrays.has_several_sources:
        return f"several sources ({_named(arrays.names, np.bincount(arrays.owner) > 1)}) give Stage 2 real choices"
    if arrays.importers.any():
        limited = _named(arrays.names, arrays.importers | np.isfinite(arrays.ceiling))
        return f"a ceiling or an import price ({limited}) gives Stage 2 real choices"
    is_lost = np.any([state.availability == 0 for state in arrays.states], axis=0)
    return f"{_named(arrays.names, is_lost)} is not available in some state" if is_lost.any() else ""


def solve(task: Task, deadline: Deadline) -> Solution:
    """Fully flexible, or LSD within each cluster."""
    arrays = task.problem
    assert isinstance(arrays, Arrays)
    if not task.allocations:
        return optimise(arrays, fully_flexible_levels(arrays), deadline)
    capacity, parts = np.zeros(len(arrays.names)), []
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
    curves, running, error = curves_for(arrays, levels), 0.0, 0.0
    for state, own in zip(arrays.states, levels, strict=True):
        for at in np.flatnonzero(state.running_cost):
            running += state.chance * state.running_cost[at] * own[at].mean
            error += state.chance * state.running_cost[at] * own[at].drift
    error += sum(curve.error for curve in curves)
    search = Search(curves, arrays, deadline, error)
    finished, cost = search.run(), search.best_cost + float(running)
    note = "Scenarios were combined on a grid rather than listed; the error bound covers that."
    return Solution(
        capacity=search.best,
        objective=cost,
        status="optimal" if finished else "time limit",
        error_bound=search.gap + float(error) + 1e-9 * cost,
        notes=(note,) if any(curve.level.step for curve in curves) else (),
    )


def _named(names: Sequence[str], chosen: Flags) -> str:
    return listing([names[at] for at in np.flatnonzero(chosen).tolist()])
