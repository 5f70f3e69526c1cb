"""The cards of text that a team reads on its phone and in its report."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.analysis.decision.scorecard import EXPECTED_COST
from lsd.model import Model
from lsd.support.formatting import listing, named, number, percent, plus_or_minus, quantity
from lsd.wording.decision.scorecard import figure_with_unit, meanings, title_of
from lsd.workshop.dates import how_costs_count, totals_note
from lsd.workshop.debrief import cost_to_a_government
from lsd.workshop.ranking import Placing, placing_of, players, ranking_of
from lsd.workshop.records import Bill, Capacities, Room, Round, Seat, Setup
from lsd.workshop.scorecards import columns_shown, figure_of, is_known, ranked_by


@dataclass(frozen=True)
class Card:
    """A few sentences under a title, led by one `figure` if there is one. phone.js reads these fields by name."""

    title: str
    lines: Sequence[str]
    figure: str = ""
    is_urgent: bool = False
    is_folded: bool = False


def story_cards(setup: Setup) -> list[Card]:
    """What every team is told about the round's model."""
    cards = [
        Card("The story", setup.story),
        Card("How costs are counted", how_costs_count(setup.model)),
        Card("What is uncertain", setup.uncertainty),
        Card("What needs what", setup.workings, is_folded=True),
    ]
    return [card for card in cards if card.lines]


def briefing_cards(room: Room, current: Round, apart: Round | None, team: int) -> list[Card]:
    """What a team reads while it plans. In a round after talking, `apart` is the round before it."""
    setup = current.setup
    cards = _surprise_cards(setup)
    if seat := current.seats.get(team):
        cards.append(_ministry_card(room, current, apart, seat))
    return [*cards, *story_cards(setup)]


def result_cards(room: Room, played: Round, apart: Round | None, team: int) -> list[Card]:
    """What a team reads once the round is closed. Expected costs and the optimum appear only at the debrief."""
    return [*_surprise_cards(played.setup), *_results(room, played, apart, team)]


def ordinal(place: int) -> str:
    """The place as it is said.

    >>> [ordinal(place) for place in (1, 2, 3, 11, 22, 113)]
    ['1st', '2nd', '3rd', '11th', '22nd', '113th']
    """
    if place % 100 in (11, 12, 13):
        return f"{place}th"
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"


def _results(room: Room, played: Round, apart: Round | None, team: int) -> list[Card]:
    setup = played.setup
    own_plan = _plan_card(played, team)
    if played.reveal is None:
        closed = Card("The round is closed", ["Watch the projector: the future is about to arrive."])
        return [closed, own_plan]

    future = Card("The future", [played.reveal.title, played.reveal.details])
    ranking = ranking_of(room, played)
    placing = placing_of(ranking, team)
    if placing is None:
        return [future, own_plan]
    player_count = len(players(ranking))
    bill = _bill_card(setup, placing, player_count)
    if played.stage != "debrief":
        return [future, bill, own_plan]

    cards = [_regret_card(setup, placing, player_count)]
    if apart:
        cards.append(
            Card("Apart, and after talking", cost_to_a_government(ranking_of(room, apart), ranking, team))
        )
    elif setup.clusters:
        cards.append(Card("The cost of planning apart", cost_to_a_government(ranking, None, team)))
    cards.append(_scorecard_card(setup.model, ranking, placing))
    comparison = Card(
        f"Your plan, and {setup.best_name.lower()}",
        _amounts(setup, played.plans[team], against=setup.best_plan),
    )
    return [*cards, _mistake_card(placing, team), comparison, bill, future]


def _surprise_cards(setup: Setup) -> list[Card]:
    """One card if the round has a surprise, and otherwise none."""
    return [Card("Surprise", setup.surprises, is_urgent=True)] if setup.surprises else []


def _ministry_card(room: Room, current: Round, apart: Round | None, seat: Seat) -> Card:
    setup = current.setup
    if apart:
        lines = ["Find the other ministries of your government and agree on a plan."]
        for ministry in range(len(setup.clusters)):
            if ministry != seat.ministry:
                lines.append(_partner_line(room, current, apart, Seat(seat.government, ministry)))
    else:
        lines = ["Set only your own capacities. Do not talk to the other ministries yet."]
    if current.holders[seat] not in current.plans:
        lines.append("If you submit no plan, LSD plans in your place.")
    if setup.budget_shares:
        lines.append("You may spend more than your share of the budget, if the others spend less.")
    return Card(f"You are the {setup.ministry_name(seat.ministry)}", lines, is_urgent=True)


