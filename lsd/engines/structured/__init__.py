"""The structured engine: with Stage 2 in closed form, only N capacities are left to choose.

`levels` finds the distribution of each subsystem's Stage-2 level, `curves` turns each into a cost
curve, and `search` minimises their sum under the Stage-1 constraints.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lsd.engines.solution import Deadline, Solution
from lsd.engines.structured.curves import Curve, curves_for
from lsd.engines.structured.levels import certain_levels, fully_flexible_levels, local_levels
from lsd.engines.structured.search import Search
from lsd.model import Arrays
from lsd.model.demand import Scenarios
from lsd.model.schema import Floats
from lsd.scenarios.couplings import Allocation
from lsd.support import progress


def optimise(arrays: Arrays, curves: Sequence[Curve], deadline: Deadline) -> Solution:
    """The global optimum, with a bound that covers both the search and the curves' own error."""
    error = sum(curve.error for curve in curves)
    search = Search(curves, arrays, deadline, error)
    finished = search.run()
    gridded = any(curve.level.step for curve in curves)
    return Solution(
        capacity=search.best,
        objective=search.best_cost,
        status="optimal" if finished else "time limit",
        error_bound=search.gap + error + 1e-9 * search.best_cost,
        notes=("Scenarios were combined on a grid rather than listed; the error bound covers that.",)
        * gridded,
    )


def solve_certain(arrays: Arrays, demand: Floats, deadline: Deadline) -> Solution:
    """The optimum when Stage-2 demand is known."""
    return optimise(arrays, curves_for(arrays, certain_levels(arrays, demand)), deadline)


def solve_fully_flexible(arrays: Arrays, deadline: Deadline) -> Solution:
    """The optimum over every combination of demands."""
    return optimise(arrays, curves_for(arrays, fully_flexible_levels(arrays)), deadline)


def solve_clusters(
    arrays: Arrays, allocations: Sequence[Allocation], mapping: str, deadline: Deadline
) -> Solution:
    """LSD within each cluster, with the rest of the system as fixed, deterministic loads."""
    outside = solve_certain(arrays, arrays.worst_demand, deadline) if len(allocations) > 1 else None
    capacity = np.zeros(len(arrays.rates))
    parts = []
    for allocation in allocations:
        cluster = _cluster(arrays, list(allocation.members), outside.capacity) if outside else arrays
        # Once the levels are known there is always a plan, which is worth a second's wait.
        with progress.checking(lambda: deadline.check("while scenarios were being matched", grace=1)):
            levels = local_levels(cluster, allocation.counts, mapping)
        parts.append(optimise(cluster, curves_for(cluster, levels), deadline))
        capacity[list(allocation.members)] = parts[-1].capacity
    finished = all(part.status == "optimal" for part in (*parts, outside) if part)
    return Solution(
        capacity=capacity,
        objective=sum(part.objective for part in parts),
        status="optimal" if finished else "time limit",
        error_bound=sum(part.error_bound or 0.0 for part in parts),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def _cluster(arrays: Arrays, members: list[int], deterministic_capacity: Floats) -> Arrays:
    """The cluster as a model of its own, whose demands include what outsiders draw."""
    drawn = arrays.rates[members]
    drawn[:, members] = 0
    rates = arrays.rates[np.ix_(members, members)]
    own = [arrays.scenarios[member] for member in members]
    demands = tuple(
        Scenarios(demand.values + load, demand.probabilities)
        for demand, load in zip(own, drawn @ arrays.worst_levels, strict=True)
    )
    state = replace(arrays.states[0], demands=demands, rates=rates, stage2_cost=arrays.stage2_cost[members])
    return replace(
        arrays,
        **{field: getattr(arrays, field)[members] for field in ("stage1_cost", "exponent", "existing")},
        owner=np.arange(len(members)),
        stage1_demand=arrays.stage1_demand[members] + drawn @ deterministic_capacity,
        rates=rates,
        states=(state,),
    )
