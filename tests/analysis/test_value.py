import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.analysis import simple_plans
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.optimum import compare_with_optimum, find_optimum
from lsd.analysis.own_plans import repaired
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.risk import cost_distribution
from lsd.engines.decomposed.foresight import foresight_costs
from lsd.methods import evaluator_of, foresight
from lsd.model import arrays_of
from lsd.research.random_models import random_model, with_random_choices
from lsd.scenarios.futures import Futures
from lsd.wording.information.value import findings, value_terms
from lsd.wording.optimum import gap_text, optimality
from tests.analysis.towns import wells_or_plant
from tests.models import (
    ANY_EXPONENT,
    changed,
    model_of,
    models,
    needs_ipopt,
    problems_of,
    reference,
    subsystem,
)
from tests.rich_models import rich_models


def cost_if_known(model, demand):
    pairs = zip(model.subsystems, demand.tolist(), strict=True)
    known = model.replace(subsystems=[s.replace(stage2_demand=lsd.Values(values=[d])) for s, d in pairs])
    return lsd.solve(known, "deterministic", engine="extensive" if model.has_choices else "auto").objective


@given(models(ANY_EXPONENT, largest=3) | models(choices=True, largest=3))
def test_foresight_then_optimum_then_every_feasible_plan(model):
    value, futures = value_of_flexibility(model), evaluator_of(model).futures
    foreseen = futures.mean(np.array([cost_if_known(model, demand) for demand in futures.demands]))
    assert value.foresight_cost == approx(foreseen, rel=1e-6, abs=1e-9)
    assert foreseen <= value.optimum.cost * (1 + 1e-7) + 1e-9
    for strategy in value.strategies.values():
        assert strategy.verdict.evaluation.feasible
        assert strategy.cost >= value.optimum.cost * (1 - 1e-7)


@given(models(ANY_EXPONENT))
def test_certain_demand_makes_information_worthless(model):
    value = value_of_flexibility(changed(model, stage2_demand=lsd.Values(values=[2.5])))
    assert (value.vss, value.evpi) == (0, 0)


def test_a_case_worked_by_hand():
    """10 or 20 at even odds; 1 now, 3 later. Build 20 for 20. Build 15 for 15 + 3 × 2.5. Foresight costs 15."""
    value = value_of_flexibility(
        model_of(subsystem(stage1_demand=5, stage2_demand=lsd.Values(values=[10, 20])))
    )
    assert (value.optimum.cost, value.vss, value.evpi) == approx((20, 2.5, 5))
    assert value.strategies[SimplePlan.TODAY_ONLY].cost == approx(5 + 3 * 10)


def test_vss_is_measured_from_the_optimal_plan_for_mean_demand():
    value = value_of_flexibility(
        model_of(subsystem(stage2_cost=0.5, stage2_demand=lsd.Values(values=[10, 20])))
    )
    assert value.vss == 0 < value.strategies[SimplePlan.MEAN_DEMAND].verdict.regret


def test_a_rule_of_thumb_is_raised_to_serve_what_is_already_built():
    model = model_of(*map(subsystem, "AB"), subsystem("C", existing_capacity=10), A_B=1, B_C=1)
    assert simple_plans.rules_of_thumb(model)[SimplePlan.TODAY_ONLY] == approx({"A": 12, "B": 11, "C": 10})


def test_ignoring_the_couplings():
    demand = lsd.Values(values=[10, 20])
    model = model_of(subsystem("A", stage2_demand=demand), subsystem("B", stage2_demand=demand), A_B=2)
    assert value_of_flexibility(model).strategies[SimplePlan.UNCOUPLED].capacity == approx({"A": 41, "B": 20})


@given(models(ANY_EXPONENT) | models(choices=True))
def test_the_distributions_mean_is_the_expected_cost(model):
    plan = simple_plans.rules_of_thumb(model)[SimplePlan.MEAN_DEMAND]
    spread = cost_distribution(model, plan)
    assert spread.samples is None
    assert spread.measures["Mean"] == approx(lsd.evaluate(model, plan).expected_cost, rel=1e-7)


