"""Finds each team's largest mistake. It takes several times as long as the scores, and so follows them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lsd.analysis.evaluation import fault_of
from lsd.analysis.own_plans import repaired
from lsd.engines.decomposed.keeping import keeping_solvers
from lsd.support import progress
from lsd.support.formatting import listing, named, number, quantity
from lsd.workshop import analyses
from lsd.workshop.analyses import Scorer
from lsd.workshop.dates import in_todays_money
from lsd.workshop.effort import affordable_tries
from lsd.workshop.records import Capacities, Entrant, Scores, Setup

# Costs or capacities that differ by less than this share are the same, but for the solver's last digits.
_TOLERANCE = 1e-6


@keeping_solvers()
def with_mistakes(setup: Setup, plans: Mapping[int, Capacities], scores: Scores) -> Scores:
    """The scores, with a sentence for each team. `plans` are what the teams submitted, by their numbers."""
    scorer = Scorer(setup.model, setup.best_plan)
    tries = affordable_tries(setup.model, len(plans))
    entrants = []
    for entrant in progress.track(scores.entrants, "Finding the largest mistakes"):
        mistakes = {
            team: _largest_mistake(scorer, entrant, list(plans[team]), tries) for team in entrant.teams
        }
        entrants.append(replace(entrant, mistakes=mistakes))
    return replace(scores, entrants=tuple(entrants))


def _largest_mistake(scorer: Scorer, entrant: Entrant, own: Sequence[str], tries: int) -> str:
    """Says which of a team's `own` capacities would have saved most, had it been set to the best plan's level."""
    plan = entrant.capacities
    cost = entrant.score.expected_cost
    least_saving = _TOLERANCE * abs(cost)
    if entrant.score.regret <= least_saving:
        return "None: no plan that we know of costs less on average."

    candidates = _furthest_from_best(scorer, plan, own)
    trials = {name: _with_best_level(scorer, plan, name) for name in candidates[:tries]}
    savings = {name: cost - scorer.score(trial).expected_cost for name, trial in trials.items()}
    if any(saving > least_saving for saving in savings.values()):
        worst = max(savings, key=lambda name: savings[name])
        sentence = _mistake_in_words(scorer, worst, plan, trials[worst], savings[worst])
    else:
        sentence = "No single capacity of yours stands out: the saving needs several to change together."
    if len(candidates) > tries:
        sentence += f" We tried only the {tries} furthest from the best plan."
    return sentence


def _furthest_from_best(scorer: Scorer, plan: Capacities, sources: Sequence[str]) -> list[str]:
    """Those of the sources in which the plan differs from the best, the furthest off in money first."""
    costs = analyses.owning_costs(scorer.model, plan)
    costs_of_best = analyses.owning_costs(scorer.model, scorer.best_plan)
    differing = [name for name in sources if _differ(plan[name], scorer.best_plan[name])]
    return sorted(differing, key=lambda name: abs(costs[name] - costs_of_best[name]), reverse=True)


def _with_best_level(scorer: Scorer, plan: Capacities, source: str) -> Capacities:
    """The plan with one capacity as the best plan has it, and the others adjusted only to stay feasible."""
    trial = plan | {source: scorer.best_plan[source]}
    if fault_of(scorer.model, trial):
        return repaired(scorer.model, trial, held=[source])
    return trial


def _mistake_in_words(
    scorer: Scorer, source: str, plan: Capacities, better: Capacities, saving: float
) -> str:
    model = scorer.model
    other_choices = analyses.open_choices(model) - {source}
    others = [named(name) for name in plan if name in other_choices and _differ(plan[name], better[name])]
    adjusted = f", with {listing(others, 3)} adjusted to fit," if others else ""
    too = "Too much" if plan[source] > better[source] else "Too little"
    right_amount = quantity(better[source], model.subsystem(source).unit)
    return (
        f"{too} {named(source)}. Having {right_amount} in place of {number(plan[source])}{adjusted} "
        f"would have saved {quantity(saving, model.currency)} on average{in_todays_money(model)}."
    )


def _differ(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=_TOLERANCE)
