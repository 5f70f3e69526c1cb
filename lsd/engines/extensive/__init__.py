"""The extensive engine: every scenario written out in Pyomo, then solved by HiGHS or Ipopt.

Pyomo is slow to load, so `driver` and what it uses are imported only when there is work for them.
"""

import importlib

from lsd.engines.solution import Solution
from lsd.engines.task import Loads, Task
from lsd.formulation.scales import check_scales
from lsd.model.system import System
from lsd.scenarios.couplings import Dynamics
from lsd.solvers.deadline import Deadline
from lsd.support import limits, progress
from lsd.support.errors import TooLarge
from lsd.support.formatting import number

NAME = "extensive"


def objection(task: Task) -> str:
    """It takes anything, though it may find it too large."""
    return ""


def load() -> None:
    """Import Pyomo now, so that no solve's time includes it."""
    progress.slow_step()
    importlib.import_module("lsd.engines.extensive.driver")


def solve(task: Task, deadline: Deadline) -> Solution:
    """Proven if the problem is linear, local if not."""
    _check_size(task)
    if not isinstance(task.problem, System):
        check_scales(task.problem)
    progress.slow_step()
    from lsd.engines.extensive import driver

    return driver.solve(task, deadline)


def text(task: Task, file_format: str) -> str:
    """The extensive form as an 'lp' or an 'nl' file."""
    _check_size(task)
    from lsd.engines.extensive import driver

    return driver.text(task, file_format)


def system_dynamics(system: System, deadline: Deadline) -> Dynamics:
    from lsd.engines.extensive import sensitivity

    return sensitivity.system_dynamics(system.subsystems, deadline)


def system_loads(system: System, deadline: Deadline) -> Loads:
    from lsd.engines.extensive import sensitivity

    return sensitivity.deterministic_loads(system.subsystems, deadline)


def _check_size(task: Task) -> None:
    """Refused from the number of scenarios, before any is listed."""
    if task.variables > limits.EXTENSIVE_VARIABLES:
        cure = "Lower max_scenarios" if task.allocations else "Use the lsd method or fewer scenarios"
        raise TooLarge(
            f"The extensive form would have {number(task.variables)} variables; the limit is "
            f"{number(limits.EXTENSIVE_VARIABLES)}. {cure}. The engine 'auto' needs none for a linear model "
            "that is solved fully flexible."
        )
