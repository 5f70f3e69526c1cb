"""Adding, moving and removing sources loses nothing that was typed."""

import pytest

import lsd
from lsd.editing import Draft, SourceAt, blank_model
from lsd.editing.sources import as_one_source, one_or_the_other, with_consumer, with_source, without_source
from tests.models import reference

ISLAND = reference("format-2/island")


def ends(model):
    return [(c.supplier, c.consumer, c.rate) for c in model.couplings]


def test_adding_a_source_keeps_what_was_typed():
    model = with_source(Draft.of(ISLAND), 2).model()
    first, second = model.subsystems[2].sources
    assert first == lsd.Source(
        name="Source 1", stage1_cost=0.6, stage2_cost=1.1, running_cost=2, existing_capacity=30
    )
    assert (second.name, second.existing_capacity, model.subsystems[2].import_price) == ("Source 2", 0, 5.5)
    assert ("Water", "Source 1", 0.2) in ends(model)
    assert [driver.effects[-1].of for driver in model.drivers] == ["Source 1", "Vegetables", "Diesel"]


def test_deleting_the_sources_again_gives_the_model_back():
    draft = with_source(Draft.of(ISLAND), 2)
    assert without_source(without_source(draft, SourceAt(2, 1)), SourceAt(2, 0)).model() == ISLAND


def test_a_deleted_source_takes_its_couplings_and_effects():
    model = without_source(Draft.of(ISLAND), SourceAt(0, 0)).model()
    assert ends(model)[0] == ("Power", "Desalination", 3.5) and len(model.couplings) == 3
    assert [effect.of for effect in model.drivers[0].effects] == ["Vegetables"]


def test_rates_on_a_box_and_on_its_only_source_are_added_when_it_goes():
    draft = as_one_source(Draft.of(ISLAND), 2).with_rate(0, 2, 0.05)
    assert ("Water", "Vegetables", 0.25) in ends(without_source(draft, SourceAt(2, 0)).model())


def test_an_effect_follows_its_arrow_to_another_source():
    draft = with_consumer(with_source(Draft.of(ISLAND), 2), 0, SourceAt(2, 0), SourceAt(2, 1))
    assert draft.model().drivers[0].effects[1].of == "Source 2"


def test_one_or_the_other_gives_each_supplier_a_source_and_doubles_nothing():
    draft, at = one_or_the_other(Draft.of(lsd.example()).with_cells(2, {"existing_capacity": "10"}), 2)
    sources = draft.model().subsystems[at].sources
    assert [(s.name, s.stage1_cost, s.existing_capacity) for s in sources] == [
        ("Rice from Water", 2, 5),
        ("Rice from Electricity", 2, 5),
    ]
    assert ends(draft.model())[1::2] == [
        ("Water", "Rice from Water", 2.5),
        ("Electricity", "Rice from Electricity", 0.05),
    ]


@pytest.mark.parametrize("demand", [{}, {"stage1_demand": "0"}])
def test_boxes_that_only_feed_another_become_its_sources(demand):
    draft = Draft.of(blank_model()).with_subsystem().with_subsystem().with_subsystem()
    for at, cells in enumerate(
        [
            {"name": "Wells", "stage1_cost": "0.9", "max_capacity": "14", **demand},
            {"name": "Water", "stage1_demand": "12"},
            {"name": "Desalination", "stage1_cost": "5", **demand},
            {"name": "Power"},
        ]
    ):
        draft = draft.with_cells(at, cells)
    draft = draft.with_rate(0, 1, 0.5).with_rate(2, 1, 0.5).with_rate(3, 2, 3.5)
    draft, at = one_or_the_other(Draft.of(draft.model(), like=draft), 1)
    model = draft.model()
    assert (model.names, at, ends(model)) == (("Water", "Power"), 0, [("Power", "Desalination", 3.5)])
    assert [(s.name, s.stage1_cost, s.max_capacity) for s in model.subsystems[0].sources] == [
        ("Wells", 0.9, 14),
        ("Desalination", 5, None),
    ]
