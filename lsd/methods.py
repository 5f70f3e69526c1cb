"""The four methods. Each picks scenarios and hands them to an engine. No other module chooses between engines."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from lsd.engines import concave, decomposed, extensive, structured
from lsd.engines.concave.evaluator import ConcaveEvaluator, can_prove
from lsd.engines.decomposed.evaluator import DecomposedEvaluator
from lsd.engines.decomposed.foresight import Foresight, with_foresight
from lsd.engines.evaluator import Evaluator, ModelEvaluator
from lsd.engines.extensive.evaluator import NonlinearEvaluator, SystemEvaluator
from lsd.engines.plan import Plan
from lsd.engines.solution import Solution
from lsd.engines.structured.evaluator import ClosedFormEvaluator, StructuredEvaluator
from lsd.engines.task import Task
from lsd.formulation.caution import Caution
from lsd.formulation.faults import faults_of
from lsd.formulation.holding import cost_of_holding, holding
from lsd.formulation.limits_on_building import is_above, is_within_limits
from lsd.formulation.plans import use_today
from lsd.formulation.samples import futures_within, independent_sample
from lsd.formulation.servable import check_servable, serving_problems
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.model.checks import check_later_loops
from lsd.model.system import System
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.scenarios.couplings import Dynamics, allocate
from lsd.scenarios.futures import Futures, count_conditions, count_futures, runs_in_a_future
from lsd.scenarios.grids import MAPPINGS
from lsd.scenarios.separation import Reference, separated
from lsd.solvers.deadline import Deadline
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError, NoPlanInTime, SolveError, TooLarge, check_choice
from lsd.support.formatting import counted, listing, number

METHODS = ("deterministic", "fully-flexible", "lsd", "partitioned")
# Fastest first.
_ENGINES = {engine.NAME: engine for engine in (structured, decomposed, concave, extensive)}
ENGINES = ("auto", *_ENGINES)

Plannable = Model | System


def solve(
    model: Plannable,
    method: str = "lsd",
    mapping: str = "paper",
    engine: str = "auto",
    *,
    partition: Iterable[Iterable[str]] | None = None,
    max_scenarios: int | None = None,
    time_limit: float | None = None,
    risk_aversion: float = 0.0,
    tail: float = 0.1,
    executor: Executor | None = None,
    hold: Mapping[str, float] | None = None,
) -> Plan:
    """Decide what to build now.

    `method` is one of METHODS; "partitioned" also needs `partition`, such as [["A", "B"], ["C"]].
    `mapping` is "paper" or "aligned". `engine="auto"` takes the fastest engine that applies.
    `max_scenarios` caps each subsystem's local scenarios, and `time_limit` is in seconds.
    A fully flexible solve can give the weight `risk_aversion` to the mean cost of the worst share `tail` of futures.
    Where those are too many to list, an `executor` runs the samples that bound the plan's regret.
    `hold` fixes the total capacities of some sources now, as in {"Desalination": 4}, and leaves later additions free.
    Raises ModelError for bad input, and its subclass SolveError when no plan comes back.

    >>> import lsd
    >>> round(lsd.solve(lsd.example("nexus")).stage1_capacity["Water"], 4)
    2061.8483
    """
    check_choice("engine", engine, ENGINES)
    deadline = Deadline(time_limit)
    caution = Caution(risk_aversion, tail)
    task = task_of(model, method, mapping, partition, max_scenarios, deadline, caution)
    run = _run_with_plan if hold is None else partial(_run_holding, hold)
    solution, used_engine = run(replace(task, executor=executor), engine, deadline)
    return _plan(model, method, task, solution, used_engine, deadline)


def _plan(
    model: Plannable, method: str, task: Task, solution: Solution, engine: str, deadline: Deadline
) -> Plan:
    """An engine's solution as the caller sees it."""
    notes = list(solution.notes)
    status = solution.status
    trimmed = tuple(pair for allocation in task.allocations for pair in allocation.trimmed)
    if trimmed:
        pairs = listing([f"{supplier} → {consumer}" for supplier, consumer in trimmed], most=3)
        notes.append(f"max_scenarios left {counted(len(trimmed), 'coupling')} with fewer scenarios: {pairs}.")
    if isinstance(model, Model):
        arrays = arrays_of(model)
        if (arrays.in_whole_plants & arrays.can_expand).any():
            notes.append(
                "Only what is built now comes in whole plants. Later additions are costed as any amount."
            )
        faults = faults_of(arrays, solution.capacity) if len(task.allocations) > 1 else None
        if faults:
            status = "infeasible"
            notes.append(f"Put together, the clusters' plans fall short: {faults}.")
    clusters = tuple(allocation.names for allocation in task.allocations)
    return Plan(
        stage1_capacity=dict(zip(model.source_names, solution.capacity.tolist(), strict=True)),
        objective=solution.objective,
        variables=task.variables,
        status=status,
        error_bound=solution.error_bound,
        method=method,
        mapping=task.mapping if task.allocations else None,
        engine=engine,
        seconds=deadline.elapsed,
        scenarios=task.sigma,
        partition=clusters if method == "partitioned" else None,
        trimmed=trimmed,
        notes=tuple(notes),
        stage1_values=solution.stage1_values,
        regret_bound=solution.regret_bound,
        margin=solution.margin,
        risk_aversion=float(task.caution.weight),
        tail=float(task.caution.tail) if task.caution.weight else None,
    )


