"""Holding some capacities gives the best plan that has them."""

import json

import pytest

import lsd
from tests.models import REFERENCE, fault, problems_of, reference

EXPECTED = json.loads((REFERENCE / "format-3" / "expected.json").read_text())
HELD = [name for name, answers in EXPECTED.items() if "held" in answers]
ISLAND = lsd.example("island")


def best(model, hold=None, **options):
    return lsd.solve(model, "fully-flexible", hold=hold, **options)


@pytest.mark.parametrize("engine", ["auto", "extensive"])
@pytest.mark.parametrize("name", HELD)
def test_held_references(name, engine):
    model = reference(f"format-3/{name}")
    expected = EXPECTED[name]["held"]
    plan = best(model, expected["hold"], engine=engine)
    assert plan.objective == pytest.approx(expected["objective"], rel=1e-6)
    assert plan.stage1_capacity | expected["hold"] == plan.stage1_capacity
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert evaluation.feasible
    assert evaluation.expected_cost == pytest.approx(plan.objective, rel=1e-6)


@pytest.mark.parametrize(
    "model", [ISLAND, lsd.example("nexus"), lsd.example("coastal-limits"), fault("scale-app")]
)
def test_holding_the_optimums_own_amounts_changes_no_cost(model):
    optimum = best(model)
    for name in model.source_names[:3]:
        plan = best(model, {name: optimum.stage1_capacity[name]})
        assert plan.objective == pytest.approx(optimum.objective, rel=1e-6)
    assert best(model, optimum.stage1_capacity).objective == pytest.approx(optimum.objective, rel=1e-6)


@pytest.mark.parametrize("risk_aversion", [0, 0.5])
def test_holding_further_sources_never_lowers_the_cost(risk_aversion):
    amounts = [("Desalination", 10), ("Wells", 14), ("Solar", 50)]
    costs = [best(ISLAND, dict(amounts[:count]), risk_aversion=risk_aversion).objective for count in range(4)]
    assert costs == sorted(costs)
    assert costs[-1] > costs[0] + 1


def test_a_held_source_can_still_be_added_to_later():
    plan = best(ISLAND, {"Solar": 0})
    assert plan.stage1_capacity["Solar"] == 0
    assert lsd.evaluate(ISLAND, plan.stage1_capacity).outlook["Solar"].expansion > 0


@pytest.mark.parametrize("method", ["lsd", "deterministic"])
def test_other_methods_hold_too(method):
    nexus = lsd.example("nexus")
    plan = lsd.solve(nexus, method, hold={"Rice": 90})
    assert plan.stage1_capacity["Rice"] == 90
    assert lsd.evaluate(nexus, plan.stage1_capacity).feasible


@pytest.mark.parametrize(
    ("model", "hold", "said"),
    [
        (ISLAND, {"Wells": 1}, "14 is already built"),
        (ISLAND, {"Wells": 99}, "its ceiling is 16"),
        (ISLAND, {"Desalination": 5}, "Give 4 or 6"),
        (ISLAND, {"Desalinaton": 4}, "Desalination"),
        (ISLAND, {"Solar": float("nan")}, "Enter a finite number"),
        (ISLAND, {"Solar": 700}, "The held amounts alone cost"),
        (ISLAND, [4], "hold goes by name"),
        (lsd.example("nexus"), {"Water": 1000}, "No plan works with Water at 1,000: Water"),
    ],
)
def test_a_held_amount_is_checked_like_any_plan(model, hold, said):
    assert said in problems_of(best, model, hold)
