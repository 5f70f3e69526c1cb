"""Runs the right solver on a formulation, checks its answer, and reads the results."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from lsd.engines.extensive.form import ExtensiveForm
from lsd.engines.extensive.layout import Branch, Layout, shared_branches
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.blocks import CapacitySubsystem
from lsd.formulation.costs import cost_now
from lsd.formulation.linear import LinearProblem
from lsd.formulation.plans import cheapest_plan, without_unused
from lsd.model.arrays import Arrays, Demands, Period
from lsd.model.network import least_levels
from lsd.model.system import CustomSubsystem, System
from lsd.scenarios.futures import Futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.highs import solve_linear
from lsd.solvers.from_pyomo.ipopt import solve_nonlinear
from lsd.solvers.from_pyomo.matrix_form import Answer, MatrixForm
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, ModelError, SolveError
from lsd.support.formatting import number, rounded_up
from lsd.support.pyomo_types import Block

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


def run(program: MatrixForm, deadline: Deadline) -> Answer:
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


def worst_case(parts: Sequence[CustomSubsystem], state: Demands, deadline: Deadline) -> ExtensiveForm:
    """The problem of the state's highest demands, solved."""
    formulation = ExtensiveForm(parts, Layout([Branch.highest(state, 1.0)]), deadline)
    program = MatrixForm(formulation.model, deadline)
    formulation.is_nonlinear = bool(program.terms)
    with progress.listen(None):
        run(program, deadline)
    return formulation


def solve(task: Task, deadline: Deadline) -> Solution:
    problem, layout = task.problem, Layout.of(task)
    with exclusive(deadline):
        try:
            formulation, answer = _within_budget(problem, layout, deadline)
        except Infeasible as error:
            raise _blaming_the_budget(problem, error) from None
        capacity = np.array(list(map(pyo.value, formulation.capacities)), dtype=float)
        cost = float(pyo.value(formulation.model.cost))
        if task.caution.weight:  # The solver's own figure rests on smoothed powers.
            now, later = _costs(formulation)
            cost = now + float(task.caution.weights(later, formulation.weights[0]) @ later)
        if isinstance(problem, System):
            return Solution(
                capacity, cost, answer.status, answer.error_bound, (), formulation.stage1_values()
            )
        peaks = _peaks(problem, formulation)
    capacity = np.where(problem.in_whole_plants, _in_whole_plants(problem, capacity), capacity)
    trimmed = without_unused(problem, capacity, peaks)
    saved = cost_now(problem, capacity) - cost_now(problem, np.minimum(trimmed, capacity))
    return Solution(trimmed, cost - float(saved.sum()), answer.status, answer.error_bound)


def play(arrays: Arrays, capacity: Floats, futures: Futures) -> tuple[Floats, Floats]:
    """What each source runs and each subsystem imports in each future, even if the plan falls short today."""
    parts, deadline = _parts(arrays, capacity), Deadline()
    runs, imports = np.zeros((len(futures.demands), len(capacity))), np.zeros_like(futures.demands)
    order = np.concatenate([np.arange(len(runs))[rows] for _, rows in futures.by_state])
    with exclusive(deadline):
        formulation, _ = _solved(arrays, parts, _alike(arrays, futures), deadline, capacity)
        for part, blocks in zip(parts, formulation.second, strict=True):
            assert isinstance(part, CapacitySubsystem)
            runs[order[:, None], part.sources] = _levels(part, blocks)
            if arrays.importers[part.at]:
                imports[order, part.at] = [part.size * block.imports.value for block in blocks]
    return runs, imports


def system_costs(system: System, capacity: Floats, futures: Futures) -> tuple[Floats, bool]:
    """The plan's total cost in each future, and whether that is only a local optimum. Raises Infeasible."""
    with exclusive(deadline := Deadline()):
        formulation, answer = _solved(system, system.subsystems, _alike(system, futures), deadline, capacity)
        now, later = _costs(formulation)
    return now + later, answer.error_bound is None


def text(task: Task, file_format: str) -> str:
    with exclusive(deadline := Deadline()):
        model = ExtensiveForm(_parts(task.problem, is_bounded=False), Layout.of(task), deadline).model
        if file_format == "lp" and MatrixForm(model, deadline).terms:
            raise ModelError(
                "The problem is nonlinear, which an LP file cannot hold. Name a .nl file instead."
            )
        options = {"symbolic_solver_labels": True} if file_format == "lp" else {}
        with TemporaryDirectory() as folder:
            path = Path(folder, f"model.{file_format}")
            model.write(str(path), io_options=options)
            return path.read_text(encoding="utf-8")


def _within_budget(
    problem: Arrays | System, layout: Layout, deadline: Deadline
) -> tuple[ExtensiveForm, Answer]:
    """A budget that only just does, as a cluster's share often is, has nothing to keep back for smoothing."""
    try:
        return _solved(problem, _parts(problem), layout, deadline)
    except Infeasible:
        if isinstance(problem, System) or problem.is_linear or not problem.budgets:
            raise
    return _solved(problem, _parts(problem), replace(layout, spends_all=True), deadline)


