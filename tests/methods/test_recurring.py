"""Drivers that recur: optima that were computed independently, and what must hold for any model."""

import json

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from pytest import approx

import lsd
from benchmarks.plain_form import with_pyomo
from lsd.engines import decomposed
from lsd.engines.decomposed import merging
from lsd.methods import check_problem, task_of
from lsd.research.random_models import hourly_model, weather_model, with_hourly_price
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from tests.models import REFERENCE, model_of, needs_ipopt, reference, subsystem
from tests.rich_models import rich_model, rich_models
from tests.solving import optimum, same, with_each_source

EXPECTED = json.loads((REFERENCE / "format-3" / "expected.json").read_text())
RUNS = [(name, "decomposed") for name in EXPECTED]
RUNS += [(name, "extensive") for name in EXPECTED if name != "weather-512"]
MAPPINGS = st.sampled_from(["paper", "aligned"])


def recurring_models(**options):
    return rich_models(recurring=True, **options)


def all_settled(model):
    return model.replace(drivers=[driver.replace(recurs=False) for driver in model.drivers])


def can_be_served(model):
    try:
        check_problem(model)
    except lsd.ModelError:
        return False
    return True


@pytest.mark.parametrize(("name", "engine"), RUNS)
def test_reference(name, engine):
    model = reference(f"format-3/{name}")
    expected = EXPECTED[name]
    plan = lsd.solve(model, "fully-flexible", engine=engine)
    assert (plan.status, plan.objective) == ("optimal", same(expected["objective"]))
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == same(expected["objective"])
    if trial := expected.get("trial"):
        assert lsd.evaluate(model, trial["stage1_capacity"]).expected_cost == same(trial["expected_cost"])
    for risk in expected.get("risk", ()):
        cautious = optimum(model, engine=engine, risk_aversion=risk["risk_aversion"], tail=risk["tail"])
        assert cautious == same(risk["objective"])


def test_the_plan_for_a_climate_that_settles_costs_a_fifth_more_when_dry_years_come_and_go():
    model = reference("format-3/weather-tutorial")
    for_a_climate = lsd.solve(all_settled(model), "fully-flexible").stage1_capacity
    assert for_a_climate["Desalination"] == 0
    assert lsd.solve(model, "fully-flexible").stage1_capacity["Desalination"] == 6
    assert lsd.evaluate(model, for_a_climate).expected_cost == approx(348.6, abs=0.05)


@pytest.mark.parametrize(
    "model",
    [
        hourly_model(0, 700),
        hourly_model(1, 60, scenarios=3),
        hourly_model(2, 100, can_expand=True, scenarios=2),
        hourly_model(5, 150, can_expand=True),
        hourly_model(6, 400, can_expand=True),
        with_hourly_price(hourly_model(7, 150, can_expand=True), 0),
        with_hourly_price(hourly_model(3, 30), 0),
        with_hourly_price(hourly_model(4, 200), 0),
    ],
    ids=[
        "apart",
        "several futures",
        "additions",
        "written out",
        "merged",
        "priced",
        "a few prices",
        "many prices",
    ],
)
def test_many_conditions_give_the_plain_form_s_optimum(model):
    plan = lsd.solve(model, "fully-flexible")
    assert (plan.engine, plan.status) == ("decomposed", "optimal")
    assert plan.objective == same(with_pyomo(model))
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == same(plan.objective)


@given(recurring_models(), st.sampled_from([0, 0.5]))
def test_merging_conditions_changes_no_cost(model, weight):
    least_cost = optimum(model, risk_aversion=weight, tail=0.3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merging, "_MOST_UNMERGED", 1)
        patch.setattr(merging, "_CONDITIONS_PER_FUTURE", 0)
        plan = lsd.solve(model, "fully-flexible", "paper", "decomposed", risk_aversion=weight, tail=0.3)
        merged = lsd.evaluate(model, plan.stage1_capacity)
    assert (plan.status, plan.objective) == ("optimal", same(least_cost))
    assert merged.feasible
    assert merged.expected_cost == same(lsd.evaluate(model, plan.stage1_capacity).expected_cost)


def test_a_merged_solve_that_is_stopped_keeps_its_plan_and_an_honest_bound(monkeypatch):
    model = hourly_model(0, 400, can_expand=True)
    least_cost = optimum(model)

    def run_out_of_time(share_done, *_):
        if share_done >= 0.3:
            monkeypatch.setattr(Deadline, "elapsed", 1000)

    with progress.listen(run_out_of_time):
        plan = lsd.solve(model, "fully-flexible", time_limit=100)
    assert plan.status == "time limit"
    assert plan.objective - plan.error_bound < least_cost < plan.objective
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost <= plan.objective


