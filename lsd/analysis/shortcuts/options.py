"""Partitions as options: each cluster plans by itself, and the combined plan is costed as a whole."""

from collections.abc import Sequence
from typing import NamedTuple

from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.shortcuts.comparison import Entry
from lsd.methods import Plannable, affordable_scenarios, solve_unasked, task_of
from lsd.model import Arrays, Model
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support import progress


class BudgetShare(NamedTuple):
    """The `amount` of the budget that goes to the cluster of these `subsystems`."""

    subsystems: list[str]
    amount: float


def solve_partitions(
    problem: Plannable, partitions: Sequence[Clusters], optimum: Optimum, mapping: str, engine: str = "auto"
) -> list[Entry]:
    """Each partition's combined plan, set against the optimum."""
    max_scenarios = affordable_scenarios(problem, engine)
    entries = []
    for done, clusters in enumerate(partitions):
        with progress.step(done, len(partitions), f"Planning option {done + 1} of {len(partitions)}"):
            plan = solve_unasked(
                problem, "partitioned", mapping, engine, partition=clusters, max_scenarios=max_scenarios
            )
            verdict = compare_with_optimum(problem, plan.stage1_capacity, optimum)
            entries.append(Entry(partition_label(clusters), plan, verdict))
    return entries


def budget_shares(model: Model, clusters: Clusters) -> list[BudgetShare]:
    """How the clusters divide the model's budget when they plan apart."""
    task = task_of(model, "partitioned", partition=clusters, max_scenarios=affordable_scenarios(model))
    arrays = task.problem
    assert isinstance(arrays, Arrays)
    shares = []
    for budget in arrays.budgets:
        owners = dict.fromkeys(arrays.owner[budget.sources].tolist())
        shares.append(BudgetShare([model.names[at] for at in owners], budget.amount))
    return shares


def lowest_gap(entries: Sequence[Entry]) -> Entry | None:
    """The feasible entry that costs least; the first of equals."""
    feasible = [entry for entry in entries if entry.verdict.evaluation.feasible]
    return min(feasible, key=lambda entry: entry.verdict.gap, default=None)
