"""Edits to a draft's drivers, and the words for them."""

import pytest

import lsd
from lsd.editing import Draft, drivers, reading_back
from lsd.editing.draft import Target
from lsd.editing.problems import on_screen
from lsd.model.driver import DRIVEN_INPUTS
from lsd.support.errors import location_of
from lsd.ui.runtime.workspace import Workspace
from tests.models import reference

ISLAND = Draft.of(reference("format-2/island"))
RAINFALL = ISLAND.drivers[0]


@pytest.mark.parametrize(
    ("kind", "recurs", "moved"),
    [
        ("Rainfall", True, ["Availability of Wells"]),
        ("Seasons", True, ["Demand for Water", "Demand for Power", "Demand for Vegetables"]),
        ("Climate", False, ["Availability of Wells"]),
        ("Growth", False, ["Demand for Water", "Demand for Power", "Demand for Vegetables"]),
        ("Fuel price", False, ["Running cost of Diesel"]),
        ("Something else", False, []),
    ],
)
def test_a_starting_point_finds_what_it_likely_moves(kind, recurs, moved):
    draft = drivers.with_new_driver(ISLAND, kind)
    assert [drivers.target_words(draft, effect.target) for effect in draft.drivers[-1].effects] == moved
    assert [driver.recurs for driver in draft.model().drivers] == [False, False, False, recurs]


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
    assert [reading_back.state_sentence(ISLAND, RAINFALL, state) for state in (0, 1)] == [
        "Dry: availability of Wells is 40 % lower and Water needed by Vegetables is 30 % higher.",
        "Normal: everything is as usual.",
    ]


def test_chances_keep_their_sum_where_that_needs_no_guess():
    assert drivers.with_chance(ISLAND.drivers[1], 1, "30").probabilities == (0.7, 0.3)
    assert drivers.without_state(RAINFALL, 2).probabilities == (0.3125, 0.6875)
    assert ISLAND.with_driver(0, drivers.with_state(RAINFALL)).model().drivers[0].probabilities[-1] == 0
    for recurs, called in ((False, "chances"), (True, "shares of the time")):
        rainfall = drivers.with_recurrence(RAINFALL, recurs)
        with pytest.raises(lsd.ModelError) as caught:
            ISLAND.with_driver(0, drivers.with_chance(rainfall, 0, "20")).model()
        assert on_screen(caught.value.problems) == (
            f"Rainfall: its {called} add up to 95 %. Make them add up to 100 %.",
        )


def test_a_driver_that_keeps_varying_is_offered_every_input_but_a_later_cost():
    driver = drivers.with_recurrence(RAINFALL, True)
    for target in drivers.targets_for(ISLAND, recurs=True).values():
        driver = drivers.with_effect(driver, target)
    effects = ISLAND.with_driver(0, driver).model().drivers[0].effects
    assert {effect.input for effect in effects} == set(DRIVEN_INPUTS) - {"stage2_cost"}
    assert "Cost later of Wells" in drivers.targets_for(ISLAND, recurs=False)


def test_the_choice_is_read_back_in_words():
    assert reading_back.kind_sentence(drivers.with_recurrence(RAINFALL, True)) == (
        "Rainfall is Dry 25 % of the time. What you build has to serve every state."
    )
    assert reading_back.kind_sentence(ISLAND.drivers[1]) == (
        "Tourism turns out Boom with a chance of 40 %. It then stays as it has turned out, and you know how before "
        "you add more."
    )
    mistyped = drivers.with_chance(drivers.with_recurrence(RAINFALL, True), 0, "often")
    assert reading_back.kind_sentence(mistyped).startswith("Rainfall keeps passing through its 3 states.")


def test_a_cap_is_mentioned_only_for_a_driver_that_keeps_varying():
    recurring = drivers.with_recurrence(RAINFALL, True)
    assert reading_back.cap_sentence(["CO2"], recurring) == (
        "The cap on CO2 holds in every state of Rainfall. Nothing is stored from one state for another."
    )
    assert reading_back.cap_sentence(["CO2"], RAINFALL) == reading_back.cap_sentence([], recurring) == ""


@pytest.mark.parametrize(
    ("changed", "says"),
    [
        (
            drivers.with_factor(RAINFALL, 0, 0, "lots"),
            "Rainfall: Availability of Wells in Dry is 'lots'. Enter a percentage",
        ),
        (drivers.with_factor(RAINFALL, 0, 1, "-150"), "Rainfall: Availability of Wells in Normal is -150 %."),
        (drivers.with_chance(RAINFALL, 2, ""), "Rainfall: the chance for Wet is empty. Enter a percentage"),
        (drivers.with_state_name(RAINFALL, 1, " "), "Rainfall: the name of state 2 is blank."),
        (
            drivers.with_effect(RAINFALL, Target("import_price", 1)),
            "Rainfall, Import or shortage price of Power: ",
        ),
    ],
)
def test_a_drivers_problem_is_in_the_words_of_its_editor(changed, says):
    work = Workspace(ISLAND.model())
    work.edit(ISLAND.with_cells(1, {"import_price": None}).with_driver(0, changed))
    (problem,) = work.problems
    assert problem.startswith(says) and location_of(problem)[:2] == ("drivers", 0)
