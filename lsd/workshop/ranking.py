"""Ranks a revealed round among the teams that are still in the room, and says what the ranking shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.workshop.records import Bill, Entrant, Room, Round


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


def _name(room: Room, entrant: Entrant) -> str:
    names = [room.teams[team].shown_name for team in entrant.teams if team in room.teams]
    return entrant.rival or " + ".join([*names, "LSD"] if entrant.stand_ins else names)


def _merit(entrant: Entrant, cost: float) -> tuple[bool, float]:
    # Rounded, so that a solver's last digits do not part two equal plans.
    return bool(entrant.fault), float(f"{cost:.9g}")


def _place(merit: tuple[bool, float], merits: Sequence[tuple[bool, float]]) -> int:
    return 1 + sum(other < merit for other in merits)
