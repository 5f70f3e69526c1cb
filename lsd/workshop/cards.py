"""The cards of text that a team reads on its phone and in its report."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.support.formatting import listing, named, number, percent, quantity
from lsd.workshop.ranking import Placing, placing_of, players, ranking_of
from lsd.workshop.records import Capacities, Room, Round, Seat, Setup


@dataclass(frozen=True)
class Card:
    """A few sentences under a title, led by one `figure` if there is one."""

    title: str
    lines: Sequence[str]
    figure: str = ""
    is_urgent: bool = False
    is_folded: bool = False


def result_cards(room: Room, played: Round, team: int) -> list[Card]:
    """For a round that is closed. Expected costs and the optimum appear only at the debrief."""
    setup, ranking = played.setup, ranking_of(room, played)
    handed_in = Card("Your plan", ["You submitted no plan in this round."])
    if team in played.plans:
        handed_in = Card("Your plan", _amounts(setup, played.plans[team]))
    if played.reveal is None:
        return [
            Card("The round is closed", ["Watch the projector: the future is about to arrive."]),
            handed_in,
        ]
    future = Card("The future", [played.reveal.title, played.reveal.details])
    if (placing := placing_of(ranking, team)) is None:
        return [future, handed_in]
    field, currency = len(players(ranking)), setup.model.currency
    bill = placing.bill
    billed = Card(
        "Your government's bill" if setup.clusters else "Your bill",
        [
            f"{ordinal(placing.place_in_future or 0)} of {field} in this future.",
            f"{number(bill.now)} was spent now, and {number(bill.later)} later, on all that was added, bought or run.",
            bill.why,
            *_caveats(setup, placing),
        ],
        quantity(bill.total, currency),
    )
    if played.stage != "debrief":
        return [future, billed, handed_in]
    score, best = placing.entrant.score, setup.rivals[setup.yardstick]
    regret = Card(
        "Your regret",
        [
            f"{ordinal(placing.place_overall or 0)} of {field} over all futures.",
            f"On average your plan costs {quantity(score.expected_cost, currency)}, and "
            f"{setup.yardstick.lower()} {number(score.expected_cost - score.regret)}. "
            f"Regret is the difference, a gap of {percent(score.gap)}.",
        ],
        quantity(score.regret, f"± {number(score.margin)} {currency}" if score.margin else currency),
    )
    mended = ["This is about the plan as it was mended."] if placing.entrant.fault else []
    mistake = Card("Your largest mistake", [placing.entrant.mistakes[team], *mended])
    beside = Card(f"Your plan, and {setup.yardstick.lower()}", _amounts(setup, played.plans[team], best))
    return [regret, mistake, beside, billed, future]


def story_cards(setup: Setup) -> list[Card]:
    cards = [
        Card("The story", setup.story),
        Card("What is uncertain", setup.uncertainty),
        Card("What needs what", setup.workings, is_folded=True),
    ]
    return [card for card in cards if card.lines]


def _caveats(setup: Setup, placing: Placing) -> list[str]:
    entrant, lines = placing.entrant, []
    if entrant.fault:
        lines.append(
            f"Added up, the plans were infeasible: {entrant.fault}. The nearest feasible plan is billed in their "
            "place, and ranks below every plan that needed no mending."
        )
    if entrant.stand_ins:
        lines.append(
            f"LSD stood in for the {listing([setup.ministry_name(at) for at in entrant.stand_ins])}."
        )
    return lines


def briefing_cards(room: Room, current: Round, earlier: Round | None, team: int) -> list[Card]:
    setup, cards = current.setup, []
    if setup.surprises:
        cards.append(Card("Surprise", setup.surprises, is_urgent=True))
    if seat := current.seats.get(team):
        lines = ["Set only your own capacities. Do not talk to the other ministries yet."]
        if earlier and setup.game == "talk":
            lines = [
                "Find the other ministries of your government and agree on a plan.",
                *_partners(room, current, earlier, seat),
            ]
        if setup.budget_shares:
            lines.append("You may spend more than your share of the budget, if the others spend less.")
        cards.append(Card(f"You are the {setup.ministry_name(seat.ministry)}", lines, is_urgent=True))
    return [*cards, *story_cards(setup)]


def _partners(room: Room, current: Round, earlier: Round, seat: Seat) -> list[str]:
    """Who they are, and what they planned in the round that has been revealed."""
    setup, holders, lines = current.setup, {held: team for team, held in current.seats.items()}, []
    for ministry in range(len(setup.clusters)):
        if ministry != seat.ministry:
            partner = holders.get(Seat(seat.government, ministry), 0)
            who = room.teams[partner].shown_name if partner else "LSD stands in"
            before = (
                f" Last time: {listing(_amounts(setup, earlier.plans[partner]))}."
                if partner in earlier.plans
                else ""
            )
            lines.append(f"{setup.ministry_name(ministry)}: {who}.{before}")
    return lines


def _amounts(setup: Setup, plan: Capacities, best: Capacities | None = None) -> list[str]:
    return [
        f"{named(c.name)} {quantity(plan[c.name], c.unit)}"
        + (f", against {number(best[c.name])}" if best else "")
        for c in setup.controls
        if c.name in plan
    ]


def ordinal(place: int) -> str:
    """
    >>> [ordinal(place) for place in (1, 2, 3, 11, 22, 113)]
    ['1st', '2nd', '3rd', '11th', '22nd', '113th']
    """
    return (
        f"{place}{'th' if place % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"
    )
