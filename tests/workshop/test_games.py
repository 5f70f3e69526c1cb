"""Both games' rules and scores, and what a team is shown."""

import io
import json
import zipfile

import openpyxl
import pytest

import lsd
from lsd.analysis.decision.scorecard import EXPECTED_COST
from lsd.ui.workshop import board
from lsd.ui.workshop.scoreboard import scoreboard
from lsd.workshop import analyses
from lsd.workshop.debrief import cost_of_planning_apart, luck_and_judgement
from lsd.workshop.exports import results_workbook, team_reports
from lsd.workshop.plans import reviewed
from lsd.workshop.records import LSD_APART, Refused, Seat
from lsd.workshop.scorecards import ranked_by
from lsd.workshop.scoring import scores_of
from lsd.workshop.surprises import Surprise
from lsd.workshop.team_view import feedback_on, view_of
from tests.models import AWKWARD, model_of, subsystem, undated_island
from tests.workshop.playing import Game, prepared

PLAN = {"Water": 2100.0, "Electricity": 5000.0, "Rice": 100.0}
LEAN = {"Water": 1811.0, "Electricity": 3333.0, "Rice": 80.0}
SPLIT = (("Water",), ("Electricity", "Rice"))


def shown(game, name):
    return json.dumps(view_of(game.teams[name]), ensure_ascii=False)


@pytest.mark.parametrize(("example", "mapping"), [("nexus", "paper"), ("island", "aligned")])
def test_the_debrief_names_the_mapping_of_lsds_plan(rooms, example, mapping):
    game = Game(rooms, lsd.example(example), "Ants")
    game.start()
    scores = scores_of(game.round.setup, game.round.seats, {})
    assert f"LSD plans with the {mapping} mapping." in scores.basis


def test_luck_and_judgement_by_hand(rooms):
    """Demand is 100 or 200. A unit costs 1 now and 3 later, so 200 is best, and 100 is lucky half the time."""
    alone = subsystem(
        stage1_cost=1, stage2_cost=3, stage1_demand=100, stage2_demand=lsd.Values(values=[100, 200])
    )
    game = Game(rooms, model_of(alone), "Lucky", "Wise", "Twin", "Idle")
    game.start()
    for name, amount in (("Lucky", 100), ("Wise", 180), ("Twin", "180,0")):
        game.submit(name, {"A": amount})
    ranking = game.reveal(level="low")
    rows = {
        name: (
            s.bill.total,
            s.entrant.score.expected_cost,
            s.entrant.score.regret,
            s.place_in_future,
            s.place_overall,
        )
        for name, s in ranking.items()
    }
    assert rows == {
        "The optimum": pytest.approx((200, 200, 0, None, None)),
        "LSD": pytest.approx((200, 200, 0, None, None)),
        "Wise": pytest.approx((180, 210, 10, 2, 1)),
        "Twin": pytest.approx((180, 210, 10, 2, 1)),
        "Lucky": pytest.approx((100, 250, 50, 1, 3)),
    }
    assert luck_and_judgement(list(ranking.values())) == (
        "Lucky did best in this future. Over all futures, Wise and Twin did."
    )
    game.debrief()
    assert "Too little A. Having 200 in place of 100 would have saved 50 on average." in shown(game, "Lucky")
    assert "You submitted no plan" in shown(game, "Idle")


def test_a_team_sees_no_answer_and_no_other_plan_before_the_debrief(game):
    game.start()
    game.submit("Ants", PLAN)
    game.submit("Bees", LEAN)
    assert view_of(game.teams["Cats"])["start"] == dict.fromkeys(PLAN, 0)
    seen = [shown(game, "Ants"), json.dumps(feedback_on(game.round.setup, None, game.review("Ants", PLAN)))]
    game.reveal()
    seen.append(shown(game, "Ants"))
    game.debrief()
    expected = round(lsd.evaluate(game.model, PLAN).expected_cost)
    answers = ("optimum", "2,058", "5,760", f"{expected:,}")
    assert all(answer in shown(game, "Ants") for answer in answers)
    for secret in (*answers, "2058", "1811", "1,811", "Bees"):
        assert not any(secret in text or secret.replace(",", "") in text for text in seen), secret


def test_an_infeasible_plan_is_offered_a_mend_that_passes(game):
    game.start()
    review = game.review("Ants", PLAN | {"Water": 1000})
    assert review.fault == lsd.evaluate(game.model, PLAN | {"Water": 1000}).fault != ""
    assert review.mend == pytest.approx(PLAN | {"Water": 1385 + 0.057 * 5000 + 2.5 * 100})
    assert game.review("Ants", review.mend).passes
    assert review.spent == pytest.approx(2.16 * 1000 + 0.163 * 5000 + 2 * 100)


@pytest.mark.parametrize(
    "entry", ["", "abc", "1,234", -1, -(10**400), 10**400, float("nan"), "1e99", None, True, [1]]
)
def test_an_unusable_entry_is_named(entry):
    review = reviewed(prepared(lsd.example("nexus")), None, PLAN | {"Rice": entry})
    assert list(review.problems) == ["Rice"] and not review.passes


