"""The plans that are set against the recommended one, each scored on the same model and futures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from lsd.analysis.decision.scorecard import EXPECTED_COST, REGRET, Score, score
from lsd.analysis.evaluation import Capacities, fault_of
from lsd.analysis.optimum import Optimum
from lsd.analysis.own_plans import is_same_plan, with_free_capacity
from lsd.analysis.roles import decisions
from lsd.analysis.simple_plans import SimplePlan, rules_of_thumb
from lsd.analysis.sources import source_facts
from lsd.analysis.typed_plans import without_rounding
from lsd.analysis.uncertainty.frontier import Frontier
from lsd.analysis.uncertainty.states import responses
from lsd.analysis.variations.cases import Case
from lsd.engines.plan import Plan
from lsd.methods import plan_holding
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError, SolveError
from lsd.support.formatting import listing

# In a state, a plan that costs less than this share more than the cheapest differs from it only by rounding.
_SAME_COST = 1e-7


class Kind(Enum):
    """Where a plan comes from."""

    RECOMMENDED = auto()
    CAUTIOUS = auto()
    TODAY_ONLY = auto()
    WORST_CASE = auto()
    OWN = auto()
    HELD = auto()
    PINNED = auto()


@dataclass(frozen=True)
class Origin:
    """A pinned plan has a `name`. One that is the best of the rest has the totals of its `hold`."""

    kind: Kind
    name: str = ""
    hold: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Alternative:
    """A feasible plan. `state_costs` has its mean cost in each joint state, or is None if there is only one state.

    A plan that was solved for, as a cautious or a held one is, `is_unproven` if a better one of its kind may exist.
    """

    origin: Origin
    capacity: dict[str, float]
    score: Score
    state_costs: Floats | None
    is_unproven: bool = False

    @property
    def cost(self) -> float:
        return self.score.figures[EXPECTED_COST.key]

    @property
    def is_clearly_cheaper(self) -> bool:
        """Whether it beats the recommended plan by more than a sample could by luck."""
        return self.score.figures[REGRET.key] < -self.score.margins[REGRET.key]


@dataclass(frozen=True)
class LeftOut:
    """A plan that cannot be scored, and why."""

    origin: Origin
    problem: str


class WorstState(NamedTuple):
    """The joint state in which a plan falls furthest behind the cheapest of the others, and by how much."""

    label: str
    extra_cost: float


def usual_alternatives(model: Model, optimum: Optimum, frontier: Frontier | None) -> list[Alternative]:
    """The recommended plan, a cautious one if the frontier has any, and building for today and for the worst case."""
    rules = rules_of_thumb(model)
    plans = {Kind.RECOMMENDED: optimum.capacity}
    unproven = set()
    if frontier and frontier.balanced:
        plans[Kind.CAUTIOUS] = frontier.plans[frontier.balanced].capacity
        if not frontier.is_proven:
            unproven.add(Kind.CAUTIOUS)
    plans[Kind.TODAY_ONLY] = rules[SimplePlan.TODAY_ONLY]
    plans[Kind.WORST_CASE] = rules[SimplePlan.WORST_CASE]
    return [
        _scored(model, optimum, Origin(kind), plan, kind in unproven)
        for kind, plan in progress.track(plans.items(), "Scoring each plan")
    ]


def own_alternative(model: Model, optimum: Optimum, plan: dict[str, float]) -> Alternative | LeftOut:
    return _if_feasible(model, optimum, Origin(Kind.OWN), plan)


def pinned_alternative(model: Model, optimum: Optimum, case: Case) -> Alternative | LeftOut:
    """The case's plan under this model's inputs. If it held some amounts, the rest is optimised anew."""
    origin = Origin(Kind.PINNED, case.name, case.hold)
    gone = [name for name in case.hold or decisions(case.model) if name not in model.source_names]
    if gone:
        return LeftOut(origin, f"This model has no {listing(gone)}.")
    if case.hold:
        return replace(held_alternative(model, optimum, case.hold), origin=origin)
    known = {name: amount for name, amount in case.capacity.items() if name in model.source_names}
    return _if_feasible(model, optimum, origin, with_free_capacity(model, known))


def held_alternative(model: Model, optimum: Optimum, hold: dict[str, float]) -> Alternative | LeftOut:
    """The best plan with these total capacities."""
    origin = Origin(Kind.HELD, hold=hold)
    try:
        with progress.step(0, 2, "Finding the best of the rest"):
            plan = _best_of_the_rest(model, optimum, hold)
    except ModelError as error:
        return LeftOut(origin, " ".join(error.problems))
    with progress.step(1, 2, "Scoring the plan"):
        is_proven = plan.method == "fully-flexible" and plan.is_proven
        return _scored(model, optimum, origin, plan.stage1_capacity, is_unproven=not is_proven)


def total_after_adding(model: Model, name: str, amount: float) -> float:
    """A source's capacity in all. `amount` counts plants, if it comes in those."""
    source = source_facts(model)[name]
    return source.existing + amount * (source.one_plant or 1)


def runner_up(model: Model, alternatives: Sequence[Alternative]) -> Alternative | None:
    """The cheapest that differs from the first, which is the recommended plan."""
    recommended, *others = alternatives
    differing = [other for other in others if not is_same_plan(model, other.capacity, recommended.capacity)]
    return min(differing, key=lambda other: other.cost, default=None)


def worst_states(model: Model, alternatives: Sequence[Alternative]) -> list[WorstState | None]:
    """One for each plan, or None for a plan that no other beats in any state. Empty if there is only one state."""
    costs = np.array([found.state_costs for found in alternatives if found.state_costs is not None])
    if not len(costs):
        return []
    cheapest = costs.min(axis=0)
    states = arrays_of(model).states
    worst: list[WorstState | None] = []
    for extra_costs in costs - cheapest:
        at = int(extra_costs.argmax())
        is_beaten = extra_costs[at] > _SAME_COST * abs(cheapest[at])
        worst.append(WorstState(states[at].name, float(extra_costs[at])) if is_beaten else None)
    return worst


def _best_of_the_rest(model: Model, optimum: Optimum, hold: dict[str, float]) -> Plan:
    """An amount that was typed as it is printed may be a hair too small or too large. It is then moved by that much."""
    try:
        return plan_holding(model, hold)
    except SolveError:
        raise
    except ModelError:
        others = optimum.capacity.keys() - hold.keys()
        mended = without_rounding(model, optimum.capacity | hold, free=others)
        if mended is None:
            raise
    return plan_holding(model, {name: mended[name] for name in hold})


def _if_feasible(model: Model, optimum: Optimum, origin: Origin, plan: Capacities) -> Alternative | LeftOut:
    if fault := fault_of(model, plan):
        return LeftOut(origin, f"It does not work: {fault}.")
    return _scored(model, optimum, origin, plan)


def _scored(
    model: Model, optimum: Optimum, origin: Origin, plan: Capacities, is_unproven: bool = False
) -> Alternative:
    has_states = len(arrays_of(model).states) > 1
    state_costs = responses(model, plan).total_costs if has_states else None
    return Alternative(origin, dict(plan), score(model, plan, optimum), state_costs, is_unproven)
