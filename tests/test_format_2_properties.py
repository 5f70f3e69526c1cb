"""What must hold for any model with sources, a budget, whole plants or drivers."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.analysis.information.value import value_of_flexibility
from lsd.analysis.simple_plans import repaired
from lsd.analysis.uncertainty.risk import cost_distribution
from lsd.model import sources_of
from lsd.model.subsystem import SOURCE_KEYS
from tests.models import changed, model_of, needs_ipopt, problems_of, subsystem
from tests.rich_models import reference_2, rich_model, rich_models

RUNS = [("deterministic", "paper"), ("fully-flexible", "paper"), ("lsd", "paper"), ("lsd", "aligned")]


def same(cost):
    return approx(cost, rel=1e-6, abs=1e-8)


def optimum(model, **options):
    return lsd.solve(model, "fully-flexible", **options).objective


def with_sources(model, parts):
    """`parts(source's fields)` gives the sources that take each plain subsystem's place."""
    plain = {key: lsd.Source.model_fields[key].default for key in SOURCE_KEYS}
    return model.replace(
        subsystems=[
            s.replace(**plain, sources=parts(s.model_dump(include={"name", *SOURCE_KEYS})))
            for s in model.subsystems
        ]
    )


def with_each_source(model, **changes):
    return model.replace(
        subsystems=[
            s.replace(sources=[source.replace(**changes) for source in s.sources])
            if s.sources
            else s.replace(**changes)
            for s in model.subsystems
        ]
    )


@given(rich_models(rivals=False), st.sampled_from(RUNS[1:]))
def test_one_source_equals_none(model, run):
    named = with_sources(model, lambda own: [own | {"name": f"{own['name']} source"}])
    assert lsd.solve(named, *run).objective == same(lsd.solve(model, *run).objective)


@given(rich_models(rivals=False, plants=False))
def test_two_equal_halves_cost_what_the_whole_does(model):
    def halves(own):
        half = {key: own[key] and own[key] / 2 for key in ("existing_capacity", "max_capacity")}
        return [own | half | {"name": f"{own['name']} {side}"} for side in "lr"]

    assert optimum(with_sources(model, halves)) == same(optimum(model))


@given(rich_models())
def test_a_higher_budget_never_costs_more_and_whole_plants_never_less(model):
    cost = optimum(model) * (1 + 1e-7) + 1e-9
    assert optimum(model.replace(budget=model.budget and 1.5 * model.budget)) <= cost
    assert optimum(with_each_source(model, plant_size=None)) <= cost


@given(rich_models(budget=False), st.randoms())
def test_under_use_building_more_is_never_infeasible(model, random):
    model = model.replace(today_draws_on="use")
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    for source in (source for s in model.subsystems for source in sources_of(s)):
        more = plan[source.name] + random.choice([0, 1, 5]) * (source.plant_size or 0.7)
        plan[source.name] = (
            more if source.max_capacity is None or more <= source.max_capacity else plan[source.name]
        )
    assert lsd.evaluate(model, plan).feasible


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


@given(
    rich_models(rivals=False, choices=False, budget=False),
    st.sampled_from([*RUNS[1:], ("partitioned", "aligned")]),
)
def test_the_structured_engine_agrees_as_a_mixture_over_states(model, run):
    partition = [[name] for name in model.names] if run[0] == "partitioned" else None
    fast, slow = (
        lsd.solve(model, *run, engine, partition=partition) for engine in ("structured", "extensive")
    )
    assert (fast.objective, fast.scenarios) == (same(slow.objective), slow.scenarios)
    if run[0] == "fully-flexible":
        assert lsd.evaluate(model, slow.stage1_capacity).expected_cost == same(fast.objective)


@pytest.mark.parametrize("exponent", [0.7, 1, 1.5])
def test_a_mixture_on_a_grid_stays_within_its_bound(exponent, monkeypatch):
    model = changed(reference_2("drivers-concave"), scale_exponent=exponent)
    exact = lsd.solve(model, "fully-flexible")
    monkeypatch.setattr("lsd.engines.structured.mixtures._MOST_LISTED", 0)
    gridded = lsd.solve(model, "fully-flexible")
    assert (
        gridded.notes
        and abs(gridded.objective - exact.objective) <= gridded.error_bound < 1e-3 * exact.objective
    )


