"""What teams type on their phones."""

import pytest
from pytest import approx

import lsd
from lsd.workshop.plans import reviewed
from lsd.workshop.team_view import feedback_on
from tests.models import model_of, subsystem
from tests.workshop.playing import Game, prepared

ISLAND = lsd.example("island")
PRINTED = {"Wells": "16", "Desalination": "6", "Diesel": "760", "Solar": "245", "Vegetables": "12"}
MOST_SOLAR = (240 - 2 * 0.9 - 6 * 5) / 0.85


def test_the_optimum_as_it_is_printed_is_accepted_and_has_no_regret(rooms):
    game = Game(rooms, ISLAND, "Ants")
    game.start()
    feedback = feedback_on(game.round.setup, None, game.review("Ants", PRINTED))
    assert (feedback["note"], feedback["share"]) == ("Rounded to fit: Solar down to 244.941.", approx(1))
    assert "budget" in game.review("Ants", PRINTED | {"Solar": "246"}).fault
    game.submit("Ants", PRINTED)
    assert game.reveal()["Ants"].entrant.score.regret == approx(0, abs=1e-6)


def test_a_sum_that_only_rounding_puts_over_the_budget_is_not_ranked_as_mended(rooms):
    game = Game(rooms, ISLAND, "Ants", "Bees")
    game.start("apart", (("Water", "Vegetables"), ("Power", "CO2")))
    game.submit("Ants", PRINTED)
    game.submit("Bees", PRINTED)
    assert game.round.plans[2]["Solar"] == 245
    entrant = game.reveal()["Ants + Bees"].entrant
    assert (entrant.fault, entrant.capacities["Solar"]) == ("", approx(MOST_SOLAR))


def test_a_ministrys_own_rounding_is_forgiven(rooms):
    game = Game(rooms, ISLAND, "Ants", "Bees")
    game.start("apart", (("Water", "Vegetables"), ("Power", "CO2")))
    assert game.review("Bees", {"Diesel": 760, "Solar": "282.4"}).capacities["Solar"] == approx(240 / 0.85)
    assert not game.review("Bees", {"Diesel": 760, "Solar": "282.5"}).passes


def test_what_is_built_may_be_typed_as_it_is_printed():
    setup = prepared(model_of(subsystem(existing_capacity=1.23449)))
    assert reviewed(setup, None, {"A": "1.234"}).capacities == {"A": 1.23449}
    assert "already built" in reviewed(setup, None, {"A": "1.233"}).problems["A"]


@pytest.mark.parametrize(("name", "read"), [("Water", 2058), ("Rice", None)])
def test_a_printed_thousands_mark_is_read_only_where_the_slider_goes_so_far(name, read):
    plan = {"Water": 2100, "Electricity": 5000, "Rice": 100}
    review = reviewed(prepared(lsd.example("nexus")), None, plan | {name: "2,058"})
    assert review.capacities.get(name) == read
