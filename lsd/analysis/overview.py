"""The recommendation: the best plan, what it saves, and how close LSD comes to it."""

from dataclasses import dataclass

import numpy as np

from lsd.analysis.comparison import LSD, Entry
from lsd.analysis.optimum import Optimum, find_optimum, judge_plan
from lsd.analysis.simple_plans import WORST_CASE, rules_of_thumb
from lsd.analysis.value import Strategy
from lsd.methods import affordable_scenarios, default_mapping, solve, task_of
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.formatting import listing, named, number, percent, quantity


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


def advice_for(model: Model, optimum: Optimum) -> str:
    """What to build, in a sentence."""
    existing = dict(zip(model.source_names, arrays_of(model).existing.tolist(), strict=True))
    built = [name for name in model.source_names if optimum.capacity[name] > existing[name] * (1 + 1e-9)]
    if len(built) > 3:
        built.sort(key=lambda name: -optimum.evaluation.outlook[name].cost_now)
    if not built:
        return "Build nothing now. Wait until demand is known."
    parts = [
        f"{named(name)} to {quantity(optimum.capacity[name], model.subsystem(name).unit)}" for name in built
    ]
    waits = any(outlook.expansion > 0 for outlook in optimum.evaluation.outlook.values()) or any(
        shortage.chance for shortage in optimum.evaluation.shortage.values()
    )
    rest = "Leave the rest until demand is known." if waits else "That covers every future."
    return f"Build now: {listing(parts, most=3)}. {rest}"


def _saving(model: Model, worst_case: Strategy) -> str:
    regret = worst_case.verdict.regret
    if regret <= 0:
        return "Here waiting saves nothing against building for the worst case."
    return (
        f"On average this saves {quantity(regret, model.currency)} ({percent(worst_case.saving)}) against "
        "building for the worst case."
    )