def optimise(arrays: Arrays, time_limit: float | None = None) -> Solution:
    """The fully flexible optimum of a variation on a model, such as one whose future is known."""
    solution, _ = _run(Task(arrays, is_aside=True), "auto", Deadline(time_limit))
    return solution


def formulation_text(
    problem: Plannable,
    file_format: str,
    method: str = "lsd",
    mapping: str = "paper",
    partition: Iterable[Iterable[str]] | None = None,
    max_scenarios: int | None = None,
    caution: Caution | None = None,
) -> str:
    """The method's extensive form as the text of an 'lp' or an 'nl' file."""
    check_choice("file format for a formulation", file_format, ("lp", "nl"))
    task = task_of(problem, method, mapping, partition, max_scenarios, caution=caution)
    return extensive.text(task, file_format)


def check_problem(problem: object) -> None:
    """Raise ModelError unless this is a model or a system that can be planned."""
    if not isinstance(problem, Model | System):
        raise ModelError(f"A model is needed, not a {type(problem).__name__}. Use lsd.load or lsd.example.")
    if isinstance(problem, Model):
        _check_memory(problem)
        check_servable(problem)


def _check_memory(model: Model) -> None:
    """Refuse a model whose conditions are so many that not even the smallest sample of its futures could be held."""
    arrays = arrays_of(model)
    futures = min(model.joint_scenarios, limits.FEWEST_FITTED_FUTURES)
    if futures * runs_in_a_future(arrays) > limits.RUNS_HELD:
        raise TooLarge(
            f"{counted(len(model.source_names), 'source')} in {len(arrays.conditions):,} states of the drivers that "
            f"keep varying leave room for {counted(limits.RUNS_HELD // runs_in_a_future(arrays), 'future')}, and "
            f"this model has {number(model.joint_scenarios)}. Merge similar states, or use fewer scenarios."
        )


# Scenarios


