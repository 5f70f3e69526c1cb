"""The debrief's scorecard, what is worked out after the reveal, and what teams take home."""

import io
import json

import openpyxl
import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.scorecard import EXPECTED_COST, WORST_TENTH, Column, Measure
from lsd.support.formatting import number, percent
from lsd.ui.workshop import completion
from lsd.ui.workshop.scoreboard import pages_of, scoreboard, scorecard_table
from lsd.workshop import analyses
from lsd.workshop.completing import is_complete
from lsd.workshop.debrief import spread_of_teams
from lsd.workshop.exports import results_workbook, team_report
from lsd.workshop.scorecards import columns_shown, is_known, ranked_by
from lsd.workshop.scoring import reveal_of
from lsd.workshop.surprises import Surprise
from lsd.workshop.team_view import view_of
from tests.models import AWKWARD, model_of, subsystem
from tests.workshop.playing import Game

ISLAND = lsd.example("island")
BUILT = {"Wells": 14, "Desalination": 0, "Diesel": 760, "Solar": 0, "Vegetables": 12, "CO2": 500}
PLANS = {
    "Thrifty": BUILT,
    "Wet": BUILT | {"Wells": 16, "Desalination": 14},
    "Wetter": BUILT | {"Wells": 16, "Desalination": 16},
    AWKWARD: BUILT | {"Wells": 16, "Desalination": 6, "Solar": 240},
}
WATER_SHORT = Column(Measure.SHORT, "Water")
CO2_USED = Column(Measure.USE, "CO2")
NEXUS_PLAN = {"Water": 2100.0, "Electricity": 5000.0, "Rice": 100.0}
SPLIT = (("Water",), ("Electricity", "Rice"))


def shown(game, name):
    return json.dumps(view_of(game.teams[name]), ensure_ascii=False)


@pytest.fixture
def island(rooms):
    game = Game(rooms, ISLAND, *PLANS)
    game.start()
    for name, plan in PLANS.items():
        game.submit(name, plan)
    return game


def test_each_teams_figures_are_the_public_scorecards(island):
    ranking = island.reveal()
    island.debrief()
    card = lsd.scorecard(ISLAND, PLANS)
    for name in PLANS:
        assert ranking[name].entrant.score.figures == approx(card.loc[name].to_dict())
    short = percent(card.loc["Thrifty", "short: Water"])
    assert f"Water short: {short} of the time, 4th of 4." in shown(island, "Thrifty")
    assert "Spent in 2026: 0 million EUR, 1st of 4." in shown(island, "Thrifty")


def test_another_column_gives_another_order_and_equal_figures_share_a_place(island):
    ranking = list(island.reveal().values())

    def places(column):
        return [(place, placing.name) for place, placing in ranked_by(ranking, column) if place]

    assert places(EXPECTED_COST)[0] == places(CO2_USED)[0] == (1, AWKWARD)
    assert places(WATER_SHORT) == [(1, "Wet"), (1, "Wetter"), (3, AWKWARD), (4, "Thrifty")]
    assert spread_of_teams(ISLAND, ranking, WATER_SHORT).startswith(
        "Water short: from 0 % of the time (Wet and Wetter) to "
    )
    rows = ranked_by(ranking, WATER_SHORT)
    assert "<b>" not in scoreboard(ISLAND, rows, columns_shown(ISLAND, ranking), WATER_SHORT)
    header, first, *_ = scorecard_table(ISLAND, rows).values()
    assert (first[:2], first[header.index("Water short (share of the time)")]) == ([1, "Wet"], 0)


def test_a_mended_sum_is_last_on_every_column(game):
    game.start("apart", SPLIT)
    game.submit("Ants", {"Water": 1800})
    game.submit("Bees", NEXUS_PLAN)
    game.submit("Cats", {"Water": 9000})
    *_, (place, last) = ranked_by(list(game.reveal().values()), WORST_TENTH)
    assert (place, last.name) == (2, "Ants + Bees")


def test_of_many_importers_those_are_shown_on_which_the_plans_differ(rooms):
    demand = lsd.Values(values=[1, 2])
    parts = [subsystem(name, stage2_demand=demand, can_expand=False, import_price=3) for name in "ABCDEFG"]
    model = model_of(*parts)
    game = Game(rooms, model, "Ants")
    game.start()
    game.submit("Ants", dict.fromkeys("ABCD", 2) | dict.fromkeys("EFG", 1))
    ranking = list(game.reveal().values())
    columns = columns_shown(model, ranking, chosen=Column(Measure.SHORT, "B"))
    assert [column.subject for column in columns if column.subject] == ["B", "E", "F", "G"]


@pytest.mark.parametrize(("rows", "lengths"), [(2, [2]), (27, [27]), (28, [14, 14]), (102, [26, 26, 26, 24])])
def test_a_long_scorecard_comes_in_even_pages(rows, lengths):
    assert [len(page) for page in pages_of(range(rows))] == lengths


