"""Judges partitions: each cluster plans by itself, and the combined plan is costed as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.shortcuts.comparison import Entry
from lsd.methods import Plannable, affordable_scenarios, solve, task_of
from lsd.model import Arrays, Model
from lsd.partition import Partition, partitions
from lsd.scenarios.clusters import Clusters, clusters_text, partition_label
from lsd.support import progress
from lsd.support.formatting import counted, listing, quantity


@dataclass(frozen=True)
class Options:
    """Enough of the `count` options to draw: the lowest in CS, the whole front, and an even share of the rest."""

    options: list[Partition]
    count: int


def listed_options(problem: Plannable, max_size: int | None, mapping: str) -> Options:
    found = partitions(problem, max_size, mapping=mapping)
    every = len(found) // 400 + 1
    return Options(
        [option for at, option in enumerate(found) if at < 50 or option.on_front or at % every == 0],
        len(found),
    )


def solve_partitions(
    problem: Plannable, partitions: Sequence[Clusters], optimum: Optimum, mapping: str, engine: str = "auto"
) -> list[Entry]:
    entries = []
    cap = affordable_scenarios(problem, engine)
    for done, clusters in enumerate(partitions):
        with progress.step(done, len(partitions), f"Planning option {done + 1} of {len(partitions)}"):
            plan = solve(problem, "partitioned", mapping, engine, partition=clusters, max_scenarios=cap)
            entries.append(
                Entry(
                    partition_label(clusters),
                    plan,
                    compare_with_optimum(problem, plan.stage1_capacity, optimum),
                )
            )
    return entries


def budget_shares(model: Model, clusters: Clusters) -> str:
    """How the clusters divide the model's budget, as a sentence."""
    subject = task_of(
        model, "partitioned", partition=clusters, max_scenarios=affordable_scenarios(model)
    ).problem
    assert isinstance(subject, Arrays)
    shares = []
    for budget in subject.budgets:
        members = dict.fromkeys(model.names[at] for at in subject.owner[budget.sources])
        shares.append(f"{quantity(budget.amount, model.currency)} for “{', '.join(members)}”")
    return f"The teams divide the budget as a plan for the highest demands would spend it: {listing(shares)}."


def shortlist(options: Sequence[Partition], most: int) -> list[Partition]:
    """The options worth solving, lowest CS first: the lowest few, then others spread along the front."""
    chosen = list(options[: most // 2])
    front = [option for option in options[most // 2 :] if option.on_front]
    room = most - len(chosen)
    chosen += (
        front if len(front) <= room else [front[(at + 1) * len(front) // room - 1] for at in range(room)]
    )
    chosen += [option for option in options[:most] if option not in chosen][: most - len(chosen)]
    return sorted(chosen, key=lambda option: (option.coordination, option.max_size))


def lowest_gap(entries: Sequence[Entry]) -> Entry | None:
    """The feasible entry that costs least; the first of equals."""
    feasible = [entry for entry in entries if entry.verdict.evaluation.feasible]
    return min(feasible, key=lambda entry: entry.verdict.gap, default=None)


def search_standing(found: Options) -> str:
    """How the options were found, as a sentence."""
    if found.options[0].heuristic:
        return f"A heuristic search found {counted(found.count, 'option')}; better ones may exist."
    return f"Every possible option was measured: {counted(found.count, 'option')}."


def headline(options: Sequence[Partition], entries: Sequence[Entry]) -> str:
    """Recommends the feasible option with the lowest actual gap, and says whether CS would have picked it."""
    best = lowest_gap(entries)
    if best is None:
        return "Plan together: each listed option's combined plan is infeasible."
    clusters, gap = clusters_text(options[entries.index(best)].clusters), best.verdict.gap_text
    if best is entries[0]:
        return (
            f"The best split is {clusters}. Planning apart this way costs {gap} more than planning as one. It needs "
            "the least coordination, and also has the lowest actual gap of the listed options."
        )
    return (
        f"The best listed split is {clusters}, which costs {gap} more than planning as one. The least coordination "
        f"is needed by {clusters_text(options[0].clusters)}, but its gap is {entries[0].verdict.gap_text}."
    )
