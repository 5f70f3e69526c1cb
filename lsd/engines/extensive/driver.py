"""Runs the right solver on an extensive form, checks its answer, and reads the results."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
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
from lsd.formulation.costs import cost_now, saving_from_trimming
from lsd.formulation.linear import LinearProblem
from lsd.formulation.plans import cheapest_plan, representative, without_unused
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.model.period import Demands, Period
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

# A solver's answer is refused if it breaks a constraint by more than this share of the constraint's size.
_RESIDUAL = 1e-7
# A budget that is offered as a cure has this much to spare, for the smoothing of curved costs.
_BUDGET_TO_SPARE = 1.001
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


def run(matrices: MatrixForm, deadline: Deadline) -> Answer:
    """Solve, and load the point into the Pyomo model only if it really meets the constraints."""
    progress.report(0.75, "Solving")
    solver = solve_nonlinear if matrices.terms else solve_linear
    answer = solver(matrices, deadline)
    violation = matrices.violation(answer.x) if len(answer.x) == len(matrices.start) else np.inf
    if violation > _RESIDUAL:
        if answer.status == "time limit":
            raise deadline.error("before the solver reached a feasible point")
        raise SolveError(
            f"The solver's answer breaks a constraint by {violation:.2g} of its size, so it was not used. "
            "Choose units that make the numbers more alike in size."
        )
    matrices.load(answer.x)
    return answer


def worst_case(parts: Sequence[CustomSubsystem], state: Demands, deadline: Deadline) -> ExtensiveForm:
    """The problem of the state's highest demands, solved."""
    form = ExtensiveForm(parts, Layout([Branch.highest(state, 1.0)]), deadline)
    matrices = MatrixForm(form.model, deadline)
    form.is_nonlinear = bool(matrices.terms)
    with progress.listen(None):
        run(matrices, deadline)
    return form


def solve(task: Task, deadline: Deadline) -> Solution:
    problem = task.problem
    layout = Layout.of(task)
    with exclusive(deadline):
        try:
            form, answer = _solved_within_budget(problem, layout, deadline)
        except Infeasible as error:
            raise _blaming_the_budget(problem, error) from None
        capacity = np.array([pyo.value(each) for each in form.capacities], dtype=float)
        cost = _objective(form)
        if isinstance(problem, System):
            return Solution(
                capacity, cost, answer.status, answer.error_bound, stage1_values=form.stage1_values()
            )
        peaks = _peaks(problem, form)
    capacity = _in_whole_plants(problem, capacity)
    trimmed = without_unused(problem, capacity, peaks)
    return Solution(
        trimmed, cost - saving_from_trimming(problem, capacity, trimmed), answer.status, answer.error_bound
    )


def play(arrays: Arrays, capacity: Floats, futures: Futures) -> tuple[Floats, Floats]:
    """What each source runs and each subsystem imports, by future and condition, even if the plan falls short today."""
    parts = _parts(arrays, held=capacity)
    deadline = Deadline()
    cases = (len(futures.demands), len(arrays.conditions))
    runs = np.zeros((*cases, len(capacity)))
    imports = np.zeros((*cases, len(arrays.names)))
    # The form has the futures state by state.
    order = np.concatenate([np.arange(len(runs))[rows] for _, rows in futures.by_state])
    with exclusive(deadline):
        form, _ = _solved(arrays, parts, _equally_weighted(arrays, futures), deadline, capacity)
        for part, blocks in zip(parts, form.second, strict=True):
            assert isinstance(part, CapacitySubsystem)
            for row, block in zip(order, blocks, strict=True):
                runs[row][:, part.sources] = _levels(part, block)
                if arrays.importers[part.at]:
                    bought = [own.imports.value for own in part.condition_blocks(block)]
                    imports[row, :, part.at] = part.size * np.array(bought)
    return runs, imports


def system_costs(system: System, capacity: Floats, futures: Futures) -> tuple[Floats, bool]:
    """The plan's total cost in each future, and whether that is only a local optimum. Raises Infeasible."""
    deadline = Deadline()
    with exclusive(deadline):
        form, answer = _solved(
            system, system.subsystems, _equally_weighted(system, futures), deadline, capacity
        )
        now, later = _costs(form)
    return now + later, answer.error_bound is None


def text(task: Task, file_format: str) -> str:
    """The extensive form as the text of an 'lp' or an 'nl' file."""
    deadline = Deadline()
    with exclusive(deadline):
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


def _solved_within_budget(
    problem: Arrays | System, layout: Layout, deadline: Deadline
) -> tuple[ExtensiveForm, Answer]:
    """Solve with a little of each budget kept back for the smoothing of curved costs, and failing that with all of it.

    A budget that only just does, as a cluster's share often is, has nothing to keep back.
    """
    try:
        return _solved(problem, _parts(problem), layout, deadline)
    except Infeasible:
        if isinstance(problem, System) or problem.is_linear or not problem.budgets:
            raise
    return _solved(problem, _parts(problem), replace(layout, spends_all=True), deadline)


def _blaming_the_budget(problem: Arrays | System, error: Infeasible) -> Infeasible:
    """The error to raise for an infeasible form. A budget of curved costs is the one limit not checked beforehand."""
    if isinstance(problem, System) or len(problem.budgets) != 1:
        return error
    if (cheapest := cheapest_plan(LinearProblem(problem))) is None:
        return error
    least = rounded_up(_BUDGET_TO_SPARE * float(cost_now(problem, cheapest.capacity).sum()))
    return Infeasible(
        f"No plan was found within the budget of {number(problem.budgets[0].amount)}. One of {number(least)} would "
        "do; with economies of scale, a little less might too. Raise the budget."
    )