def test_lsd_that_has_nothing_to_thin_needs_no_extensive_form():
    model = hourly_model(0, 24, scenarios=2)
    plan = lsd.solve(model)
    assert (plan.engine, plan.objective) == (
        "decomposed",
        same(lsd.solve(model, engine="extensive").objective),
    )


def test_more_futures_than_can_be_held_with_their_conditions_are_refused():
    model = hourly_model(0, 40_000, scenarios=1)
    power = model.subsystems[0]
    sources = [source.replace(name=f"{source.name} {at}") for source in power.sources for at in range(4)]
    larger = power.replace(
        sources=[*power.sources, *sources], stage2_demand=lsd.Uniform(low=1, high=2, scenarios=20)
    )
    with pytest.raises(
        lsd.SolveError, match=r"20 sources in 40,000 states .* 25 futures, and this model has 60"
    ):
        lsd.solve(model.replace(subsystems=[larger]), "fully-flexible")


@given(recurring_models(), st.booleans())
def test_the_engines_agree_with_the_plain_form(model, can_add):
    if not can_add:
        model = with_each_source(model, can_expand=False)
        assume(can_be_served(model))
    plain = with_pyomo(model)
    for engine in ("decomposed", "extensive"):
        plan = lsd.solve(model, "fully-flexible", engine=engine)
        evaluation = lsd.evaluate(model, plan.stage1_capacity)
        assert evaluation.feasible
        assert (plan.objective, evaluation.expected_cost) == (same(plain), same(plain))


@given(recurring_models(), st.sampled_from([0.4, 1]))
def test_the_engines_agree_with_caution_and_on_the_worst_case(model, weight):
    cautious = {"risk_aversion": weight, "tail": 0.3}
    extensive = lsd.solve(model, "fully-flexible", engine="extensive", **cautious)
    assert optimum(model, **cautious) == approx(
        extensive.objective, rel=1e-6, abs=extensive.error_bound + 1e-8
    )
    try:
        worst = lsd.solve(model, "deterministic")
    except lsd.SolveError as error:
        assert "at its worst at once" in str(error)
        return
    assert worst.objective == same(lsd.solve(model, "deterministic", engine="extensive").objective)
    assert lsd.evaluate(model, worst.stage1_capacity).feasible


@given(recurring_models())
def test_making_a_driver_recur_never_lowers_the_cost(model):
    assert optimum(model) >= optimum(all_settled(model)) * (1 - 1e-7) - 1e-9


@given(recurring_models())
def test_recurring_changes_no_cost_where_nothing_can_be_added(model):
    model = with_each_source(model, can_expand=False)
    assert can_be_served(model) == can_be_served(all_settled(model))
    assume(can_be_served(model))
    assert optimum(model) == same(optimum(all_settled(model)))


def with_first_state_halved(driver):
    half = driver.probabilities[0] / 2
    return driver.replace(
        states=["twin", *driver.states],
        probabilities=[half, half, *driver.probabilities[1:]],
        effects=[effect.replace(factors=[effect.factors[0], *effect.factors]) for effect in driver.effects],
    )


@given(recurring_models())
def test_splitting_a_state_into_equal_halves_changes_nothing(model):
    split = model.replace(drivers=[with_first_state_halved(driver) for driver in model.drivers])
    assert optimum(split) == same(optimum(model))
    cautious = {"risk_aversion": 0.5, "tail": 0.2}
    assert optimum(split, **cautious) == same(optimum(model, **cautious))


@pytest.mark.parametrize("mapping", ["paper", "aligned"])
def test_splitting_a_recurring_state_changes_nothing_in_lsd(mapping):
    model = weather_model(0, scenarios=3)
    growth, rainfall, seasons = model.drivers
    split = model.replace(drivers=[growth, with_first_state_halved(rainfall), seasons])
    whole, halved = (lsd.solve(each, "lsd", mapping) for each in (model, split))
    assert (halved.objective, halved.scenarios) == (same(whole.objective), whole.scenarios)


@given(recurring_models(), MAPPINGS)
def test_lsd_serves_every_condition_of_every_future(model, mapping):
    evaluation = lsd.evaluate(model, lsd.solve(model, "lsd", mapping).stage1_capacity)
    assert evaluation.feasible
    assert optimum(model) * (1 - 1e-7) - 1e-9 <= evaluation.expected_cost < np.inf


