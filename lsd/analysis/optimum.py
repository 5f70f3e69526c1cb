"""The best plan that can be found for a problem, and other plans' gaps to it."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.simple_plans import SimplePlan, rules_of_thumb, without_choices
from lsd.engines.plan import Plan, Status
from lsd.methods import (
    Plannable,
    affordable_scenarios,
    evaluator_of,
    flexible_plan,
    model_evaluator,
    sample_plan,
    size_of_a_future,
    solve_unasked,
)
from lsd.model import Model
from lsd.support import progress

# Two expected costs that differ by less than this share are one cost, added up in two orders.
_SAME_COST = 1e-11
# A sample that stands in for all futures has about this many futures times sources, which Ipopt solves in seconds.
_SAMPLE_DEMANDS = 5_000
_FEWEST_SAMPLED = 20
_LEAST_CERTAIN_FIRST: tuple[Status, ...] = ("infeasible", "time limit", "local optimum", "sampled", "optimal")


@dataclass(frozen=True)
class Approximation:
    """Two plans stood in for the fully flexible one: aligned LSD's, and the optimum on `sampled_futures` futures."""

    sampled_futures: int
    is_sample_cheaper: bool


@dataclass(frozen=True)
class Optimum:
    """The best plan that is known, which gaps are measured from.

    `plan` is the solver's answer to the fully flexible problem, or None where that is too large to solve.
    `origin` says where `capacity` comes from, if not from that answer.
    """

    capacity: dict[str, float]
    evaluation: Evaluation
    plan: Plan | None
    origin: SimplePlan | Approximation | None = None

    @property
    def cost(self) -> float:
        return self.evaluation.expected_cost

    @property
    def is_proven(self) -> bool:
        return self.plan is not None and self.plan.is_proven


@dataclass(frozen=True)
class Verdict:
    """A plan against the optimum. `regret` is its extra cost, and `gap` is that as a share of the optimum's.

    Both are NaN for an infeasible plan. On a sample, `gap_margin` is half the gap's 95 % confidence interval.
    """

    evaluation: Evaluation
    regret: float
    gap: float
    gap_margin: float = 0.0


def find_optimum(problem: Plannable) -> Optimum:
    """The fully flexible optimum, or else the best plan that can be found."""
    return optimum_from(problem, flexible_plan(problem))


def optimum_from(problem: Plannable, plan: Plan | None) -> Optimum:
    """The same, given what `flexible_plan` has found."""
    if plan is None:
        optimum = _approximate_optimum(problem)
    else:
        evaluation = evaluator_of(problem).evaluate(plan.stage1_capacity)
        optimum = Optimum(plan.stage1_capacity, evaluation, plan)

    # An engine's own answer stands, so that the app gives the plan that `solve` gives.
    if plan is None and isinstance(problem, Model):
        return cheapest_of(problem, optimum, _most_promising_simple_plan(problem))
    return optimum


def cheapest_of(model: Model, optimum: Optimum, candidates: Mapping[SimplePlan, dict[str, float]]) -> Optimum:
    """An unproven optimum, or else the cheapest of the candidates that beat it."""
    for kind, capacity in candidates.items():
        evaluation = evaluator_of(model).evaluate(capacity)
        if evaluation.feasible and evaluation.expected_cost < optimum.cost * (1 - _SAME_COST):
            optimum = Optimum(capacity, evaluation, optimum.plan, origin=kind)
    return optimum


def compare_with_optimum(problem: Plannable, capacities: Capacities, optimum: Optimum) -> Verdict:
    """Cost the plan and set it against the optimum. On a sample both face the same futures."""
    evaluator = evaluator_of(problem)
    evaluation = optimum.evaluation if capacities == optimum.capacity else evaluator.evaluate(capacities)
    if not evaluation.feasible:
        return Verdict(evaluation, regret=math.nan, gap=math.nan)

    regret = evaluation.expected_cost - optimum.cost
    if abs(regret) <= _SAME_COST * abs(optimum.cost):
        return Verdict(evaluation, regret=0.0, gap=0.0)

    margin = 0.0
    if evaluation.samples:
        regrets = evaluator.costs(capacities) - evaluator.costs(optimum.capacity)
        margin = evaluator.futures.margin(regrets)
    return Verdict(evaluation, regret, share(regret, optimum.cost), share(margin, optimum.cost))


def least_certain(statuses: Collection[Status]) -> Status:
    """Of several solves' statuses, the one that proves least."""
    return min(statuses, key=_LEAST_CERTAIN_FIRST.index)


def share(part: float, whole: float) -> float:
    """part / whole, where nothing of nothing is 0 and something of nothing is infinite."""
    if whole:
        return part / abs(whole)
    return math.copysign(math.inf, part) if part else 0.0


def _most_promising_simple_plan(model: Model) -> dict[SimplePlan, dict[str, float]]:
    """The simple plan with the lowest upper bound on its cost. To cost them all exactly would take too long."""
    candidates = rules_of_thumb(model)
    candidates[SimplePlan.WITHOUT_CHOICES] = without_choices(model)
    evaluator = model_evaluator(model)
    best = min(candidates, key=lambda kind: evaluator.at_most(candidates[kind]))
    return {best: candidates[best]}


def _approximate_optimum(problem: Plannable) -> Optimum:
    """Where the fully flexible problem is out of reach, the better of aligned LSD and a sample's optimum."""
    count = max(_SAMPLE_DEMANDS // size_of_a_future(problem), _FEWEST_SAMPLED)
    with progress.step(0, 2, "Solving on a sample of futures"):
        by_sample = sample_plan(problem, count)
    with progress.step(1, 2, "Solving with LSD"):
        by_lsd = solve_unasked(
            problem, "lsd", "aligned", max_scenarios=affordable_scenarios(problem)
        ).stage1_capacity

    lsd_evaluation = evaluator_of(problem).evaluate(by_lsd)
    sample_evaluation = evaluator_of(problem).evaluate(by_sample)
    if sample_evaluation.expected_cost < lsd_evaluation.expected_cost:
        return Optimum(by_sample, sample_evaluation, None, Approximation(count, is_sample_cheaper=True))
    return Optimum(by_lsd, lsd_evaluation, None, Approximation(count, is_sample_cheaper=False))
