"""What people take home: the room's results as a workbook, and a report for each team."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence

from lsd.files.spreadsheets import workbook_bytes
from lsd.model import Model
from lsd.report.markup import document, heading, paragraph, together
from lsd.wording.calendar import now
from lsd.workshop.cards import Card, result_cards, story_cards
from lsd.workshop.dates import in_todays_money
from lsd.workshop.ranking import ranking_of
from lsd.workshop.records import Entrant, Room, Round

_Row = Sequence[object]


def results_workbook(room: Room, rounds: Sequence[Round]) -> bytes:
    """Every round that has been revealed. Hidden teams have their own names here."""
    revealed = [played for played in rounds if played.reveal]
    sheets = {
        "Results": list(_results_sheet(room, revealed)),
        "Plans as submitted": list(_plans_sheet(room, revealed)),
        "Rounds": list(_rounds_sheet(room, revealed)),
    }
    return workbook_bytes(sheets)


def team_report(room: Room, rounds: Sequence[Round], team: int) -> bytes:
    """One page that opens offline. It holds no more than the team's phone has shown."""
    title = f"{room.all_teams[team].name}: {room.model.name}"
    body = [heading(title, 1)]
    for played in rounds:
        if played.reveal is None:
            continue
        cards = result_cards(room, played, team)
        if played.setup.surprises:
            cards.insert(0, Card("Surprise", played.setup.surprises))
        if played.stage == "debrief":
            cards.append(Card("How this was worked out", [played.reveal.scores.basis]))
        body += [heading(played.title), *map(_as_html, cards)]
    if rounds:
        first = rounds[0].setup
        prices = [f"{control.name}. {control.facts}" for control in first.controls]
        briefing = [*story_cards(first), Card("Prices", prices)]
        body += [heading("The briefing for round 1"), *map(_as_html, briefing)]
    return document(title, body, has_charts=False)


def team_reports(room: Room, rounds: Sequence[Round]) -> bytes:
    """Every team's report, in a zip file."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for team in room.all_teams.values():
            stem = re.sub(r"\W+", "-", f"{team.number} {team.name}").strip("-")
            archive.writestr(f"{stem}.html", team_report(room, rounds, team.number))
    return stream.getvalue()


def _results_sheet(room: Room, revealed: Sequence[Round]) -> Iterator[_Row]:
    """A header, and a row for each plan that was scored."""
    sources = room.model.source_names
    money = in_todays_money(room.model)
    yield (
        "Round",
        "Player",
        "Place in this future",
        "Place over all futures",
        f"Spent {now(room.model)}",
        f"Spent later{money}",
        f"Bill{money}",
        f"Expected cost{money}",
        f"Regret{money}",
        "Regret, 95 % margin",
        "Gap",
        "Mended because",
        "LSD stood in for",
        "Largest mistake",
        *(f"Capacity: {name}" for name in sources),
    )
    for played in revealed:
        for placing in ranking_of(room, played):
            entrant = placing.entrant
            yield (
                played.number,
                _unhidden_name(room, entrant),
                placing.place_in_future,
                placing.place_overall,
                placing.bill.now,
                placing.bill.later,
                placing.bill.total,
                entrant.score.expected_cost,
                entrant.score.regret,
                entrant.score.margin,
                entrant.score.gap if entrant.score.has_gap else None,
                entrant.fault,
                "; ".join(map(played.setup.ministry_name, entrant.stand_ins)),
                " ".join(entrant.mistakes.values()),
                *(entrant.capacities[name] for name in sources),
            )


def _plans_sheet(room: Room, revealed: Sequence[Round]) -> Iterator[_Row]:
    """A header, and a row for each plan as its team submitted it, before any adding up or mending."""
    sources = room.model.source_names
    yield ("Round", "Team", "Government", "Ministry", *sources)
    for played in revealed:
        for team, plan in played.plans.items():
            seat = played.seats.get(team)
            government = seat.government + 1 if seat else ""
            ministry = played.setup.ministry_name(seat.ministry) if seat else ""
            name = room.all_teams[team].name
            yield (played.number, name, government, ministry, *map(plan.get, sources))


def _rounds_sheet(room: Room, revealed: Sequence[Round]) -> Iterator[_Row]:
    """A header, and a row for each round with the future that was revealed in it."""
    demand_columns = [f"Demand: {name}" for name in room.model.names]
    yield (
        "Round",
        "Game",
        "Model",
        "Currency",
        "Surprise",
        "Future",
        "Basis",
        *_dates(room.model),
        *demand_columns,
    )
    for played in revealed:
        assert played.reveal
        model = played.setup.model
        yield (
            played.number,
            played.title,
            model.name,
            model.currency,
            " ".join(played.setup.surprises),
            played.reveal.title,
            played.reveal.scores.basis,
            *_dates(model).values(),
            *(played.reveal.demands[name] for name in model.names),
        )


def _dates(model: Model) -> dict[str, float]:
    """The calendar's figures by their labels, if there is one."""
    if (calendar := model.calendar) is None:
        return {}
    return {
        "First year": calendar.today,
        "Later year": calendar.later,
        "Last year": calendar.until,
        "Discount rate": calendar.discount_rate,
    }


def _unhidden_name(room: Room, entrant: Entrant) -> str:
    return entrant.reference or " + ".join(team.name for team in room.teams_of(entrant))


def _as_html(card: Card) -> str:
    return together(heading(card.title, 3), paragraph(card.figure, "lead"), *map(paragraph, card.lines))
