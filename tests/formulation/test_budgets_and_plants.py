"""What a budget and whole plants do to the optimum."""

import pytest
from hypothesis import given
from pytest import approx

import lsd
from tests.models import model_of, needs_ipopt, problems_of, subsystem
from tests.rich_models import reference_2, rich_models
from tests.solving import optimum, same, with_each_source


@given(rich_models())
def test_a_higher_budget_never_costs_more_and_whole_plants_never_less(model):
    cost = optimum(model) * (1 + 1e-7) + 1e-9
    assert optimum(model.replace(budget=model.budget and 1.5 * model.budget)) <= cost
    assert optimum(with_each_source(model, plant_size=None)) <= cost


@needs_ipopt
@pytest.mark.parametrize("options", [{}, {"risk_aversion": 0.5}])
def test_economies_of_scale_with_sources_and_a_budget_give_a_local_optimum(options):
    model = with_each_source(reference_2("sources-budget"), scale_exponent=0.9)
    model = model.replace(budget=1.15 * model.budget)
    plan = lsd.solve(model, "fully-flexible", **options)
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert (plan.status, evaluation.feasible) == ("local optimum", True)
    assert plan.error_bound < 0.05 * plan.objective
    assert evaluation.expected_cost <= plan.objective * 1.001
    assert "within the budget of 0.01" in problems_of(lsd.solve, model.replace(budget=0.01), "deterministic")


@needs_ipopt
@pytest.mark.parametrize(("method", "partition"), [("fully-flexible", None), ("partitioned", [["A"], ["B"]])])
def test_the_least_budget_that_would_do_does_with_economies_of_scale(method, partition):
    curved = {"stage1_cost": 1, "stage2_cost": 3, "scale_exponent": 0.8}
    model = model_of(
        subsystem("A", stage1_demand=32, stage2_demand=lsd.Values(values=[35, 50]), **curved),
        subsystem("B", stage1_demand=1, stage2_demand=lsd.Values(values=[2, 5]), **curved),
    )
    assert "The least that would do is 17" in problems_of(lsd.solve, model.replace(budget=16))
    plan = lsd.solve(model := model.replace(budget=17), method, partition=partition)
    assert plan.stage1_capacity == approx({"A": 32, "B": 1}, rel=1e-5)
    assert lsd.evaluate(model, plan.stage1_capacity).feasible


@pytest.mark.parametrize("engine", ["decomposed", "extensive"])
def test_plants_of_any_size_give_the_optimum_or_a_message(engine):
    def model(size):
        later = lsd.Values(values=[2])
        own = {"stage1_cost": 1, "stage1_demand": 0, "stage2_demand": later, "can_expand": False}
        return model_of(subsystem(**own, import_price=60, plant_size=size))

    assert [optimum(model(size), engine=engine) for size in (1e-5, 1e6)] == [same(2), same(120)]
    assert "too small to count beside a need of about 2" in problems_of(optimum, model(1e-7), engine=engine)
    assert "too large to count" in problems_of(optimum, model(1e12), engine=engine)