def task_of(
    problem: Plannable,
    method: str,
    mapping: str = "paper",
    partition: Iterable[Iterable[str]] | None = None,
    max_scenarios: int | None = None,
    deadline: Deadline | None = None,
    caution: Caution | None = None,
) -> Task:
    """A method's choice of scenarios. Plain LSD is the case of one cluster."""
    check_problem(problem)
    check_choice("method", method, METHODS)
    check_choice("mapping", mapping, MAPPINGS)
    caution = caution or Caution()
    if partition is not None and method != "partitioned":
        raise ModelError(f"A partition was given, but the method is '{method}'. Choose 'partitioned'.")
    if caution.weight and method != "fully-flexible":
        raise ModelError(
            f"risk_aversion needs every future, but the method is '{method}'. Choose 'fully-flexible'."
        )
    if method == "fully-flexible":
        return Task(_for_engines(problem), caution=caution)
    if method == "deterministic":
        return Task(_at_worst(problem) if isinstance(problem, Model) else problem, at_worst=True)
    clusters = checked_partition(partition, problem.names) if method == "partitioned" else (problem.names,)
    return _local_task(problem, clusters, mapping, max_scenarios, deadline or Deadline())


def _local_task(
    problem: Plannable, clusters: Clusters, mapping: str, max_scenarios: int | None, deadline: Deadline
) -> Task:
    """LSD within each cluster, with the couplings between clusters fixed at their loads in a reference plan."""
    members = [[problem.names.index(name) for name in cluster] for cluster in clusters]
    allocations = allocate(dynamics_of(problem, deadline), mapping, max_scenarios, members)
    if len(clusters) == 1:
        return Task(_for_engines(problem), allocations, mapping)
    if isinstance(problem, Model):
        reference = _reference(problem, deadline.seconds)
        return Task(separated(arrays_of(problem), members, reference), allocations, mapping)
    cluster_of = {name: cluster for cluster in clusters for name in cluster}
    held = {
        (supplier, consumer): loads
        for (supplier, consumer), loads in extensive.system_loads(problem, deadline).items()
        if consumer not in cluster_of[supplier]
    }
    return Task(problem, allocations, mapping, held=held)


def dynamics_of(problem: Plannable, deadline: Deadline | None = None) -> Dynamics:
    """The dynamic couplings: by Eq. 9 for a model, whatever its imports and ceilings, and by Eq. 5 for a system."""
    deadline = deadline or Deadline()
    if isinstance(problem, System):
        return extensive.system_dynamics(problem, deadline)
    return Dynamics.of(arrays_of(problem), source_shares(problem, deadline.seconds))


def source_shares(model: Model, time_limit: float | None = None) -> Floats:
    """Each source's share of its subsystem's output under the reference plan, by state and condition.

    The shares are equal where that output is 0.
    """
    arrays = arrays_of(model)
    if not arrays.has_several_sources:
        return np.ones((len(arrays.states), len(arrays.conditions), len(arrays.owner)))
    runs = _reference(model, time_limit).runs
    is_running = arrays.by_subsystem(runs)[..., arrays.owner] > 0
    runs = np.where(is_running, runs, 1.0)
    return np.asarray(runs / arrays.by_subsystem(runs)[..., arrays.owner], dtype=float)


def _for_engines(problem: Plannable) -> Arrays | System:
    return arrays_of(problem) if isinstance(problem, Model) else problem


def _at_worst(model: Model) -> Arrays:
    """The model with every input at its worst. Drivers can make that a future which is none of the real ones."""
    arrays = arrays_of(model).at_worst()
    if model.drivers:
        try:
            check_later_loops(arrays)
            problems = serving_problems(model, arrays)
        except ModelError as error:
            problems = list(error.problems)
        if problems:
            raise SolveError(
                "The deterministic method takes every input at its worst at once, and that cannot be served. Use "
                f"another method, or mend this: {problems[0]}"
            )
    return arrays


@lru_cache(maxsize=4)
def _reference(model: Model, time_limit: float | None) -> Reference:
    """The optimum if each state's demands were certain to be at their highest."""
    arrays = arrays_of(model)
    highest = arrays.with_states([state.knowing(state.highest) for state in arrays.states])
    capacity = optimise(highest, time_limit).capacity
    evaluator = _evaluator(highest)
    runs = evaluator.play(capacity, Futures.every(highest.states)).runs_by_condition
    commitment = evaluator.commitment(capacity)
    before = tuple(commitment.before.runs_by_condition) if commitment.before else ()
    return Reference(commitment.spent, use_today(arrays, capacity), before, runs)


