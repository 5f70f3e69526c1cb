"""With economies of scale and choices, small models are proven, and larger ones claim only the bound that holds."""

import itertools
import json

import numpy as np
import pytest

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.engines.plan import certainty
from lsd.research.random_models import curved_model, dated, with_random_drivers
from lsd.support import limits
from tests.models import REFERENCE, fault, needs_ipopt, problems_of

CURVED = json.loads((REFERENCE / "curved" / "expected.json").read_text())


def flexible(model, **options):
    return lsd.solve(model, "fully-flexible", **options)


def cost_of(model, capacities):
    evaluation = lsd.evaluate(model, capacities)
    assert evaluation.feasible
    return evaluation.expected_cost


def cost_by_corners(town, capacities):
    """One subsystem's expected cost. A concave cost is least at a corner, where at most one amount is off its bounds."""
    sources = town.sources
    total = sum(
        s.stage1_cost * (capacities[s.name] - s.existing_capacity) ** s.scale_exponent for s in sources
    )
    demand = town.stage2_demand.discretize()
    for wanted, chance in zip(demand.values, demand.probabilities, strict=True):
        corners = [{0, capacities[s.name], min(s.max_capacity or wanted, wanted)} for s in sources] + [{0}]
        costs = []
        for *corner, free in itertools.product(*corners, range(len(corners))):
            corner[free] = wanted - sum(corner) + corner[free]
            *runs, imported = corner
            if min(corner) >= 0 and all(
                run <= (s.max_capacity or np.inf) for s, run in zip(sources, runs, strict=True)
            ):
                cost = town.import_price * imported
                for s, run in zip(sources, runs, strict=True):
                    added = max(run - capacities[s.name] - 1e-12, 0)
                    cost += s.running_cost * run + s.stage2_cost * added**s.scale_exponent
                costs.append(cost)
        total += chance * min(costs)
    return total


@pytest.mark.parametrize("name", CURVED)
def test_each_reference_is_proven_within_a_thousandth(name):
    model = lsd.load(REFERENCE / "curved" / f"{name}.json")
    expected = CURVED[name]
    plan = flexible(model, time_limit=600)
    assert (plan.status, plan.engine) == ("optimal", "concave")
    assert plan.error_bound <= 1e-3 * plan.objective
    assert plan.objective - plan.error_bound <= expected["objective"]
    assert expected["lower_bound"] * (1 - 1e-7) <= plan.objective <= expected["objective"] * (1 + 1e-3)
    assert cost_of(model, plan.stage1_capacity) == pytest.approx(plan.objective, rel=1e-12)
    assert cost_of(model, expected["good_plan"]) <= expected["objective"] * (1 + 1e-6)


@pytest.mark.parametrize(
    ("name", "optimum"), [("scale-local", 18.367), ("scale-app", 60.729), ("scale-evaluate", 95.145)]
)
def test_python_and_the_app_find_the_same_optimum(name, optimum):
    model = fault(name)
    plan = flexible(model)
    assert plan.objective == pytest.approx(optimum, abs=5e-4)
    in_the_app = find_optimum(model)
    assert in_the_app.is_proven
    assert in_the_app.capacity == plan.stage1_capacity
    assert in_the_app.cost == pytest.approx(plan.objective, rel=1e-12)


def test_a_given_plan_is_costed_by_its_cheapest_additions():
    model = fault("scale-evaluate")
    capacities = dict.fromkeys(model.source_names, 0) | {"S0b": 14.6983256, "S1b": 12.4839, "S2b": 20.35}
    for town in model.subsystems:
        for source in town.sources:
            capacities[source.name] = max(capacities[source.name], source.existing_capacity)
    evaluation = lsd.evaluate(model, capacities)
    assert evaluation.expected_cost == pytest.approx(95.145, abs=5e-4)
    assert not evaluation.is_local
    assert evaluation.error_bound < 1e-5