def test_the_ranking_comes_first_and_the_rest_is_filled_in(island):
    first = island.reveal(complete=False)
    island.debrief()
    assert is_known(first.values(), WATER_SHORT) and not is_known(first.values(), WORST_TENTH)
    assert shown(island, "Wet").count("still being worked out") == 2
    island.complete_scores()
    assert "worked out" not in shown(island, "Wet") and "would have saved" in shown(island, "Wet")
    for name, placing in island.ranking().items():
        assert (placing.place_overall, placing.bill) == (first[name].place_overall, first[name].bill)


def test_another_future_does_not_undo_what_was_filled_in_meanwhile(island):
    island.reveal(complete=False)
    played = island.round
    future = analyses.chosen_future(ISLAND, 1, "low")
    another = reveal_of(played.setup, played.reveal.scores, future, is_drawn=False)
    island.complete_scores()
    island.host.reveal(1, played.plans, another)
    assert is_complete(island.round) and island.round.reveal.state == 1


def test_a_worker_completes_a_round_after_the_game_has_moved_on(island, rooms):
    island.reveal(complete=False)
    island.start()
    completion.wait_for_scores(island.host)
    first, second = rooms.rounds(island.host.room())
    assert is_complete(first) and (first.stage, second.stage) == ("reveal", "plan")


def test_a_failure_to_complete_is_told_and_can_be_tried_again(island, monkeypatch):
    def fail(*_):
        raise lsd.ModelError("The worker died.")

    island.reveal(complete=False)
    monkeypatch.setattr(completion, "from_worker", fail)
    completion.wait_for_scores(island.host)
    assert completion.failure_in(island.code) == "The worker died."
    monkeypatch.setattr(completion, "from_worker", lambda owner, function, arguments: function(*arguments))
    completion.try_again(island.host)
    completion.wait_for_scores(island.host)
    assert is_complete(island.round) and not completion.failure_in(island.code)


def test_a_sampled_worst_tenth_is_declared_beside_exact_costs(rooms):
    demand = lsd.Uniform(low=1, high=2, scenarios=100)
    game = Game(rooms, model_of(*(subsystem(name, stage2_demand=demand) for name in "ABCD")), "Ants")
    game.start()
    game.reveal()
    assert "every future" in game.round.reveal.scores.basis
    assert "The worst tenth is estimated from a seeded sample" in game.round.reveal.scores.basis


def test_the_workbook_has_the_scorecard_with_shares_as_percentages(island, rooms):
    island.reveal()
    room = island.host.room()
    header, *rows = openpyxl.load_workbook(io.BytesIO(results_workbook(room, rooms.rounds(room))))[
        "Results"
    ].rows
    (ours,) = [row for row in rows if row[1].value == "Thrifty"]
    cells = {title.value: cell for title, cell in zip(header, ours, strict=True)}
    row = lsd.scorecard(ISLAND, PLANS).loc["Thrifty"]
    gap = row["regret"] / (row["expected_cost"] - row["regret"])
    expected = {
        "Gap": (approx(gap), "0.00%"),
        "Water short (share of the time)": (approx(row["short: Water"]), "0.00%"),
        "Worst tenth in today's money": (approx(row["worst_tenth"]), "General"),
        "CO2 used (kt/yr)": (approx(row["use: CO2"]), "General"),
    }
    assert {title: (cells[title].value, cells[title].number_format) for title in expected} == expected


def test_the_surprise_stays_on_the_phone_and_the_report_outlasts_its_round(game):
    game.start("whole", (), Surprise(demand_factor=1.2))
    game.submit("Ants", NEXUS_PLAN)
    game.reveal()
    assert "20 % higher" in shown(game, "Ants") and not view_of(game.teams["Ants"])["has_report"]
    game.debrief()
    assert "20 % higher" in shown(game, "Ants")
    game.start()
    assert view_of(game.teams["Ants"])["has_report"]


def test_a_report_has_the_gap_of_planning_apart_once_the_talk_is_debriefed(game, rooms):
    def report():
        room = game.host.room()
        return team_report(room, rooms.rounds(room), team=1).decode()

    apart = NEXUS_PLAN | {"Water": 2600.0}
    game.start("apart", SPLIT)
    game.submit("Ants", apart)
    game.submit("Bees", apart)
    game.reveal()
    game.start("talk", SPLIT)
    game.submit("Ants", NEXUS_PLAN)
    game.reveal()
    assert "gap" not in report() and "optimum" not in report()
    game.debrief()

    best = lsd.solve(game.model, "fully-flexible").objective
    costs = [lsd.evaluate(game.model, plan).expected_cost for plan in (apart, NEXUS_PLAN)]
    before, after = (percent(cost / best - 1) for cost in costs)
    for text in (shown(game, "Ants"), report().replace("\u00a0", " ")):
        assert f"Planning apart: {before} above" in text and f"After talking: {after} above" in text
        assert "The predicted gap for this split" in text
    assert f"your plan costs {number(costs[0])}" in report()
