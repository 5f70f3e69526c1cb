"""Both games on models with a calendar: the figures, and the words in which a team is given them."""

import io
import json
import re

import numpy as np
import openpyxl
import pytest
from pytest import approx

import lsd
from lsd.ui.workshop import board
from lsd.workshop import analyses, mistakes
from lsd.workshop.exports import results_workbook, team_report
from lsd.workshop.records import LSD_APART, Refused
from lsd.workshop.surprises import Surprise
from lsd.workshop.team_view import feedback_on, view_of
from tests.models import subsystem, undated_island
from tests.rich_models import rich_model
from tests.workshop.playing import Game, prepared

ISLAND = lsd.example("island")
BUILT = {"Wells": 14, "Desalination": 0, "Diesel": 760, "Solar": 0, "Vegetables": 12, "CO2": 500}
MINISTRIES = (("Water",), ("Power", "CO2"), ("Vegetables",))
# At 25 %, a payment counts for 0.8, 0.64, 0.512 and 0.4096 after one to four years.
FOUR_YEARS = lsd.Calendar(today=2030, later=2032, until=2034, discount_rate=0.25)
DRY_SPELLS = lsd.Driver(
    name="Rain",
    recurs=True,
    states=["Dry", "Wet"],
    effects=[lsd.Effect(input="availability", of="A", factors=[0.5, 1])],
)


def town(drivers=(), **changes):
    """Demand is 10, and later 10 or 20."""
    fields = {
        "stage1_cost": 3,
        "stage2_cost": 6,
        "stage1_demand": 10,
        "stage2_demand": lsd.Values(values=[10, 20]),
    }
    alone = subsystem(**fields | changes)
    return lsd.Model(subsystems=[alone], drivers=drivers, calendar=FOUR_YEARS, currency="EUR")


def card(game, team, title):
    (found,) = [card for card in view_of(game.teams[team])["cards"] if card["title"] == title]
    return list(found["lines"])


def shown(game, team):
    return json.dumps(view_of(game.teams[team]), ensure_ascii=False, allow_nan=False)


def played(rooms, model, plan, **future):
    """A game in which the team Ants has had its bill."""
    game = Game(rooms, model, "Ants")
    game.start()
    game.submit("Ants", plan)
    game.reveal(**future)
    return game


def test_a_bill_by_hand(rooms):
    game = played(rooms, town(running_cost=2, upkeep=1, lifetime=3), {"A": 10}, level="high")
    yearly = 30 * (0.8 + 0.64) + 60 * (0.512 + 0.4096)
    # What was built first is bought again after three years, and has two left. The addition has one left.
    rest = yearly + 60 * 0.64 + 30 * 0.512 - (20 + 20) * 0.4096
    bill = game.ranking()["Ants"].bill
    assert (bill.now, bill.later) == approx((30, rest))
    assert card(game, "Ants", "Your bill")[1:] == [
        "30 was spent in 2030, in cash. All that follows until 2034 adds 135.9, in today's money.",
        "Until 2032, you pay 30 EUR a year for upkeep and running.",
        "In 2032, you add 10 of A, for 60 EUR.",
        "From then on, you pay 60 EUR a year for upkeep and running.",
        "Buying again what wears out costs 30 EUR over the years.",
        "In 2034, 40 EUR comes back for the life that is left in what you built.",
        "Those sums are cash. In the bill, the later a payment is, the less it counts.",
    ]


def test_a_bill_tells_of_a_shortage_that_ends_with_the_later_decision(rooms):
    game = played(rooms, town([DRY_SPELLS], import_price=40), {"A": 12}, level="low")
    assert card(game, "Ants", "Your bill")[2:5] == [
        "Until 2032, you pay 80 EUR a year on average for imports. You import or go without 4 of A for 50 % of the time.",
        "In 2032, you add 8 of A, for 48 EUR.",
        "From then on, you have no yearly costs.",
    ]


def test_a_credit_may_outweigh_all_that_follows(rooms):
    game = played(rooms, town(lifetime=8), {"A": 20})
    ranking = list(game.ranking().values())
    assert game.ranking()["Ants"].bill.total == approx(60 - 30 * 0.4096)
    assert "60 was spent in 2030, in cash. All that follows until 2034 takes 12.29 off that" in shown(
        game, "Ants"
    )
    assert re.findall(r"width:(.*?)%", board.bills(ranking)) == ["100.00", "0.00"]