@given(rich_models(drivers=False, rivals=False), st.sampled_from(RUNS))
def test_one_state_equals_scaling_the_later_inputs(model, run):
    factors = {"demand": 0.9, "running_cost": 1.5, "stage2_cost": 2, "import_price": 3}
    effects = [
        lsd.Effect(input=key, of=s.name, factors=[factor])
        for s in model.subsystems
        for key, factor in factors.items()
        if key != "import_price" or s.import_price is not None
    ]
    scaled = [
        s.replace(
            stage2_demand=s.stage2_demand.replace(values=[0.9 * value for value in s.stage2_demand.values]),
            **{key: getattr(s, key) and getattr(s, key) * factors[key] for key in list(factors)[1:]},
        )
        for s in model.subsystems
    ]
    driven = model.replace(drivers=[lsd.Driver(name="Sure", states=["So"], effects=effects)])
    assume(all(min(s.stage2_demand.values) >= 0 for s in model.subsystems))
    assert lsd.solve(driven, *run).objective == same(
        lsd.solve(model.replace(subsystems=scaled), *run).objective
    )


@given(rich_models(drivers=False, rivals=False), st.sampled_from(RUNS))
def test_factors_of_one_change_nothing_but_the_counts(model, run):
    effects = [lsd.Effect(input=key, of="S0", factors=[1, 1, 1]) for key in ("demand", "availability")]
    idle = lsd.Driver(name="Idle", states=["a", "b", "never"], probabilities=[0.3, 0.7, 0], effects=effects)
    plain, driven = (lsd.solve(each, *run) for each in (model, model.replace(drivers=[idle])))
    assert driven.objective == same(plain.objective)
    assert driven.scenarios == {
        name: n * (1 if run[0] == "deterministic" else 2) for name, n in plain.scenarios.items()
    }


@given(rich_models(), st.sampled_from(["paper", "aligned"]))
def test_with_certain_demands_lsd_is_fully_flexible(model, mapping):
    certain = model.replace(
        subsystems=[
            s.replace(stage2_demand=lsd.Values(values=[max(s.stage2_demand.values)]))
            for s in model.subsystems
        ]
    )
    assert lsd.solve(certain, "lsd", mapping).objective == same(optimum(certain))


@given(rich_models())
def test_more_caution_never_lowers_the_mean_or_raises_the_tail(model):
    plans = [lsd.solve(model, "fully-flexible", risk_aversion=weight) for weight in (0, 0.3, 0.7, 1)]
    measures = [cost_distribution(model, plan.stage1_capacity).measures for plan in plans]
    for bolder, warier in itertools.pairwise(measures):
        slack = 1e-7 * bolder["CVaR 90"] + 1e-9
        assert warier["Mean"] >= bolder["Mean"] - slack and warier["CVaR 90"] <= bolder["CVaR 90"] + slack
    assert plans[1].objective == same(0.7 * measures[1]["Mean"] + 0.3 * measures[1]["CVaR 90"])


@given(rich_models(), st.integers(0, 99))
def test_every_simple_plan_is_feasible_and_foresight_beats_them_all(model, seed):
    value = value_of_flexibility(model)
    assert value.evpi >= 0 and all(
        s.verdict.regret >= -1e-7 * s.cost - 1e-9 for s in value.strategies.values()
    )
    wild = dict(zip(model.source_names, np.random.default_rng(seed).uniform(0, 4, 9).tolist(), strict=False))
    assert lsd.evaluate(model, repaired(model, wild)).feasible


def test_power_to_hydrogen_and_back_through_a_fuel_cell():
    """The cell can serve 1 at 2 + 0.1, but burns hydrogen that takes 3 of power: solar alone is cheaper."""
    cell, solar = (
        lsd.Source(name="Cell", stage1_cost=0.1, stage2_cost=1),
        lsd.Source(name="Solar", stage1_cost=1, stage2_cost=9),
    )
    power = subsystem(
        "Power",
        stage1_cost=None,
        stage2_cost=None,
        sources=[cell, solar],
        stage2_demand=lsd.Values(values=[2]),
    )
    hydrogen = subsystem("H2", stage1_demand=0, stage2_demand=lsd.Values(values=[1]))
    for run in RUNS:
        plan = lsd.solve(model_of(power, hydrogen, Power_H2=1.5, H2_Cell=2), *run)
        assert plan.stage1_capacity == approx({"Cell": 0, "Solar": 3.5, "H2": 1})


@needs_ipopt
@pytest.mark.parametrize("options", [{}, {"risk_aversion": 0.5}])
def test_economies_of_scale_with_sources_and_a_budget_give_a_local_optimum(options):
    model = with_each_source(reference_2("sources-budget"), scale_exponent=0.9)
    model = model.replace(budget=1.15 * model.budget)
    plan = lsd.solve(model, "fully-flexible", **options)
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert (plan.status, plan.error_bound, evaluation.feasible) == ("local optimum", None, True)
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


