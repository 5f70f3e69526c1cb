"""Scores a closed round over all futures, and bills it in one. This is slow work, done once for the whole room."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lsd.analysis.evaluation import fault_of
from lsd.analysis.own_plans import repaired, with_free_capacity
from lsd.analysis.typed_plans import without_rounding
from lsd.analysis.uncertainty.playout import Future
from lsd.model.driver import count_joint_states, recurring
from lsd.support import progress
from lsd.support.formatting import listing, named, number, quantity
from lsd.wording.uncertainty.operation import keep_varying
from lsd.workshop import analyses
from lsd.workshop.analyses import Scorer
from lsd.workshop.bills import bill_for
from lsd.workshop.dates import from_later, in_todays_money
from lsd.workshop.effort import affordable_tries
from lsd.workshop.records import LSD_APART, Capacities, Entrant, Reveal, Scores, Seat, Setup

# Costs or capacities that differ by less than this share are the same, but for the solver's last digits.
_TOLERANCE = 1e-6


def scores_of(setup: Setup, seats: Mapping[int, Seat], plans: Mapping[int, Capacities]) -> Scores:
    """Score the reference plans and the teams' `plans`, which like the `seats` go by team number.

    A government's plan is the sum of its ministries'. One in which no ministry has a plan is left out.
    """
    scorer = Scorer(setup.model, setup.best_plan)
    entrants = [
        replace(_entrant(scorer, plan), reference=name) for name, plan in setup.reference_plans.items()
    ]
    tries = affordable_tries(setup.model, len(plans))
    groups = _teams_scored_together(setup, seats, plans)
    for done, teams in enumerate(groups):
        with progress.step(done, len(groups), f"Scoring plan {done + 1} of {len(groups)}"):
            entrant = _entrant(scorer, _added_up(setup, [plans[team] for team in teams]))
            mistakes = {team: _largest_mistake(scorer, entrant, list(plans[team]), tries) for team in teams}
        entrant = replace(entrant, teams=tuple(teams), mistakes=mistakes)
        if setup.clusters:
            entrant = _as_government(entrant, setup, [seats[team] for team in teams])
        entrants.append(entrant)
    return Scores(tuple(entrants), basis=f"{setup.optimum_note} {scorer.basis}")


def reveal_of(setup: Setup, scores: Scores, future: Future, is_drawn: bool) -> Reveal:
    """Bill every entrant in the future, which was either drawn at random or chosen by the facilitator."""
    model = setup.model
    bills = [
        bill_for(model, entrant.capacities, future) for entrant in progress.track(scores.entrants, "Billing")
    ]
    title = "Drawn at random." if is_drawn else "Chosen."
    if state := analyses.state_names(model)[future.state]:
        title += f" {state}."
    amounts = []
    for subsystem in model.subsystems:
        demand = future.demands[subsystem.name]
        if demand or subsystem.stage1_demand:
            amounts.append(f"{quantity(demand, subsystem.unit)} of {named(subsystem.name)}")
    details = f"Demand{from_later(model)} turns out at {listing(amounts) or 0}."
    if count_joint_states(recurring(model.drivers)) > 1:
        details += f" {keep_varying(model)} in every future, so each bill covers all of the states."
    return Reveal(future.state, dict(future.demands), title, details, scores, tuple(bills))


def _teams_scored_together(
    setup: Setup, seats: Mapping[int, Seat], plans: Mapping[int, Capacities]
) -> list[list[int]]:
    """The teams that have submitted, in order: each by itself or, in the ministries game, by government."""
    if not setup.clusters:
        return [[team] for team in sorted(plans)]
    governments = defaultdict(list)
    for team in plans:
        governments[seats[team].government].append(team)
    return [governments[government] for government in sorted(governments)]


def _added_up(setup: Setup, plans: Sequence[Capacities]) -> Capacities:
    """One plan for the whole system. LSD's capacities stand in for those of a ministry that has no plan."""
    whole = {}
    if setup.clusters:
        stand_in = setup.reference_plans[LSD_APART]
        whole = {control.name: stand_in[control.name] for control in setup.controls}
    for plan in plans:
        whole |= plan
    return with_free_capacity(setup.model, whole)


def _as_government(entrant: Entrant, setup: Setup, seats: Sequence[Seat]) -> Entrant:
    """The entrant with its government's number, and the ministries that are missing from these seats."""
    present = {seat.ministry for seat in seats}
    absent = tuple(ministry for ministry in range(len(setup.clusters)) if ministry not in present)
    return replace(entrant, government=seats[0].government, stand_ins=absent)


def _entrant(scorer: Scorer, plan: Capacities) -> Entrant:
    """A plan that cannot be built is scored as the nearest that can. Its fault is kept, and ranks it last."""
    if fault := fault_of(scorer.model, plan):
        if meant := without_rounding(scorer.model, plan):
            return Entrant(meant, scorer.score(meant))
        plan = repaired(scorer.model, plan)
    return Entrant(plan, scorer.score(plan), fault)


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
