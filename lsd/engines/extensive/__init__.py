"""The extensive engine: every scenario written out in Pyomo, then solved by HiGHS or Ipopt."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyomo.environ as pyo

from lsd.custom import CapacitySubsystem, subsystems_of
from lsd.engines.extensive.driver import exclusive, solve_layout
from lsd.engines.extensive.formulation import Formulation
from lsd.engines.extensive.program import Program
from lsd.engines.solution import Deadline, Solution
from lsd.model import Model, arrays_of
from lsd.model.schema import Floats
from lsd.model.system import CustomSubsystem, System
from lsd.scenarios.layout import Layout
from lsd.support.errors import ModelError


def parts_of(problem: Model | System) -> Sequence[CustomSubsystem]:
    """The problem in the general form."""
    return problem.subsystems if isinstance(problem, System) else list(subsystems_of(problem).values())


def _bounded_parts(
    problem: Model | System, layout: Layout, capacity: Floats | float = 0
) -> Sequence[CustomSubsystem]:
    parts = parts_of(problem)
    if isinstance(problem, Model) and not problem.is_linear:
        arrays = arrays_of(problem)
        useful = np.maximum(arrays.most_useful(np.maximum(layout.highest, arrays.worst_demand)), capacity)
        for part, most in zip(parts, (1 + useful / arrays.sizes).tolist(), strict=True):
            assert isinstance(part, CapacitySubsystem)
            part.most = most
    return parts


def solve(problem: Model | System, layout: Layout, deadline: Deadline) -> Solution:
    """The optimum on the layout's scenarios: proven if the problem is linear, local if not."""
    with exclusive(deadline):
        return solve_layout(_bounded_parts(problem, layout), layout, deadline)[1]


@dataclass(frozen=True, eq=False)
class Response:
    """Stage 2's best answer to fixed capacities. Arrays have a row a scenario and a column a subsystem."""

    cost_now: float
    cost_later: Floats
    imports: Floats
    is_local: bool


def respond(problem: Model | System, capacity: Floats, demands: Floats) -> Response:
    """Hold the capacities fixed and solve Stage 2 for each row of `demands`.

    A model's plan is costed even if it falls short today. A system's raises Infeasible.
    """
    layout = Layout.shared(demands, np.full(len(demands), 1 / len(demands)))
    deadline, parts = Deadline(), _bounded_parts(problem, layout, capacity)
    if isinstance(problem, Model):
        for part in parts:
            assert isinstance(part, CapacitySubsystem)
            part.serves_today = False
    with exclusive(deadline):
        formulation, solution = solve_layout(parts, layout, deadline, capacity)
        imports = np.zeros_like(demands)
        for i, part in enumerate(parts):
            if isinstance(part, CapacitySubsystem) and part.data.import_price is not None:
                imports[:, i] = [part.size * block.imports.value for block in formulation.second[i]]
        return Response(
            cost_now=float(sum(pyo.value(stage.cost) for stage in formulation.stage1)),
            cost_later=np.array(
                [[pyo.value(stage.cost) for stage in stages] for stages in formulation.stage2]
            ).T,
            imports=imports,
            is_local=solution.error_bound is None,
        )


def text(problem: Model | System, layout: Layout, file_format: str) -> str:
    """The extensive form as an 'lp' or an 'nl' file."""
    deadline = Deadline()
    with exclusive(deadline):
        model = Formulation(parts_of(problem), layout, deadline).model
        if file_format == "lp" and Program(model, deadline).terms:
            raise ModelError(
                "The problem is nonlinear, which an LP file cannot hold. Name a .nl file instead."
            )
        options = {"symbolic_solver_labels": True} if file_format == "lp" else {}
        with TemporaryDirectory() as folder:
            path = Path(folder, f"model.{file_format}")
            model.write(str(path), format=file_format, io_options=options)
            return path.read_text(encoding="utf-8")