# Engines


def _run(task: Task, engine: str, deadline: Deadline) -> tuple[Solution, str]:
    """The solution, and the name of the engine that found it. "auto" takes the first that applies."""
    if engine == structured.NAME:
        reason = structured.objection(task) or _ceiling_may_bind(task.arrays)
        if reason:
            raise _refusal(engine, reason)
    if not concave.objection(task):
        task = replace(task, evaluator=_evaluator(task.arrays))
    objections: list[str] = []
    for name in _engines_for(task) if engine == "auto" else [engine]:
        objection = _ENGINES[name].objection(task)
        if objection:
            objections.append(objection)
            continue
        solution: Solution = _ENGINES[name].solve(task, deadline)
        # The structured engine ignores ceilings and budgets, which is right unless one binds.
        binding = _binding_limit(task.arrays, solution.capacity) if name == structured.NAME else ""
        if binding:
            objections.append(binding)
            continue
        if objections:
            because = ", and ".join(dict.fromkeys(objections))
            solution = replace(
                solution, notes=(f"The {name} engine was used because {because}.", *solution.notes)
            )
        return solution, name
    raise _refusal(engine, objections[0])


def _engines_for(task: Task) -> list[str]:
    """That a model has no economies of scale is not worth telling as a reason for its engine."""
    is_curved = isinstance(task.problem, Arrays) and task.problem.has_economies_of_scale
    return [name for name in _ENGINES if is_curved or name != concave.NAME]


def _run_with_plan(task: Task, engine: str, deadline: Deadline) -> tuple[Solution, str]:
    """As `_run`. With whole plants, a first rounding stands in for a method that has no plan when the time runs out."""
    try:
        return _run(task, engine, deadline)
    except NoPlanInTime:
        if not (isinstance(task.problem, Arrays) and task.problem.has_whole_plants):
            raise
    rounded = decomposed.solve(Task(task.problem, caution=task.caution), Deadline(0))
    note = "The time ran out before this method had a plan, so this is a first rounding to whole plants."
    return Solution(
        rounded.capacity, rounded.objective, "time limit", None, (note, *rounded.notes)
    ), decomposed.NAME


def _run_holding(
    hold: Mapping[str, float], task: Task, engine: str, deadline: Deadline
) -> tuple[Solution, str]:
    """The best of the rest, at its cost with what is held."""
    if isinstance(task.problem, System):
        raise ModelError(
            "hold needs an lsd.Model. In a subsystem of your own, fix the variable in its stage1."
        )
    rest = holding(task.problem, hold)
    solution, used_engine = _run_with_plan(replace(task, problem=rest), engine, deadline)
    return replace(solution, objective=solution.objective + cost_of_holding(task.problem, rest)), used_engine


def _refusal(engine: str, reason: str) -> ModelError:
    return ModelError(f"The {engine} engine does not apply: {reason}. Use the engine 'auto' or 'extensive'.")


def _ceiling_may_bind(arrays: Arrays) -> str:
    """The objection that there are ceilings; empty if there are none."""
    limited = [arrays.source_names[at] for at in np.flatnonzero(np.isfinite(arrays.ceiling))]
    return f"a ceiling ({listing(limited)}) may bind" if limited else ""


def _binding_limit(arrays: Arrays, capacity: Floats) -> str:
    """The objection to a plan that breaks a ceiling or the budget; empty if it breaks neither."""
    above = [arrays.source_names[at] for at in np.flatnonzero(is_above(capacity, arrays.ceiling))]
    if above:
        return f"a ceiling binds ({listing(above)})"
    return "" if is_within_limits(arrays, capacity) else "the budget binds"


def evaluator_of(problem: Plannable) -> Evaluator:
    """The evaluator of the engine that suits the problem."""
    return model_evaluator(problem) if isinstance(problem, Model) else SystemEvaluator(problem)


