"""The built-in models are what they say they are."""

import pytest

import lsd
from tests.models import EXPECTED


def test_each_of_drought_boom_budget_and_caution_changes_the_islands_plan():
    island = lsd.example("island")
    rainfall, tourism, oil = island.drivers

    def plan(model, **options):
        return lsd.solve(model, "fully-flexible", **options).stage1_capacity

    others = [
        plan(island.replace(**change))
        for change in ({"drivers": [tourism, oil]}, {"drivers": [rainfall, oil]}, {"budget": None})
    ]
    assert [each["Desalination"] for each in (plan(island), *others, plan(island, risk_aversion=0.5))] == [
        6,
        4,
        4,
        8,
        8,
    ]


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
