"""Everything that the workshop asks of the analyses, so that its scores are the ones that the other pages show."""

from collections import Counter
from collections.abc import Collection
from itertools import compress
from typing import Literal

import numpy as np

from lsd.analysis import evaluation, roles
from lsd.analysis.decision.cost_curve import capacity_ranges
from lsd.analysis.evaluation import by_name, capacity_array, evaluate
from lsd.analysis.optimum import Optimum, compare_with_optimum, find_optimum
from lsd.analysis.own_plans import repaired, with_free_capacity
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.analysis.uncertainty.playout import Future, draw_future, play_out
from lsd.formulation.costs import cost_now
from lsd.methods import affordable_scenarios, default_mapping, solve, task_of
from lsd.model import Arrays, Model, arrays_of
from lsd.partition import partitions
from lsd.scenarios.clusters import Clusters
from lsd.support import progress
from lsd.wording.optimum import optimality
from lsd.wording.uncertainty.playout import story
from lsd.workshop.records import LSD_APART, Bill, Capacities, Score

Level = Literal["low", "middling", "high"]
_MOST_SUGGESTED = 6


def state_names(model: Model) -> list[str]:
    """The name of each joint state of the drivers, such as 'Rainfall: Dry, Tourism: Boom'."""
    return [state.name for state in arrays_of(model).states]


def open_choices(model: Model) -> set[str]:
    """The sources that teams set: not a cap on CO2, a free route, or one that is already at its ceiling."""
    arrays = arrays_of(model)
    return set(compress(model.source_names, arrays.ceiling > arrays.existing)).intersection(
        roles.decisions(model)
    )


def useful_capacities(model: Model) -> Capacities:
    """For each source, a capacity beyond which nobody need look."""
    return {name: high for name, (_, high) in capacity_ranges(model).items()}


def completed(model: Model, capacities: Capacities) -> Capacities:
    """The plan with what it leaves out: as it is built, or as much as is needed where that is free."""
    return with_free_capacity(model, capacities)


def spending(model: Model, capacities: Capacities) -> Capacities:
    """What each source costs now."""
    return by_name(model, cost_now(arrays_of(model), capacity_array(model.source_names, capacities)))


def fault_of(model: Model, capacities: Capacities) -> str:
    """Why the plan is not feasible; empty if it is."""
    return evaluation.fault_of(model, capacities)


def mended(model: Model, capacities: Capacities, held: Collection[str] = ()) -> Capacities:
    """The nearest feasible plan, with the `held` capacities as they are if that is possible."""
    return repaired(model, capacities, held)


def reference_plans(model: Model, clusters: Clusters) -> tuple[dict[str, Capacities], str]:
    """The computer's plans by name, the optimum first, and what is known of that optimum."""
    mapping, cap = default_mapping(model), affordable_scenarios(model)
    with progress.step(0, 3, "Finding the optimum"):
        optimum = find_optimum(model)
    rivals = {"The optimum" if optimum.is_proven else "The best plan found": optimum.capacity}
    with progress.step(1, 3, "Solving with LSD"):
        rivals["LSD"] = solve(model, "lsd", mapping, max_scenarios=cap).stage1_capacity
    if clusters:
        with progress.step(2, 3, "Planning apart"):
            rivals[LSD_APART] = solve_partitions(model, [clusters], optimum, mapping)[0].plan.stage1_capacity
    return rivals, optimality(optimum)


def suggested_partitions(model: Model) -> list[Clusters]:
    """The few that need least coordination and give each ministry something to decide, the most even first."""
    decisions = Counter(model.subsystem(name).name for name in open_choices(model))
    found: dict[frozenset[frozenset[str]], Clusters] = {}
    for option in partitions(model, mapping=default_mapping(model)):
        # Where a subsystem with nothing to decide goes makes no difference to the players.
        posts = frozenset(frozenset(filter(decisions.get, cluster)) for cluster in option.clusters)
        if (
            all(posts)
            and (len(found) < _MOST_SUGGESTED or option.on_front)
            and len(found) < 2 * _MOST_SUGGESTED
        ):
            found.setdefault(posts, option.clusters)
    return sorted(
        found.values(), key=lambda split: max(sum(decisions[n] for n in cluster) for cluster in split)
    )


def budget_shares(model: Model, clusters: Clusters) -> tuple[float, ...]:
    """What each cluster may spend when LSD plans them apart. Empty if there is no budget."""
    if model.budget is None or not clusters:
        return ()
    task = task_of(model, "partitioned", default_mapping(model), clusters, affordable_scenarios(model))
    assert isinstance(task.problem, Arrays)
    owners = [model.subsystem(name).name for name in model.source_names]
    shares = {owners[budget.sources[0]]: budget.amount for budget in task.problem.budgets}
    return tuple(sum(shares.get(name, 0.0) for name in cluster) for cluster in clusters)


class Scorer:
    """Scores feasible plans against the best one. `basis` says in a sentence which futures they are costed on."""

    def __init__(self, model: Model, best_plan: Capacities) -> None:
        self.model = model
        self.best_plan = best_plan
        self.optimum = Optimum(best_plan, evaluate(model, best_plan), None)
        self.basis = self.optimum.evaluation.basis
        self._scores: dict[tuple[float, ...], Score] = {}

    def score(self, capacities: Capacities) -> Score:
        key = tuple(capacities[name] for name in self.model.source_names)
        if key not in self._scores:
            verdict = compare_with_optimum(self.model, capacities, self.optimum)
            margin = verdict.gap_margin * abs(self.optimum.cost)
            self._scores[key] = Score(verdict.evaluation.expected_cost, verdict.regret, verdict.gap, margin)
        return self._scores[key]


def drawn_future(model: Model, seed: int) -> Future:
    return draw_future(model, seed)


def chosen_future(model: Model, state: int, level: Level) -> Future:
    """That state of the drivers, with every demand at its lowest, median or highest scenario."""
    demands = {}
    for name, demand in zip(model.names, arrays_of(model).states[state].demands, strict=True):
        median = int(np.searchsorted(demand.probabilities.cumsum(), 0.5 - 1e-9))
        demands[name] = float(demand.values[{"low": 0, "middling": median, "high": -1}[level]])
    return Future(state, demands)


def bill_for(model: Model, capacities: Capacities, future: Future) -> Bill:
    playout = play_out(model, capacities, future)
    return Bill(playout.cost_now, float(playout.cost.sum()), story(model, playout, "this plan"))