@needs_ipopt
@pytest.mark.parametrize(("spare", "factor"), [(False, 3), (True, 500)])
def test_a_state_may_import_far_more_than_a_curved_model_usually_makes(spare, factor):
    own = {"stage1_cost": 1, "stage2_cost": 2}
    later = {"stage1_demand": 0, "stage2_demand": lsd.Values(values=[1])}
    sources = {"sources": [{"name": name, **own} for name in ("Wells", "Spare")]} if spare else own
    drought = [
        {"input": "availability", "of": "Water", "factors": [0]},
        {"input": "rate", "of": "Crops", "supplier": "Water", "factors": [factor]},
    ]
    model = lsd.Model(
        subsystems=[
            {"name": "Water", "import_price": 5, **later, **sources},
            {"name": "Crops", "scale_exponent": 0.8, **later, **own, "existing_capacity": 1},
        ],
        couplings=[{"supplier": "Water", "consumer": "Crops", "rate": 10}],
        drivers=[{"name": "Rain", "states": ["Dry"], "effects": drought}],
        today_draws_on="use",
    )
    assert optimum(model) == approx(5 * (1 + 10 * factor), rel=1e-5)


def test_an_only_source_has_its_outlook_under_its_own_name():
    wells = {"name": "Wells", "stage1_cost": 1, "stage2_cost": 4}
    water = {"name": "Water", "stage1_demand": 1, "stage2_demand": lsd.Values(values=[1, 3])}
    outlook = lsd.evaluate(lsd.Model(subsystems=[water | {"sources": [wells]}]), {"Wells": 2}).outlook
    assert {name: own.cost_later for name, own in outlook.items()} == {"Wells": approx(2)}


@pytest.mark.parametrize("engine", ["decomposed", "extensive"])
def test_plants_of_any_size_give_the_optimum_or_a_message(engine):
    def model(size):
        later = lsd.Values(values=[2])
        own = {"stage1_cost": 1, "stage1_demand": 0, "stage2_demand": later, "can_expand": False}
        return model_of(subsystem(**own, import_price=60, plant_size=size))

    assert [optimum(model(size), engine=engine) for size in (1e-5, 1e6)] == [same(2), same(120)]
    assert "too small to count beside a need of about 2" in problems_of(optimum, model(1e-7), engine=engine)
    assert "too large to count" in problems_of(optimum, model(1e12), engine=engine)


def test_a_plan_says_why_it_is_not_feasible():
    island = lsd.example("island")
    best = lsd.solve(island, "fully-flexible").stage1_capacity
    assert lsd.evaluate(island, best | {"Solar": best["Solar"] + 100}).over_budget == approx(57)
    assert lsd.evaluate(island, best | {"Desalination": 3}).part_plants == {"Desalination": 1.5}
    barred = lsd.evaluate(model_of(subsystem(can_expand=False)), {"A": 1.5})
    assert (barred.feasible, barred.unserved, barred.expected_cost) == (False, {"A": approx(0.5)}, np.inf)


def test_a_budget_that_is_too_small_says_the_least_that_would_do():
    model = model_of(subsystem(stage1_cost=1.23451, can_expand=False))
    assert "today's demand" in problems_of(lsd.solve, model.replace(budget=1))
    message = problems_of(lsd.solve, model.replace(budget=2))
    assert "every future" in message and "The least that would do is 2.47." in message
    assert lsd.solve(model.replace(budget=2.47)).stage1_capacity == approx({"A": 2})


def test_a_future_that_nothing_can_serve_is_named():
    water, *others = (island := lsd.example("island")).subsystems
    wells, plants = water.sources
    dry = island.replace(
        subsystems=[
            water.replace(import_price=None, sources=[wells, plants.replace(max_capacity=4)]),
            *others,
        ]
    )
    message = problems_of(lsd.solve, dry)
    for words in (
        "Water: no plan can serve it",
        "Rainfall: Dry, Tourism: Boom",
        "import_price",
        "ceiling",
        "can_expand",
    ):
        assert words in message


def test_the_deterministic_method_says_when_the_worst_of_everything_cannot_be_served():
    effects = [
        lsd.Effect(input="demand", of="A", factors=[1, 2]),
        lsd.Effect(input="availability", of="A", factors=[0.5, 1]),
    ]
    model = model_of(subsystem(max_capacity=4)).replace(
        drivers=[lsd.Driver(name="D", states=["a", "b"], effects=effects)]
    )
    assert "every input at its worst" in problems_of(lsd.solve, model, "deterministic")
    assert lsd.compare(model)["method"].tolist() == ["fully-flexible", "lsd", "lsd"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"risk_aversion": 2}, "from 0"),
        ({"risk_aversion": 1, "tail": 0}, "above 0"),
        ({"risk_aversion": 1, "method": "lsd"}, "fully-flexible"),
    ],
)
def test_bad_caution_is_named(options, words):
    assert words in problems_of(lsd.solve, lsd.example(), **{"method": "fully-flexible"} | options)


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
