"""What must hold for any model."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.analysis.own_plans import repaired
from tests.models import (
    ANY_EXPONENT,
    changed,
    cost_by_listing,
    model_of,
    models,
    needs_ipopt,
    rate_matrix,
    subsystem,
)
from tests.rich_models import rich_model, rich_models
from tests.solving import RUNS, optimum


@given(
    models(largest=3),
    st.sampled_from([*RUNS, ("partitioned", "paper"), ("partitioned", "aligned")]),
    st.sampled_from([None, 6]),
)
def test_the_engines_agree_on_linear_models(model, run, cap):
    partition = [c for c in (model.names[:2], model.names[2:]) if c] if run[0] == "partitioned" else None
    plans = [
        lsd.solve(model, *run, engine, partition=partition, max_scenarios=cap)
        for engine in ("structured", "extensive")
    ]
    assert plans[1].objective == approx(plans[0].objective, rel=1e-6, abs=1e-9)
    assert plans[1].variables == plans[0].variables


@needs_ipopt
@given(models((0.7, 0.9, 1.3), largest=2), st.sampled_from(RUNS))
def test_a_local_optimum_is_never_below_the_proven_bound(model, run):
    proven, local = (lsd.solve(model, *run, engine) for engine in ("structured", "extensive"))
    assert (local.status, local.error_bound) == ("local optimum", None)
    assert local.objective >= (proven.objective - proven.error_bound) * (1 - 1e-6) - 1e-9


@given(models(ANY_EXPONENT), st.integers(0, 1000))
def test_no_plan_beats_the_fully_flexible_one(model, seed):
    best = lsd.solve(model, "fully-flexible")
    assert cost_by_listing(model, best.stage1_capacity) == approx(best.objective, rel=1e-7, abs=1e-9)
    random = np.random.default_rng(seed)
    plans = [lsd.solve(model, *run).stage1_capacity for run in RUNS]
    plans += [
        repaired(model, {n: x * random.uniform(0.7, 1.3) for n, x in best.stage1_capacity.items()})
        for _ in range(10)
    ]
    for plan in plans:
        evaluation = lsd.evaluate(model, plan)
        assert evaluation.feasible
        assert evaluation.expected_cost == approx(cost_by_listing(model, plan), rel=1e-7, abs=1e-9)
        assert evaluation.expected_cost >= best.objective - best.error_bound - 1e-12


def in_other_units(model, factors, money):
    factor = dict(zip(model.names, factors, strict=False))

    def scaled(s):
        k, demand = factor[s.name], s.stage2_demand.discretize()
        price = money / k**s.scale_exponent
        return s.replace(
            stage1_cost=s.stage1_cost * price,
            stage2_cost=s.stage2_cost * price,
            stage1_demand=s.stage1_demand * k,
            existing_capacity=s.existing_capacity * k,
            stage2_demand=lsd.Values(
                values=(demand.values * k).tolist(), probabilities=demand.probabilities.tolist()
            ),
            max_capacity=s.max_capacity and s.max_capacity * k,
            import_price=s.import_price and s.import_price * money / k,
        )

    couplings = [c.replace(rate=c.rate * factor[c.supplier] / factor[c.consumer]) for c in model.couplings]
    return model.replace(subsystems=list(map(scaled, model.subsystems)), couplings=couplings), factor


@given(
    models(ANY_EXPONENT) | models(choices=True, largest=3),
    st.lists(st.sampled_from([1e-4, 1, 1e3, 1e9]), min_size=4, max_size=4),
    st.sampled_from([1e-6, 1e6]),
    st.sampled_from(RUNS),
)
def test_units_and_currency_change_nothing_else(model, factors, money, run):
    other, factor = in_other_units(model, factors, money)
    plan, other_plan = lsd.solve(model, *run), lsd.solve(other, *run)
    assert other_plan.objective / money == approx(plan.objective, rel=1e-6, abs=1e-9)
    assert other_plan.variables == plan.variables
    converted = lsd.evaluate(other, {name: x * factor[name] for name, x in plan.stage1_capacity.items()})
    assert converted.feasible
    assert converted.expected_cost / money == approx(
        lsd.evaluate(model, plan.stage1_capacity).expected_cost, rel=1e-6, abs=1e-9
    )


@given(
    models(ANY_EXPONENT),
    st.randoms(),
    st.sampled_from([run for run in RUNS if run != ("lsd", "paper")]),
    st.sampled_from([None, 10]),
)
def test_order_matters_only_to_the_paper_mapping(model, random, run, cap):
    shuffled = model.replace(subsystems=random.sample(model.subsystems, len(model.subsystems)))
    first, second = (lsd.solve(each, *run, max_scenarios=cap) for each in (model, shuffled))
    assert (second.objective, second.scenarios) == (approx(first.objective, rel=1e-7), first.scenarios)


def test_order_does_matter_to_the_paper_mapping():
    nexus = lsd.example("nexus")
    assert lsd.solve(nexus.replace(subsystems=nexus.subsystems[::-1])).objective != approx(
        lsd.solve(nexus).objective
    )


@given(st.floats(1.05, 20), st.integers(2, 300))
def test_one_subsystem_builds_the_newsvendor_quantile(ratio, count):
    demand = lsd.Uniform(low=10, high=20, scenarios=count)
    built = lsd.solve(model_of(subsystem(stage2_cost=ratio, stage2_demand=demand))).stage1_capacity["A"]
    values = demand.discretize().values
    assert (values < built - 1e-9).mean() - 1e-9 < 1 - 1 / ratio <= (values <= built + 1e-9).mean() + 1e-9


def test_the_textbook_newsvendor():
    demand = lsd.Normal(mean=50, std=8, scenarios=2000)
    model = model_of(subsystem(stage1_cost=0.18, stage2_cost=0.88, stage1_demand=0, stage2_demand=demand))
    assert lsd.solve(model).stage1_capacity["A"] == approx(56.604, abs=0.01)


@given(models(ANY_EXPONENT), st.sampled_from(RUNS))
def test_one_scenario_is_the_deterministic_model(model, run):
    certain = changed(model, stage2_demand=lsd.Uniform(low=1, high=3, scenarios=1))
    assert lsd.solve(certain, *run).objective == approx(lsd.solve(certain, "deterministic").objective)


@given(models(ANY_EXPONENT), st.sampled_from(RUNS))
def test_plans_meet_today(model, run):
    x = np.array(list(lsd.solve(model, *run).stage1_capacity.values()))
    assert (
        x >= (np.array([s.stage1_demand for s in model.subsystems]) + rate_matrix(model) @ x) * (1 - 1e-12)
    ).all()
    assert (x >= [s.existing_capacity for s in model.subsystems]).all()


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx", "csv"])
@given(
    model=models(ANY_EXPONENT) | models(choices=True),
    words=st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=20),
)
def test_a_saved_model_loads_equal(tmp_path, suffix, model, words):
    extra = subsystem(words if words.split() else "x", unit=words, position=(1.5, -2))
    model = model.replace(
        name=words, description=f"{words}\n{words}", currency=words, subsystems=[*model.subsystems, extra]
    )
    lsd.save(model, tmp_path / f"model.{suffix}")
    assert lsd.load(tmp_path / f"model.{suffix}").to_dict() == model.to_dict()


@given(rich_models(), st.sampled_from(["paper", "aligned"]))
def test_lsd_serves_every_future_and_never_beats_the_optimum(model, mapping):
    evaluation = lsd.evaluate(model, lsd.solve(model, "lsd", mapping).stage1_capacity)
    assert evaluation.feasible and evaluation.expected_cost >= optimum(model) * (1 - 1e-7) - 1e-9


@given(rich_models(), st.sampled_from(["paper", "aligned"]))
@example(rich_model(261747), "paper")  # A cluster's share of the budget only just serves today.
def test_a_partitioned_plan_says_whether_it_works(model, mapping):
    plan = lsd.solve(model, "partitioned", mapping, partition=[[name] for name in model.names])
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert evaluation.feasible == (plan.status == "optimal") and not evaluation.over_budget
