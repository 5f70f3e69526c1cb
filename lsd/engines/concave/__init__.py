"""The concave engine: the fully flexible plan where economies of scale meet choices of sources, imports or limits.

Such a problem has many local optima. `search` proves the global one by `broken_lines` where the model is small, and
beyond that takes the best of several `starts`, with whatever bound holds. `program` writes the futures out, with each
curved cost as one of the `powers`, and improves any plan by descent. `useful` bounds the amounts, and `evaluator` finds
the cheapest way to serve each future under a given plan.
"""

from lsd.engines.concave.search import Search
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.scales import check_scales
from lsd.model.arrays import Arrays
from lsd.solvers.deadline import Deadline
from lsd.support import limits

NAME = "concave"


def objection(task: Task) -> str:
    """Why this engine cannot take the task; empty if it can."""
    if not isinstance(task.problem, Arrays):
        return "the subsystems write their own Stage 2"
    if not task.problem.has_economies_of_scale:
        return "no scale exponent is below 1"
    if task.allocations:
        return "LSD gives each subsystem scenarios of its own"
    if task.variables > limits.EXTENSIVE_VARIABLES:
        return "there are too many futures to write out"
    return ""


def solve(task: Task, deadline: Deadline) -> Solution:
    check_scales(task.arrays)
    return Search(task, deadline).run()
