"""Which partition to choose, how the options were found, and how their clusters divide a budget."""

from collections.abc import Sequence

from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.shortcuts.options import BudgetShare, Options, lowest_gap
from lsd.partition import Partition
from lsd.scenarios.clusters import clusters_text
from lsd.support.formatting import counted, listing, quantity
from lsd.wording.optimum import gap_text


def options_headline(options: Sequence[Partition], entries: Sequence[Entry]) -> str:
    """Recommends the feasible option with the lowest gap, and says whether it also needs least coordination.

    `options` begin with the one that needs least, and `entries` has each one's plan.
    """
    best = lowest_gap(entries)
    if best is None:
        return "Plan together: each listed option's combined plan is infeasible."
    clusters = clusters_text(options[entries.index(best)].clusters)
    gap = gap_text(best.verdict)
    if best is entries[0]:
        return (
            f"The best split is {clusters}. Planning apart this way costs {gap} more than planning as one. It needs "
            "the least coordination, and also has the lowest actual gap of the listed options."
        )
    return (
        f"The best listed split is {clusters}, which costs {gap} more than planning as one. The least coordination "
        f"is needed by {clusters_text(options[0].clusters)}, but its gap is {gap_text(entries[0].verdict)}."
    )


def search_basis(found: Options) -> str:
    """How the options were found, as a sentence."""
    if found.options[0].heuristic:
        return f"A heuristic search found {counted(found.count, 'option')}; better ones may exist."
    return f"Every possible option was measured: {counted(found.count, 'option')}."


def budget_sentence(shares: Sequence[BudgetShare], currency: str) -> str:
    """How the clusters divide the model's budget."""
    parts = [f"{quantity(share.amount, currency)} for “{', '.join(share.subsystems)}”" for share in shares]
    return f"The teams divide the budget as a plan for the highest demands would spend it: {listing(parts)}."
