"""What stands behind the advice: what matters most, what the plan saves, and how close LSD comes to it."""

import numpy as np

from lsd.analysis.decision.unbuilt import why_not_built
from lsd.analysis.decision.worth import worth_of_limits
from lsd.analysis.information.value import Strategy
from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.roles import decisions
from lsd.analysis.simple_plans import WORST_CASE, rules_of_thumb
from lsd.methods import affordable_scenarios, default_mapping, solve, task_of
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError
from lsd.support.formatting import number, percent, quantity


def leading(model: Model, optimum: Optimum, most: int) -> list[str]:
    """The `most` subsystems that cost most under the optimum, in the model's order."""
    costs = arrays_of(model).by_subsystem(np.array(list(_costs(optimum).values())))
    return _costliest(list(model.names), costs, most)


def leading_sources(model: Model, optimum: Optimum, most: int) -> list[str]:
    """Likewise of the sources that are decided on."""
    names, costs = decisions(model), _costs(optimum)
    return _costliest(names, np.array([costs[name] for name in names]), most)


def _costs(optimum: Optimum) -> dict[str, float]:
    return {name: own.cost_now + own.cost_later for name, own in optimum.evaluation.outlook.items()}


def _costliest(names: list[str], costs: Floats, most: int) -> list[str]:
    return [names[at] for at in sorted(np.argsort(-costs, kind="stable")[:most].tolist())]


def reasons(model: Model, optimum: Optimum) -> list[str]:
    """Why the plan builds no more: the limits that it runs into, and the sources that it passes over."""
    with progress.step(0, 2, "Easing the limits"):
        limits = worth_of_limits(model, optimum)
    with progress.step(1, 2, "Trying what was not built"):
        return limits + why_not_built(model, optimum)


def saving(model: Model, optimum: Optimum) -> str:
    """What the plan saves against building for the worst case."""
    with progress.step(0, 1, "Costing the worst case"):
        cautious = rules_of_thumb(model)[WORST_CASE]
        rival = Strategy(cautious, compare_with_optimum(model, cautious, optimum))
    evaluation, regret = rival.verdict.evaluation, rival.verdict.regret
    chances = [evaluation.outlook[name].expansion_chance for name in decisions(model)]
    chances += [shortage.chance for shortage in evaluation.shortage.values()]
    against = "building for the worst case"
    if max(chances) > 1e-6:
        against += ", as far as the limits allow"
    if not regret > 0:
        return f"Here waiting saves nothing against {against}."
    about = "about " if evaluation.samples else ""
    saved = f"{about}{quantity(regret, model.currency)} ({percent(rival.saving)})"
    return f"On average this plan saves {saved} against {against}."


def shortcut(model: Model, optimum: Optimum) -> str:
    """How close LSD comes to the plan. Where Stage 2 has choices this takes Pyomo, and so some seconds."""
    mapping = default_mapping(model)
    try:
        with progress.step(0, 1, "Checking the LSD shortcut"):
            plan = solve(model, "lsd", mapping, max_scenarios=affordable_scenarios(model))
    except SolveError as error:
        return f"LSD found no plan to set against it. {error}"
    gap = compare_with_optimum(model, plan.stage1_capacity, optimum).gap_text
    return (
        f"LSD with the {mapping} mapping has a gap of {gap} to this plan, with {number(plan.variables)} variables "
        f"in place of {number(task_of(model, 'fully-flexible').variables)}."
    )
