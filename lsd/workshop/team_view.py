"""All that one team may see at this moment, as plain data. Nothing else about a room reaches a phone."""

import time
from dataclasses import asdict
from typing import Any

from lsd.support.formatting import listing, named, number, quantity
from lsd.workshop.cards import Card, briefing_cards, result_cards
from lsd.workshop.plans import Review, changes
from lsd.workshop.records import Seat, Setup
from lsd.workshop.rooms import Player


def view_of(player: Player) -> dict[str, Any]:
    room, team = player.room(), player.team
    view = {"model": room.model.name, "team": room.teams[team].name, "number": team}
    if (current := room.round) is None:
        waiting = Card("You are in", ["The first round starts when the facilitator is ready."])
        return view | {"stage": "wait", "title": "", "cards": [asdict(waiting)]}
    view |= {"stage": current.stage, "round": current.number, "title": current.title}
    if current.stage != "plan":
        return view | {"cards": list(map(asdict, result_cards(room, current, team)))}
    setup, seat = current.setup, current.seats.get(team)
    earlier = player.rooms.store.round(room.code, current.number - 1) if current.number > 1 else None
    controls, submitted = setup.controls_of(seat), current.plans.get(team)
    start = {control.name: control.built for control in controls}
    if earlier and setup.game == "talk":
        start = earlier.plans.get(team, start)
    return view | {
        "seconds": current.ends - time.time(),
        "cards": list(map(asdict, briefing_cards(room, current, earlier, team))),
        "controls": list(map(asdict, controls)),
        "start": submitted or start,
        "submitted": submitted,
    }


def feedback_on(setup: Setup, seat: Seat | None, review: Review) -> dict[str, Any]:
    """What a team is told of a plan that it is trying: never what it would cost later."""
    if review.problems:
        return {
            "problems": review.problems,
            "fault": f"Check the number for {listing(list(map(named, review.problems)), 3)}.",
        }
    model, of = setup.model, "of"
    budget = model.budget
    if seat and setup.budget_shares:
        budget, of = setup.budget_shares[seat.ministry], "of your share of"
    feedback: dict[str, Any] = {
        "problems": {},
        "money": f"Spent now: {quantity(review.spent, model.currency)}",
    }
    if budget is not None:
        feedback["money"] = f"Spent now: {number(review.spent)} {of} {quantity(budget, model.currency)}"
        feedback["share"] = review.spent / budget if budget else 2.0 if review.spent else 0.0
    if review.fault:
        feedback["fault"] = f"This plan is infeasible: {review.fault}."
        feedback["mend"] = review.mend
        feedback["advice"] = f"The least mend: {changes(review.capacities, review.mend) or 'a rounding'}."
    return feedback
