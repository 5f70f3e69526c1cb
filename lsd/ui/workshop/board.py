"""What the room reads from the projector, as HTML. Every name in it is escaped here."""

import math
from collections.abc import Sequence
from html import escape

import segno

from lsd.charts.tables import Cell, Shown, Table
from lsd.support.formatting import counted, number, percent
from lsd.workshop.ranking import Placing, by_bill, players
from lsd.workshop.records import Room, Round, Seat

# What fits 720 lines of pixels.
_ROWS_IN_A_COLUMN = 14


def invitation(address: str, code: str) -> str:
    link = f"{address}/{code}"
    picture = segno.make(link, micro=False).svg_data_uri(light="#fff", omitsize=True, border=3)
    return (
        f'<div class="ws-invitation"><img alt="QR code to join" src="{escape(picture)}">'
        f'<p class="ws-address">{escape(link)}</p><p>Room code <b class="ws-code">{code}</b></p></div>'
    )


def team_chips(room: Room) -> str:
    """Every team: the newest first as they arrive, and in a round with a tick once they have submitted."""
    current, chips = room.round, []
    for team in room.teams.values() if current else reversed(room.teams.values()):
        is_done = current is not None and team.number in current.plans
        chips.append(
            f'<li class="{"done" if is_done else ""}">{"✓ " if is_done else ""}<bdi>{escape(team.shown_name)}</bdi></li>'
        )
    return f'<ul class="ws-teams {_crowding(len(chips))}">{"".join(chips)}</ul>'


def government_chips(room: Room, current: Round) -> str:
    """Who holds which ministry: a row for each government."""
    setup, holders = current.setup, {seat: team for team, seat in current.seats.items()}
    lists = []
    for government in sorted({seat.government for seat in holders}):
        chips = []
        for ministry in range(len(setup.clusters)):
            team = holders.get(Seat(government, ministry))
            who = escape(room.teams[team].shown_name) if team else "LSD stands in"
            kind, tick = ("done", "✓ ") if team in current.plans else ("" if team else "vacant", "")
            post = escape(setup.ministry_name(ministry).removeprefix("Ministry of "))
            chips.append(f'<li class="{kind}">{tick}<bdi>{who}</bdi><small>{post}</small></li>')
        lists.append(f'<ul class="ws-teams ws-government">{"".join(chips)}</ul>')
    return f'<div class="ws-governments {_crowding(2 * len(holders))}">{"".join(lists)}</div>'


def progress_line(room: Room, current: Round) -> str:
    return f"{len(current.plans)} of {counted(len(room.teams), 'team')} submitted"


def bills(ranking: Sequence[Placing]) -> str:
    """Each team's bill in the revealed future, the lowest first, in as many columns as they need."""
    ranked = by_bill(players(ranking))
    columns = min(math.ceil(len(ranked) / _ROWS_IN_A_COLUMN), 3) or 1
    longest = max((placing.bill.total for placing in ranked), default=0) or 1
    rows = []
    for placing in ranked:
        bill = placing.bill
        bar = "".join(
            f'<i class="{kind}" style="width:{100 * cost / longest:.2f}%"></i>'
            for kind, cost in (("now", bill.now), ("later", bill.later))
        )
        rows.append(
            _row(placing, placing.place_in_future, f'<span class="bar">{bar}</span>', _cost(bill.total))
        )
    layout = f"grid-template-rows:repeat({math.ceil(len(rows) / columns) or 1},auto)"
    return f'<ol class="ws-ranking ws-bills {_crowding(3 * len(rows))}" style="{layout}">{"".join(rows)}</ol>'


def bill_key(currency: str) -> str:
    unit = f"Bills in {escape(currency)}: " if currency else ""
    return f'<p class="ws-key">{unit}<i class="now"></i> spent now <i class="later"></i> spent later</p>'


def rankings(ranking: Sequence[Placing], currency: str) -> str:
    """The ranking in the revealed future beside the ranking over all futures."""
    unit = f", {escape(currency)}" if currency else ""
    lucky = [_row(s, s.place_in_future, _cost(s.bill.total)) for s in by_bill(ranking)]
    wise = [
        _row(s, s.place_overall, _move(s), _cost(s.entrant.score.expected_cost), _gap(s)) for s in ranking
    ]
    sides = (
        ("future", f"In this future <small>bill{unit}</small>", lucky),
        ("overall", f"Over all futures <small>expected cost{unit}, and gap</small>", wise),
    )
    size = _crowding(3 * len(ranking))
    lists = (
        f'<section><h3>{title}</h3><ol class="ws-ranking ws-{name} {size}">{"".join(rows)}</ol></section>'
        for name, title, rows in sides
    )
    return f'<div class="ws-sides">{"".join(lists)}</div>'


def plans_table(current: Round, ranking: Sequence[Placing]) -> Table:
    """Each plan for the whole system. Until the debrief it leaves out whatever the computer has planned."""
    setup, is_debrief = current.setup, current.stage == "debrief"
    rows: list[list[Cell]] = []
    for placing in ranking if is_debrief else by_bill(players(ranking)):
        plan, stand_ins = placing.entrant.capacities, () if is_debrief else placing.entrant.stand_ins
        secret = {subsystem for ministry in stand_ins for subsystem in setup.clusters[ministry]}
        amounts: list[Cell] = [
            Shown(math.nan, "by LSD") if c.subsystem in secret else Shown(plan[c.name], number(plan[c.name]))
            for c in setup.controls
        ]
        rows.append([placing.name, *amounts, placing.entrant.fault])
    header = ["Plan", *(f"{c.name} ({c.unit})" if c.unit else c.name for c in setup.controls)]
    if any(row[-1] for row in rows):
        return Table([*header, "Mended, and so ranked last, because"], rows)
    return Table(header, [row[:-1] for row in rows])


def _row(placing: Placing, place: int | None, *cells: str) -> str:
    entrant = placing.entrant
    note = " <small>mended</small>" if entrant.fault else ""
    return (
        f'<li class="{"rival" if entrant.rival else ""}"><span class="place">{place or ""}</span>'
        f'<span class="name"><bdi>{escape(placing.name)}</bdi>{note}</span>{"".join(cells)}</li>'
    )


def _cost(amount: float) -> str:
    return f'<span class="cost">{number(amount)}</span>'


def _gap(placing: Placing) -> str:
    return f'<span class="gap">{percent(placing.entrant.score.gap)}</span>'


def _move(placing: Placing) -> str:
    """The places gained once luck is taken out."""
    gained = (placing.place_in_future or 0) - (placing.place_overall or 0)
    return f'<span class="move">{"▲" if gained > 0 else "▼"} {abs(gained)}</span>' if gained else ""


def _crowding(count: int) -> str:
    return "roomy" if count <= 24 else "tight" if count <= 50 else "packed"
