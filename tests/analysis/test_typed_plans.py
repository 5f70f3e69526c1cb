"""A plan that is typed as it was printed is accepted, and one that is really infeasible is not."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.own_plans import changed_plan, repaired
from lsd.analysis.typed_plans import rounding_of, without_rounding
from lsd.examples import EXAMPLES
from lsd.support.formatting import number
from tests.models import model_of, subsystem, undated_island
from tests.rich_models import rich_model

ISLAND = lsd.example("island")
PRINTED = {"Wells": 16, "Desalination": 6, "Diesel": 760, "Solar": 245, "Vegetables": 12, "CO2": 500}
# What the budget of 240 leaves for it, at 0.85 a unit.
MOST_SOLAR = (240 - 2 * 0.9 - 6 * 5) / 0.85


def as_printed(plan, digits):
    return {name: float(number(amount, digits).replace(",", "")) for name, amount in plan.items()}


def check_accepted(model, plan, digits):
    typed = as_printed(plan, digits)
    meant = without_rounding(model, typed)
    assert lsd.evaluate(model, meant).feasible
    assert all(abs(meant[name] - typed[name]) <= rounding_of(typed[name]) * (1 + 1e-6) for name in plan)


def test_only_the_capacity_that_was_rounded_moves():
    assert not lsd.evaluate(ISLAND, PRINTED).feasible
    meant = without_rounding(ISLAND, PRINTED)
    assert meant == PRINTED | {"Solar": approx(MOST_SOLAR)}
    assert lsd.evaluate(ISLAND, meant).feasible


def test_a_feasible_plan_stays_as_it_is():
    assert without_rounding(ISLAND, PRINTED | {"Solar": 244.8}) == PRINTED | {"Solar": 244.8}


@pytest.mark.parametrize("change", [{"Solar": 246}, {"Wells": 16.1}, {"Desalination": 5.9}, {"Diesel": 759}])
def test_more_than_rounding_is_not_forgiven(change):
    assert without_rounding(ISLAND, PRINTED | change) is None


def test_a_free_capacity_may_move_by_any_amount():
    meant = without_rounding(ISLAND, PRINTED | {"Solar": 300}, free=["Solar"])
    assert meant == approx(PRINTED | {"Solar": MOST_SOLAR})


def test_plants_of_an_awkward_size_become_whole():
    model = model_of(subsystem(plant_size=2 / 3))
    assert without_rounding(model, {"A": 1.333}) == approx({"A": 4 / 3}, rel=1e-12)


@pytest.mark.parametrize("exponent", [0.6, 1.4])
def test_a_budget_on_a_curved_cost(exponent):
    model = model_of(subsystem(scale_exponent=exponent)).replace(budget=1.23456**exponent)
    assert without_rounding(model, {"A": 1.235}) == approx({"A": 1.23456})
    assert without_rounding(model, {"A": 1.236}) is None


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_examples_plan_is_accepted_as_printed(name):
    model = lsd.example(name)
    check_accepted(model, lsd.solve(model, "fully-flexible").stage1_capacity, digits=4)


@pytest.mark.parametrize("seed", range(20))
def test_plans_on_the_edge_of_any_model_are_accepted_as_printed(seed):
    model = rich_model(seed, dated=seed % 2 == 0, recurring=seed % 3 == 0)
    least = repaired(model, dict.fromkeys(model.source_names, 0))
    most = repaired(model, dict.fromkeys(model.source_names, 1000))
    check_accepted(model, least, digits=3)
    check_accepted(model, most, digits=4)


def test_an_own_plan_typed_as_it_was_printed_is_the_recommended_one():
    island = undated_island()
    best = lsd.solve(island, "fully-flexible").stage1_capacity
    assert not lsd.evaluate(island, best | {"Solar": 365.3}).feasible
    assert changed_plan(island, best, {"Solar": 365.3}) == best
    assert changed_plan(island, best, {"Solar": 365.4}) == best | {"Solar": 365.4}