def _partner_line(room: Room, current: Round, apart: Round, seat: Seat) -> str:
    """Who holds that seat, and what they built when they planned apart."""
    ministry = current.setup.ministry_name(seat.ministry)
    partner = current.holders.get(seat)
    if partner is None:
        return f"{ministry}: LSD stands in."
    line = f"{ministry}: {room.teams[partner].shown_name}."
    if partner in apart.plans:
        line += f" Last time: {listing(_amounts(current.setup, apart.plans[partner]))}."
    return line


def _plan_card(played: Round, team: int) -> Card:
    if team not in played.plans:
        return Card("Your plan", ["You submitted no plan in this round."])
    lines = _amounts(played.setup, played.plans[team])
    if team in played.carried:
        lines.append("You submitted no other after talking, so your first plan stands.")
    return Card("Your plan", lines)


def _bill_card(setup: Setup, placing: Placing, player_count: int) -> Card:
    bill = placing.bill
    entrant = placing.entrant
    lines = [
        f"{ordinal(placing.place_in_future or 0)} of {player_count} in this future.",
        _parts_of(bill, setup.model),
        *bill.why.split("\n"),
    ]
    if entrant.fault:
        lines.append(
            f"Added up, the plans were infeasible: {entrant.fault}. The nearest feasible plan is billed in their "
            "place, and ranks below every plan that needed no mending."
        )
    if entrant.stand_ins:
        ministries = [setup.ministry_name(ministry) for ministry in entrant.stand_ins]
        lines.append(f"LSD stood in for the {listing(ministries)}.")
    title = "Your government's bill" if setup.clusters else "Your bill"
    return Card(title, lines, figure=quantity(bill.total, setup.model.currency))


def _parts_of(bill: Bill, model: Model) -> str:
    if (calendar := model.calendar) is None:
        return f"{number(bill.now)} was spent now, and {number(bill.later)} later, on all that was added, bought or run."
    rest = f"takes {number(-bill.later)} off that" if bill.later < 0 else f"adds {number(bill.later)}"
    return (
        f"{number(bill.now)} was spent in {calendar.today}, in cash. "
        f"All that follows until {calendar.until} {rest}, in today's money."
    )


def _regret_card(setup: Setup, placing: Placing, player_count: int) -> Card:
    score = placing.entrant.score
    currency = setup.model.currency
    best_cost = score.expected_cost - score.regret
    gap = f", a gap of {percent(score.gap)}" if score.has_gap else ""
    lines = [
        f"{ordinal(placing.place_overall or 0)} of {player_count} over all futures.",
        f"On average your plan costs {quantity(score.expected_cost, currency)}, and "
        f"{setup.best_name.lower()} {number(best_cost)}. "
        f"Regret is the difference{gap}.",
    ]
    if note := totals_note(setup.model):
        lines.append(note)
    figure = f"{number(score.regret)}{plus_or_minus(score.margin)} {currency}".rstrip()
    return Card("Your regret", lines, figure)


def _scorecard_card(model: Model, ranking: Sequence[Placing], placing: Placing) -> Card:
    """The team's figure and its place on each column, but for the expected cost, which its regret tells."""
    columns = [column for column in columns_shown(model, ranking) if column != EXPECTED_COST]
    player_count = len(players(ranking))
    lines = []
    for column in columns:
        title = title_of(model, column)
        if not is_known(ranking, column):
            lines.append(f"{title}: still being worked out.")
            continue
        place = next(place for place, other in ranked_by(ranking, column) if other is placing)
        figure = figure_with_unit(model, column, figure_of(placing, column))
        lines.append(f"{title}: {figure}, {ordinal(place or 0)} of {player_count}.")
    return Card("Your scorecard", [*lines, meanings(model, columns)])


def _mistake_card(placing: Placing, team: int) -> Card:
    if team not in placing.entrant.mistakes:
        return Card("Your largest mistake", ["This is still being worked out."])
    lines = [placing.entrant.mistakes[team]]
    if placing.entrant.fault:
        lines.append("This is about the plan as it was mended.")
    return Card("Your largest mistake", lines)


def _amounts(setup: Setup, plan: Capacities, against: Capacities | None = None) -> list[str]:
    """A line for each capacity that the plan sets, with that of another plan beside it if one is given."""
    lines = []
    for control in setup.controls:
        if control.name not in plan:
            continue
        line = f"{named(control.name)} {quantity(plan[control.name], control.unit)}"
        if against:
            line += f", against {number(against[control.name])}"
        lines.append(line)
    return lines
