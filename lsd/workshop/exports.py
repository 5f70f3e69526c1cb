"""What people take home: the room's results as a workbook, and a report for each team."""

import io
import re
import zipfile
from collections.abc import Sequence

from lsd.files.spreadsheets import workbook_bytes
from lsd.report.markup import document, heading, paragraph, together
from lsd.workshop.cards import Card, result_cards, story_cards
from lsd.workshop.ranking import ranking_of
from lsd.workshop.records import Entrant, Room, Round

_RESULT_COLUMNS = (
    *(
        "Round",
        "Player",
        "Place in this future",
        "Place over all futures",
        "Spent now",
        "Spent later",
        "Bill",
    ),
    *(
        "Expected cost",
        "Regret",
        "Regret, 95 % margin",
        "Gap",
        "Mended because",
        "LSD stood in for",
        "Largest mistake",
    ),
)


def results_workbook(room: Room, rounds: Sequence[Round]) -> bytes:
    """Every round that has been revealed. Hidden teams have their own names here."""
    sources, revealed = room.model.source_names, [played for played in rounds if played.reveal]
    results: list[Sequence[object]] = [(*_RESULT_COLUMNS, *(f"Capacity: {name}" for name in sources))]
    plans: list[Sequence[object]] = [("Round", "Team", "Government", "Ministry", *sources)]
    about: list[Sequence[object]] = [
        (
            "Round",
            "Game",
            "Model",
            "Currency",
            "Surprise",
            "Future",
            "Basis",
            *(f"Demand: {n}" for n in room.model.names),
        )
    ]
    for played in revealed:
        results += _result_rows(room, played)
        for team, plan in played.plans.items():
            seat = played.seats.get(team)
            post = (seat.government + 1, played.setup.ministry_name(seat.ministry)) if seat else ("", "")
            plans.append((played.number, room.teams[team].name, *post, *map(plan.get, sources)))
        about.append(_round_row(played))
    return workbook_bytes({"Results": results, "Plans as submitted": plans, "Rounds": about})


def team_report(room: Room, rounds: Sequence[Round], team: int) -> bytes:
    """One page that opens offline. It holds no more than the team's phone has shown."""
    title = f"{room.teams[team].name}: {room.model.name}"
    body = [heading(title, 1)]
    for played in rounds:
        if played.reveal:
            cards = result_cards(room, played, team)
            if played.setup.surprises:
                cards.insert(0, Card("Surprise", played.setup.surprises))
            if played.stage == "debrief":
                cards.append(Card("How this was worked out", [played.reveal.scores.basis]))
            body += [heading(played.title), *map(_section, cards)]
    if rounds:
        first = rounds[0].setup
        prices = [f"{control.name}. {control.facts}" for control in first.controls]
        briefing = *story_cards(first), Card("Prices", prices)
        body += [heading("The briefing for round 1"), *map(_section, briefing)]
    return document(title, body, has_charts=False)


def team_reports(room: Room, rounds: Sequence[Round]) -> bytes:
    """Every team's report, in a zip file."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for team in room.teams.values():
            stem = re.sub(r"\W+", "-", f"{team.number} {team.name}").strip("-")
            archive.writestr(f"{stem}.html", team_report(room, rounds, team.number))
    return stream.getvalue()


def _result_rows(room: Room, played: Round) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = []
    for placing in ranking_of(room, played):
        entrant, bill, score = placing.entrant, placing.bill, placing.entrant.score
        places = placing.place_in_future, placing.place_overall
        costs = bill.now, bill.later, bill.total, score.expected_cost, score.regret, score.margin, score.gap
        stand_ins = "; ".join(map(played.setup.ministry_name, entrant.stand_ins))
        notes = entrant.fault, stand_ins, " ".join(entrant.mistakes.values())
        capacities = (entrant.capacities[name] for name in room.model.source_names)
        rows.append((played.number, _full_name(room, entrant), *places, *costs, *notes, *capacities))
    return rows


def _round_row(played: Round) -> Sequence[object]:
    assert played.reveal
    model, reveal = played.setup.model, played.reveal
    texts = played.title, model.name, model.currency, " ".join(played.setup.surprises), reveal.title
    return (played.number, *texts, reveal.scores.basis, *(reveal.demands[name] for name in model.names))


def _full_name(room: Room, entrant: Entrant) -> str:
    return entrant.rival or " + ".join(room.teams[team].name for team in entrant.teams if team in room.teams)


def _section(card: Card) -> str:
    return together(heading(card.title, 3), paragraph(card.figure, "lead"), *map(paragraph, card.lines))