def test_risk_measures_by_hand():
    model = model_of(subsystem(stage2_cost=1, stage2_demand=lsd.Uniform(low=1, high=20, scenarios=20)))
    assert cost_distribution(model, {"A": 1}).measures == approx(
        {"Mean": 10.5, "P10": 2, "P50": 10, "P90": 18, "CVaR 90": 19.5}
    )


def test_a_sample_is_labelled_seeded_and_covers_the_truth():
    model = reference("scale-40")
    plan = lsd.solve(model, "fully-flexible")
    spread = cost_distribution(model, plan.stage1_capacity)
    assert spread.samples and abs(spread.measures["Mean"] - plan.objective) < 2 * spread.margins["Mean"]
    sampled = lsd.evaluate(changed(model, import_price=1e6), plan.stage1_capacity)
    assert sampled.error_bound is None and "seeded sample" in sampled.basis
    assert abs(sampled.expected_cost - plan.objective) < 2 * sampled.margin


def test_a_yardstick_that_is_not_proven_says_so():
    model = with_random_choices(random_model(1, 8), 2)
    optimum = find_optimum(model)
    assert not optimum.is_proven and "not a proven optimum" in optimality(optimum)
    verdict = compare_with_optimum(model, lsd.solve(model, "deterministic").stage1_capacity, optimum)
    assert verdict.gap > verdict.gap_margin > 0 and "±" in gap_text(verdict)


def test_foresight_without_shared_bases():
    model = with_random_choices(random_model(4, 25), 5)
    futures = Futures.of(arrays_of(model).states, 0, 60)
    assert foresight_costs(arrays_of(model), futures)[-3:] == approx(
        [cost_if_known(model, d) for d in futures.demands[-3:]]
    )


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


@needs_ipopt
def test_no_simple_plan_beats_the_best_plan_found():
    demand = lsd.Uniform(low=100, high=1000, scenarios=4)
    plain = model_of(subsystem(stage2_cost=1.5, stage1_demand=100, stage2_demand=demand, scale_exponent=0.7))
    value = value_of_flexibility(changed(plain, import_price=1e3))
    assert not value.optimum.is_proven and value.optimum.capacity == approx({"A": 700})
    assert value.vss == approx(value_of_flexibility(plain).vss)


def test_a_tight_loop_does_not_hide_a_shortfall():
    model = model_of(subsystem("A"), subsystem("B"), A_B=1, B_A=0.999999)
    assert lsd.evaluate(model, {"A": 1.2e6, "B": 1.2e6}).shortfall["A"] == approx(8e5)


def test_sources_and_a_driver_worked_by_hand():
    """The optimum builds a plant of 5. Mean wells give 8.75, so the plan for the mean builds 1.25."""
    model = wells_or_plant()
    value = value_of_flexibility(model)
    assert (value.optimum.cost, value.foresight_cost) == approx((5.5, 7 / 4))
    assert value.vss == approx(1.25 + (1.25 * 0.4 + 3.75 * 6) / 4 - 5.5)
    first, mean, foreseen = findings(model, value)
    assert "saves nothing against building for the worst case, and 2 (27 %) against" in first
    assert (
        "the drivers' mean effects" in mean
        and "forecast of Rain and demand would save another 3.75." in foreseen
    )
    assert "more or less than its name says" in value_terms(model)
    assert "driver" not in value_terms(lsd.example("nexus"))


@given(rich_models(), st.integers(0, 99))
def test_every_simple_plan_is_feasible_and_foresight_beats_them_all(model, seed):
    value = value_of_flexibility(model)
    # The EVPI is clipped at 0, so the ordering is tested on the costs that it comes from, future by future.
    futures, foreseen = foresight(model)
    for plan in (value.optimum, *value.strategies.values()):
        planned = evaluator_of(model).costs(plan.capacity, futures)
        assert (foreseen <= planned * (1 + 1e-6) + 1e-9).all()
    for strategy in value.strategies.values():
        assert strategy.verdict.evaluation.feasible
        assert strategy.cost >= value.optimum.cost * (1 - 1e-7) - 1e-9
    wild = dict(zip(model.source_names, np.random.default_rng(seed).uniform(0, 4, 9).tolist(), strict=False))
    assert lsd.evaluate(model, repaired(model, wild)).feasible
