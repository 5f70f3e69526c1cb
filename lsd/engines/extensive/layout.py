"""Which scenarios each subsystem has in an extensive form, and how one subsystem reads another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from lsd.engines.task import Task
from lsd.formulation.caution import Caution
from lsd.model.arrays import Arrays
from lsd.model.conditions import Conditions
from lsd.model.demand import Scenarios
from lsd.model.period import Demands, Period
from lsd.scenarios.futures import Futures
from lsd.scenarios.grids import Grid


@dataclass(frozen=True, eq=False)
class Branch:
    """The scenarios of an extensive form that lie in one state.

    `demands[i]` has subsystem i's demand in each of its scenarios, with that scenario's weight in the cost. All
    subsystems share one list of scenarios, unless those lie `on_grids` of their own.
    """

    state: Demands
    demands: Sequence[Scenarios]
    on_grids: bool = False

    @cached_property
    def conditions(self) -> Conditions:
        """Those that each scenario passes through. Subsystems of your own have only the usual one."""
        return self.state.conditions if isinstance(self.state, Period) else Conditions()

    def demands_by_condition(self, i: int) -> list[list[Any]]:
        """Subsystem i's demand in each condition of each of its scenarios."""
        usual = self.demands[i].values
        if not self.conditions.drivers:
            return [[demand] for demand in usual.tolist()]
        all_demands = np.zeros((len(usual), len(self.demands)))
        all_demands[:, i] = usual
        return list(self.conditions.demands(all_demands)[..., i].tolist())

    @classmethod
    def highest(cls, state: Demands, weight: float) -> Self:
        """One scenario, in which every demand is highest."""
        return cls(state, [Scenarios(demand.values[-1:], np.array([weight])) for demand in state.demands])


@dataclass(frozen=True, eq=False)
class Layout:
    """All that an extensive form is written from, besides the subsystems. LSD also needs `grids` and a `mapping`.

    `held` replaces the couplings that it names, as (supplier, consumer), by fixed Stage-1 and Stage-2 loads.
    Each of `budgets` is some subsystems, by place, and the most that they may spend now. A little of it is kept
    back to cover the smoothing of curved costs, unless the layout `spends_all`.

    If it `has_years_before`, those are the last branch. They are no future, since they come whatever happens.
    """

    branches: Sequence[Branch]
    grids: Sequence[Grid] = ()
    mapping: str = "paper"
    held: Mapping[tuple[str, str], tuple[Any, Any]] = field(default_factory=dict)
    budgets: Sequence[tuple[Sequence[int], float]] = ()
    caution: Caution = field(default_factory=Caution)
    spends_all: bool = False
    has_years_before: bool = False

    @classmethod
    def of(cls, task: Task) -> Self:
        problem = task.problem
        states = problem.states
        grids = _local_grids(task)
        if task.at_worst:
            branches = [Branch.highest(states[0], weight=1.0)]
        elif grids:
            branches = [_local_branch(state, grids) for state in states]
        else:
            branches = shared_branches(states, task.sample or Futures.every(states))
        if not isinstance(problem, Arrays):
            return cls(branches, grids, task.mapping, task.held, caution=task.caution)
        # LSD averages extremes away and a sample may miss them, so either could build too little.
        if (task.allocations or task.sample) and not problem.can_expand.all():
            branches += [Branch.highest(state, weight=0.0) for state in problem.hardest_periods]
        branches += [Branch.highest(period, weight=1.0) for period in problem.before]
        budgets = [
            (np.unique(problem.owner[budget.sources]).tolist(), budget.amount) for budget in problem.budgets
        ]
        return cls(
            branches,
            grids,
            task.mapping,
            budgets=budgets,
            caution=task.caution,
            has_years_before=bool(problem.before),
        )


def shared_branches(states: Sequence[Demands], futures: Futures) -> list[Branch]:
    """A branch for each state that the futures lie in, in the order of `futures.by_state`."""
    branches = []
    for at, rows in futures.by_state:
        demands = [Scenarios(column, futures.probabilities[rows]) for column in futures.demands[rows].T]
        branches.append(Branch(states[at], demands))
    return branches


def _local_grids(task: Task) -> list[Grid]:
    """Each subsystem's grid under LSD, and none for another method. No grid has an axis for another cluster."""
    if not task.allocations:
        return []
    subsystems = len(task.problem.names)
    counts = np.ones((subsystems, subsystems), dtype=np.int64)
    for allocation in task.allocations:
        counts[np.ix_(allocation.members, allocation.members)] = allocation.counts
    return [Grid.of(task.problem.states[0].demands, row) for row in counts]


def _local_branch(state: Demands, grids: Sequence[Grid]) -> Branch:
    own = [
        Scenarios(demand.values[grid.positions(i)], state.chance * grid.probabilities)
        for i, (demand, grid) in enumerate(zip(state.demands, grids, strict=True))
    ]
    return Branch(state, own, on_grids=True)
