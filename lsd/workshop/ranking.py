"""Ranks a revealed round among the teams that are still in the room, and says what the ranking shows."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from lsd.support.formatting import counted, listing, percent
from lsd.workshop.records import LSD_APART, Bill, Entrant, Room, Round


@dataclass(frozen=True)
class Placing:
    """An entrant's place in the revealed future, and over all futures. Rivals are listed but take no place."""

    name: str
    entrant: Entrant
    bill: Bill
    place_in_future: int | None
    place_overall: int | None


def ranking_of(room: Room, played: Round) -> list[Placing]:
    """Best over all futures first. Equal costs share a place, and a plan that had to be mended follows the rest."""
    if played.reveal is None:
        return []
    present = [
        (entrant, bill)
        for entrant, bill in zip(played.reveal.scores.entrants, played.reveal.bills, strict=True)
        if entrant.rival or any(team in room.teams for team in entrant.teams)
    ]
    in_future = [_merit(entrant, bill.total) for entrant, bill in present if not entrant.rival]
    overall = [_merit(entrant, entrant.score.expected_cost) for entrant, _ in present if not entrant.rival]
    ranking = [
        Placing(
            _name(room, entrant),
            entrant,
            bill,
            None if entrant.rival else _place(_merit(entrant, bill.total), in_future),
            None if entrant.rival else _place(_merit(entrant, entrant.score.expected_cost), overall),
        )
        for entrant, bill in present
    ]
    return sorted(ranking, key=lambda s: _merit(s.entrant, s.entrant.score.expected_cost))


def by_bill(ranking: Sequence[Placing]) -> list[Placing]:
    return sorted(ranking, key=lambda s: _merit(s.entrant, s.bill.total))


def players(ranking: Sequence[Placing]) -> list[Placing]:
    return [placing for placing in ranking if not placing.entrant.rival]


def placing_of(ranking: Sequence[Placing], team: int) -> Placing | None:
    return next((placing for placing in ranking if team in placing.entrant.teams), None)


def round_apart(rounds: Sequence[Round], played: Round) -> Round | None:
    """For a round after talking, the one in which the same governments planned apart."""
    if played.setup.game != "talk":
        return None
    return next(r for r in reversed(rounds[: played.number - 1]) if r.setup.game == "apart")


def ordinal(place: int) -> str:
    """
    >>> [ordinal(place) for place in (1, 2, 3, 11, 22, 113)]
    ['1st', '2nd', '3rd', '11th', '22nd', '113th']
    """
    return (
        f"{place}{'th' if place % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"
    )


def luck_and_judgement(ranking: Sequence[Placing]) -> str:
    lucky = [s.name for s in ranking if s.place_in_future == 1]
    wise = [s.name for s in ranking if s.place_overall == 1]
    if not wise:
        return "No team handed in a plan."
    if set(lucky) == set(wise):
        return f"{listing(wise, 3)} did best, both in this future and over all futures."
    return f"{listing(lucky, 3)} did best in this future. Over all futures, {listing(wise, 3)} did."


def cost_of_planning_apart(apart: Sequence[Placing], talked: Sequence[Placing] | None) -> str:
    """The governments' mean gap to the best plan, beside the gap that LSD predicts for their partition."""
    (predicted,) = (s.entrant for s in apart if s.entrant.rival == LSD_APART)
    mended = ", once mended" if predicted.fault else ""
    after = "" if talked is None else f" After talking: {_mean_gap(talked)}."
    return (
        f"Planning apart: {_mean_gap(apart)}.{after} "
        f"The predicted gap for this split is {percent(predicted.score.gap)}{mended}."
    )


def _mean_gap(ranking: Sequence[Placing]) -> str:
    entrants = [placing.entrant for placing in players(ranking)]
    if not entrants:
        return "no plans"
    text = f"{percent(statistics.fmean(e.score.gap for e in entrants))} above the best plan"
    if len(entrants) > 1:
        text += " on average"
    if mended := sum(bool(e.fault) for e in entrants):
        text += f", with {counted(mended, 'plan')} that had to be mended"
    return text


def _name(room: Room, entrant: Entrant) -> str:
    names = [room.teams[team].shown_name for team in entrant.teams if team in room.teams]
    return entrant.rival or " + ".join([*names, "LSD"] if entrant.stand_ins else names)


def _merit(entrant: Entrant, cost: float) -> tuple[bool, float]:
    # Rounded, so that a solver's last digits do not part two equal plans.
    return bool(entrant.fault), float(f"{cost:.9g}")


def _place(merit: tuple[bool, float], merits: Sequence[tuple[bool, float]]) -> int:
    return 1 + sum(other < merit for other in merits)