@lru_cache(maxsize=3)
def model_evaluator(model: Model) -> ModelEvaluator:
    """A model's evaluator is kept, so that trying many plans lists its futures once."""
    return _evaluator(arrays_of(model))


def _evaluator(arrays: Arrays) -> ModelEvaluator:
    if not structured.stage2_choice(arrays):
        return ClosedFormEvaluator(arrays) if arrays.has_conditions else StructuredEvaluator(arrays)
    if arrays.is_linear:
        return DecomposedEvaluator(arrays)
    return ConcaveEvaluator(arrays) if can_prove(arrays) else NonlinearEvaluator(arrays)


def foresight(model: Model) -> Foresight:
    """As many futures as are quick to solve, and the least cost of each were it known before anything is built."""
    arrays = arrays_of(model)
    futures = futures_within(_foresight_limit(model), arrays)
    if arrays.is_linear and runs_in_a_future(arrays) <= limits.FORESIGHT_MATRIX_RUNS:
        return with_foresight(arrays, futures)
    solutions = []
    for at, (state, demand) in enumerate(zip(futures.states, futures.demands, strict=True)):
        known = arrays.with_states([arrays.states[state].knowing(demand)])
        with progress.step(at, len(futures.demands), "Solving each future with foresight"):
            solutions.append(optimise(known))
    costs = np.array([solution.objective for solution in solutions])
    return Foresight(futures, costs, is_proven=all(solution.status == "optimal" for solution in solutions))


def _foresight_limit(model: Model) -> limits.FutureLimit:
    arrays = arrays_of(model)
    has_many_conditions = arrays.has_conditions and runs_in_a_future(arrays) > limits.FORESIGHT_MATRIX_RUNS
    if arrays.is_linear and not (arrays.has_whole_plants or has_many_conditions):
        return limits.BUNCHED_FORESIGHT_FUTURES
    if arrays.is_linear or is_quick(model):
        return limits.QUICK_FORESIGHT_FUTURES
    return limits.NONLINEAR_FORESIGHT_FUTURES


# What callers may ask instead of what kind of problem they hold


def is_quick(problem: Plannable) -> bool:
    """Whether every method takes a moment at any size, as on the structured engine."""
    if isinstance(problem, System):
        return False
    arrays = arrays_of(problem)
    return not (structured.objection(Task(arrays)) or _ceiling_may_bind(arrays) or arrays.budgets)


def is_within_reach(problem: Plannable, engine: str = "auto") -> bool:
    """Whether the fully flexible problem is surely small enough for the engine, to be solved unasked."""
    task = Task(_for_engines(problem))
    if engine != extensive.NAME and (is_quick(problem) or not decomposed.objection(task)):
        return True
    return task.variables <= unasked_variables(problem)


def unasked_variables(problem: Plannable) -> int:
    """The largest fully flexible extensive form that is solved without being asked for by name."""
    has_many = _has_many_conditions(_for_engines(problem))
    return limits.VARIABLES_WITH_MANY_CONDITIONS if has_many else limits.REFERENCE_VARIABLES


def solve_unasked(
    problem: Plannable, method: str, mapping: str, engine: str = "auto", **options: Any
) -> Plan:
    """As `solve`, for a page or a report. Raises TooLarge where many conditions would take minutes to write out."""
    if _has_many_conditions(_for_engines(problem)):
        _check_unasked(task_of(problem, method, mapping, **options), engine)
    return solve(problem, method, mapping, engine, **options)


def _has_many_conditions(problem: Arrays | System) -> bool:
    return count_conditions(problem) > limits.NAMED_STATES


def _check_unasked(task: Task, engine: str) -> None:
    is_written_out = engine == extensive.NAME or bool(decomposed.objection(task))
    limit = limits.VARIABLES_WITH_MANY_CONDITIONS
    if is_written_out and _has_many_conditions(task.problem) and task.variables > limit:
        raise TooLarge(
            f"LSD and economies of scale need all {count_conditions(task.problem):,} states of the drivers that keep "
            f"varying written out. That makes {number(task.variables)} variables, and the limit here is "
            f"{number(limit)}. Merge similar states."
        )


