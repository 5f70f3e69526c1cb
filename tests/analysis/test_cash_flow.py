"""A plan's payments by year, and their present value."""

import pytest
from hypothesis import given
from pytest import approx

import lsd
from lsd.research.random_models import dated, random_model
from tests.models import reference
from tests.rich_models import rich_models
from tests.solving import same, with_each_source

BY_HAND = reference("format-3/calendar-by-hand")


def test_the_flows_are_those_worked_out_by_hand():
    """Ten are built in 2026 and again in 2029. Ten more are added in 2028 in half the futures. Each lasts three years."""
    flows = lsd.cash_flow(BY_HAND, {"Water": 10})
    assert list(flows.index) == [2026, 2027, 2028, 2029, 2030]
    assert flows.drop(columns=["total", "present_value"]).to_dict("list") == {
        "building": approx([1000, 0, 600, 0, 0]),
        "renewal": approx([0, 0, 0, 1000, 0]),
        "upkeep": approx([0, 10, 10, 15, 15]),
        "running": approx([0, 20, 20, 30, 30]),
        "imports": [0] * 5,
        "credit": approx([0, 0, 0, 0, -1000 * 2 / 3 - 600 / 3]),
    }
    assert flows["total"].tolist() == approx([1000, 30, 630, 1045, 45 - 2600 / 3])
    assert flows["present_value"].sum() == approx(1771.85, abs=0.005)


@given(
    rich_models(dated=True)
    | rich_models(dated=True, recurring=True)
    | rich_models(dated=True, several_sources=False, choices=False)
)
def test_present_values_sum_to_the_expected_cost(model):
    plan = lsd.solve(model, "fully-flexible")
    flows = lsd.cash_flow(model, plan.stage1_capacity)
    assert flows["present_value"].sum() == same(plan.objective)
    assert flows.loc[2026, "total"] == approx(lsd.evaluate(model, plan.stage1_capacity).cost_now)


@given(rich_models(dated=True, recurring=True))
def test_at_a_rate_of_0_they_are_plain_sums(model):
    model = model.replace(calendar=model.calendar.replace(discount_rate=0))
    plan = lsd.solve(model, "fully-flexible")
    assert lsd.cash_flow(model, plan.stage1_capacity)["total"].sum() == same(plan.objective)


@pytest.mark.parametrize(
    "changes", [{"scale_exponent": 0.8}, {"import_price": 3}], ids=["convolved", "sampled"]
)
def test_they_rest_on_the_evaluation_s_own_futures(changes):
    model = dated(with_each_source(random_model(0, 12), **changes), seed=0)
    plan = lsd.solve(model, "deterministic").stage1_capacity
    assert lsd.cash_flow(model, plan)["present_value"].sum() == approx(
        lsd.evaluate(model, plan).expected_cost, rel=1e-9
    )


def test_it_needs_a_calendar_and_a_feasible_plan():
    nexus = lsd.example("nexus")
    with pytest.raises(lsd.ModelError, match="needs a calendar"):
        lsd.cash_flow(nexus, lsd.solve(nexus).stage1_capacity)
    with pytest.raises(lsd.ModelError, match="infeasible: Water is 1 short"):
        lsd.cash_flow(BY_HAND, {"Water": 9})
