"""The built-in models are what they say they are."""

import pytest

import lsd
from tests.models import EXPECTED


def test_each_of_drought_boom_budget_and_caution_changes_the_islands_plan():
    island = lsd.example("island")
    rainfall, tourism, oil = island.drivers

    def desalination(model, **options):
        return lsd.solve(model, "fully-flexible", **options).stage1_capacity["Desalination"]

    assert desalination(island) == 6
    assert desalination(island.replace(drivers=[tourism, oil])) == 4
    assert desalination(island.replace(drivers=[rainfall, oil])) == 4
    assert desalination(island.replace(budget=None)) == 8
    assert desalination(island, risk_aversion=0.5) == 8


def test_the_islands_dry_years_come_and_go():
    assert [driver.name for driver in lsd.example("island").drivers if driver.recurs] == ["Rainfall"]


def test_solar_alone_is_right_on_yearly_energy_and_wrong_over_seasons_and_nights():
    model = lsd.example("seasons")
    *_, growth = model.drivers
    # The mean yields: solar's is halved by the nights.
    yields = [
        lsd.Effect(input="availability", of=name, factors=[mean])
        for name, mean in (("Solar", 0.17), ("Wind", 0.235))
    ]
    yearly = model.replace(drivers=[lsd.Driver(name="Year", states=["Mean"], effects=yields), growth])
    on_energy = lsd.solve(yearly, "fully-flexible").stage1_capacity
    assert on_energy["Solar"] > 0 and (on_energy["Wind"], on_energy["Gas"]) == (0, 40)

    best = lsd.solve(model, "fully-flexible")
    assert best.stage1_capacity["Wind"] > best.stage1_capacity["Solar"] > 0
    assert lsd.evaluate(model, on_energy).expected_cost > 1.2 * best.objective


@pytest.mark.parametrize(
    ("example", "name"),
    [
        ("nexus", "paper-nexus"),
        ("paper-two", "paper-two-8"),
        ("paper-three", "paper-three"),
        ("germany", "germany-1995"),
    ],
)
def test_examples_are_the_reference_models(example, name):
    plan = lsd.solve(lsd.example(example), "fully-flexible")
    assert plan.objective == pytest.approx(EXPECTED[name]["fully-flexible"]["objective"], rel=1e-9)
