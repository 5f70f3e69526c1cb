"""Costing a plan that someone gives."""

import pytest
from pytest import approx

import lsd
from tests.models import model_of, problems_of, subsystem


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({}, "gives it no capacity"),
        ({"A": 1, "a ": 1}, "no subsystem"),
        ({"A": float("nan")}, "finite"),
        ([1], "by name"),
    ],
)
def test_a_bad_plan_is_named(plan, words):
    assert words in problems_of(lsd.evaluate, model_of(subsystem()), plan)


def test_a_sample_does_not_miss_a_rare_disaster():
    flood = subsystem(
        stage2_demand=lsd.Values(values=[1, 1e5], probabilities=[0.9999, 0.0001]), import_price=2.5
    )
    model = model_of(flood, *map(subsystem, "BCDEFGH"))
    exact = lsd.solve(model)  # Nothing is coupled, so LSD loses nothing.
    sampled = lsd.evaluate(model, exact.stage1_capacity)
    assert (
        sampled.samples
        and abs(sampled.expected_cost - exact.objective) < sampled.margin < exact.objective / 3
    )


def test_a_tight_loop_does_not_hide_a_shortfall():
    model = model_of(subsystem("A"), subsystem("B"), A_B=1, B_A=0.999999)
    assert lsd.evaluate(model, {"A": 1.2e6, "B": 1.2e6}).shortfall["A"] == approx(8e5)
