"""Among many whole plants there is always a plan, and the gap that is claimed for it holds."""

import itertools

import numpy as np
import pytest

import lsd
from lsd.analysis.information.value import value_of_flexibility
from lsd.engines.plan import certainty
from lsd.formulation.servable import check_servable
from lsd.research.random_models import plants_model
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import LinearProgram
from lsd.solvers.whole import WholeSearch, in_small_groups
from lsd.support import limits, progress
from lsd.wording.information.value import findings
from tests.models import fault, problems_of


def cost_of(model, plan):
    evaluation = lsd.evaluate(model, plan.stage1_capacity)
    assert evaluation.feasible
    return evaluation.expected_cost


def covering_program(seed, columns):
    """Cover three needs with whole items, of which there are at most two of each kind."""
    random = np.random.default_rng(seed)
    cost, sizes = random.uniform(1, 2, columns), random.uniform(0.2, 1, (3, columns))
    needs = 0.7 * sizes.sum(axis=1)
    program = LinearProgram()
    program.add_at_least(sizes, program.add_columns(cost, 2), needs)
    points = np.array(list(itertools.product(range(3), repeat=columns)))
    optimum = (points[(points @ sizes.T >= needs).all(axis=1)] @ cost).min()
    return WholeSearch(program, in_small_groups(np.arange(columns))), sizes, needs, optimum


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("deadline", [None, Deadline(0)])
def test_a_search_brackets_the_optimum_with_a_feasible_point(seed, deadline):
    search, sizes, needs, optimum = covering_program(seed, columns=10)
    point = search.run(deadline)
    assert (point == point.round()).all()
    assert (sizes @ point >= needs - 1e-9).all()
    assert search.bound - 1e-9 <= optimum <= search.objective + 1e-9


@pytest.mark.parametrize("columns", [5, 10])
def test_a_proof_ends_at_the_optimum(columns):
    search, _, _, optimum = covering_program(0, columns)
    search.run(wants_proof=True)
    assert search.is_proven
    assert search.objective == pytest.approx(optimum)


def test_a_program_without_whole_points_is_proven_to_have_none():
    program = LinearProgram()
    program.add_equalities(np.full((1, 10), 2.0), program.add_columns(np.ones(10), 3), np.array([7.0]))
    search = WholeSearch(program, in_small_groups(np.arange(10)))
    assert search.run() is None
    assert search.is_proven


def test_thirty_sources_in_plants_beat_plain_rounding_and_the_bound_reaches_the_cost_without_plants():
    model = fault("many-plants")
    plan = lsd.solve(model, "fully-flexible")
    assert 620.4 < cost_of(model, plan) < 625
    assert plan.regret_bound < 0.005 * plan.objective


@pytest.mark.parametrize("method", ["fully-flexible", "lsd", "deterministic"])
@pytest.mark.parametrize("name", ["many-plants", "plants-and-budget"])
def test_a_time_limit_of_nothing_still_gives_the_first_rounding(name, method):
    model = fault(name)
    plan = lsd.solve(model, method, time_limit=0)
    assert plan.status == "time limit"
    assert lsd.evaluate(model, plan.stage1_capacity).feasible


@pytest.mark.parametrize("engine", ["auto", "extensive"])
def test_a_few_plants_have_a_first_rounding_too(engine):
    island = lsd.example("island")
    plan = lsd.solve(island, "fully-flexible", engine=engine, time_limit=0)
    assert plan.status == "time limit"
    assert plan.objective == pytest.approx(cost_of(island, plan))


def test_a_budget_that_cannot_bind_is_checked_without_any_search_by_highs(monkeypatch):
    monkeypatch.delattr(LinearProgram, "set_whole")
    model = fault("plants-and-budget").replace(name="Not yet checked")
    assert check_servable(model) is None


@pytest.mark.parametrize("scenarios", [1, 3])
def test_forty_five_sources_and_a_budget_cost_little_more_than_without_plants(scenarios):
    model = plants_model(0, scenarios=scenarios)
    in_any_amount = plants_model(0, scenarios=scenarios, is_whole=False)
    plan = lsd.solve(model, "fully-flexible")
    least = cost_of(in_any_amount, lsd.solve(in_any_amount, "fully-flexible"))
    assert least < cost_of(model, plan) < 1.03 * least


def test_a_search_that_is_cut_short_says_so_and_its_bound_holds(monkeypatch):
    model = plants_model(1, size=3)
    optimum = lsd.solve(model, "fully-flexible", engine="extensive", time_limit=600)
    assert optimum.status == "optimal"
    monkeypatch.setattr(limits, "PROVABLE_PLANT_SOURCES", 8)
    for engine in ("decomposed", "extensive"):
        plan = lsd.solve(model, "fully-flexible", engine=engine)
        assert plan.status == "local optimum"
        assert "the best found, and proven to be within" in certainty(plan)
        assert plan.objective - plan.error_bound <= optimum.objective <= plan.objective * (1 + 1e-9)
        assert plan.objective == pytest.approx(cost_of(model, plan))
    proven = lsd.solve(model, "fully-flexible", time_limit=600)
    assert (proven.status, proven.objective) == ("optimal", pytest.approx(optimum.objective))


def test_a_search_for_a_proof_has_a_default_limit(monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_SECONDS", 0.0)
    model = plants_model(1, size=3)
    for engine in ("decomposed", "extensive"):
        plan = lsd.solve(model, "fully-flexible", engine=engine)
        assert plan.status == "time limit"
        assert plan.objective == pytest.approx(cost_of(model, plan))


def test_the_budget_that_an_error_offers_gives_a_plan():
    model = plants_model(0, scenarios=1).replace(budget=1000)
    problem = problems_of(lsd.solve, model, "fully-flexible")
    assert "No plan in whole plants was found within the budget of 1,000" in problem
    offered = float(problem.split("One of ")[1].split()[0].replace(",", ""))
    raised = model.replace(budget=offered)
    plan = lsd.solve(raised, "fully-flexible")
    assert lsd.evaluate(raised, plan.stage1_capacity).feasible


def test_foresight_among_many_plants_does_not_claim_to_be_the_most_that_a_study_is_worth():
    model = plants_model(0, size=3, scenarios=2)
    value = value_of_flexibility(model)
    assert not value.is_foresight_proven
    assert value.evpi > 0
    assert any("may be somewhat higher" in line for line in findings(model, value))


def test_highs_gives_up_when_the_server_has_no_more_patience():
    search, *_ = covering_program(0, columns=10)
    with pytest.raises(progress.TooSlow), progress.within(0):
        search.program.solve()
