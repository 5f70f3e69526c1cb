"""Finding and changing a model's numeric inputs."""

from pytest import approx

import lsd
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.inputs import inputs_of
from lsd.model.fields import Unit, declare
from lsd.wording.variations.sensitivity import unit_of
from tests.analysis.towns import input_called, wells_or_plant
from tests.models import undated_island

ISLAND = undated_island()


class Leaky(lsd.Source):
    """A source with two fields that no analysis has heard of."""

    fee: float = declare("Fee", "Paid for each unit.", default=2.0, since=2, unit=Unit.PRICE)
    leakage: float = declare("Leakage", "The share that is lost.", default=0.1, since=2)


def test_every_input_can_be_set():
    model = lsd.example("coastal-limits")
    for item in inputs_of(model):
        assert input_called(item.set_to(model, item.value * 1.01), item.label).value == approx(
            item.value * 1.01
        )


def test_a_cap_can_be_lowered_below_what_stands_for_it():
    cap = input_called(ISLAND, "CO2: cap")
    tight, now = sensitivity.sweep(ISLAND, cap, [300, 500])
    assert tight.cost > now.cost == approx(lsd.solve(ISLAND, "fully-flexible").objective)
    assert (unit_of(ISLAND, cap), unit_of(ISLAND, input_called(ISLAND, "Solar: cost now"))) == (
        "kt/yr",
        "million EUR per GWh/yr",
    )


def test_a_new_field_of_a_source_reaches_the_sweeps_and_the_tornado():
    model = wells_or_plant(currency="EUR")
    (water,) = model.subsystems
    pipe = Leaky(name="Pipe", stage1_cost=1, stage2_cost=2)
    model = model.replace(subsystems=[water.replace(sources=[*water.sources, pipe])])

    fee = input_called(model, "Pipe: fee")
    leakage = input_called(model, "Pipe: leakage")
    assert (unit_of(model, fee), unit_of(model, leakage)) == ("EUR per unit", "")
    assert sensitivity.sweep_range(model, fee) == (1, 3)
    assert fee.set_to(model, 3.0).subsystems[0].sources[-1].fee == 3
    assert {fee, leakage} <= {swing.input for swing in sensitivity.tornado(model).swings}


def test_no_message_uses_a_files_keys():
    model = ISLAND.replace(drivers=ISLAND.drivers[:1])
    problems = [point.problem for item in inputs_of(model) for point in sensitivity.sweep(model, item, [-99])]
    problems += [
        point.problem for point in sensitivity.sweep(model, input_called(model, "Wells: ceiling"), [1])
    ]
    assert all(problems[-5:]) and "Already built" in problems[-1]
    assert [problem for problem in problems if "_" in problem or "factors item" in problem] == []
