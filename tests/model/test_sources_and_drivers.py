"""What format 2 adds to a model, and how mistakes in it are named."""

import json

import pytest
from pytest import approx

import lsd
from lsd.model import arrays_of
from tests.models import REFERENCE, model_of, problems_of, subsystem


def island_document():
    return json.loads((REFERENCE / "format-2" / "island.json").read_text())


@pytest.mark.parametrize(
    ("path", "changes", "words"),
    [
        ("subsystems 0 sources 0", {"name": "Power"}, "Power: 2 subsystems or sources have this name"),
        ("subsystems 0", {"stage1_cost": 2}, "Water: it has sources, so stage1_cost belongs to each of them"),
        ("subsystems 0 sources 1", {"stage2_cost": None}, "Desalination: stage2_cost is missing"),
        (
            "subsystems 0 sources 1",
            {"plant_size": 0},
            "Desalination: plant_size is 0. Enter a number above 0",
        ),
        ("subsystems 0 sources 1", {"can_expand": "maybe"}, "can_expand is 'maybe'. Enter true or false"),
        ("subsystems 0 sources 1", {"plant_sise": 1}, "Did you mean 'plant_size'?"),
        ("subsystems 2", {"scale_exponent": 0.8}, "Desalination: a plant_size needs every scale_exponent"),
        (
            "couplings 0",
            {"supplier": "Solar"},
            "the supplier is a source, but must be a subsystem. Name Power",
        ),
        ("", {"today_draws_on": "usage"}, "Did you mean 'use'?"),
        ("", {"budget": -1}, "budget is -1. Enter 0 or more"),
        ("drivers 0", {"probabilities": [0.5, 0.5, 0.5]}, "Rainfall: its probabilities sum to 1.5"),
        ("drivers 0", {"name": "Tourism"}, "Tourism: 2 drivers have this name"),
        ("drivers 0", {"states": ["Dry", "Dry", "Wet"]}, "2 states are called 'Dry'"),
        ("drivers 0 effects 0", {"factors": [1, 1]}, "Rainfall: it has 3 states but 2 factors"),
        ("drivers 0 effects 0", {"factors": [1]}, "Rainfall: it has 3 states but 1 factor for"),
        ("drivers 0", {"probabilities": [1]}, "Rainfall: it has 3 states but 1 probability."),
        ("drivers 0 effects 0", {"factors": [1, -1, 1]}, "Rainfall, effect 1: factors item 2 is -1"),
        ("drivers 0 effects 0", {"of": "Well"}, "'Well' is no subsystem or source. Did you mean 'Wells'?"),
        ("drivers 0 effects 0", {"input": "demand"}, "Wells is a source, which has no demand. Name Water"),
        ("drivers 0 effects 1", {"supplier": "Power"}, "Vegetables does not draw on Power"),
        ("drivers 0 effects 1", {"supplier": None}, "an effect on a rate needs a supplier"),
        ("drivers 1 effects 1", {"input": "import_price"}, "Power has no import_price"),
    ],
)
def test_a_mistake_is_named_with_its_cure(path, changes, words):
    part = document = island_document()
    for step in path.split():
        part = part[int(step) if step.isdigit() else step]
    part.update(changes)
    assert words in problems_of(lsd.Model.from_dict, document)


def test_effects_multiply_in_each_joint_state():
    document = island_document()
    document["drivers"][2]["effects"].append({"input": "demand", "of": "Water", "factors": [1, 2]})
    arrays = arrays_of(lsd.Model.from_dict(document))
    state = next(s for s in arrays.states if s.name == "Rainfall: Dry, Tourism: Boom, Oil price: High")
    assert (len(arrays.states), state.chance) == (12, approx(0.25 * 0.4 * 0.5))
    assert (state.highest[0], state.availability[0], state.rates[0, 4]) == approx((15 * 1.3 * 2, 0.6, 0.26))
    assert [arrays.states[at] for at in arrays.hardest_states] == [state]


def test_a_model_with_sources_and_drivers_is_read_back_from_its_document():
    island = lsd.Model.from_dict(island_document())
    assert lsd.Model.from_dict(island.to_dict()) == island


def test_too_many_joint_states_are_refused():
    drivers = [lsd.Driver(name=f"D{at}", states=["Low", "High"]) for at in range(60)]
    assert "the limit is 2,000" in problems_of(lsd.Model, subsystems=[subsystem()], drivers=drivers)


def power_and_hydrogen(*names):
    sources = [lsd.Source(name=name, stage1_cost=1, stage2_cost=2) for name in names]
    power = subsystem("Power", stage1_cost=None, stage2_cost=None, sources=sources)
    return model_of(power, subsystem("Hydrogen"), Power_Hydrogen=5e4, Hydrogen_Cell=6e-5)


def test_a_loop_is_a_fault_only_if_no_choice_of_sources_avoids_it():
    assert power_and_hydrogen("Cell", "Solar").source_names == ("Cell", "Solar", "Hydrogen")
    assert "The loop Power → Hydrogen → Power" in problems_of(power_and_hydrogen, "Cell")


def test_loops_and_negative_levels_are_checked_in_every_state():
    def driven(model, **effect):
        return model.replace(drivers=[{"name": "Rain", "states": ["Dry", "Wet"], "effects": [effect]}])

    looped = model_of(*map(subsystem, "AB"), A_B=0.9, B_A=0.9)
    message = problems_of(driven, looped, input="rate", of="B", supplier="A", factors=[2, 1])
    assert "Rain: Dry" in message and "The loop" in message
    importer = model_of(subsystem(stage2_demand=lsd.Values(values=[-1])), subsystem("B"), A_B=2)
    message = problems_of(driven, importer, input="demand", of="B", factors=[1, 0.1])
    assert "Rain: Wet" in message and "below zero" in message