def test_the_briefing_says_what_is_paid_when(rooms):
    game = Game(rooms, town(running_cost=2, upkeep=1, lifetime=3, import_price=9).replace(budget=50), "Ants")
    game.start()
    (control,) = view_of(game.teams["Ants"])["controls"]
    assert control["facts"] == (
        "A unit costs 3 EUR to build in 2030, or 6 in 2032. Each year it costs 1 in upkeep, plus 2 if it runs. "
        "What you build lasts 3 years."
    )
    for words in (
        "Demand for A is 10 until 2032. Then it will be 10 to 20",
        "costs 9 EUR a unit each year",
        "The budget limits only what you pay in 2030",
        "upkeep every year",
        "Any life that it has left in 2034 comes off your bill",
        "at a discount rate of 25 % a year, 100 paid in 2032 counts as 64",
    ):
        assert words in shown(game, "Ants")
    feedback = feedback_on(game.round.setup, None, game.review("Ants", {"A": 15}))
    assert (feedback["money"], feedback["share"]) == ("Spent in 2030: 45 of 50 EUR", 0.9)


def test_the_briefing_leaves_out_what_the_model_does_not_have(rooms):
    game = Game(rooms, town(), "Ants")
    game.start("whole", (), Surprise(discount_rate=0))
    assert "so a later payment counts in full" in shown(game, "Ants")
    assert not re.search("upkeep|wears out|lasts|budget", shown(game, "Ants"))


def test_a_model_without_a_calendar_is_told_without_dates(rooms):
    game = played(rooms, undated_island(), BUILT)
    game.debrief()
    room = game.host.room()
    report = team_report(room, rooms.rounds(room), team=1).decode()
    assert "Each unit costs 0.57 million EUR now, or 0.9 later, plus 0.1 to run." in report
    assert "0 was spent now, and " in report
    assert not re.search("s money|[Ee]ach year|discount|How costs are counted", report)
    with pytest.raises(Refused, match="needs a calendar"):
        Surprise(discount_rate=0.08).applied_to(game.model)


def test_a_plan_that_cannot_serve_the_years_before_later_is_refused_and_mended(rooms):
    game = Game(rooms, town([DRY_SPELLS]), "Ants")
    game.start()
    feedback = feedback_on(game.round.setup, None, game.review("Ants", {"A": 12}))
    assert feedback["fault"] == "This plan is infeasible: A would lack 4 before 2032 (Rain: Dry)."
    assert feedback["mend"] == approx({"A": 20})


def test_a_government_that_falls_short_before_later_is_scored_as_mended(rooms):
    """B's first source needs much of A, and runs when its second is dry. Their sum serves today, and no dry spell."""
    thirsty = lsd.Source(name="Thirsty", stage1_cost=1, stage2_cost=2)
    rain_fed = lsd.Source(name="Rain-fed", stage1_cost=1, stage2_cost=2)
    (first,) = town().subsystems
    second = lsd.Subsystem(
        name="B", stage1_demand=10, stage2_demand=first.stage2_demand, sources=[thirsty, rain_fed]
    )
    model = town().replace(
        subsystems=[first, second],
        couplings=[lsd.Coupling(supplier="A", consumer="Thirsty", rate=1)],
        drivers=[DRY_SPELLS.replace(effects=[DRY_SPELLS.effects[0].replace(of="Rain-fed")])],
        today_draws_on="use",
    )
    game = Game(rooms, model, "Ants", "Bees")
    game.start("apart", (("A",), ("B",)))
    game.submit("Ants", {"A": 10})
    game.submit("Bees", {"Thirsty": 5, "Rain-fed": 10})
    entrant = game.reveal()["Ants + Bees"].entrant
    game.debrief()
    assert "would lack 5 before 2032 (Rain: Dry)" in entrant.fault
    evaluation = lsd.evaluate(model, entrant.capacities)
    assert evaluation.feasible and entrant.score.expected_cost == approx(evaluation.expected_cost)
    assert "Added up, the plans were infeasible" in shown(game, "Bees")


def test_the_capacity_to_try_first_is_the_one_that_is_dearest_to_own(rooms, monkeypatch):
    """A spare unit of B is cheaper to build than one of A, and far dearer to keep."""
    monkeypatch.setattr(mistakes, "affordable_tries", lambda model, plan_count: 1)
    (first,) = town(stage2_demand=lsd.Values(values=[10])).subsystems
    model = town().replace(subsystems=[first, first.replace(name="B", stage1_cost=1, upkeep=10)])
    game = played(rooms, model, {"A": 11, "B": 11})
    (mistake,) = game.ranking()["Ants"].entrant.mistakes.values()
    saving = 1 + 10 * (0.8 + 0.64 + 0.512 + 0.4096)
    assert mistake.startswith(
        f"Too much B. Having 10 in place of 11 would have saved {saving:.2f} EUR on average in today's money."
    )


def with_driver(name, probabilities):
    drivers = [
        each.replace(probabilities=probabilities) if each.name == name else each for each in ISLAND.drivers
    ]
    return ISLAND.replace(drivers=drivers)


def with_later_demands_times(factor):
    *others, carbon = ISLAND.subsystems
    scaled = []
    for each in others:
        demand = each.stage2_demand
        scaled.append(
            each.replace(stage2_demand=demand.replace(low=factor * demand.low, high=factor * demand.high))
        )
    return ISLAND.replace(subsystems=[*scaled, carbon])