def test_a_surprise_lasts_one_round(game):
    game.start("whole", (), Surprise(demand_factor=1.2))
    assert "20 % higher" in shown(game, "Ants")
    game.submit("Ants", PLAN)
    higher = [
        s.replace(
            stage2_demand=s.stage2_demand.replace(
                low=1.2 * s.stage2_demand.low, high=1.2 * s.stage2_demand.high
            )
        )
        for s in game.model.subsystems
    ]
    assert game.reveal()["Ants"].entrant.score.expected_cost == pytest.approx(
        lsd.evaluate(game.model.replace(subsystems=higher), PLAN).expected_cost
    )
    game.start()
    assert game.round.setup.model == game.model


def test_a_lasting_drought_and_a_smaller_budget_on_the_island(rooms):
    island = undated_island()
    game = Game(rooms, island, "Ants")
    game.start("whole", (), Surprise(("Rainfall", "Dry"), 100))
    plan = view_of(game.teams["Ants"])["start"]
    assert "CO2" not in plan and "CO2 is limited to 500" in shown(game, "Ants")
    assert "budget" in game.review("Ants", plan | {"Solar": 200}).fault
    assert game.review("Ants", plan | {"Desalination": 3}).mend == pytest.approx(plan | {"Desalination": 4})
    game.submit("Ants", plan)
    rain, *others = island.drivers
    dry = island.replace(budget=100, drivers=[rain.replace(probabilities=[1, 0, 0]), *others])
    score = game.reveal()["Ants"].entrant.score
    assert score.expected_cost == pytest.approx(lsd.evaluate(dry, plan | {"CO2": 500}).expected_cost)
    assert score.expected_cost - score.regret == pytest.approx(lsd.solve(dry, "fully-flexible").objective)
    assert game.round.reveal.title == "Chosen. Tourism: Steady, Oil price: Low."
    assert "keeps varying" not in game.round.reveal.details


def test_a_round_that_nobody_could_play_is_refused(game):
    with pytest.raises(lsd.ModelError, match="budget"):
        game.start("whole", (), Surprise(budget=1))
    with pytest.raises(Refused, match="nothing to decide about CO2"):
        prepared(undated_island(), "apart", (("CO2",), ("Water", "Power", "Vegetables")))


def test_the_islands_ministries_each_have_a_decision_and_share_the_budget():
    island = undated_island()
    first = analyses.suggested_partitions(island)[0]
    assert first == (("Water",), ("Power", "CO2"), ("Vegetables",))
    assert sum(prepared(island, "apart", first).budget_shares) == pytest.approx(island.budget)


@pytest.mark.parametrize("name", ["lands", "coastal", "paper-two"])
def test_other_models_can_be_played_from_what_is_built(rooms, name):
    game = Game(rooms, lsd.example(name), "Ants")
    game.start()
    start = view_of(game.teams["Ants"])["start"]
    game.submit("Ants", game.review("Ants", start).mend or start)
    entrant = game.reveal()["Ants"].entrant
    assert entrant.score.expected_cost == pytest.approx(
        lsd.evaluate(game.model, entrant.capacities).expected_cost
    )
    assert entrant.score.regret > 0


def test_teams_set_only_the_plants_of_lands_and_not_its_free_routes():
    assert len(prepared(lsd.example("lands")).controls) == 4


def test_ministries_fill_governments_and_keep_their_seats(game):
    game.start("apart", SPLIT)
    game.join("Dogs")
    game.host.remove(1)
    game.join("Eels")
    seats = {2: Seat(0, 1), 3: Seat(1, 0), 4: Seat(1, 1), 5: Seat(0, 0)}
    assert game.round.seats == seats
    assert [control["name"] for control in view_of(game.teams["Bees"])["controls"]] == ["Electricity", "Rice"]
    game.submit("Bees", PLAN)
    assert game.round.plans == {2: {"Electricity": 5000, "Rice": 100}}
    assert "5,000" not in shown(game, "Eels")
    game.reveal()
    game.start("talk", SPLIT)
    assert game.round.seats == seats
    assert "Bees. Last time: Electricity 5,000" in shown(game, "Eels") and "5,000" not in shown(game, "Cats")


def test_a_first_plan_stands_until_its_ministry_submits_another(game):
    game.join("Dogs")
    game.start("apart", SPLIT)
    for name in ("Ants", "Bees", "Cats"):
        game.submit(name, PLAN)
    game.reveal()
    game.start("talk", SPLIT)
    view = view_of(game.teams["Bees"])
    assert (view["is_carried"], view["submitted"], view["start"]["Rice"]) == (True, None, 100)
    assert "LSD plans in your place" in shown(game, "Dogs") and "in your place" not in shown(game, "Bees")
    game.submit("Ants", {"Water": 2200})
    assert board.progress_line(game.host.room(), game.round) == (
        "1 of 4 teams submitted. The first plan stands for 2 more"
    )
    ranking = game.reveal()
    assert ranking["Ants + Bees"].entrant.capacities == PLAN | {"Water": 2200}
    assert ranking["Cats + LSD"].entrant.capacities["Water"] == PLAN["Water"]
    assert "your first plan stands" in shown(game, "Bees") and "first plan" not in shown(game, "Ants")


