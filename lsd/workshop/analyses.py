"""The workshop's questions about a model, answered by the same analyses that the other pages show."""

from collections import Counter
from contextlib import suppress
from typing import Literal

import numpy as np

from lsd.analysis import roles
from lsd.analysis.decision.cost_curve import capacity_ranges
from lsd.analysis.decision.scorecard import figures_of, regret_margin
from lsd.analysis.evaluation import by_name, capacity_array, evaluate
from lsd.analysis.optimum import Optimum, compare_with_optimum, find_optimum
from lsd.analysis.shortcuts import options
from lsd.analysis.uncertainty.playout import Future
from lsd.formulation.costs import cost_now, cost_of_owning
from lsd.methods import affordable_scenarios, default_mapping, solve_unasked
from lsd.model import Model, arrays_of, sources_of
from lsd.partition import partitions
from lsd.scenarios.clusters import Clusters
from lsd.support import progress
from lsd.support.errors import TooLarge
from lsd.wording.optimum import optimality
from lsd.workshop.records import LSD_APART, Capacities, Score

Level = Literal["low", "middling", "high"]

# So many splits are suggested for needing least coordination, and as many again for being on the Pareto front.
_MOST_SUGGESTED = 6
# Chances that should add up to exactly a half may fall short of it by rounding.
_CHANCE_TOLERANCE = 1e-9


def open_choices(model: Model) -> set[str]:
    """The sources that teams set: not a cap on CO2, a free route, or one that is already at its ceiling."""
    with_room = set()
    for subsystem in model.subsystems:
        for source in sources_of(subsystem):
            if source.max_capacity is None or source.max_capacity > source.existing_capacity:
                with_room.add(source.name)
    return with_room & set(roles.decisions(model))


def useful_capacities(model: Model) -> Capacities:
    """For each source, a capacity beyond which nobody need look."""
    return {name: high for name, (_, high) in capacity_ranges(model).items()}


def spending(model: Model, capacities: Capacities) -> dict[str, float]:
    """What each source costs now. Unlike an evaluation, this plays no future, so it is quick."""
    capacity = capacity_array(model.source_names, capacities)
    return by_name(model, cost_now(arrays_of(model), capacity))


def owning_costs(model: Model, capacities: Capacities) -> dict[str, float]:
    """What each source costs whether or not it runs. With a calendar, that takes in upkeep, renewals and the credit."""
    capacity = capacity_array(model.source_names, capacities)
    return by_name(model, cost_of_owning(arrays_of(model), capacity))


def reference_plans(model: Model, clusters: Clusters) -> tuple[dict[str, Capacities], str]:
    """The computer's plans by name, the best first, and words on whether that is proven, and on LSD's mapping."""
    mapping = default_mapping(model)
    with progress.step(0, 3, "Finding the optimum"):
        optimum = find_optimum(model)
    best_name = "The optimum" if optimum.is_proven else "The best plan found"
    plans = {best_name: optimum.capacity}
    # The game can do without LSD's plan, if that would keep the room waiting.
    with progress.step(1, 3, "Solving with LSD"), suppress(TooLarge):
        by_lsd = solve_unasked(model, "lsd", mapping, max_scenarios=affordable_scenarios(model))
        plans["LSD"] = by_lsd.stage1_capacity
    if clusters:
        with progress.step(2, 3, "Planning apart"):
            (apart,) = options.solve_partitions(model, [clusters], optimum, mapping)
        plans[LSD_APART] = apart.plan.stage1_capacity
    return plans, f"{optimality(optimum)} LSD plans with the {mapping} mapping."


def suggested_partitions(model: Model) -> list[Clusters]:
    """A few splits that need little coordination and give each ministry something to decide, the most even first."""
    decisions = Counter(model.subsystem(source).name for source in open_choices(model))
    suggested: dict[frozenset[frozenset[str]], Clusters] = {}
    for option in partitions(model, mapping=default_mapping(model)):
        # To the players, two splits are the same if they differ only in subsystems with nothing to decide.
        portfolios = frozenset(frozenset(decisions.keys() & cluster) for cluster in option.clusters)
        most = 2 * _MOST_SUGGESTED if option.on_front else _MOST_SUGGESTED
        if all(portfolios) and len(suggested) < most:
            suggested.setdefault(portfolios, option.clusters)

    def decisions_of_busiest(clusters: Clusters) -> int:
        return max(sum(decisions[name] for name in cluster) for cluster in clusters)

    return sorted(suggested.values(), key=decisions_of_busiest)


def budget_shares(model: Model, clusters: Clusters) -> tuple[float, ...]:
    """What each cluster may spend when LSD plans them apart. Empty if there is no budget."""
    if model.budget is None or not clusters:
        return ()
    amounts = {frozenset(subsystems): amount for subsystems, amount in options.budget_shares(model, clusters)}
    return tuple(amounts[frozenset(cluster)] for cluster in clusters)


class Scorer:
    """Scores feasible plans against the best one. `basis` says in a sentence which futures they are costed on."""

    def __init__(self, model: Model, best_plan: Capacities) -> None:
        self.model = model
        self.best_plan = best_plan
        self._optimum = Optimum(best_plan, evaluate(model, best_plan), plan=None)
        self.basis = self._optimum.evaluation.basis
        self._scores: dict[tuple[float, ...], Score] = {}

    def score(self, capacities: Capacities) -> Score:
        """The plan's score. It is remembered, since teams often hand in the same plan."""
        key = tuple(capacities[name] for name in self.model.source_names)
        if key not in self._scores:
            verdict = compare_with_optimum(self.model, capacities, self._optimum)
            self._scores[key] = Score(
                expected_cost=verdict.evaluation.expected_cost,
                regret=verdict.regret,
                gap=verdict.gap,
                margin=regret_margin(verdict, self._optimum.cost),
                figures=figures_of(self.model, verdict),
            )
        return self._scores[key]


def state_names(model: Model) -> list[str]:
    """The name of each joint state of the settling drivers, in the order by which a future refers to them."""
    return [state.name for state in arrays_of(model).states]


def chosen_future(model: Model, state: int, level: Level) -> Future:
    """That state of the drivers, with every demand at its lowest, median or highest scenario."""
    demands = {}
    for name, scenarios in zip(model.names, arrays_of(model).states[state].demands, strict=True):
        median = int(np.searchsorted(scenarios.probabilities.cumsum(), 0.5 - _CHANCE_TOLERANCE))
        positions = {"low": 0, "middling": median, "high": -1}
        demands[name] = float(scenarios.values[positions[level]])
    return Future(state, demands)
