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