@pytest.mark.parametrize("seed", range(8))
def test_the_evaluator_agrees_with_trying_every_corner_and_no_plan_on_a_grid_beats_the_bound(seed):
    model = curved_model(seed, (6,))
    (town,) = model.subsystems
    first, second = town.sources
    plan = flexible(model)
    highest = town.stage2_demand.high
    grid = itertools.product(
        np.linspace(0, first.max_capacity or highest, 7), np.linspace(second.existing_capacity, highest, 7)
    )
    for amounts in grid:
        capacities = dict(zip(model.source_names, map(float, amounts), strict=True))
        by_corners = cost_by_corners(town, capacities)
        assert lsd.evaluate(model, capacities).expected_cost == pytest.approx(by_corners, rel=1e-6)
        assert sum(amounts) < town.stage1_demand or by_corners >= plan.objective - plan.error_bound


def with_weather(model):
    _, rainfall = with_random_drivers(model, 0).drivers
    return model.replace(drivers=(rainfall.replace(recurs=True),))


def with_tight_budget(model):
    spent = lsd.evaluate(model, flexible(model).stage1_capacity).cost_now
    return model.replace(budget=0.93 * spent)


VARIATIONS = {
    "drawing on capacity": lambda model: model.replace(today_draws_on="capacity"),
    "recurring drought": with_weather,
    "calendar": lambda model: dated(with_weather(model), 0),
    "budget": with_tight_budget,
}


@needs_ipopt
@pytest.mark.parametrize("variation", VARIATIONS)
@pytest.mark.parametrize("risk_aversion", [0, 0.5])
def test_no_answer_of_ipopts_lies_below_the_proven_bound(variation, risk_aversion):
    model = VARIATIONS[variation](curved_model(1, (3, 2)))
    plan = flexible(model, risk_aversion=risk_aversion, time_limit=600)
    local = flexible(model, risk_aversion=risk_aversion, engine="extensive")
    assert plan.status == "optimal"
    assert local.status == "local optimum"
    assert plan.objective - plan.error_bound <= local.objective
    assert plan.objective <= local.objective * (1 + 1e-6)
    assert cost_of(model, plan.stage1_capacity) <= plan.objective * (1 + 1e-12)


@needs_ipopt
def test_a_model_that_is_too_large_to_prove_gets_the_best_start_and_a_bound_that_holds(monkeypatch):
    model = curved_model(1, (4, 2))
    optimum = flexible(model, time_limit=600)
    monkeypatch.setattr(limits, "PROVEN_CURVED_COSTS", 5)
    plan = flexible(model)
    assert plan.status == "local optimum"
    assert "proven to be within" in certainty(plan)
    assert plan.objective - plan.error_bound <= optimum.objective
    assert plan.objective <= cost_of(model, flexible(model, engine="extensive").stage1_capacity) * (1 + 1e-9)


@needs_ipopt
def test_with_a_convex_cost_too_the_best_of_several_starts_claims_no_bound():
    model = curved_model(1, (3,))
    (town,) = model.subsystems
    first, second = town.sources
    model = model.replace(subsystems=[town.replace(sources=(first.replace(scale_exponent=1.3), second))])
    plan = flexible(model)
    assert (plan.status, plan.error_bound) == ("local optimum", None)
    assert plan.objective == pytest.approx(cost_of(model, plan.stage1_capacity), rel=1e-12)
    assert find_optimum(model).capacity == plan.stage1_capacity


def test_a_time_limit_of_nothing_gives_a_feasible_plan_at_its_true_cost():
    model = fault("scale-app")
    plan = flexible(model, time_limit=0)
    assert plan.status == "time limit"
    assert plan.objective == pytest.approx(cost_of(model, plan.stage1_capacity))


def test_the_engine_says_when_it_does_not_apply():
    assert "no scale exponent is below 1" in problems_of(flexible, lsd.example("island"), engine="concave")