def _blaming_the_budget(problem: Arrays | System, error: Infeasible) -> Infeasible:
    """A budget of curved costs is the one limit that cannot be checked beforehand."""
    if isinstance(problem, System) or len(problem.budgets) != 1:
        return error
    if (cheapest := cheapest_plan(LinearProblem(problem))) is None:
        return error
    least = rounded_up(1.001 * float(cost_now(problem, cheapest).sum()))
    return Infeasible(
        f"No plan was found within the budget of {number(problem.budgets[0].amount)}. One of {number(least)} would "
        "do; with economies of scale, a little less might too. Raise the budget."
    )


def _parts(
    problem: Arrays | System, held: Floats | None = None, is_bounded: bool = True
) -> Sequence[CustomSubsystem]:
    """The problem in the general form. Capacities that are `held` need not serve today."""
    if isinstance(problem, System):
        return problem.subsystems
    most = np.full(len(problem.names), np.inf)
    if is_bounded and not problem.is_linear:
        useful = np.maximum(_most_useful(problem), 0 if held is None else held)
        most = 1 + problem.by_subsystem(useful) / problem.sizes
    return [
        CapacitySubsystem(problem, at, problem.states[0], top, held is None)
        for at, top in enumerate(most.tolist())
    ]


def _most_useful(arrays: Arrays) -> Floats:
    """For each source, more than a good plan would build, run or import in its place."""
    shares = [
        np.where(state.availability > 0, np.minimum(state.availability, 1), 1) for state in arrays.states
    ]
    if not arrays.has_several_sources:
        levels = [least_levels(state.rates, state.highest, 0 * state.highest) for state in arrays.states]
        return arrays.least_plan(np.max([arrays.existing, *np.divide(levels, shares)], axis=0))
    drawing = np.maximum(arrays.sizes[arrays.owner], arrays.existing)
    drawn = np.max(
        [arrays.today.rates @ drawing, *(state.rates @ drawing for state in arrays.states)], axis=0
    )
    return np.asarray(100 * np.maximum(arrays.sizes, drawn / 10)[arrays.owner] / np.min(shares, axis=0))


def _alike(problem: Arrays | System, futures: Futures) -> Layout:
    """With the plan held, futures are separate problems. Equal weights give each the same care."""
    count = len(futures.demands)
    return Layout(shared_branches(problem.states, replace(futures, probabilities=np.full(count, 1 / count))))


def _solved(
    problem: Arrays | System,
    parts: Sequence[CustomSubsystem],
    layout: Layout,
    deadline: Deadline,
    capacity: Floats | None = None,
) -> tuple[ExtensiveForm, Answer]:
    """Solve from the deterministic plan, with `capacity` fixed if it is given."""
    hardest = problem.states[problem.hardest_states[0] if isinstance(problem, Arrays) else 0]
    formulation = ExtensiveForm(parts, layout, deadline, worst_case(parts, hardest, deadline))
    if capacity is not None:
        for expression, value in zip(formulation.capacities, capacity.tolist(), strict=True):
            formulation.model.linking.add(expression == value)
    answer = run(MatrixForm(formulation.model, deadline), deadline)
    formulation.model.smoothing = 0.0
    return formulation, answer


def _costs(formulation: ExtensiveForm) -> tuple[float, Floats]:
    """Stage 1's cost, and Stage 2's in each of the scenarios that all subsystems share."""
    later = np.array([[pyo.value(stage.cost) for stage in stages] for stages in formulation.stage2]).sum(
        axis=0
    )
    return float(sum(pyo.value(stage.cost) for stage in formulation.stage1)), later


def _levels(part: CapacitySubsystem, blocks: Sequence[Block]) -> Floats:
    return np.array([[part.size * own.level.value for own in part.source_blocks(block)] for block in blocks])


def _peaks(arrays: Arrays, formulation: ExtensiveForm) -> Floats:
    """The most of each capacity that a scenario uses."""
    peaks, branches = np.zeros(len(arrays.owner)), formulation.layout.branches
    available = np.array(
        [branch.state.availability for branch in branches if isinstance(branch.state, Period)]
    )
    for part, blocks in zip(formulation.parts, formulation.second, strict=True):
        assert isinstance(part, CapacitySubsystem)
        own = np.repeat(
            available[:, part.sources], [len(branch.demands[part.at]) for branch in branches], axis=0
        )
        peaks[part.sources] = (_levels(part, blocks) / np.where(own > 0, own, np.inf)).max(axis=0)
    return peaks


def _in_whole_plants(arrays: Arrays, capacity: Floats) -> Floats:
    problem = LinearProblem(arrays)
    return problem.capacity(problem.in_whole_plants(problem.built(capacity)))