def prepare_for_timing(problem: Plannable, engine: str) -> None:
    """Load whatever the methods will need on this engine, so that their times compare."""
    if engine == extensive.NAME or structured.objection(Task(_for_engines(problem))):
        extensive.load()


def engine_for_comparison(problem: Plannable, method: str, engine: str) -> str:
    """The engine that was asked for, or "auto" for a method that it cannot take, so that the row is still there."""
    if method == "fully-flexible":
        cannot_take_it = engine == extensive.NAME and not is_within_reach(problem, engine)
    else:
        cannot_take_it = engine in (decomposed.NAME, concave.NAME) and method != "deterministic"
    return "auto" if cannot_take_it else engine


def flexible_plan(problem: Plannable) -> Plan | None:
    """The fully flexible plan, or None if only the extensive engine could find it and it is too large for that."""
    if is_within_reach(problem):
        return solve(problem, "fully-flexible")
    task = task_of(problem, "fully-flexible")
    if structured.objection(task):
        return None
    deadline = Deadline()
    solution = structured.solve(task, deadline)
    if _binding_limit(task.arrays, solution.capacity):
        return None
    return _plan(problem, "fully-flexible", task, solution, structured.NAME, deadline)


def plan_holding(model: Model, hold: Mapping[str, float]) -> Plan:
    """The best of the rest, for a page or a report: fully flexible, or else by LSD where that is out of reach."""
    rest = Task(holding(arrays_of(model), hold))
    if not decomposed.objection(rest) or rest.variables <= unasked_variables(model):
        return solve(model, "fully-flexible", hold=hold)
    return solve_unasked(model, "lsd", "aligned", max_scenarios=affordable_scenarios(model), hold=hold)


def plan_among_many(model: Model, solves: int) -> Plan:
    """A plan for one of so many `solves`: fully flexible, unless that means too much work for Ipopt in all."""
    if is_quick(model):
        return solve(model, "fully-flexible", time_limit=limits.SIDE_SOLVE_SECONDS)
    if model.is_linear:
        return solve(model, "fully-flexible")
    task = task_of(model, "fully-flexible")
    if solves * task.variables <= limits.SWEEP_VARIABLES:
        deadline = Deadline()
        solution, engine = _run(replace(task, is_aside=True), "auto", deadline)
        return _plan(model, "fully-flexible", task, solution, engine, deadline)
    return solve_unasked(model, "lsd", "aligned", max_scenarios=affordable_scenarios(model))


def sample_plan(problem: Plannable, count: int) -> dict[str, float]:
    """The extensive engine's optimum on `count` futures, other than those that plans are evaluated on."""
    for_engines = _for_engines(problem)
    sample = (
        independent_sample(for_engines, count, seed=1) if count < count_futures(for_engines.states) else None
    )
    task = Task(for_engines, sample=sample)
    _check_unasked(task, extensive.NAME)
    capacity = extensive.solve(task, Deadline()).capacity
    return dict(zip(problem.source_names, capacity.tolist(), strict=True))


def default_mapping(problem: Plannable) -> str:
    """With real Stage-2 choices the paper's mapping loses far more than the aligned one."""
    return "paper" if is_quick(problem) else "aligned"


def affordable_scenarios(problem: Plannable, engine: str = "auto") -> int | None:
    """A max_scenarios, if one is needed, that keeps LSD's dense extensive form quick to solve."""
    if is_quick(problem) and engine != extensive.NAME:
        return None
    return max(limits.EXTENSIVE_SHARED_SCENARIOS // size_of_a_future(problem), 1)


def size_of_a_future(problem: Plannable) -> int:
    """The sources times the conditions."""
    return runs_in_a_future(_for_engines(problem))
