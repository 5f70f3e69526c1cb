import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import pytest
from hypothesis import given
from pytest import approx

import lsd
from lsd.engines.extensive import driver
from lsd.methods import formulation_text
from tests.models import EXPECTED, changed, model_of, models, needs_ipopt, problems_of, reference, subsystem
from tests.solving import optimum


def test_three_threads_all_get_right_answers():
    names = ["paper-nexus", "binding-linear", "imports"] * 2
    with ThreadPoolExecutor(3) as pool:
        plans = list(
            pool.map(lambda name: lsd.solve(reference(name), "fully-flexible", engine="extensive"), names)
        )
    assert [p.objective for p in plans] == approx(
        [EXPECTED[name]["fully-flexible"]["objective"] for name in names]
    )


def test_a_stopped_solve_is_never_optimal():
    with pytest.raises(lsd.SolveError, match="time limit of 0 s"):
        lsd.solve(lsd.example(), engine="extensive", time_limit=0)


def test_an_answer_that_breaks_a_constraint_is_not_used(monkeypatch):
    honest = driver.solve_linear
    monkeypatch.setattr(
        driver, "solve_linear", lambda *given: replace(answer := honest(*given), x=answer.x * 0.99)
    )
    assert "breaks a constraint" in problems_of(lsd.solve, lsd.example(), engine="extensive")


def test_too_large_is_refused_from_its_size():
    assert "the limit is 400,000" in problems_of(
        lsd.solve, reference("scale-40"), "fully-flexible", engine="extensive"
    )


def test_an_lp_file_holds_the_same_problem(tmp_path):
    (path := tmp_path / "nexus.lp").write_text(formulation_text(lsd.example(), "lp"))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == approx(lsd.solve(lsd.example()).objective)


def test_a_nonlinear_problem_needs_an_nl_file():
    assert formulation_text(lsd.example("paper-two"), "nl").startswith("g3")
    assert ".nl" in problems_of(formulation_text, lsd.example("paper-two"), "lp")


def test_without_ipopt_only_the_nonlinear_extensive_engine_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "cyipopt", None)
    assert "conda install" in problems_of(lsd.solve, lsd.example("paper-two"), engine="extensive")
    assert lsd.solve(lsd.example("paper-two")).status == lsd.solve(reference("imports")).status == "optimal"


def test_auto_says_why_it_moved():
    plan = lsd.solve(lsd.example("coastal-limits"))
    assert plan.engine == "extensive" and "Groundwater and Crops" in plan.notes[0]
    assert "does not apply" in problems_of(lsd.solve, lsd.example("coastal-limits"), engine="structured")


@given(models(largest=3))
def test_prohibitive_prices_change_nothing(model):
    priced = changed(model, import_price=1e6)
    for run in (("fully-flexible",), ("lsd", "paper"), ("lsd", "aligned")):
        plain = lsd.solve(model, *run)
        assert lsd.solve(priced, *run).objective == approx(plain.objective, rel=1e-6, abs=1e-9)
    costs = [lsd.evaluate(each, plain.stage1_capacity).expected_cost for each in (model, priced)]
    assert costs[1] == approx(costs[0], rel=1e-6, abs=1e-9)


@given(models(choices=True, largest=3))
def test_judging_with_imports_agrees_with_the_formulation(model):
    plan = lsd.solve(model, "fully-flexible")
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert evaluation.feasible and evaluation.expected_cost == approx(plan.objective, rel=1e-6, abs=1e-9)


def test_imports_and_a_ceiling_by_hand():
    farm = subsystem(stage2_cost=2.5, max_capacity=2, import_price=4, stage2_demand=lsd.Values(values=[1, 5]))
    plan = lsd.solve(model := model_of(farm), "fully-flexible")
    assert (plan.stage1_capacity["A"], plan.objective) == approx((2, 2 + 0.5 * 3 * 4))
    outlook = lsd.evaluate(model, {"A": 1}).outlook["A"]
    assert (outlook.imports, outlook.expansion, outlook.ceiling_chance) == approx((1.5, 0.5, 0.5))
    assert lsd.evaluate(model, {"A": 3}).over_ceiling == {"A": 1}


def test_a_scenario_that_cannot_be_served_is_explained():
    message = problems_of(lsd.solve, model_of(subsystem(max_capacity=3.5), subsystem("B"), A_B=1))
    for words in ("A: it needs 4", "is 3.5", "shortfall of 0.5", "import_price"):
        assert words in message


@needs_ipopt
def test_convex_costs_with_imports_are_labelled_local():
    model = changed(lsd.example("paper-two"), import_price=4.5, scale_exponent=1.1)
    plan = lsd.solve(model, "fully-flexible")
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert plan.status == "local optimum" and evaluation.is_local and evaluation.error_bound is None
    assert evaluation.expected_cost == approx(plan.objective, rel=0.01)


@pytest.mark.parametrize("price", [1e6, 1e18, 1e30])
def test_no_price_is_so_prohibitive_that_it_hides_the_real_costs(price):
    *others, rice = (nexus := lsd.example()).subsystems
    model = nexus.replace(subsystems=[*others, rice.replace(import_price=price)])
    plan, best = lsd.solve(model, "fully-flexible"), lsd.solve(nexus, "fully-flexible")
    assert plan.stage1_capacity == approx(best.stage1_capacity) and plan.error_bound < 1e-3
    assert lsd.evaluate(model, plan.stage1_capacity).expected_cost == approx(best.objective)


def test_an_idle_consumer_does_not_dwarf_its_supplier():
    small = subsystem("A", stage1_demand=1e-4, stage2_demand=lsd.Uniform(low=1e-4, high=2e-4))
    model = model_of(small, subsystem("B", stage1_demand=0, stage2_demand=lsd.Values(values=[0])), A_B=1e6)
    plan = lsd.solve(model, "fully-flexible", engine="extensive")
    assert plan.objective == approx(lsd.solve(model_of(small), "fully-flexible").objective)


@pytest.mark.parametrize("exponent", [1, pytest.param(0.9, marks=needs_ipopt)])
@pytest.mark.parametrize("partition", [None, [["A"], ["B"]]])
def test_free_capacity_is_not_built_beyond_the_worst_case(exponent, partition):
    free = subsystem("B", stage1_cost=0, max_capacity=1000, scale_exponent=exponent)
    model = model_of(subsystem("A", stage1_cost=0, max_capacity=1000), free, A_B=0.5)
    plan = lsd.solve(model, "partitioned" if partition else "lsd", engine="extensive", partition=partition)
    assert plan.stage1_capacity == approx({"A": 3, "B": 2}) and plan.status != "infeasible"


@pytest.mark.parametrize("model", [changed(lsd.example(), scale_exponent=0.3), reference("scale-40")])
def test_ceilings_that_do_not_bind_leave_the_optimum_proven(model):
    plan = lsd.solve(changed(model, max_capacity=1e9), "fully-flexible")
    assert (plan.status, plan.objective) == ("optimal", lsd.solve(model, "fully-flexible").objective)


def test_a_ceiling_that_binds_today_is_not_ignored():
    # B would build for its worst case, but the load of that on today's A is more than A's ceiling allows.
    supplier = subsystem("A", stage1_demand=2, stage2_demand=lsd.Values(values=[0]), max_capacity=3.5)
    model = model_of(supplier, subsystem("B", stage2_cost=1000), A_B=1)
    assert "a ceiling binds (A)" in lsd.solve(model, "fully-flexible").notes[0]
    assert lsd.solve(model, "fully-flexible").stage1_capacity == approx({"A": 3.5, "B": 1.5})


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
