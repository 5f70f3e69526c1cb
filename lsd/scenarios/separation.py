"""Cuts a model apart into clusters, each of which takes what the others draw as fixed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.model.arrays import Arrays, Budget
from lsd.model.conditions import with_loads
from lsd.model.demand import Scenarios
from lsd.model.period import Period
from lsd.support.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Reference:
    """The optimum for each state's highest demands: what each source costs now, and runs `today` and later.

    The later `runs` are by state and condition. Those `before` later are by condition, for each such period.
    """

    spent: Floats
    today: Floats
    before: tuple[Floats, ...]
    runs: Floats


def separated(arrays: Arrays, clusters: Sequence[Sequence[int]], reference: Reference) -> Arrays:
    """Couplings between clusters become demands, at the reference plan's loads. A budget is shared as it spends."""
    # Each subsystem's cluster.
    home = np.zeros(len(arrays.names), dtype=np.int64)
    for at, members in enumerate(clusters):
        home[list(members)] = at
    is_cut = home[:, None] != home[arrays.owner]
    states = [
        _cut_apart(state, is_cut, runs) for state, runs in zip(arrays.states, reference.runs, strict=True)
    ]
    before = [
        _cut_apart(period, is_cut, runs) for period, runs in zip(arrays.before, reference.before, strict=True)
    ]
    spent = np.bincount(home[arrays.owner], reference.spent)
    shares = spent / spent.sum() if spent.any() else np.full(len(clusters), 1 / len(clusters))
    return replace(
        arrays,
        today=_cut_apart(arrays.today, is_cut, reference.today[None]),
        before=tuple(before),
        budgets=tuple(
            Budget(np.flatnonzero(home[arrays.owner] == at), budget.amount * share)
            for budget in arrays.budgets
            for at, share in enumerate(shares.tolist())
        ),
        states=tuple(states),
    )


def _cut_apart(period: Period, is_cut: Flags, runs: Floats) -> Period:
    """The period in which the couplings that are cut have become demands, at the loads of each condition's runs."""
    loads = replace(period, rates=period.rates * is_cut).draws(runs)
    within = replace(period, rates=period.rates * ~is_cut)
    if period.conditions.drivers:
        return replace(within, conditions=replace(period.conditions, loads=loads))
    demands = tuple(
        Scenarios(with_loads(demand.values, load), demand.probabilities)
        for demand, load in zip(period.demands, loads[0], strict=True)
    )
    return replace(within, demands=demands)
