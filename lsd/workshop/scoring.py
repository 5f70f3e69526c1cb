"""Scores a closed round over all futures, and bills it in one. The room waits for this, and for nothing else."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lsd.analysis.evaluation import fault_of
from lsd.analysis.own_plans import repaired, with_free_capacity
from lsd.analysis.typed_plans import without_rounding
from lsd.analysis.uncertainty.playout import Future
from lsd.engines.decomposed.keeping import keeping_solvers
from lsd.model.driver import count_joint_states, recurring
from lsd.support import progress
from lsd.support.formatting import listing, named, quantity
from lsd.wording.uncertainty.operation import keep_varying
from lsd.workshop import analyses
from lsd.workshop.analyses import Scorer
from lsd.workshop.bills import bill_for
from lsd.workshop.dates import from_later
from lsd.workshop.records import LSD_APART, Capacities, Entrant, Reveal, Scores, Seat, Setup

# More plans than this go to a worker at once. To try them in the server first might waste a second.
_MOST_PLANS_IN_SERVER = 30


@keeping_solvers()
def scores_of(setup: Setup, seats: Mapping[int, Seat], plans: Mapping[int, Capacities]) -> Scores:
    """Score the reference plans and the teams' `plans`, which like the `seats` go by team number.

    A government's plan is the sum of its ministries'. One in which no ministry has a plan is left out.
    """
    if len(plans) > _MOST_PLANS_IN_SERVER:
        progress.slow_step()
    scorer = Scorer(setup.model, setup.best_plan)
    entrants = [
        replace(_entrant(scorer, plan), reference=name) for name, plan in setup.reference_plans.items()
    ]
    groups = _teams_scored_together(setup, seats, plans)
    for done, teams in enumerate(groups):
        with progress.step(done, len(groups), f"Scoring plan {done + 1} of {len(groups)}"):
            plan = _added_up(setup, [plans[team] for team in teams])
            entrant = _entrant(scorer, plan) if setup.clusters else _reviewed_entrant(scorer, plan)
        entrant = replace(entrant, teams=tuple(teams))
        if setup.clusters:
            entrant = _as_government(entrant, setup, [seats[team] for team in teams])
        entrants.append(entrant)
    return Scores(tuple(entrants), basis=f"{setup.optimum_note} {scorer.basis}")


@keeping_solvers()
def reveal_of(setup: Setup, scores: Scores, future: Future, is_drawn: bool) -> Reveal:
    """Bill every entrant in the future, which was either drawn at random or chosen by the facilitator."""
    if len(scores.entrants) > _MOST_PLANS_IN_SERVER:
        progress.slow_step()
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


def _reviewed_entrant(scorer: Scorer, plan: Capacities) -> Entrant:
    """A plan that passed when it was submitted needs no check before it is scored. Only an earlier release's can fail."""
    score = scorer.score(plan)
    return _entrant(scorer, plan) if math.isnan(score.regret) else Entrant(plan, score)


def _entrant(scorer: Scorer, plan: Capacities) -> Entrant:
    """A plan that cannot be built is scored as the nearest that can. Its fault is kept, and ranks it last."""
    if fault := fault_of(scorer.model, plan):
        if meant := without_rounding(scorer.model, plan):
            return Entrant(meant, scorer.score(meant))
        plan = repaired(scorer.model, plan)
    return Entrant(plan, scorer.score(plan), fault)
