"""Edits to a draft's drivers, and the words for them."""

import pytest

import lsd
from lsd.editing import Draft, drivers
from lsd.editing.problems import on_screen
from lsd.model.driver import DRIVEN_INPUTS
from tests.models import reference

ISLAND = Draft.of(reference("format-2/island"))
RAINFALL = ISLAND.drivers[0]


@pytest.mark.parametrize(
    ("kind", "moved"),
    [
        ("Rainfall", ["Availability of Wells"]),
        ("Growth", ["Demand for Water", "Demand for Power", "Demand for Vegetables"]),
        ("Fuel price", ["Running cost of Diesel"]),
        ("Something else", []),
    ],
)
def test_a_starting_point_finds_what_it_likely_moves(kind, moved):
    draft = drivers.with_new_driver(ISLAND, kind)
    assert [drivers.target_words(draft, effect.target) for effect in draft.drivers[-1].effects] == moved
    assert len(draft.model().drivers) == 4


def test_every_input_on_offer_can_be_moved():
    driver = RAINFALL
    for target in drivers.targets_in(ISLAND):
        driver = drivers.with_effect(driver, target)
    effects = ISLAND.with_driver(0, driver).model().drivers[0].effects
    assert {effect.input for effect in effects} == set(DRIVEN_INPUTS)


@pytest.mark.parametrize(
    ("text", "factor"), [("70", 0.7), ("70 %", 0.7), ("-30", 0.7), ("+12,5%", 1.125), ("", 1)]
)
def test_factors_are_typed_in_percent(text, factor):
    model = ISLAND.with_driver(0, drivers.with_factor(RAINFALL, 0, 0, text)).model()
    assert model.drivers[0].effects[0].factors == (factor, 1, 1)


def test_a_state_is_read_back_in_words():
    assert [drivers.state_sentence(ISLAND, RAINFALL, state) for state in (0, 1)] == [
        "Dry: availability of Wells is 40 % lower and Water needed by Vegetables is 30 % higher.",
        "Normal: everything is as usual.",
    ]


def test_chances_keep_their_sum_where_that_needs_no_guess():
    assert drivers.with_chance(ISLAND.drivers[1], 1, "30").probabilities == (0.7, 0.3)
    assert drivers.without_state(RAINFALL, 2).probabilities == (0.3125, 0.6875)
    assert ISLAND.with_driver(0, drivers.with_state(RAINFALL)).model().drivers[0].probabilities[-1] == 0
    with pytest.raises(lsd.ModelError) as caught:
        ISLAND.with_driver(0, drivers.with_chance(RAINFALL, 0, "20")).model()
    assert on_screen(caught.value.problems) == (
        "Rainfall: its chances add up to 95 %. Make them add up to 100 %.",
    )
