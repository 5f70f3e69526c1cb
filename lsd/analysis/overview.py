"""The recommendation: the best plan, what it saves, and how close LSD comes to it."""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.advice import advice_for
from lsd.analysis.comparison import LSD, Entry
from lsd.analysis.optimum import Optimum, find_optimum, judge_plan
from lsd.analysis.simple_plans import WORST_CASE, rules_of_thumb
from lsd.analysis.value import Strategy
from lsd.methods import affordable_scenarios, default_mapping, solve, task_of
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.formatting import number, percent, quantity


@dataclass(frozen=True)
class Recommendation:
    optimum: Optimum
    worst_case: Strategy
    shortcut: Entry
    advice: str
    saving: str
    trust: str


def recommend(model: Model, optimum: Optimum | None = None) -> Recommendation:
    optimum = optimum or find_optimum(model)
    cautious = rules_of_thumb(model)[WORST_CASE]
    worst_case = Strategy(cautious, judge_plan(model, cautious, optimum))
    mapping = default_mapping(model)
    with progress.step(0, 1, "Solving with LSD"):
        plan = solve(model, "lsd", mapping, max_scenarios=affordable_scenarios(model))
    shortcut = Entry(LSD[mapping], plan, judge_plan(model, plan.stage1_capacity, optimum))
    trust = (
        f"{optimum.standing} {optimum.evaluation.basis} LSD with the {mapping} mapping has a gap of "
        f"{shortcut.verdict.gap_text} to it, with {number(plan.variables)} variables in place of "
        f"{number(task_of(model, 'fully-flexible').variables)}."
    )
    return Recommendation(
        optimum, worst_case, shortcut, advice_for(model, optimum), _saving(model, worst_case), trust
    )


def leading(model: Model, optimum: Optimum, most: int) -> list[str]:
    """The `most` subsystems that cost most under the optimum, in the model's order."""
    outlook = optimum.evaluation.outlook
    costs = arrays_of(model).by_subsystem(
        np.array([own.cost_now + own.cost_later for own in outlook.values()])
    )
    costliest = {model.names[at] for at in np.argsort(-costs, kind="stable")[:most]}
    return [name for name in model.names if name in costliest]


def _saving(model: Model, worst_case: Strategy) -> str:
    regret = worst_case.verdict.regret
    if regret <= 0:
        return "Here waiting saves nothing against building for the worst case."
    return (
        f"On average this saves {quantity(regret, model.currency)} ({percent(worst_case.saving)}) against "
        "building for the worst case."
    )