@given(recurring_models(), MAPPINGS)
@example(rich_model(9613, recurring=True), "paper")  # Another cluster's load cancels a negative demand.
def test_a_partitioned_plan_says_whether_it_works(model, mapping):
    plan = lsd.solve(model, "partitioned", mapping, partition=[[name] for name in model.names])
    assert lsd.evaluate(model, plan.stage1_capacity).feasible == (plan.status == "optimal")


def supplier_and_consumer(**changes):
    """B needs 1 in the wet and 3 in the dry, and draws a half of that on A, whose own demand is the other way round."""
    certain = {
        "stage1_demand": 0,
        "stage2_demand": lsd.Values(values=[1]),
        "stage1_cost": 1,
        "stage2_cost": 5,
    }
    effects = [
        lsd.Effect(input="demand", of="A", factors=[1, 1.5]),
        lsd.Effect(input="demand", of="B", factors=[3, 1]),
    ]
    return lsd.Model(
        subsystems=[subsystem("A", **certain, **changes), subsystem("B", **certain, **changes)],
        couplings=[lsd.Coupling(supplier="A", consumer="B", rate=0.5)],
        drivers=[lsd.Driver(name="Rain", states=["Dry", "Wet"], effects=effects, recurs=True)],
    )


def test_clusters_take_each_other_s_loads_condition_by_condition():
    plan = lsd.solve(supplier_and_consumer(), "partitioned", partition=[["A"], ["B"]])
    assert plan.stage1_capacity == approx({"A": 1 + 0.5 * 3, "B": 3})


def test_the_count_of_variables_has_a_level_for_each_condition_and_one_addition():
    plan = lsd.solve(supplier_and_consumer(), "fully-flexible")
    assert (plan.scenarios, plan.variables) == ({"A": 1, "B": 1}, 2 + 2 * (2 + 1))


@needs_ipopt
@pytest.mark.parametrize(("engine", "status"), [("auto", "optimal"), ("extensive", "local optimum")])
def test_economies_of_scale_apply_to_the_one_addition(engine, status):
    model = supplier_and_consumer(scale_exponent=0.8)
    plan = lsd.solve(model, "fully-flexible", engine=engine)
    assert (plan.status, plan.objective) == (status, approx(2.5**0.8 + 3**0.8, rel=1e-4))
    later = lsd.evaluate(model, {"A": 1, "B": 1})
    assert (later.expected_cost, later.is_local) == (approx(2 + 5 * (1.5**0.8 + 2**0.8)), False)


@needs_ipopt
def test_economies_of_scale_with_choices_are_played_in_every_condition():
    model = supplier_and_consumer(scale_exponent=0.8, import_price=4)
    # Half of the time, B imports 2 and A imports 0.5; the other half, A imports 1. That is cheaper than adding.
    assert lsd.evaluate(model, {"A": 1, "B": 1}).expected_cost == approx(2 + 4 * (2.5 + 1) / 2, rel=1e-5)


def test_a_shortage_is_a_share_of_the_time_and_its_largest_is_over_all_conditions():
    rain = lsd.Driver(
        name="Rain",
        states=["Dry", "Wet"],
        probabilities=[0.2, 0.8],
        effects=[lsd.Effect(input="availability", of="A", factors=[0.5, 1])],
        recurs=True,
    )
    town = subsystem(
        stage1_demand=4, stage2_demand=lsd.Values(values=[4, 8]), can_expand=False, import_price=3
    )
    evaluation = lsd.evaluate(model_of(town).replace(drivers=[rain]), {"A": 10})
    assert vars(evaluation.shortage["A"]) == approx({"chance": 0.1, "amount": 0.3, "largest": 3, "cost": 0.9})
    assert evaluation.outlook["A"].output == approx(6 - 0.3)


def test_futures_that_are_too_many_to_list_are_sampled_with_all_of_their_conditions():
    model = reference("format-3/weather-512")
    sampled = decomposed.solve(task_of(model, "fully-flexible"), Deadline(), most_listed=10)
    cost = lsd.evaluate(model, dict(zip(model.source_names, sampled.capacity, strict=True))).expected_cost
    assert sampled.status == "sampled"
    assert 0 <= cost - optimum(model) <= sampled.regret_bound < 1e-3 * cost


@pytest.mark.long
def test_aligned_lsd_is_within_a_thousandth_on_average():
    gaps = []
    for seed in range(20):
        model = weather_model(seed)
        plan = lsd.solve(model, "lsd", "aligned")
        gaps.append(lsd.evaluate(model, plan.stage1_capacity).expected_cost / optimum(model) - 1)
    assert min(gaps) > -1e-7 and np.mean(gaps) < 1e-3
