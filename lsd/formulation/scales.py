"""Refuses a model whose later needs a solver would lose beside today's, since it would prove a wrong cost."""

import numpy as np

from lsd.formulation.costs import cost_of_adding, cost_of_building, cost_of_importing, cost_of_running
from lsd.model.arrays import Arrays
from lsd.support import limits
from lsd.support.arrays import Flags
from lsd.support.errors import SolveError, located
from lsd.support.formatting import number

# HiGHS takes no larger coefficient.
_LARGEST = 1e15
# Losing this share of the cost does no harm.
_NEGLIGIBLE = 1e-6


def check_scales(arrays: Arrays) -> None:
    """Raise SolveError if a subsystem's later need is too small for a solver to see, and its cost would matter."""
    later = arrays.largest_needs(arrays.states)
    sizes = arrays.sizes
    is_lost = (later > 0) & (later * limits.TODAY_TO_LATER < sizes)
    if not is_lost.any():
        return
    coefficients = arrays.today.rates * sizes[arrays.owner] / sizes[:, None]
    if coefficients.max() < _LARGEST and _is_negligible(arrays, is_lost):
        return
    at = int(np.where(is_lost, sizes, 0).argmax())
    raise SolveError(
        located(
            f"{arrays.names[at]}: it needs about {number(sizes[at])}, but later demand asks only {number(later[at])} "
            f"of it. The solver cannot weigh amounts so far apart. Check {_cause(arrays, at)}, and its unit.",
            "subsystems",
            at,
        )
    )


def _is_negligible(arrays: Arrays, is_lost: Flags) -> bool:
    """Whether serving the lost needs in the dearest way would still vanish beside the other costs."""
    state = arrays.states[0]
    later = arrays.largest_needs(arrays.states)
    amounts = later[arrays.owner]
    making = arrays.by_subsystem(cost_of_running(state, amounts) + cost_of_adding(arrays, state, amounts))
    importing = cost_of_importing(state, later)
    building = cost_of_building(arrays, arrays.sizes[arrays.owner])
    now = sum(building[arrays.owner == at].min() for at in np.flatnonzero(is_lost))
    lost_costs = (making + importing)[is_lost].sum()
    other_costs = now + making[~is_lost].sum()
    return bool(lost_costs <= _NEGLIGIBLE * other_costs)


def _cause(arrays: Arrays, at: int) -> str:
    """The input that asks most of a subsystem, through any chain of suppliers."""
    reach = arrays.leontief[at]
    later = arrays.largest_needs(arrays.states)
    asked = {
        f"{name}'s stage1_demand": reach[i] * arrays.stage1_demand[i] for i, name in enumerate(arrays.names)
    }
    for source, name in enumerate(arrays.source_names):
        rate = reach @ arrays.today.rates[:, source]
        if arrays.has_several_sources:
            asked[f"{name}'s rates"] = rate * later[arrays.owner[source]]
        elif not arrays.draws_on_use:
            asked[f"{name}'s existing_capacity"] = rate * arrays.existing[source]
    return max(asked, key=asked.__getitem__)
