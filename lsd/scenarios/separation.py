"""Cuts a model apart into clusters, each of which takes what the others draw as fixed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.model.arrays import Arrays, Budget
from lsd.model.demand import Scenarios
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Reference:
    """The optimum over each state's highest demands: what each source builds, draws with today, and runs in each state."""

    capacity: Floats
    today: Floats
    runs: Floats


def separated(arrays: Arrays, clusters: Sequence[Sequence[int]], reference: Reference) -> Arrays:
    """Couplings between clusters become demands, at the reference plan's loads. A budget is shared as it spends."""
    home = np.zeros(len(arrays.names), dtype=np.int64)
    for at, members in enumerate(clusters):
        home[list(members)] = at
    is_cut = home[:, None] != home[arrays.owner]
    states = []
    for state, runs in zip(arrays.states, reference.runs, strict=True):
        pairs = zip(state.demands, (state.rates * is_cut) @ runs, strict=True)
        demands = tuple(Scenarios(demand.values + load, demand.probabilities) for demand, load in pairs)
        states.append(replace(state, demands=demands, rates=state.rates * ~is_cut))
    spent = np.bincount(home[arrays.owner], arrays.cost_now(reference.capacity))
    shares = spent / spent.sum() if spent.any() else np.full(len(clusters), 1 / len(clusters))
    return replace(
        arrays,
        stage1_demand=arrays.stage1_demand + (arrays.rates * is_cut) @ reference.today,
        rates=arrays.rates * ~is_cut,
        budgets=tuple(
            Budget(np.flatnonzero(home[arrays.owner] == at), budget.amount * share)
            for budget in arrays.budgets
            for at, share in enumerate(shares.tolist())
        ),
        states=tuple(states),
    )
