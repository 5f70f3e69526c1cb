"""What the room reads from the projector, as HTML. Every name in it is escaped here."""

import math
from collections.abc import Sequence
from html import escape
from typing import Literal

import segno

from lsd.charts.tables import Cell, Shown, Table
from lsd.model import Model
from lsd.support.formatting import counted, number
from lsd.wording.calendar import now
from lsd.workshop.ranking import Placing, by_bill, players
from lsd.workshop.records import Bill, Room, Round, Seat

# What fits a projector that is 720 pixels high.
_ROWS_IN_A_COLUMN = 14
_MOST_COLUMNS = 3
# The text is set smaller when there is more to show. These amounts of room are counted in chips with a team's name.
_MOST_WHEN_ROOMY = 24
_MOST_WHEN_TIGHT = 50
_ROOM_FOR_A_MINISTRY = 2
_ROOM_FOR_A_ROW = 3


def invitation(address: str, code: str) -> str:
    """The QR code, the address and the room code."""
    link = f"{address}/{code}"
    picture = segno.make(link, micro=False).svg_data_uri(light="#fff", omitsize=True, border=3)
    return (
        f'<div class="ws-invitation"><img alt="QR code to join" src="{escape(picture)}">'
        f'<p class="ws-address">{escape(link)}</p><p>Room code <b class="ws-code">{code}</b></p></div>'
    )


def team_chips(room: Room) -> str:
    """Every team: the newest first as they arrive, and in a round with a tick once they have submitted."""
    if room.round is None:
        chips = [_chip(team.shown_name) for team in reversed(room.teams.values())]
    else:
        plans = room.round.plans
        chips = [
            _chip(team.shown_name, "done" if team.number in plans else "") for team in room.teams.values()
        ]
    return f'<ul class="ws-teams {_crowding(len(chips))}">{"".join(chips)}</ul>'


def government_chips(room: Room, current: Round) -> str:
    """Who holds which ministry: a row for each government."""
    holders = current.holders
    rows = []
    for government in sorted({seat.government for seat in holders}):
        chips = []
        for ministry in range(len(current.setup.clusters)):
            team = holders.get(Seat(government, ministry))
            portfolio = current.setup.portfolio(ministry)
            if team is None:
                chips.append(_chip("LSD stands in", "vacant", portfolio))
            else:
                name = room.teams[team].shown_name
                chips.append(_chip(name, "done" if team in current.submitters else "", portfolio))
        rows.append(f'<ul class="ws-teams ws-government">{"".join(chips)}</ul>')
    crowding = _crowding(_ROOM_FOR_A_MINISTRY * len(holders))
    return f'<div class="ws-governments {crowding}">{"".join(rows)}</div>'


def progress_line(room: Room, current: Round) -> str:
    """How many have submitted and, in the ministries game, what counts for the others."""
    line = f"{len(current.submitters)} of {counted(len(room.teams), 'team')} submitted"
    if current.carried:
        line += f". The first plan stands for {len(current.carried)} more"
    if current.setup.clusters and current.stage == "closed" and current.seats.keys() - current.plans.keys():
        line += ". LSD stands in for the rest"
    return line


def bills(ranking: Sequence[Placing]) -> str:
    """Each team's bill in the revealed future, the lowest first, in as many columns as they need."""
    ranked = by_bill(players(ranking))
    highest = max((placing.bill.total for placing in ranked), default=0)
    rows = [_row(placing, highest or 1) for placing in ranked]
    layout = f"grid-template-rows:repeat({_column_length(len(rows))},auto)"
    crowding = _crowding(_ROOM_FOR_A_ROW * len(rows))
    return f'<ol class="ws-ranking ws-bills {crowding}" style="{layout}">{"".join(rows)}</ol>'


def bill_key(model: Model) -> str:
    """The legend for the two colours of a bill."""
    unit = f"Bills in {escape(model.currency)}: " if model.currency else ""
    rest = "spent later"
    if model.calendar:
        rest = f"all that follows until {model.calendar.until}, in today's money"
    return f'<p class="ws-key">{unit}<i class="now"></i> spent {now(model)} <i class="later"></i> {rest}</p>'


def plans_table(current: Round, ranking: Sequence[Placing]) -> Table:
    """Each plan for the whole system. Until the debrief it leaves out whatever the computer has planned."""
    shown = ranking if current.stage == "debrief" else by_bill(players(ranking))
    header = ["Plan"]
    for control in current.setup.controls:
        header.append(f"{control.name} ({control.unit})" if control.unit else control.name)
    rows: list[list[Cell]] = [[placing.name, *_capacity_cells(current, placing)] for placing in shown]
    if any(placing.entrant.fault for placing in shown):
        header.append("Mended, and so ranked last, because")
        for row, placing in zip(rows, shown, strict=True):
            row.append(placing.entrant.fault)
    return Table(header, rows)


def _capacity_cells(current: Round, placing: Placing) -> list[Cell]:
    """The plan's capacities. Those for which LSD stood in are withheld until the debrief."""
    withheld: set[str] = set()
    if current.stage != "debrief":
        for ministry in placing.entrant.stand_ins:
            withheld.update(current.setup.clusters[ministry])
    cells: list[Cell] = []
    for control in current.setup.controls:
        if control.subsystem in withheld:
            cells.append(Shown(math.nan, "by LSD"))
        else:
            capacity = placing.entrant.capacities[control.name]
            cells.append(Shown(capacity, number(capacity)))
    return cells


def _chip(name: str, state: Literal["", "done", "vacant"] = "", caption: str = "") -> str:
    tick = "✓ " if state == "done" else ""
    small = f"<small>{escape(caption)}</small>" if caption else ""
    return f'<li class="{state}">{tick}<bdi>{escape(name)}</bdi>{small}</li>'


def _column_length(rows: int) -> int:
    """How many rows go in each column, so that the columns are as few as will fit, and equally long."""
    if rows == 0:
        return 1
    columns = min(math.ceil(rows / _ROWS_IN_A_COLUMN), _MOST_COLUMNS)
    return math.ceil(rows / columns)


def _row(placing: Placing, full_width: float) -> str:
    """One line of the bills: the place, the name, the bar and the amount."""
    note = " <small>mended</small>" if placing.entrant.fault else ""
    return (
        f'<li><span class="place">{placing.place_in_future}</span>'
        f'<span class="name"><bdi>{escape(placing.name)}</bdi>{note}</span>'
        f'{_bar(placing.bill, full_width)}<span class="cost">{number(placing.bill.total)}</span></li>'
    )


def _bar(bill: Bill, full_width: float) -> str:
    """The bill in two parts, on a scale that ends at the amount `full_width`. A net credit shortens the first."""
    parts = {"now": min(bill.now, bill.total), "later": max(bill.later, 0)}
    bars = [
        f'<i class="{kind}" style="width:{100 * part / full_width:.2f}%"></i>' for kind, part in parts.items()
    ]
    return f'<span class="bar">{"".join(bars)}</span>'


def _crowding(room_needed: int) -> str:
    """The class by which projector.css sizes the text."""
    if room_needed <= _MOST_WHEN_ROOMY:
        return "roomy"
    return "tight" if room_needed <= _MOST_WHEN_TIGHT else "packed"
