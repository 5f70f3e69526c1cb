"""Costs many partitions of one model, planning each cluster only once.

A cluster plans against the reference plan's loads, and gets the share of the budget that the reference plan spends in
it. Neither depends on how the others are grouped. So its plan serves every option that has it, and the 876 options
of seven subsystems take about 63 solves. Where two plans cost a cluster exactly the same, the earlier solve decides.
"""

import math
from collections.abc import Sequence

from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.shortcuts.comparison import Entry
from lsd.engines.decomposed.keeping import keeping_solvers
from lsd.engines.plan import Plan
from lsd.methods import affordable_scenarios, evaluator_of, solve_unasked
from lsd.model import Model
from lsd.partition import Partition
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support import progress
from lsd.support.errors import Infeasible


class Costing:
    """Remembers every partition that it has solved, and the capacities of each cluster in those."""

    def __init__(self, model: Model, mapping: str) -> None:
        self._model = model
        self._mapping = mapping
        self._owners = {source: model.subsystem(source).name for source in model.source_names}
        self._plans: dict[Clusters, Plan] = {}
        self._capacities: dict[tuple[str, ...], dict[str, float]] = {}

    def expected_costs(self, options: Sequence[Partition]) -> dict[Partition, float]:
        """The cost of each option's combined plan. It is infinite if that plan is infeasible, or a cluster has none."""
        costs = {}
        with keeping_solvers():
            for done, option in enumerate(options):
                with progress.step(done, len(options), f"Costing split {done + 1} of {len(options)}"):
                    costs[option] = self._expected_cost(option.clusters)
        return costs

    def entry(self, clusters: Clusters, optimum: Optimum) -> Entry:
        """The plan that `solve` gives for the partition, set against the optimum."""
        plan = self._plans.get(clusters) or self._solve(clusters)
        verdict = compare_with_optimum(self._model, plan.stage1_capacity, optimum)
        return Entry(partition_label(clusters), plan, verdict)

    def _expected_cost(self, clusters: Clusters) -> float:
        if any(cluster not in self._capacities for cluster in clusters):
            try:
                self._solve(clusters)
            except Infeasible:
                return math.inf
        combined: dict[str, float] = {}
        for cluster in clusters:
            combined |= self._capacities[cluster]
        evaluation = evaluator_of(self._model).evaluate(combined)
        return evaluation.expected_cost if evaluation.feasible else math.inf

    def _solve(self, clusters: Clusters) -> Plan:
        most = affordable_scenarios(self._model)
        plan = solve_unasked(
            self._model, "partitioned", self._mapping, partition=clusters, max_scenarios=most
        )
        self._plans[clusters] = plan
        for cluster in clusters:
            sources = [source for source, owner in self._owners.items() if owner in cluster]
            self._capacities[cluster] = {source: plan.stage1_capacity[source] for source in sources}
        return plan
