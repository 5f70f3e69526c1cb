"""All that one team may see at this moment, as the JSON that phone.js draws. Nothing else about a room reaches it."""

import time
from dataclasses import asdict
from typing import Any

from lsd.support.formatting import named, number, quantity
from lsd.wording.calendar import now
from lsd.workshop.cards import Card, briefing_cards, result_cards
from lsd.workshop.plans import Review, changes_in_words
from lsd.workshop.records import Room, Round, Seat, Setup
from lsd.workshop.rooms import Player

# Any spending overruns a budget of nothing. The phone shows a share above 1 as overrun, and JSON has no infinity.
_SHARE_OF_NOTHING = 2.0


def view_of(player: Player) -> dict[str, Any]:
    """The team's screen: its name, the stage of the round, cards to read and, while it plans, its controls."""
    room = player.room()
    team = player.team
    current = room.round
    view = {"model": room.model.name, "team": room.teams[team].name, "number": team}
    if current is None:
        waiting = Card("You are in", ["The first round starts when the facilitator is ready."])
        return view | {"stage": "wait", "title": "", "cards": [asdict(waiting)]}
    view |= {"stage": current.stage, "round": current.number, "title": current.title}
    view["has_report"] = player.rooms.store.has_reached(room.code, "debrief")
    if current.stage == "plan":
        return view | _planning_view(player, room, current)
    apart = player.rooms.round_apart(room.code, current)
    return view | {"cards": [asdict(card) for card in result_cards(room, current, apart, team)]}


def feedback_on(setup: Setup, seat: Seat | None, review: Review) -> dict[str, Any]:
    """What a team is told of a plan that it is trying: never what it would cost later."""
    if review.problems:
        sentences = [f"{named(name)}: {problem}" for name, problem in review.problems.items()]
        return {"problems": review.problems, "fault": " ".join(sentences)}
    feedback = {"problems": {}, **_spending(setup, seat, review.spent)}
    if review.fault:
        changes = changes_in_words(review.capacities, review.mend) or "a rounding"
        feedback["fault"] = f"This plan is infeasible: {review.fault}."
        feedback["mend"] = review.mend
        feedback["advice"] = f"The least mend: {changes}."
    elif review.typed:
        changes = changes_in_words(review.typed, review.capacities)
        feedback["note"] = f"Rounded to fit: {changes}." if changes else ""
    return feedback


def _planning_view(player: Player, room: Room, current: Round) -> dict[str, Any]:
    """The clock, the briefing, and the controls with the values that they `start` from."""
    team = player.team
    controls = current.setup.controls_of(current.seats.get(team))
    as_built = {control.name: control.built for control in controls}
    apart = player.rooms.round_apart(room.code, current)
    plan = current.plans.get(team)
    return {
        "seconds": current.ends - time.time(),
        "cards": [asdict(card) for card in briefing_cards(room, current, apart, team)],
        "controls": [asdict(control) for control in controls],
        "start": plan or as_built,
        "submitted": plan if team in current.submitters else None,
        "is_carried": team in current.carried,
    }


def _spending(setup: Setup, seat: Seat | None, spent: float) -> dict[str, Any]:
    """A line on the `money` that the plan spends now and, if there is a budget, the `share` of it that this is."""
    currency = setup.model.currency
    label = f"Spent {now(setup.model)}"
    if seat and setup.budget_shares:
        budget = setup.budget_shares[seat.ministry]
        allowance = f"your share of {quantity(budget, currency)}"
    elif setup.model.budget is not None:
        budget = setup.model.budget
        allowance = quantity(budget, currency)
    else:
        return {"money": f"{label}: {quantity(spent, currency)}"}
    return {"money": f"{label}: {number(spent)} of {allowance}", "share": _share(spent, budget)}


def _share(spent: float, budget: float) -> float:
    if budget:
        return spent / budget
    return _SHARE_OF_NOTHING if spent else 0.0
