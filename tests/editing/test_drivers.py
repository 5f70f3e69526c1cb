import numpy as np
import pytest
from hypothesis import assume, given
from pytest import approx

import lsd
from lsd.editing import Draft, drivers
from lsd.editing.problems import on_screen
from lsd.model import arrays_of
from tests.models import models, problems_of, reference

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
    assert len({effect.input for effect in effects}) == 6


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


@given(models())
def test_demands_that_rise_together_keep_their_own_distributions(model):
    names = drivers.uncertain_demands(model)
    assume(len(names) > 1)
    arrays = arrays_of(drivers.rising_together(model))
    assume(len(arrays.states) < drivers.MOST_STATES_TOGETHER)
    for name in names:
        before = model.subsystem(name).stage2_demand.discretize()
        values = np.array([state.demands[model.names.index(name)].values.item() for state in arrays.states])
        assert (np.diff(values) > -1e-6).all()
        for power in (1, 2, 3):
            assert arrays.chances @ values**power == approx(before.probabilities @ before.values**power)


def test_fine_distributions_are_sliced_and_keep_their_means():
    model = lsd.editing.with_scenarios(lsd.example(), 100)
    arrays = arrays_of(drivers.rising_together(model, ["Water", "Rice"]))
    assert len(arrays.states) == drivers.MOST_STATES_TOGETHER and len(arrays.states[0].demands[1]) == 100
    assert arrays.chances @ [state.mean for state in arrays.states] == approx(arrays_of(model).states[0].mean)
    assert "two or more" in problems_of(drivers.rising_together, model, ["Water"])