@pytest.mark.parametrize(
    ("surprise", "model", "news"),
    [
        (
            Surprise(discount_rate=0.08),
            ISLAND.replace(calendar=ISLAND.calendar.replace(discount_rate=0.08)),
            "The discount rate is 8 %, not 5 %, so later payments count for less.",
        ),
        (
            Surprise(budget=150),
            ISLAND.replace(budget=150),
            "The budget is 150 million EUR, not 240 million EUR.",
        ),
        (
            Surprise(("Tourism", "Boom")),
            with_driver("Tourism", [0, 1]),
            "Tourism will be Boom from 2034, for certain.",
        ),
        (
            Surprise(("Rainfall", "Dry")),
            with_driver("Rainfall", [1, 0, 0]),
            "Rainfall will no longer vary: it will be Dry all of the time, for good.",
        ),
        (
            Surprise(demand_factor=1.1),
            with_later_demands_times(1.1),
            "Every later demand will be 10 % higher.",
        ),
    ],
    ids=["rate", "budget", "boom", "drought", "demand"],
)
def test_each_surprise_is_scored_on_its_own_island(rooms, surprise, model, news):
    game = Game(rooms, ISLAND, "Ants")
    game.start("whole", (), surprise)
    assert card(game, "Ants", "Surprise") == [news]
    plan = BUILT | {"Desalination": 2, "Solar": 100}
    game.submit("Ants", plan)
    score = game.reveal()["Ants"].entrant.score
    assert score.expected_cost == approx(lsd.evaluate(model, plan).expected_cost)
    assert score.expected_cost - score.regret == approx(lsd.solve(model, "fully-flexible").objective)


@pytest.mark.parametrize("rate", [-0.01, 1, float("nan")])
def test_a_surprising_rate_must_be_a_rate(rate):
    with pytest.raises(Refused, match="Enter one from 0 to below 100 %"):
        Surprise(discount_rate=rate).applied_to(ISLAND)


def test_the_islands_ministries_share_its_cash_and_are_scored_in_todays_money(rooms):
    assert analyses.suggested_partitions(ISLAND)[0] == MINISTRIES
    assert sum(prepared(ISLAND, "apart", MINISTRIES).budget_shares) == approx(240)
    game = Game(rooms, ISLAND, "Ants")
    game.start("apart", MINISTRIES)
    game.submit("Ants", {"Wells": 14, "Desalination": 2})
    ranking = game.reveal()
    by_lsd = lsd.solve(ISLAND, "partitioned", "aligned", partition=MINISTRIES).stage1_capacity
    for name, plan in ((LSD_APART, by_lsd), ("Ants + LSD", by_lsd | {"Wells": 14, "Desalination": 2})):
        assert ranking[name].entrant.score.expected_cost == approx(lsd.evaluate(ISLAND, plan).expected_cost)


def test_what_people_take_home_gives_the_years_and_each_rounds_rate(rooms):
    game = played(rooms, town(upkeep=1), {"A": 10})
    game.start("whole", (), Surprise(discount_rate=0.1))
    game.submit("Ants", {"A": 10})
    bill = game.reveal()["Ants"].bill
    game.debrief()
    room = game.host.room()
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(room, rooms.rounds(room))))
    header, *rows = book["Results"].values
    (ours,) = [dict(zip(header, row, strict=True)) for row in rows if row[:2] == (2, "Ants")]
    assert (ours["Spent in 2030"], ours["Bill in today's money"]) == approx((30, bill.total))
    header, *rows = book["Rounds"].values
    start = header.index("First year")
    assert [row[start:] for row in rows] == [(2030, 2032, 2034, 0.25, 20), (2030, 2032, 2034, 0.1, 20)]
    report = team_report(room, rooms.rounds(room), team=1).decode()
    assert (
        "cover 2030 until 2034 at a discount rate of 10\u00a0%" in report
        and "How costs are counted" in report
    )


@pytest.mark.parametrize("seed", range(8))
def test_any_dated_model_can_be_played(rooms, seed):
    model = rich_model(seed, dated=True, recurring=seed > 2, several_sources=seed % 2 == 0)
    game = Game(rooms, model, "Ants")
    game.start()
    random = np.random.default_rng(seed)
    plan = {
        control.name: random.uniform(control.built, control.most) for control in game.round.setup.controls
    }
    game.submit("Ants", game.review("Ants", plan).mend or plan)
    placing = game.reveal()["Ants"]
    game.debrief()
    evaluation = lsd.evaluate(model, placing.entrant.capacities)
    assert (placing.bill.now, placing.entrant.score.expected_cost) == approx(
        (evaluation.cost_now, evaluation.expected_cost)
    )
    assert not re.search("∞|–", shown(game, "Ants"))
