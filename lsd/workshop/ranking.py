"""Ranks the plans of a revealed round."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lsd.support.formatting import roughly
from lsd.workshop.records import Bill, Entrant, Room, Round

# Costs are compared to this many digits, so that a solver's last digits do not part two equal plans.
_DIGITS = 9


@dataclass(frozen=True)
class Placing:
    """An entrant's place in the revealed future, and over all futures. A reference plan takes no place."""

    name: str
    entrant: Entrant
    bill: Bill
    place_in_future: int | None
    place_overall: int | None


class _SortKey(NamedTuple):
    """The lower ranks first: any plan that needed no mending, and then the cheaper."""

    was_mended: bool
    cost: float


def ranking_of(room: Room, played: Round) -> list[Placing]:
    """Best over all futures first. Equal costs share a place, and a plan that had to be mended follows the rest."""
    if played.reveal is None:
        return []
    billed = zip(played.reveal.scores.entrants, played.reveal.bills, strict=True)
    present = [(entrant, bill) for entrant, bill in billed if entrant.reference or room.teams_of(entrant)]
    keys_in_future = sorted(
        _key_in_future(entrant, bill) for entrant, bill in present if not entrant.reference
    )
    keys_overall = sorted(_key_overall(entrant) for entrant, _ in present if not entrant.reference)
    ranking = []
    for entrant, bill in present:
        if entrant.reference:
            ranking.append(Placing(entrant.reference, entrant, bill, None, None))
            continue
        place_in_future = _place(_key_in_future(entrant, bill), keys_in_future)
        place_overall = _place(_key_overall(entrant), keys_overall)
        ranking.append(Placing(_shown_name(room, entrant), entrant, bill, place_in_future, place_overall))
    return sorted(ranking, key=lambda placing: _key_overall(placing.entrant))


def places_by(
    ranking: Sequence[Placing], figure: Callable[[Placing], float]
) -> list[tuple[int | None, Placing]]:
    """The ranking by another figure, of which less is better, with each plan's place. The rules are the same."""

    def key(placing: Placing) -> _SortKey:
        return _SortKey(bool(placing.entrant.fault), roughly(figure(placing), _DIGITS))

    keys = sorted(map(key, players(ranking)))
    return [
        (None if placing.entrant.reference else _place(key(placing), keys), placing)
        for placing in sorted(ranking, key=key)
    ]


def by_bill(ranking: Sequence[Placing]) -> list[Placing]:
    """The ranking in the order of the revealed future."""
    return sorted(ranking, key=lambda placing: _key_in_future(placing.entrant, placing.bill))


def players(ranking: Sequence[Placing]) -> list[Placing]:
    """The ranking without the reference plans."""
    return [placing for placing in ranking if not placing.entrant.reference]


def placing_of(ranking: Sequence[Placing], team: int) -> Placing | None:
    """That of the team, or of its government. None if the team submitted no plan."""
    return next((placing for placing in ranking if team in placing.entrant.teams), None)


def _shown_name(room: Room, entrant: Entrant) -> str:
    names = [team.shown_name for team in room.teams_of(entrant)]
    if entrant.stand_ins:
        names.append("LSD")
    return " + ".join(names)


def _key_in_future(entrant: Entrant, bill: Bill) -> _SortKey:
    return _SortKey(bool(entrant.fault), roughly(bill.total, _DIGITS))


def _key_overall(entrant: Entrant) -> _SortKey:
    return _SortKey(bool(entrant.fault), roughly(entrant.score.expected_cost, _DIGITS))


def _place(key: _SortKey, everyone: Sequence[_SortKey]) -> int:
    """One more than the number that did better. `everyone` is in order."""
    return 1 + bisect_left(everyone, key)
