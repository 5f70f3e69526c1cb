"""What people take home: the room's results as a workbook, and a report for each team."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lsd.analysis.decision.scorecard import COST_NOW, EXPECTED_COST, Column, Measure
from lsd.charts.tables import with_unit
from lsd.files.spreadsheets import Percentage, workbook_bytes
from lsd.model import Model
from lsd.report.markup import document, heading, paragraph, together
from lsd.wording.calendar import now
from lsd.wording.decision.scorecard import title_of, unit_of
from lsd.workshop.cards import Card, result_cards, story_cards
from lsd.workshop.dates import in_todays_money
from lsd.workshop.ranking import Placing, ranking_of
from lsd.workshop.records import Entrant, Room, Round
from lsd.workshop.scorecards import columns_to_rank_by, figure_of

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
    """One page that opens offline. It gives no answer to a round that has not been debriefed."""
    title = f"{room.all_teams[team].name}: {room.model.name}"
    body = [heading(title, 1)]
    for played in _with_shared_debriefs(rounds):
        if played.reveal is None:
            continue
        cards = result_cards(room, played, _apart_among(rounds, played), team)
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


def _with_shared_debriefs(rounds: Sequence[Round]) -> list[Round]:
    """The rounds, in which one that was planned apart counts as debriefed once its round after talking is."""
    debriefed = [played for played in rounds if played.stage == "debrief"]
    aparts = [_apart_among(rounds, played) for played in debriefed]
    return [replace(played, stage="debrief") if played in aparts else played for played in rounds]


def _apart_among(rounds: Sequence[Round], played: Round) -> Round | None:
    return played.round_apart(lambda number: rounds[number - 1])


def _results_sheet(room: Room, revealed: Sequence[Round]) -> Iterator[_Row]:
    """A header, and a row for each plan that was scored."""
    sources = room.model.source_names
    money = in_todays_money(room.model)
    columns = [column for column in columns_to_rank_by(room.model) if column not in (COST_NOW, EXPECTED_COST)]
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
        *(_scorecard_title(room.model, column) for column in columns),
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
                Percentage(entrant.score.gap) if entrant.score.has_gap else None,
                *(_scorecard_cell(placing, column) for column in columns),
                entrant.fault,
                "; ".join(map(played.setup.ministry_name, entrant.stand_ins)),
                " ".join(entrant.mistakes.values()),
                *(entrant.capacities[name] for name in sources),
            )


def _scorecard_title(model: Model, column: Column) -> str:
    title = title_of(model, column)
    if not column.subject:
        return f"{title}{in_todays_money(model)}"
    return with_unit(title, unit_of(model, column, in_full=True))


def _scorecard_cell(placing: Placing, column: Column) -> float | Percentage:
    figure = figure_of(placing, column)
    return Percentage(figure) if column.measure is Measure.SHORT else figure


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


def _dates(model: Model) -> dict[str, int | Percentage]:
    """The calendar's figures by their labels, if there is one."""
    if (calendar := model.calendar) is None:
        return {}
    return {
        "First year": calendar.today,
        "Later year": calendar.later,
        "Last year": calendar.until,
        "Discount rate": Percentage(calendar.discount_rate),
    }


def _unhidden_name(room: Room, entrant: Entrant) -> str:
    return entrant.reference or " + ".join(team.name for team in room.teams_of(entrant))


def _as_html(card: Card) -> str:
    return together(heading(card.title, 3), paragraph(card.figure, "lead"), *map(paragraph, card.lines))