def test_ministries_need_a_split_and_plan_apart_before_they_talk(game):
    with pytest.raises(Refused, match="two ministries"):
        game.start("apart", (game.model.names,))
    with pytest.raises(Refused, match="apart first"):
        game.start("talk", SPLIT)


def test_a_ministry_is_refused_only_what_no_partner_could_make_good(game):
    game.start("apart", SPLIT)
    assert game.review("Ants", {"Water": 1800}).passes
    review = game.review("Ants", {"Water": 1000})
    assert review.fault.startswith("Water is") and list(review.mend) == ["Water"]
    assert game.review("Ants", review.mend).passes


def test_an_infeasible_sum_is_scored_as_mended_and_ranks_last(game):
    game.start("apart", SPLIT)
    game.submit("Ants", {"Water": 1800})
    game.submit("Bees", PLAN)
    game.submit("Cats", {"Water": 9000})
    ranking = game.reveal()
    short, wasteful = ranking["Ants + Bees"], ranking["Cats + LSD"]
    mended = PLAN | {"Water": 1385 + 0.057 * 5000 + 2.5 * 100}
    assert short.entrant.fault == lsd.evaluate(game.model, PLAN | {"Water": 1800}).fault != ""
    assert short.entrant.capacities == pytest.approx(mended)
    assert short.entrant.score.expected_cost == pytest.approx(lsd.evaluate(game.model, mended).expected_cost)
    assert short.entrant.score.expected_cost < wasteful.entrant.score.expected_cost
    assert (short.place_overall, short.place_in_future, wasteful.place_overall) == (2, 2, 1)
    predicted = lsd.solve(game.model, "partitioned", partition=SPLIT).stage1_capacity
    assert wasteful.entrant.capacities == pytest.approx(predicted | {"Water": 9000})
    assert ranking[LSD_APART].entrant.capacities == pytest.approx(predicted)
    assert "1 plan that had to be mended" in cost_of_planning_apart(list(ranking.values()), None)
    assert "Added up, the plans were infeasible" in shown(game, "Bees")


def test_a_stored_plan_that_is_no_longer_feasible_is_mended_and_not_scored_as_it_is(game):
    game.start()
    game.teams["Ants"].submit(1, PLAN | {"Water": 1000.0})
    entrant = game.reveal()["Ants"].entrant
    assert entrant.fault.startswith("Water is") and entrant.score.regret > 0


def test_there_is_no_gap_to_a_best_plan_that_costs_nothing(rooms):
    model = model_of(subsystem(existing_capacity=2), subsystem("B", existing_capacity=2))
    game = Game(rooms, model, "Ants")
    game.start("apart", (("A",), ("B",)))
    game.submit("Ants", {"A": 5})
    ranking = list(game.reveal().values())
    game.debrief()
    assert "your plan costs 3, and the optimum 0. Regret is the difference." in shown(game, "Ants")
    assert cost_of_planning_apart(ranking, None).startswith("Planning apart: 3 above the best plan.")
    assert "∞" not in scoreboard(model, ranked_by(ranking, EXPECTED_COST), [EXPECTED_COST], EXPECTED_COST)
    room = game.host.room()
    header, *_, ours = openpyxl.load_workbook(io.BytesIO(results_workbook(room, rooms.rounds(room))))[
        "Results"
    ].values
    assert (ours[header.index("Regret")], ours[header.index("Gap")]) == (3, None)


def test_names_stay_text_in_what_people_take_home(rooms):
    game = Game(rooms, lsd.example("nexus"), "=1+1", AWKWARD, "../x")
    game.start()
    game.submit("=1+1", PLAN)
    game.submit(AWKWARD, LEAN)
    game.reveal()
    game.debrief()
    game.start()
    game.submit("../x", PLAN)
    room = game.host.room()
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(room, rooms.rounds(room))))
    header, *rows = book["Results"].values
    costs = {row[1]: row[header.index("Expected cost")] for row in rows}
    assert list(costs) == ["The optimum", "LSD", "=1+1", AWKWARD]
    assert costs["=1+1"] == lsd.evaluate(game.model, PLAN).expected_cost
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert book["Plans as submitted"].max_row == 3  # Not the open round's.
    reports = zipfile.ZipFile(io.BytesIO(team_reports(room, rooms.rounds(room))))
    first, second, third = reports.namelist()
    assert third == "3-x.html" and "Your regret" in reports.read(first).decode()
    assert "&lt;b&gt;x" in reports.read(second).decode() and b"<b>" not in reports.read(second)
