"""The optimum against simple plans and against perfect foresight."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.own_plans import repaired
from lsd.analysis.simple_plans import SimplePlan
from lsd.engines.decomposed.foresight import with_foresight
from lsd.formulation.samples import independent_sample
from lsd.methods import evaluator_of, foresight
from lsd.model import arrays_of
from lsd.research.random_models import random_model, with_random_choices
from lsd.wording.information.value import findings, value_terms
from tests.analysis.towns import wells_or_plant
from tests.models import ANY_EXPONENT, changed, model_of, models, subsystem
from tests.rich_models import rich_models


def cost_if_known(model, demand):
    pairs = zip(model.subsystems, demand.tolist(), strict=True)
    known = model.replace(subsystems=[s.replace(stage2_demand=lsd.Values(values=[d])) for s, d in pairs])
    return lsd.solve(known, "deterministic", engine="extensive" if model.has_choices else "auto").objective


@given(models(ANY_EXPONENT, largest=3) | models(choices=True, largest=3))
def test_foresight_then_optimum_then_every_feasible_plan(model):
    value = value_of_flexibility(model)
    futures = evaluator_of(model).futures
    foreseen = futures.mean(np.array([cost_if_known(model, demand) for demand in futures.demands]))
    assert value.foresight_cost == approx(foreseen, rel=1e-6, abs=1e-9)
    assert foreseen <= value.optimum.cost * (1 + 1e-7) + 1e-9
    for strategy in value.strategies.values():
        assert strategy.verdict.evaluation.feasible
        assert strategy.cost >= value.optimum.cost * (1 - 1e-7)


@given(models(ANY_EXPONENT))
def test_certain_demand_makes_information_worthless(model):
    certain = changed(model, stage2_demand=lsd.Values(values=[2.5]))
    value = value_of_flexibility(certain)
    (foreseen,) = foresight(certain).costs
    assert foreseen == approx(value.optimum.cost, rel=1e-6, abs=1e-9)  # The EVPI would hide a higher cost.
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


def test_foresight_without_shared_bases():
    model = with_random_choices(random_model(4, 25), 5)
    futures = independent_sample(arrays_of(model), 60)
    assert with_foresight(arrays_of(model), futures).costs[-3:] == approx(
        [cost_if_known(model, d) for d in futures.demands[-3:]]
    )


def test_a_prohibitive_import_leaves_the_optimum_with_economies_of_scale_as_it_is():
    demand = lsd.Uniform(low=100, high=1000, scenarios=4)
    plain = model_of(subsystem(stage2_cost=1.5, stage1_demand=100, stage2_demand=demand, scale_exponent=0.7))
    value = value_of_flexibility(changed(plain, import_price=1e3))
    assert value.optimum.is_proven and value.optimum.capacity == approx({"A": 700})
    assert value.vss == approx(value_of_flexibility(plain).vss)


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
    futures, foreseen, _ = foresight(model)
    for plan in (value.optimum, *value.strategies.values()):
        planned = evaluator_of(model).costs(plan.capacity, futures)
        assert (foreseen <= planned * (1 + 1e-6) + 1e-9).all()
    for strategy in value.strategies.values():
        assert strategy.verdict.evaluation.feasible
        assert strategy.cost >= value.optimum.cost * (1 - 1e-7) - 1e-9
    wild = dict(zip(model.source_names, np.random.default_rng(seed).uniform(0, 4, 9).tolist(), strict=False))
    assert lsd.evaluate(model, repaired(model, wild)).feasible
