"""Models with a calendar: costs that were worked out by hand, and what must hold for any model."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import lsd
from benchmarks.plain_form import with_pyomo
from lsd.engines import decomposed
from lsd.engines.decomposed import merging
from lsd.methods import check_problem, foresight, optimise, task_of
from lsd.model import arrays_of
from lsd.research.random_models import dated, hourly_model, random_model
from lsd.solvers.deadline import Deadline
from tests.models import needs_ipopt, reference, subsystem
from tests.rich_models import drawn_model, in_other_units, rich_models
from tests.solving import optimum, same, with_each_source

CALENDAR = lsd.Calendar(today=2026, later=2028, until=2031, discount_rate=0)
MAPPINGS = st.sampled_from(["paper", "aligned"])
DATED = rich_models(dated=True) | rich_models(dated=True, recurring=True)
WITHOUT_CHOICES = rich_models(dated=True, several_sources=False, choices=False, budget=False)


def with_rain(model, factors=(0.5, 1)):
    effect = lsd.Effect(input="availability", of=model.source_names[0], factors=factors)
    rain = lsd.Driver(
        name="Rain", states=["Dry", "Wet"], probabilities=[0.2, 0.8], effects=[effect], recurs=True
    )
    return model.replace(drivers=[rain])


def town(**changes):
    """It needs 4 today, and only 2 from 2028 on."""
    fields = {"stage1_cost": 1, "stage2_cost": 1, "stage1_demand": 4, "stage2_demand": lsd.Values(values=[2])}
    return lsd.Model(subsystems=[subsystem(**fields | changes)], calendar=CALENDAR)


@pytest.mark.parametrize("name", ["calendar-by-hand", "calendar-one-source"])
def test_one_source_each_stays_on_the_structured_engine(name):
    model = reference(f"format-3/{name}")
    plan = lsd.solve(model, "fully-flexible")
    assert (plan.engine, plan.status, plan.objective) == ("structured", "optimal", same(with_pyomo(model)))


@given(DATED)
def test_the_engines_agree_with_the_plain_form(model):
    plain = with_pyomo(model)
    for engine in ("auto", "decomposed", "extensive"):
        plan = lsd.solve(model, "fully-flexible", engine=engine)
        evaluation = lsd.evaluate(model, plan.stage1_capacity)
        assert evaluation.feasible
        assert (plan.objective, evaluation.expected_cost) == (same(plain), same(plain))


@given(st.integers(0, 10**6))
def test_a_model_is_refused_only_if_the_plain_form_has_no_solution(seed):
    try:
        model = drawn_model(seed, dated=True, recurring=True)
    except lsd.ModelError:
        assume(False)
    try:
        check_problem(model)
    except lsd.ModelError:
        with pytest.raises(RuntimeError):
            with_pyomo(model)
    else:
        assert optimum(model) == same(with_pyomo(model))


@given(WITHOUT_CHOICES, MAPPINGS)
def test_the_structured_engine_agrees_with_the_extensive_on_every_method(model, mapping):
    apart = {"partition": [[name] for name in model.names]}
    for method, options in (
        ("deterministic", {}),
        ("fully-flexible", {}),
        ("lsd", {}),
        ("partitioned", apart),
    ):
        structured, extensive = (
            lsd.solve(model, method, mapping, engine, **options) for engine in ("structured", "extensive")
        )
        assert structured.objective == same(extensive.objective)


@given(DATED, st.sampled_from([0.4, 1]))
def test_the_engines_agree_with_caution(model, weight):
    cautious = {"risk_aversion": weight, "tail": 0.3}
    extensive = lsd.solve(model, "fully-flexible", engine="extensive", **cautious)
    assert optimum(model, **cautious) == approx(
        extensive.objective, rel=1e-6, abs=extensive.error_bound + 1e-8
    )


@given(rich_models(dated=True, recurring=True), st.sampled_from([0, 0.5]))
def test_merging_conditions_changes_no_cost(model, weight):
    least_cost = optimum(model, risk_aversion=weight, tail=0.3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(merging, "_MOST_UNMERGED", 1)
        patch.setattr(merging, "_CONDITIONS_PER_FUTURE", 0)
        plan = lsd.solve(model, "fully-flexible", "paper", "decomposed", risk_aversion=weight, tail=0.3)
    assert (plan.status, plan.objective) == ("optimal", same(least_cost))
    assert lsd.evaluate(model, plan.stage1_capacity).feasible


@pytest.mark.parametrize("can_expand", [False, True])
def test_many_conditions_give_the_plain_form_s_optimum(can_expand):
    model = dated(hourly_model(1, 400, can_expand=can_expand), seed=0)
    plan = lsd.solve(model, "fully-flexible")
    assert (plan.status, plan.objective) == ("optimal", same(with_pyomo(model)))
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == same(plan.objective)


def test_a_sampled_plan_s_cost_and_regret_take_in_the_years_before():
    model = dated(reference("format-3/weather-512"), seed=0)
    sampled = decomposed.solve(task_of(model, "fully-flexible"), Deadline(), most_listed=10)
    cost = lsd.evaluate(model, dict(zip(model.source_names, sampled.capacity, strict=True))).expected_cost
    assert (sampled.status, sampled.objective) == ("sampled", approx(cost, rel=0.01))
    assert -1e-9 <= cost - optimum(model) <= sampled.regret_bound < 1e-3 * cost


@given(DATED, MAPPINGS)
def test_every_method_serves_the_years_before_or_says_that_it_does_not(model, mapping):
    assert lsd.evaluate(model, lsd.solve(model, "lsd", mapping).stage1_capacity).feasible
    plan = lsd.solve(model, "partitioned", mapping, partition=[[name] for name in model.names])
    assert lsd.evaluate(model, plan.stage1_capacity).feasible == (plan.status == "optimal")


@given(DATED)
def test_foresight_costs_each_future_as_its_own_model_would(model):
    arrays = arrays_of(model)
    futures, costs, _ = foresight(model)
    known = arrays.with_states([arrays.states[futures.states[-1]].knowing(futures.demands[-1])])
    assert costs[-1] == same(optimise(known).objective)


@given(DATED, st.sampled_from([-2026, 1, 100]))
def test_shifting_all_three_years_changes_nothing(model, years):
    shifted = {key: getattr(model.calendar, key) + years for key in ("today", "later", "until")}
    plans = [
        lsd.solve(each, "fully-flexible")
        for each in (model, model.replace(calendar=model.calendar.replace(**shifted)))
    ]
    assert (plans[0].objective, plans[0].stage1_capacity) == (plans[1].objective, plans[1].stage1_capacity)


@given(DATED)
def test_scaling_every_price_and_the_budget_scales_only_the_cost(model):
    dearer = in_other_units(model, [1] * len(model.names), money=1e6)
    plan = lsd.solve(dearer, "fully-flexible")
    assert plan.objective / 1e6 == same(optimum(model))
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == same(optimum(model))


def test_a_lifetime_equal_to_the_horizon_costs_what_is_built_now_once():
    model = town().replace(calendar=CALENDAR.replace(discount_rate=0.07))
    assert optimum(with_each_source(model, lifetime=5)) == approx(4)
    assert optimum(with_each_source(model, lifetime=10)) == approx(4 * (1 - 0.5 / 1.07**5))


@pytest.mark.parametrize("exponent", [0.6, 1.4])
@pytest.mark.parametrize("seed", range(4))
def test_a_curved_cost_with_upkeep_has_no_cheaper_capacity(exponent, seed):
    """A driver moves the later cost, so that upkeep and building weigh the states differently."""
    random = np.random.default_rng(seed)
    demand = lsd.Values(values=random.uniform(4, 12, 5).tolist())
    effects = [
        lsd.Effect(input="demand", of="A", factors=[1, 1.4]),
        lsd.Effect(input="stage2_cost", of="A", factors=[4, 0.5]),
    ]
    model = town(stage2_demand=demand, scale_exponent=exponent, upkeep=0.04, lifetime=4, existing_capacity=1)
    model = model.replace(drivers=[lsd.Driver(name="Boom", states=["No", "Yes"], effects=effects)])
    needs = np.outer([1, 1.4], demand.values)

    def cost(capacity):
        added = np.maximum(needs - capacity, 0)
        # At a rate of 0, five years use up 5/4 of a life, and three 3/4.
        later = 3 / 4 * np.array([[4], [0.5]]) * added**exponent + 3 * 0.04 * added
        return 5 / 4 * (capacity - 1) ** exponent + 5 * 0.04 * capacity + later.mean()

    plan = lsd.solve(model, "fully-flexible")
    least = min(map(cost, [*np.linspace(4, 17, 4000), *needs.ravel()]))
    assert (plan.status, plan.objective) == ("optimal", approx(least, rel=1e-6))
    assert cost(plan.stage1_capacity["A"]) == approx(plan.objective)
    assert lsd.evaluate(model, {"A": 7}).expected_cost == approx(cost(7))


@pytest.mark.parametrize("exponent", [1, 0.9])
def test_a_hundred_subsystems_with_dates_are_proven(exponent):
    model = dated(with_each_source(random_model(0, 100), scale_exponent=exponent), seed=0)
    plan = lsd.solve(model, "fully-flexible")
    assert (plan.engine, plan.status) == ("structured", "optimal")
    assert plan.error_bound < 1e-3 * plan.objective


@needs_ipopt
@pytest.mark.parametrize(("engine", "status"), [("auto", "optimal"), ("extensive", "local optimum")])
def test_curved_costs_count_upkeep_renewals_and_the_years_before(engine, status):
    model = with_rain(town(scale_exponent=0.8, import_price=1, running_cost=0.1, upkeep=0.2, lifetime=2))
    plan = lsd.solve(model, "fully-flexible", engine=engine)
    # Four are built. In dry spells before 2028 they make 2, and 2 more are imported.
    by_hand = 2.5 * 4**0.8 + 5 * 0.2 * 4 + 2 * (0.1 * 3.6 + 0.2 * 2) + 3 * 0.1 * 2
    assert (plan.status, plan.objective) == (status, approx(by_hand, rel=1e-5))
    assert lsd.evaluate(model, {"A": 4}).expected_cost == approx(by_hand, rel=1e-5)


@pytest.mark.parametrize("engine", ["decomposed", "extensive"])
def test_the_budget_limits_the_cash_that_is_spent_now(engine):
    model = town(stage2_demand=lsd.Values(values=[9]), stage2_cost=50, upkeep=0.2, lifetime=2).replace(
        budget=6
    )
    plan = lsd.solve(model, "fully-flexible", engine=engine)
    assert plan.stage1_capacity == approx({"A": 6})
    assert lsd.evaluate(model, plan.stage1_capacity).cost_now == approx(6)


@pytest.mark.parametrize("method", ["deterministic", "fully-flexible", "lsd"])
def test_dry_spells_before_later_are_served_by_what_is_built_now(method):
    assert lsd.solve(with_rain(town()), method).stage1_capacity == approx({"A": 8})


def test_shortages_before_later_are_told_apart():
    evaluation = lsd.evaluate(with_rain(town(import_price=3)), {"A": 5})
    before = {"chance": 0.2, "amount": 0.3, "largest": 1.5, "cost": 2 * 3 * 0.3}
    assert vars(evaluation.shortage_before["A"]) == approx(before)
    assert evaluation.short_before_by_state == {"A": {"Rain": {"Dry": approx(0.2), "Wet": 0}}}
    assert evaluation.shortage["A"].chance == 0
    outlook = evaluation.outlook["A"]
    assert (outlook.output_before, outlook.output) == (approx(3.7), approx(2))
    assert outlook.cost_now + outlook.cost_later == approx(evaluation.expected_cost) == approx(6.8)


def test_a_plan_that_cannot_serve_the_years_before_says_when():
    evaluation = lsd.evaluate(with_rain(town()), {"A": 5})
    assert (evaluation.expected_cost, evaluation.fault) == (
        np.inf,
        "A would lack 1.5 before 2028 (Rain: Dry)",
    )


def test_a_plan_that_is_short_today_has_no_finite_cost():
    evaluation = lsd.evaluate(town(), {"A": 3})
    assert (evaluation.expected_cost, evaluation.shortfall) == (np.inf, {"A": 1})


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (
            town(max_capacity=6),
            "A: it needs 4 in the state “Rain: Dry” before 2028, but its max_capacity is 6, of which 3",
        ),
        (
            town(max_capacity=8, plant_size=3),
            "A: no plan can serve it in the state “Rain: Dry” before 2028; it would lack 1.",
        ),
        (
            town().replace(budget=5),
            "too small to serve today's demand at all times before 2028.* would do is 8",
        ),
    ],
)
def test_a_condition_before_later_that_nothing_can_serve_is_named(model, words):
    with pytest.raises(lsd.ModelError, match=words):
        lsd.solve(with_rain(model))


def test_clusters_take_each_other_s_loads_before_later_too():
    parts = [part.replace(name=name) for name in "AB" for part in town().subsystems]
    effect = lsd.Effect(input="rate", of="B", supplier="A", factors=[3, 1])
    model = lsd.Model(
        subsystems=parts,
        couplings=[lsd.Coupling(supplier="A", consumer="B", rate=0.5)],
        drivers=[lsd.Driver(name="Rain", states=["Dry", "Wet"], effects=[effect], recurs=True)],
        calendar=CALENDAR,
    )
    plan = lsd.solve(model, "partitioned", partition=[["A"], ["B"]])
    assert plan.stage1_capacity == approx({"A": 4 + 1.5 * 4, "B": 4})


def test_subsystems_of_your_own_take_no_calendar():
    from lsd.custom import subsystems_of

    with pytest.raises(lsd.ModelError, match="no dates"):
        subsystems_of(town())
