"""What it is worth to be able to add capacity later: the best plan if nothing could be added."""

from dataclasses import dataclass, replace

from lsd.analysis.decision.scorecard import regret_margin
from lsd.analysis.optimum import Optimum, compare_with_optimum, find_optimum, share
from lsd.analysis.roles import decisions
from lsd.analysis.simple_plans import SimplePlan, rules_of_thumb
from lsd.analysis.sources import source_facts
from lsd.formulation.servable import check_servable
from lsd.methods import evaluator_of, is_quick
from lsd.model import Model, Subsystem
from lsd.support.errors import ModelError

# A saving below this share of the cost is a solver's rounding.
_NEGLIGIBLE_SAVING = 1e-7


@dataclass(frozen=True)
class RigidPlan:
    """The best plan that is never added to. `saving` is what it costs beyond the optimum, with a 95 % `margin`.

    It `is_proven` if both plans are. It `needs_more_money` if no such plan is within the budget. That is then lifted
    for the optimum too.
    """

    capacity: dict[str, float]
    cost: float
    saving: float
    margin: float
    is_proven: bool
    needs_more_money: bool = False

    @property
    def saved_share(self) -> float:
        return share(self.saving, self.cost)


def can_add_later(model: Model) -> bool:
    sources = source_facts(model)
    return any(sources[name].can_expand for name in decisions(model))


def rigid_plan(model: Model, optimum: Optimum) -> RigidPlan | None:
    """None if no plan could serve every future without additions, whatever the budget."""
    if is_quick(model):
        return _for_the_worst_case(model, optimum)
    rigid = without_additions(model)
    if not _is_servable(rigid):
        return _without_budget(model)

    best = find_optimum(rigid)
    saving = best.cost - optimum.cost
    margin = 0.0
    if optimum.evaluation.samples or best.evaluation.samples:
        futures = evaluator_of(model).futures
        rigid_costs = evaluator_of(rigid).costs(best.capacity, futures)
        flexible_costs = evaluator_of(model).costs(optimum.capacity, futures)
        savings = rigid_costs - flexible_costs
        saving = futures.mean(savings)
        margin = futures.margin(savings)
    if abs(saving) <= _NEGLIGIBLE_SAVING * abs(best.cost):
        saving = 0.0
    is_proven = optimum.is_proven and best.is_proven
    return RigidPlan(best.capacity, best.cost, saving, margin, is_proven)


def without_additions(model: Model) -> Model:
    """The model in which nothing that a planner decides on can be added later. Imports stay as they are."""
    decided = set(decisions(model))

    def fixed(subsystem: Subsystem) -> Subsystem:
        if not subsystem.sources:
            return subsystem.replace(can_expand=False) if subsystem.name in decided else subsystem
        sources = [
            source.replace(can_expand=False) if source.name in decided else source
            for source in subsystem.sources
        ]
        return subsystem.replace(sources=sources)

    return model.replace(subsystems=list(map(fixed, model.subsystems)))


def _without_budget(model: Model) -> RigidPlan | None:
    if model.budget is None:
        return None
    unlimited = model.replace(budget=None)
    found = rigid_plan(unlimited, find_optimum(unlimited))
    return replace(found, needs_more_money=True) if found else None


def _for_the_worst_case(model: Model, optimum: Optimum) -> RigidPlan:
    """With one way to meet each demand and no limits, the least that serves the worst case is the only choice."""
    capacity = rules_of_thumb(model)[SimplePlan.WORST_CASE]
    verdict = compare_with_optimum(model, capacity, optimum)
    margin = regret_margin(verdict, optimum.cost)
    return RigidPlan(capacity, verdict.evaluation.expected_cost, verdict.regret, margin, optimum.is_proven)


def _is_servable(model: Model) -> bool:
    try:
        check_servable(model)
    except ModelError:
        return False
    return True
