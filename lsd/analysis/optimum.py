"""The best plan that can be found for a problem, and other plans' gaps to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.simple_plans import rules_of_thumb, without_choices
from lsd.engines.plan import Plan, certainty
from lsd.methods import (
    Plannable,
    affordable_scenarios,
    evaluator_of,
    flexible_plan,
    model_evaluator,
    sample_plan,
    solve,
)
from lsd.model import Model
from lsd.support import progress
from lsd.support.formatting import counted, percent, quantity


@dataclass(frozen=True)
class Optimum:
    """The yardstick for gaps. `plan` is the fully flexible one, or None where that is too large to solve."""

    capacity: dict[str, float]
    evaluation: Evaluation
    plan: Plan | None
    standing: str

    @property
    def cost(self) -> float:
        return self.evaluation.expected_cost

    @property
    def is_proven(self) -> bool:
        return self.plan is not None and self.plan.status == "optimal"

    @property
    def title(self) -> str:
        return "optimal plan" if self.is_proven else "best plan found"


@dataclass(frozen=True)
class Verdict:
    """A plan against the optimum. `regret` is the extra cost and `gap` its share; NaN if it is infeasible."""

    evaluation: Evaluation
    regret: float
    gap: float
    gap_margin: float = 0.0

    @property
    def gap_text(self) -> str:
        if not self.evaluation.feasible:
            return "infeasible"
        return percent(self.gap) + (f" ± {percent(self.gap_margin)}" if self.gap_margin else "")

    def sentence(self, currency: str, yardstick: str) -> str:
        if not self.evaluation.feasible:
            return f"This plan is infeasible: {self.evaluation.fault}."
        cost = quantity(self.evaluation.expected_cost, currency)
        if self.regret == 0:
            return f"Its expected cost is {cost}, the same as the {yardstick}'s."
        more = f"{quantity(abs(self.regret), currency)} {'more' if self.regret > 0 else 'less'}"
        return f"Its expected cost is {cost}: {more} than the {yardstick}, a gap of {self.gap_text}."


def find_optimum(problem: Plannable) -> Optimum:
    """The fully flexible optimum, or else the best plan that can be found."""
    plan = flexible_plan(problem)
    optimum = _of_plan(problem, plan) if plan else _best_of_shortcuts(problem)
    if not isinstance(problem, Model) or (plan and plan.status != "local optimum"):
        return optimum
    # A local optimum can be poor. The likeliest rival gets a full hearing.
    rivals = {**rules_of_thumb(problem), "Ignore the imports and ceilings": without_choices(problem)}
    judge = model_evaluator(problem)
    likeliest = min(rivals, key=lambda name: judge.at_most(rivals[name]))
    return cheapest_of(problem, optimum, {likeliest: rivals[likeliest]})


def cheapest_of(problem: Plannable, optimum: Optimum, rivals: Mapping[str, dict[str, float]]) -> Optimum:
    """The cheapest of an unproven optimum and its rivals."""
    for name, capacity in rivals.items():
        evaluation = evaluator_of(problem).evaluate(capacity)
        if evaluation.feasible and evaluation.expected_cost < optimum.cost * (1 - 1e-11):
            standing = (
                f"This is not a proven optimum: it is the plan “{name}”, which beat the solver's answer."
            )
            optimum = Optimum(capacity, evaluation, optimum.plan, standing)
    return optimum


def _of_plan(problem: Plannable, plan: Plan) -> Optimum:
    standing = f"Fully flexible plan: {certainty(plan)}."
    if plan.status == "sampled":
        standing += " It is not a proven optimum."
    return Optimum(plan.stage1_capacity, evaluator_of(problem).evaluate(plan.stage1_capacity), plan, standing)


def _best_of_shortcuts(problem: Plannable) -> Optimum:
    """Where the fully flexible problem is out of reach, the better of aligned LSD and a sample's optimum."""
    count = max(5_000 // len(problem.source_names), 20)
    with progress.step(0, 2, "Solving on a sample of futures"):
        sampled = sample_plan(problem, count)
    with progress.step(1, 2, "Solving with LSD"):
        local = solve(problem, "lsd", "aligned", max_scenarios=affordable_scenarios(problem))
    candidates = {
        "LSD with the aligned mapping": local.stage1_capacity,
        f"the optimum on a sample of {counted(count, 'future')}": sampled,
    }
    judged = {name: evaluator_of(problem).evaluate(candidate) for name, candidate in candidates.items()}
    winner, other = sorted(judged, key=lambda name: judged[name].expected_cost)
    standing = (
        f"The fully flexible problem is too large to solve, so this is not a proven optimum: it is {winner}, "
        f"which did no worse than {other}."
    )
    return Optimum(candidates[winner], judged[winner], None, standing)


def compare_with_optimum(problem: Plannable, capacities: Capacities, optimum: Optimum) -> Verdict:
    """Cost the plan and set it against the optimum. On a sample both face the same futures."""
    judge = evaluator_of(problem)
    evaluation = optimum.evaluation if capacities == optimum.capacity else judge.evaluate(capacities)
    if not evaluation.feasible:
        return Verdict(evaluation, math.nan, math.nan)
    regret = evaluation.expected_cost - optimum.cost
    if abs(regret) <= 1e-11 * abs(optimum.cost):
        return Verdict(evaluation, 0.0, 0.0)
    margin = 0.0
    if evaluation.samples:
        margin = judge.futures.margin(judge.costs(capacities) - judge.costs(optimum.capacity))
    return Verdict(evaluation, regret, share(regret, optimum.cost), share(margin, optimum.cost))


def share(part: float, whole: float) -> float:
    """part / whole, where nothing of nothing is 0 and something of nothing is infinite."""
    return part / abs(whole) if whole else math.copysign(math.inf, part) if part else 0.0
