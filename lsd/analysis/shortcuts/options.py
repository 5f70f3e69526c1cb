"""Partitions as options: each cluster plans by itself, and the combined plan is costed as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.shortcuts.comparison import Entry
from lsd.methods import Plannable, affordable_scenarios, solve_unasked, task_of
from lsd.model import Arrays, Model
from lsd.partition import Partition, partitions
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support import progress

# A chart gets so many of the options that need least coordination, and about so many spread over the rest.
_LOWEST_DRAWN = 50
_OTHERS_DRAWN = 400


@dataclass(frozen=True)
class Options:
    """Enough of the `count` options to draw: those that need least coordination, the whole front, and some others."""

    options: list[Partition]
    count: int


class BudgetShare(NamedTuple):
    """The `amount` of the budget that goes to the cluster of these `subsystems`."""

    subsystems: list[str]
    amount: float


def listed_options(problem: Plannable, max_size: int | None, mapping: str) -> Options:
    """The partitions in which no cluster has more than `max_size` variables, thinned for drawing."""
    found = partitions(problem, max_size, mapping=mapping)
    stride = len(found) // _OTHERS_DRAWN + 1
    drawn = [
        option for at, option in enumerate(found) if at < _LOWEST_DRAWN or option.on_front or at % stride == 0
    ]
    return Options(drawn, len(found))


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


def shortlist(options: Sequence[Partition], most: int) -> list[Partition]:
    """The options worth solving, in the order of their coordination, which `options` must have too.

    Half are those that need least coordination, and the others are spread along the front.
    """
    half = most // 2
    chosen = list(options[:half])
    front = [option for option in options[half:] if option.on_front]
    chosen += _evenly_spread(front, most - len(chosen))
    next_lowest = [option for option in options[:most] if option not in chosen]
    chosen += next_lowest[: most - len(chosen)]
    return sorted(chosen, key=lambda option: (option.coordination, option.max_size))


def lowest_gap(entries: Sequence[Entry]) -> Entry | None:
    """The feasible entry that costs least; the first of equals."""
    feasible = [entry for entry in entries if entry.verdict.evaluation.feasible]
    return min(feasible, key=lambda entry: entry.verdict.gap, default=None)


def _evenly_spread(options: list[Partition], most: int) -> list[Partition]:
    """All the options if they are few, and else the last of each of `most` equal parts."""
    if len(options) <= most:
        return options
    ends = [part * len(options) // most for part in range(1, most + 1)]
    return [options[end - 1] for end in ends]