def _parts(
    problem: Arrays | System, held: Floats | None = None, is_bounded: bool = True
) -> Sequence[CustomSubsystem]:
    """The problem as subsystems that write Pyomo blocks. Capacities that are `held` need not serve today.

    Ipopt needs the variables of a nonlinear model bounded, though a file for another solver does not.
    """
    if isinstance(problem, System):
        return problem.subsystems
    most = np.full(len(problem.names), np.inf)
    if is_bounded and not problem.is_linear:
        useful = np.maximum(_most_useful(problem), 0 if held is None else held)
        most = 1 + problem.by_subsystem(useful) / problem.sizes
    return [
        CapacitySubsystem(problem, at, problem.states[0], top, serves_today=held is None)
        for at, top in enumerate(most.tolist())
    ]


def _most_useful(arrays: Arrays) -> Floats:
    """For each source, more than a good plan would build, run or import in its place."""
    # Where only a share of a source is available, it takes so much more capacity to run.
    periods = (*arrays.before, *arrays.states)
    available = np.array([period.availability_by_condition for period in periods])
    shares = np.where(available > 0, np.minimum(available, 1), 1)
    if not arrays.has_several_sources:
        nothing = np.zeros(len(arrays.names))
        levels = [
            least_levels(rates, demand, nothing)
            for period in periods
            for rates, demand in zip(period.rates_by_condition, period.highest_by_condition, strict=True)
        ]
        needs = np.reshape(levels, shares.shape) / shares
        return arrays.least_plan(np.maximum(arrays.existing, needs.max(axis=(0, 1))))
    # With a choice of sources the levels are not known, so this is a generous multiple of the typical amounts.
    drawing = np.maximum(arrays.sizes[arrays.owner], arrays.existing)
    drawn = np.vstack([period.rates_by_condition @ drawing for period in (arrays.today, *periods)]).max(
        axis=0
    )
    return np.asarray(100 * np.maximum(arrays.sizes, drawn / 10)[arrays.owner] / shares.min(axis=(0, 1)))


def _equally_weighted(problem: Arrays | System, futures: Futures) -> Layout:
    """With the plan held, futures are separate problems. Equal weights give each the same care."""
    count = len(futures.demands)
    alike = replace(futures, probabilities=np.full(count, 1 / count))
    return Layout(shared_branches(problem.states, alike))


def _solved(
    problem: Arrays | System,
    parts: Sequence[CustomSubsystem],
    layout: Layout,
    deadline: Deadline,
    capacity: Floats | None = None,
) -> tuple[ExtensiveForm, Answer]:
    """Solve from the deterministic plan, with `capacity` fixed if it is given."""
    if isinstance(problem, Arrays):
        hardest: Demands = representative(problem, problem.states[problem.hardest_states[0]])
    else:
        hardest = problem.states[0]
    start = worst_case(parts, hardest, deadline)
    form = ExtensiveForm(parts, layout, deadline, start)
    if capacity is not None:
        for expression, value in zip(form.capacities, capacity.tolist(), strict=True):
            form.model.linking.add(expression == value)
    answer = run(MatrixForm(form.model, deadline), deadline)
    form.model.smoothing = 0.0  # Costs are read with the exact powers.
    return form, answer


def _objective(form: ExtensiveForm) -> float:
    """The objective at the solver's answer, with exact powers."""
    caution = form.layout.caution
    if not caution.weight:
        return float(pyo.value(form.model.cost))
    # The solver's own tail rests on smoothed powers, so it is worked out again.
    now, later = _costs(form)
    return now + float(caution.weights(later, form.weights[0][form.futures]) @ later)


def _costs(form: ExtensiveForm) -> tuple[float, Floats]:
    """The cost that is certain, and Stage 2's in each of the futures that all subsystems share."""
    now = sum(map(pyo.value, form.certain_costs))
    later = np.array([[pyo.value(stage.cost) for stage in stages[form.futures]] for stages in form.stage2])
    return float(now), later.sum(axis=0)


def _levels(part: CapacitySubsystem, block: Block) -> Floats:
    """What each of the subsystem's sources runs in one scenario's block, with a row for each condition."""
    levels = [[own.level.value for own in part.source_blocks(each)] for each in part.condition_blocks(block)]
    return part.size * np.array(levels, dtype=np.float64)


def _peaks(arrays: Arrays, form: ExtensiveForm) -> Floats:
    """The most of each capacity that a scenario uses."""
    peaks = np.zeros(len(arrays.owner))
    for part, all_blocks in zip(form.parts, form.second, strict=True):
        assert isinstance(part, CapacitySubsystem)
        blocks = iter(all_blocks)
        for branch in form.layout.branches:
            assert isinstance(branch.state, Period)
            levels = [_levels(part, block) for block in islice(blocks, len(branch.demands[part.at]))]
            runs = np.zeros((len(branch.conditions), len(peaks)))
            runs[:, part.sources] = np.max(levels, axis=0)
            peaks = np.maximum(peaks, branch.state.capacity_for(runs))
    return peaks


def _in_whole_plants(arrays: Arrays, capacity: Floats) -> Floats:
    """The solver's capacities, with those that come in plants made exactly whole."""
    problem = LinearProblem(arrays)
    rounded = problem.capacity(problem.in_whole_plants(problem.built(capacity)))
    return np.where(arrays.in_whole_plants, rounded, capacity)
