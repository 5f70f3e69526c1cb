"""A draft holds whatever was typed, and its assumed values follow that."""

import json

import pytest
from hypothesis import given
from pytest import approx

import lsd
from lsd.editing import Draft, Link, SourceAt, blank_model, with_scenarios
from lsd.editing.starting import starting_rate
from lsd.model.demand import DISTRIBUTIONS
from tests.models import ANY_EXPONENT, models, problems_of, reference

NEXUS = Draft.of(lsd.example("nexus"))
ISLAND = Draft.of(reference("format-2/island"))


@given(models(ANY_EXPONENT) | models(choices=True))
def test_a_draft_is_its_model(model):
    assert Draft.of(model).model() == model


def test_couplings_follow_a_rename_even_through_a_clash():
    clash = NEXUS.with_cells(2, {"name": "Water"})
    assert "2 subsystems have this name" in problems_of(clash.model)
    assert clash.with_cells(2, {"name": "Maize"}).model().couplings[1] == lsd.Coupling(
        supplier="Water", consumer="Maize", rate=2.5
    )


def test_deleting_takes_its_couplings_along():
    assert [(c.supplier, c.consumer) for c in NEXUS.without_subsystem(0).model().couplings] == [
        ("Electricity", "Rice")
    ]


@pytest.mark.parametrize("first", DISTRIBUTIONS)
@pytest.mark.parametrize("second", DISTRIBUTIONS)
def test_another_distribution_starts_valid_and_near(first, second):
    draft = Draft.of(NEXUS.with_cells(2, {"distribution": first}).model()).with_cells(
        2, {"distribution": second}
    )
    demand = draft.model().subsystems[2].stage2_demand
    assert (demand.distribution, demand.discretize().mean) == (second, approx(96, rel=0.02))


def test_new_parts_are_valid_however_many():
    draft = Draft.of(blank_model()).with_subsystem().with_subsystem().with_subsystem()
    for supplier in range(4):
        for consumer in range(4):
            draft = draft.with_rate(supplier, consumer, starting_rate(draft.model(), supplier, consumer))
    assert len(draft.model().couplings) == 16


def test_listed_and_certain_demands_keep_their_scenarios():
    assert with_scenarios(lsd.example("coastal"), 2).joint_scenarios == 2**3 * 3 * 3


@pytest.mark.parametrize("name", ["island", "lands", "drivers-sources-1"])
def test_a_draft_keeps_sources_and_drivers(name):
    model = reference(f"format-2/{name}")
    assert Draft.of(model).model() == model


def test_effects_follow_a_rename_and_go_with_what_is_deleted():
    renamed = ISLAND.with_cells(SourceAt(0, 0), {"name": "Boreholes"}).with_cells(0, {"name": "Tap"}).model()
    assert [(e.of, e.supplier) for e in renamed.drivers[0].effects] == [
        ("Boreholes", None),
        ("Vegetables", "Tap"),
    ]
    rainfall, tourism, oil = ISLAND.without_subsystem(0).model().drivers
    assert (rainfall.effects, [e.of for e in tourism.effects], oil.effects[0].of) == (
        (),
        ["Power", "Vegetables"],
        "Diesel",
    )
    assert [e.of for e in ISLAND.without_coupling(0, 2).model().drivers[0].effects] == ["Wells"]


def test_an_invalid_draft_is_stored_as_it_is():
    draft = (
        ISLAND.with_subsystem().with_cells(SourceAt(1, 1), {"stage1_cost": "abc"}).with_head(budget="lots")
    )
    draft = draft.with_links([*draft.links, Link(0, None, "")]).with_cells(2, {"distribution": "values"})
    stored = Draft.from_json(json.loads(json.dumps(draft.to_json())))
    assert stored == draft and str(stored.links[1].consumer) == "0.1"
    assert problems_of(stored.model) == problems_of(draft.model)


def test_a_draft_stored_before_a_field_was_added_still_opens():
    stored = NEXUS.to_json()
    del stored["head"]["today_draws_on"]
    for row in stored["rows"]:
        del row["running_cost"]
    assert Draft.from_json(stored).model() == lsd.example("nexus")


@pytest.mark.parametrize(
    "damage",
    [{"rows": []}, {"rows": [{}]}, {"links": [{"supplier": 9, "consumer": 0, "rate": 1}]}, {"head": 3}],
)
def test_a_damaged_draft_is_refused(damage):
    assert "damaged" in problems_of(Draft.from_json, ISLAND.to_json() | damage)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"stage1_demand": "18"}, {"low": 18, "high": 27}),
        ({"high": "30"}, {"stage1_demand": 20, "low": 20}),
        ({"stage1_demand": "30", "high": "20"}, {"low": 20}),
        ({"stage1_demand": "18", "distribution": "normal"}, {"mean": 22.5, "low": None}),
        ({"stage1_cost": "0,55"}, {"stage2_cost": 1.1}),
        ({"stage2_cost": "2", "stage1_cost": "7"}, {"stage2_cost": 2}),
    ],
)
def test_starting_values_follow_what_is_typed_until_they_are_typed(typed, expected):
    draft = Draft.of(blank_model())
    for key, text in typed.items():
        draft = draft.with_cells(0, {key: text})
        draft = Draft.of(draft.model(), like=draft)
    assert {key: draft.rows[0][key] for key in expected} == expected
    assert draft.assumed[0] and not set(typed) & set(draft.assumed[0])


def test_a_model_that_was_opened_assumes_nothing():
    assert not NEXUS.assumed and NEXUS.with_cells(0, {"stage1_demand": 5}).rows[0]["low"] == 1385


@pytest.mark.parametrize("text", ["inf", ".inf", "Infinity", "∞"])
def test_an_infinite_ceiling_is_none(text):
    assert NEXUS.with_cells(0, {"max_capacity": text}).model() == lsd.example("nexus")
