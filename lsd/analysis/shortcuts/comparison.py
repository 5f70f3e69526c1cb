"""Solves a problem by each method and sets the plans side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from lsd.analysis.optimum import Optimum, Verdict, compare_with_optimum, find_optimum
from lsd.editing import with_scenarios
from lsd.engines.plan import Plan
from lsd.methods import (
    ENGINES,
    Plannable,
    affordable_scenarios,
    check_problem,
    default_mapping,
    engine_for_comparison,
    is_within_reach,
    prepare_for_timing,
    solve_unasked,
    task_of,
    unasked_variables,
)
from lsd.model import Model
from lsd.support import progress
from lsd.support.errors import ModelError, SolveError, check_choice

# The names of the plans in a comparison. LSD has one for each mapping.
DETERMINISTIC = "Deterministic"
FULLY_FLEXIBLE = "Fully flexible"
LSD = {"paper": "LSD, paper", "aligned": "LSD, aligned"}


class _Run(NamedTuple):
    method: str
    mapping: str = "paper"


_RUNS = {
    DETERMINISTIC: _Run("deterministic"),
    FULLY_FLEXIBLE: _Run("fully-flexible"),
    LSD["paper"]: _Run("lsd", "paper"),
    LSD["aligned"]: _Run("lsd", "aligned"),
}


@dataclass(frozen=True)
class Entry:
    """One method's plan, and how it compares with the optimum."""

    label: str
    plan: Plan
    verdict: Verdict


@dataclass(frozen=True)
class Failed:
    """A method gave no plan. `error` is the message of the SolveError that it raised."""

    error: str


@dataclass(frozen=True)
class OutOfReach:
    """A method was not tried, because it would have so many `variables`, which are more than the `limit`."""

    variables: int
    limit: int


@dataclass(frozen=True)
class Comparison:
    """`entries` by label. `skipped` gives the reason for each method that has no entry."""

    entries: dict[str, Entry]
    optimum: Optimum
    skipped: dict[str, Failed | OutOfReach]

    def table(self) -> pd.DataFrame:
        """A row for each entry, with the columns of `lsd.compare`."""
        return pd.DataFrame([_row(entry) | _capacity_cells(entry) for entry in self.entries.values()])

    def summary(self) -> pd.DataFrame:
        """The table without the capacities."""
        return pd.DataFrame([_row(entry) for entry in self.entries.values()])


@dataclass(frozen=True)
class LsdCheck:
    """LSD's plan against the optimum."""

    plan: Plan
    verdict: Verdict


@dataclass(frozen=True)
class ExtensiveSizes:
    """The `variables` of each method's extensive form, by label, and whether the fully flexible one would be solved.

    It would not be if it has more variables than the `limit`.
    """

    variables: dict[str, int]
    is_within_reach: bool
    limit: int


def compare_methods(
    problem: Plannable, engine: str = "auto", max_scenarios: int | None = None, optimum: Optimum | None = None
) -> Comparison:
    """Every method, on `engine` where it can be. One that fails does not stop the rest."""
    check_problem(problem)
    check_choice("engine", engine, ENGINES)
    steps = len(_RUNS) + 1
    with progress.step(0, steps, "Finding the optimum"):
        optimum = optimum or find_optimum(problem)
    prepare_for_timing(problem, engine)
    if max_scenarios is None:
        max_scenarios = affordable_scenarios(problem, engine)

    entries = {}
    skipped: dict[str, Failed | OutOfReach] = {}
    last_error = None
    for done, (label, run) in enumerate(_RUNS.items(), 1):
        if label == FULLY_FLEXIBLE and optimum.plan is None:
            skipped[label] = OutOfReach(task_of(problem, run.method).variables, unasked_variables(problem))
            continue
        with progress.step(done, steps, f"Solving: {label}"):
            try:
                plan = _plan_of(problem, run, engine, max_scenarios, optimum)
            except SolveError as error:
                skipped[label] = Failed(str(error))
                last_error = error
                continue
            entries[label] = Entry(label, plan, compare_with_optimum(problem, plan.stage1_capacity, optimum))
    if last_error and not entries:
        raise last_error
    return Comparison(entries, optimum, skipped)


def compare_by_scenarios(
    model: Model, counts: Sequence[int], engine: str = "auto"
) -> dict[int, Comparison | str]:
    """The comparison with S scenarios for each uncertain demand (the paper's Table 1), or the error that prevents it."""
    results: dict[int, Comparison | str] = {}
    for done, count in enumerate(counts):
        with progress.step(done, len(counts), f"Solving with S = {count}"):
            try:
                results[count] = compare_methods(with_scenarios(model, count), engine)
            except ModelError as error:
                results[count] = str(error)
    return results


def check_lsd(model: Model, optimum: Optimum) -> LsdCheck | Failed:
    """How close LSD comes to the optimum. Where Stage 2 has choices this takes Pyomo, and so some seconds."""
    try:
        with progress.step(0, 1, "Checking the LSD shortcut"):
            plan = solve_unasked(
                model, "lsd", default_mapping(model), max_scenarios=affordable_scenarios(model)
            )
    except SolveError as error:
        return Failed(str(error))
    verdict = compare_with_optimum(model, plan.stage1_capacity, optimum)
    return LsdCheck(plan, verdict)


def extensive_sizes(model: Model) -> ExtensiveSizes:
    """What a comparison on the extensive engine would have to solve."""
    max_scenarios = affordable_scenarios(model, "extensive")
    variables = {
        label: task_of(model, run.method, run.mapping, max_scenarios=max_scenarios).variables
        for label, run in _RUNS.items()
    }
    return ExtensiveSizes(variables, is_within_reach(model, "extensive"), unasked_variables(model))


def _plan_of(problem: Plannable, run: _Run, engine: str, max_scenarios: int | None, optimum: Optimum) -> Plan:
    """One method's plan. The optimum's is used again if it came from the engine that is wanted."""
    engine = engine_for_comparison(problem, run.method, engine)
    if run.method == "fully-flexible" and optimum.plan and engine in ("auto", optimum.plan.engine):
        return optimum.plan
    return solve_unasked(problem, run.method, run.mapping, engine, max_scenarios=max_scenarios)


def _row(entry: Entry) -> dict[str, object]:
    plan = entry.plan
    verdict = entry.verdict
    return {
        "method": plan.method,
        "mapping": plan.mapping or "",
        "engine": plan.engine,
        "status": plan.status,
        "objective": plan.objective,
        "error_bound": plan.error_bound,
        "expected_cost": verdict.evaluation.expected_cost,
        "gap": verdict.gap,
        "gap_margin": verdict.gap_margin,
        "feasible": verdict.evaluation.feasible,
        "variables": plan.variables,
        "seconds": plan.seconds,
    }


def _capacity_cells(entry: Entry) -> dict[str, float]:
    return {f"capacity: {name}": value for name, value in entry.plan.stage1_capacity.items()}
