"""What must hold for any model whose subsystems have sources."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.model.subsystem import SOURCE_KEYS
from tests.models import model_of, subsystem
from tests.rich_models import rich_models
from tests.solving import RUNS, optimum, same


def with_sources(model, parts):
    """`parts(source's fields)` gives the sources that take each plain subsystem's place."""
    plain = {key: lsd.Source.model_fields[key].default for key in SOURCE_KEYS}
    return model.replace(
        subsystems=[
            s.replace(**plain, sources=parts(s.model_dump(include={"name", *SOURCE_KEYS})))
            for s in model.subsystems
        ]
    )


@given(rich_models(several_sources=False), st.sampled_from(RUNS[1:]))
def test_one_source_equals_none(model, run):
    named = with_sources(model, lambda own: [own | {"name": f"{own['name']} source"}])
    assert lsd.solve(named, *run).objective == same(lsd.solve(model, *run).objective)


@given(rich_models(several_sources=False, plants=False))
def test_two_equal_halves_cost_what_the_whole_does(model):
    def halves(own):
        half = {key: own[key] and own[key] / 2 for key in ("existing_capacity", "max_capacity")}
        return [own | half | {"name": f"{own['name']} {side}"} for side in "lr"]

    assert optimum(with_sources(model, halves)) == same(optimum(model))


def test_power_to_hydrogen_and_back_through_a_fuel_cell():
    """The cell can serve 1 at 2 + 0.1, but burns hydrogen that takes 3 of power: solar alone is cheaper."""
    cell, solar = (
        lsd.Source(name="Cell", stage1_cost=0.1, stage2_cost=1),
        lsd.Source(name="Solar", stage1_cost=1, stage2_cost=9),
    )
    power = subsystem(
        "Power",
        stage1_cost=None,
        stage2_cost=None,
        sources=[cell, solar],
        stage2_demand=lsd.Values(values=[2]),
    )
    hydrogen = subsystem("H2", stage1_demand=0, stage2_demand=lsd.Values(values=[1]))
    for run in RUNS:
        plan = lsd.solve(model_of(power, hydrogen, Power_H2=1.5, H2_Cell=2), *run)
        assert plan.stage1_capacity == approx({"Cell": 0, "Solar": 3.5, "H2": 1})


def test_an_only_source_has_its_outlook_under_its_own_name():
    wells = {"name": "Wells", "stage1_cost": 1, "stage2_cost": 4}
    water = {"name": "Water", "stage1_demand": 1, "stage2_demand": lsd.Values(values=[1, 3])}
    outlook = lsd.evaluate(lsd.Model(subsystems=[water | {"sources": [wells]}]), {"Wells": 2}).outlook
    assert {name: own.cost_later for name, own in outlook.items()} == {"Wells": approx(2)}
