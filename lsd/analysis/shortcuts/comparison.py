"""Solves a problem by each method and sets the plans side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from lsd.analysis.optimum import (
    Optimum,
    Verdict,
    compare_with_optimum,
    find_optimum,
)
from lsd.editing import with_scenarios
from lsd.engines.plan import Plan
from lsd.methods import (
    ENGINES,
    Plannable,
    affordable_scenarios,
    check_problem,
    engine_for_comparison,
    is_within_reach,
    prepare_for_timing,
    solve,
    task_of,
)
from lsd.model import Model
from lsd.support import limits, progress
from lsd.support.errors import ModelError, SolveError, check_choice
from lsd.support.formatting import listing, number

FULLY_FLEXIBLE, DETERMINISTIC = "Fully flexible", "Deterministic"
LSD = {"paper": "LSD, paper", "aligned": "LSD, aligned"}
_RUNS = {
    DETERMINISTIC: ("deterministic", "paper"),
    FULLY_FLEXIBLE: ("fully-flexible", "paper"),
    **{label: ("lsd", mapping) for mapping, label in LSD.items()},
}


@dataclass(frozen=True)
class Entry:
    """One plan, judged."""

    label: str
    plan: Plan
    verdict: Verdict


@dataclass(frozen=True)
class Comparison:
    """`entries` by label. `skipped` gives the reason for each method that has no entry."""

    entries: dict[str, Entry]
    optimum: Optimum
    skipped: dict[str, str]

    @property
    def notes(self) -> list[str]:
        """What the gaps are measured from, what the plans have to say, and why any method is missing."""
        said = dict.fromkeys(note for entry in self.entries.values() for note in entry.plan.notes)
        return [self.optimum.standing, self.optimum.evaluation.basis, *said, *self.skipped.values()]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame([_row(entry) for entry in self.entries.values()])


def compare(model: Plannable, engine: str = "auto", *, max_scenarios: int | None = None) -> pd.DataFrame:
    """A row for each method and mapping: its plan, its cost on the fully flexible scenarios, and its gap.

    `gap` is a signed fraction, and `gap_margin` its 95 % margin where plans were judged on a sample.
    `attrs["notes"]` says what the gaps are measured from, and why any method is missing.

    >>> import lsd
    >>> lsd.compare(lsd.example("nexus"))["variables"].tolist()
    [9, 3075, 99, 275]
    """
    comparison = compare_methods(model, engine, max_scenarios)
    table = comparison.table()
    table.attrs["notes"] = comparison.notes
    return table


def compare_methods(
    problem: Plannable, engine: str = "auto", max_scenarios: int | None = None, optimum: Optimum | None = None
) -> Comparison:
    """Every method on `engine` where it can be, so that their times compare. One that fails does not stop the rest."""
    check_problem(problem)
    check_choice("engine", engine, ENGINES)
    with progress.step(0, len(_RUNS) + 1, "Finding the optimum"):
        optimum = optimum or find_optimum(problem)
    prepare_for_timing(problem, engine)
    cap = affordable_scenarios(problem, engine) if max_scenarios is None else max_scenarios
    entries, skipped, failure = {}, {}, None
    for done, (label, (method, mapping)) in enumerate(_RUNS.items(), 1):
        chosen = engine_for_comparison(problem, method, engine)
        plan = optimum.plan if label == FULLY_FLEXIBLE else None
        if label == FULLY_FLEXIBLE and plan is None:
            skipped[label] = (
                f"{label} is left out: on the extensive engine it has {number(task_of(problem, method).variables)} "
                f"variables, and a comparison stops at {number(limits.REFERENCE_VARIABLES)}."
            )
            continue
        with progress.step(done, len(_RUNS) + 1, f"Solving: {label}"):
            try:
                if plan is None or chosen not in ("auto", plan.engine):
                    plan = solve(problem, method, mapping, chosen, max_scenarios=cap)
            except SolveError as error:
                skipped[label], failure = f"{label} is left out. {error}", error
                continue
            entries[label] = Entry(label, plan, compare_with_optimum(problem, plan.stage1_capacity, optimum))
    if failure and not entries:
        raise failure
    return Comparison(entries, optimum, skipped)


def compare_by_scenarios(
    model: Model, counts: Sequence[int], engine: str = "auto"
) -> dict[int, Comparison | str]:
    """The comparison with S scenarios for each uncertain demand (the paper's Table 1), or why there is none."""
    results: dict[int, Comparison | str] = {}
    for done, count in enumerate(counts):
        with progress.step(done, len(counts), f"Solving with S = {count}"):
            try:
                results[count] = compare_methods(with_scenarios(model, count), engine)
            except ModelError as error:
                results[count] = str(error)
    return results


def extensive_size(model: Model) -> str:
    """What a comparison on the extensive engine would have to solve."""
    cap = affordable_scenarios(model, "extensive")
    sizes = [
        f"{label} {number(task_of(model, *run, max_scenarios=cap).variables)}" for label, run in _RUNS.items()
    ]
    skipped = (
        ""
        if is_within_reach(model, "extensive")
        else f" Above {number(limits.REFERENCE_VARIABLES)}, fully flexible is not written out."
    )
    return f"Variables to write out: {'; '.join(sizes)}. Expect roughly a second or two for every 5,000.{skipped}"


def headline(comparison: Comparison) -> str:
    """What LSD loses and what it saves. Times are set against each other only on one engine."""
    entries = comparison.entries
    local = {mapping: entries[label] for mapping, label in LSD.items() if label in entries}
    if not local:
        return "LSD could not be solved for this model."
    gaps = listing(
        [f"{entry.verdict.gap_text} with the {mapping} mapping" for mapping, entry in local.items()]
    )
    sizes = listing([number(entry.plan.variables) for entry in local.values()])
    text = f"LSD's gap to the {comparison.optimum.title} is {gaps}. It uses {sizes} variables"
    if FULLY_FLEXIBLE not in entries:
        return f"{text}."
    full = entries[FULLY_FLEXIBLE].plan
    if full.engine != "extensive":
        return f"{text} in place of {number(full.variables)}. That saves time only on the extensive engine."
    speeds = listing([number(full.seconds / entry.plan.seconds, 2) for entry in local.values()])
    return f"{text} in place of {number(full.variables)}, and was {speeds} times as fast on the same engine."


def _row(entry: Entry) -> dict[str, object]:
    plan, verdict = entry.plan, entry.verdict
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
        **{f"capacity: {name}": value for name, value in plan.stage1_capacity.items()},
    }
