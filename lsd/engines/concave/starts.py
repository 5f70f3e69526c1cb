"""Plans to start a descent from. Each ignores some part of the problem, and so they lie near different optima."""

from collections.abc import Iterator
from contextlib import suppress

from lsd.engines import structured
from lsd.engines.task import Task
from lsd.formulation.plans import covering, nearest, without_limits
from lsd.model.arrays import Arrays
from lsd.solvers.deadline import Deadline
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError


def for_mean_demand(arrays: Arrays) -> Floats:
    return covering(arrays, arrays.at_mean().states)


def simple_starts(arrays: Arrays, deadline: Deadline) -> Iterator[Floats]:
    """For the worst case, for today, and where it has a closed form the optimum without imports and limits."""
    yield covering(arrays, [arrays.states[at] for at in arrays.hardest_states])
    yield nearest(arrays, arrays.existing)
    simpler = Task(without_limits(arrays))
    if not structured.objection(simpler):
        with suppress(SolveError):
            seconds = min(deadline.remaining, limits.SIDE_SOLVE_SECONDS)
            yield nearest(arrays, structured.solve(simpler, Deadline(seconds)).capacity)
