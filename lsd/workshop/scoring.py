"""Scores a closed round over all futures, and bills it in one. This is slow work, done once for the whole room."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lsd.model import arrays_of
from lsd.support import progress
from lsd.support.formatting import listing, named, number, quantity
from lsd.workshop import analyses
from lsd.workshop.analyses import Yardstick
from lsd.workshop.records import LSD_APART, Capacities, Entrant, Reveal, Scores, Seat, Setup

# Trying a capacity as the largest mistake costs an evaluation, so only those furthest off in money are tried:
# fewer where that would keep a large room waiting.
_MOST_SUSPECTS, _SECONDS_FOR_MISTAKES = 6, 30.0


def scores_of(setup: Setup, seats: Mapping[int, Seat], plans: Mapping[int, Capacities]) -> Scores:
    """A government's plan is the sum of its ministries'. One in which no ministry has a plan is left out."""
    yardstick = Yardstick(setup.model, setup.rivals[setup.yardstick])
    entrants = [replace(_entrant(yardstick, plan), rival=name) for name, plan in setup.rivals.items()]
    affordable = _SECONDS_FOR_MISTAKES / max(yardstick.seconds_for_a_plan() * len(plans), 1e-9)
    tries = int(min(max(affordable, 1), _MOST_SUSPECTS))
    sides: dict[int, list[int]] = defaultdict(list)
    for team in plans:
        sides[seats[team].government if setup.clusters else team].append(team)
    for done, (side, teams) in enumerate(sorted(sides.items())):
        whole = {c.name: setup.rivals[LSD_APART][c.name] for c in setup.controls} if setup.clusters else {}
        for team in teams:
            whole |= plans[team]
        with progress.step(done, len(sides), f"Scoring plan {done + 1} of {len(sides)}"):
            entrant = _entrant(yardstick, analyses.completed(setup.model, whole))
            mistakes = {
                team: _largest_mistake(yardstick, entrant, list(plans[team]), tries) for team in teams
            }
        entrant = replace(entrant, teams=tuple(teams), mistakes=mistakes)
        if setup.clusters:
            absent = set(range(len(setup.clusters))) - {seats[team].ministry for team in teams}
            entrant = replace(entrant, government=side, stand_ins=tuple(sorted(absent)))
        entrants.append(entrant)
    return Scores(tuple(entrants), f"{setup.standing} {yardstick.basis}")


def reveal_of(setup: Setup, scores: Scores, future: analyses.Future, is_drawn: bool) -> Reveal:
    model, state, demands = setup.model, future.state, dict(future.demands)
    bills = [
        analyses.bill_for(model, e.capacities, future) for e in progress.track(scores.entrants, "Billing")
    ]
    how = "Drawn at random" if is_drawn else "Chosen"
    name = arrays_of(model).states[state].name if model.drivers else ""
    amounts = [
        f"{quantity(demands[s.name], s.unit)} of {named(s.name)}"
        for s in model.subsystems
        if demands[s.name] or s.stage1_demand
    ]
    title = f"{how}. {name}." if name else f"{how}."
    return Reveal(
        state, demands, title, f"Demand turns out at {listing(amounts) or 0}.", scores, tuple(bills)
    )


def _entrant(yardstick: Yardstick, plan: Capacities) -> Entrant:
    """A plan that cannot be built is scored as the nearest that can. Its fault is kept, and ranks it last."""
    if fault := analyses.fault_of(yardstick.model, plan):
        plan = analyses.mended(yardstick.model, plan)
    return Entrant(plan, yardstick.score(plan), fault)


def _largest_mistake(yardstick: Yardstick, entrant: Entrant, own: Sequence[str], tries: int) -> str:
    """Of the team's capacities, the one whose move to the best plan's level would have saved most."""
    model, plan, best = yardstick.model, entrant.capacities, yardstick.optimum.capacity
    noticeable = 1e-6 * abs(entrant.score.expected_cost)
    if entrant.score.regret <= noticeable:
        return "None: no plan that we know of costs less on average."
    spent, best_spent = analyses.spent(model, plan), analyses.spent(model, best)
    differing = [name for name in own if not math.isclose(plan[name], best[name], rel_tol=1e-6)]
    suspects = sorted(differing, key=lambda name: -abs(spent[name] - best_spent[name]))[:tries]
    saving, culprit, better = noticeable, None, plan
    for name in suspects:
        if analyses.fault_of(model, trial := plan | {name: best[name]}):
            trial = analyses.mended(model, trial, held=[name])
        if (saved := entrant.score.expected_cost - yardstick.score(trial).expected_cost) > saving:
            saving, culprit, better = saved, name, trial
    tried = f" We tried only the {tries} furthest from the best plan." if len(differing) > tries else ""
    if culprit is None:
        return f"No single capacity of yours stands out: the saving needs several to change together.{tried}"
    moved = analyses.open_choices(model) - {culprit}
    others = [named(n) for n in plan if n in moved and not math.isclose(plan[n], better[n], rel_tol=1e-6)]
    adjusted = f", with {listing(others, 3)} adjusted to fit," if others else ""
    return (
        f"Too {'much' if plan[culprit] > better[culprit] else 'little'} {named(culprit)}. "
        f"Having {quantity(better[culprit], model.subsystem(culprit).unit)} in place of {number(plan[culprit])}"
        f"{adjusted} would have saved {quantity(saving, model.currency)} on average.{tried}"
    )
