"""Runs the right solver on a formulation, checks its answer, and reads the results."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from lsd.engines.extensive.formulation import Formulation
from lsd.engines.extensive.highs import solve_linear
from lsd.engines.extensive.ipopt import solve_nonlinear
from lsd.engines.extensive.program import Answer, Program
from lsd.engines.solution import Deadline, Solution
from lsd.model.schema import Floats
from lsd.model.system import CustomSubsystem
from lsd.scenarios.layout import Layout
from lsd.support import progress
from lsd.support.errors import SolveError

_RESIDUAL = 1e-7
_PYOMO = threading.RLock()


@contextmanager
def exclusive(deadline: Deadline) -> Iterator[None]:
    """Pyomo is not thread-safe, so all work with it happens inside this."""
    if not _PYOMO.acquire(timeout=min(deadline.remaining, threading.TIMEOUT_MAX)):
        raise deadline.error("while waiting for another solve")
    try:
        # Collecting while thousands of blocks are made finds nothing, and takes a third of the time.
        with PauseGC():
            yield
    finally:
        _PYOMO.release()


def run(program: Program, deadline: Deadline) -> Answer:
    """Solve, and load the point into the Pyomo model only if it really meets the constraints."""
    progress.report(0.75, "Solving")
    answer = (solve_nonlinear if program.terms else solve_linear)(program, deadline)
    violation = program.violation(answer.x) if len(answer.x) == len(program.start) else np.inf
    if violation > _RESIDUAL:
        if answer.status == "time limit":
            raise deadline.error("before the solver reached a feasible point")
        raise SolveError(
            f"The solver's answer breaks a constraint by {violation:.2g} of its size, so it was not used. "
            "Choose units that make the numbers more alike in size."
        )
    program.load(answer.x)
    return answer


def worst_case(parts: Sequence[CustomSubsystem], deadline: Deadline) -> tuple[Formulation, Program, Answer]:
    """The deterministic problem, solved."""
    formulation = Formulation(
        parts, Layout.worst_case([part.demand.discretize() for part in parts]), deadline
    )
    program = Program(formulation.model, deadline)
    return formulation, program, run(program, deadline)


def solve_layout(
    parts: Sequence[CustomSubsystem], layout: Layout, deadline: Deadline, capacity: Floats | None = None
) -> tuple[Formulation, Solution]:
    """Solve on the layout's scenarios, from the deterministic plan, with `capacity` fixed if it is given."""
    with progress.listen(None):
        start, start_program, _ = worst_case(parts, deadline)
    formulation = Formulation(parts, layout, deadline, start if start_program.terms else None)
    if capacity is not None:
        for stage, value in zip(formulation.stage1, capacity.tolist(), strict=True):
            formulation.model.linking.add(stage.capacity == value)
    answer = run(Program(formulation.model, deadline), deadline)
    formulation.model.smoothing = 0.0
    return formulation, Solution(
        capacity=np.array([pyo.value(stage.capacity) for stage in formulation.stage1], dtype=float),
        objective=float(pyo.value(formulation.model.cost)),
        status=answer.status,
        error_bound=answer.error_bound,
        stage1_values=formulation.stage1_values(),
    )
