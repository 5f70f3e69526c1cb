import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.engines.structured import optimise
from lsd.engines.structured.curves import curves_for
from lsd.engines.structured.levels import fully_flexible_levels
from lsd.engines.structured.sums import Terms, total
from lsd.model import arrays_of
from lsd.research.random_models import random_model
from lsd.solvers.deadline import Deadline
from tests.models import (
    ANY_EXPONENT,
    changed,
    cost_by_listing,
    model_of,
    models,
    rate_matrix,
    reference,
    subsystem,
)
from tests.rich_models import reference_2, rich_models
from tests.solving import RUNS, same


def convolved_and_listed(model):
    arrays = arrays_of(model)
    return [optimise(arrays, fully_flexible_levels(arrays, most), Deadline()) for most in (0, 10**6)]


@given(models((0.3, *ANY_EXPONENT, 2)))
def test_convolution_stays_within_its_bound(model):
    gridded, listed = convolved_and_listed(model)
    assert abs(gridded.objective - listed.objective) <= gridded.error_bound + listed.error_bound


@given(models((0.3, *ANY_EXPONENT, 2)), st.sampled_from([8, 64, 1024]))
def test_the_bound_holds_at_every_capacity_on_a_coarse_grid(model, cells):
    arrays = arrays_of(model)
    terms = [Terms.of(arrays.states[0].demands).scaled(row) for row in arrays.leontief]
    exact, coarse = (curves_for(arrays, [[total(t, most, cells) for t in terms]]) for most in (10**6, 0))
    for true, rough in zip(exact, coarse, strict=True):
        for x in [*true.level.values[::5], *np.linspace(0, true.level.top, 20)]:
            assert abs(true.cost_later(x) - rough.cost_later(x)) <= rough.error + 1e-11


@pytest.mark.parametrize("exponent", [0.9, 1])
@pytest.mark.parametrize(
    "name", ["paper-two-4", "paper-three", "paper-nexus", "binding-linear", "random-4", "random-5", "chain"]
)
def test_convolution_agrees_with_listing_to_1e_5(name, exponent):
    gridded, listed = convolved_and_listed(changed(reference(name), scale_exponent=exponent))
    assert gridded.objective == approx(listed.objective, rel=1e-5)


@pytest.mark.parametrize("exponent", [0.9, 1])
def test_a_hundred_dense_subsystems_are_proven_to_a_thousandth(exponent):
    plan = lsd.solve(random_model(0, 100, exponent=exponent), "fully-flexible")
    assert plan.status == "optimal" and plan.error_bound < 1e-3 * plan.objective


@given(models((0.4, 0.8), largest=2))
def test_concave_optima_are_no_worse_than_any_vertex(model):
    """A concave piece is least at a vertex, and with two subsystems those can all be listed."""
    size, arrays = len(model.names), arrays_of(model)
    net = np.eye(size) - rate_matrix(model)
    planes = list(zip(net, arrays.stage1_demand, strict=True))
    for at, level in enumerate(fully_flexible_levels(arrays)[0]):
        planes += [(np.eye(size)[at], value) for value in (arrays.existing[at], *np.unique(level.values))]
    costs = []
    for chosen in itertools.combinations(planes, size):
        matrix, sides = map(np.array, zip(*chosen, strict=True))
        if abs(np.linalg.det(matrix)) > 1e-9:
            x = np.linalg.solve(matrix, sides)
            if (net @ x >= arrays.stage1_demand - 1e-12).all() and (x >= arrays.existing - 1e-12).all():
                costs.append(cost_by_listing(model, dict(zip(model.names, x, strict=True))))
    assert lsd.solve(model, "fully-flexible").objective == approx(min(costs), rel=1e-6, abs=1e-9)


def test_a_stopped_search_returns_its_plan_with_an_honest_gap():
    model = reference("binding-concave-1")
    stopped, best = lsd.solve(model, "fully-flexible", time_limit=0), lsd.solve(model, "fully-flexible")
    assert stopped.status == "time limit" and lsd.evaluate(model, stopped.stage1_capacity).feasible
    assert stopped.objective - stopped.error_bound <= best.objective <= stopped.objective


def test_ties_go_to_the_smaller_capacity():
    tied = subsystem(stage2_cost=2, stage2_demand=lsd.Values(values=[2, 4]))
    assert lsd.solve(model_of(tied)).stage1_capacity == {"A": 2}


@pytest.mark.parametrize("mapping", ["paper", "aligned"])
def test_a_loop_that_keeps_almost_nothing(mapping):
    few = subsystem("B", stage2_demand=lsd.Uniform(low=1, high=2, scenarios=3))
    model = model_of(subsystem("A"), few, subsystem("C"), A_B=1, B_A=0.999, B_C=0.01)
    fast, slow = (lsd.solve(model, "lsd", mapping, engine) for engine in ("structured", "extensive"))
    assert fast.objective == approx(slow.objective, rel=1e-6)


@pytest.mark.parametrize("exponent", [0.5, 1, 2])
@pytest.mark.parametrize(
    "zeros", [{"stage1_cost": 0}, {"stage2_cost": 0}, {"stage1_cost": 0, "stage2_cost": 0}]
)
def test_free_capacity(exponent, zeros):
    model = changed(lsd.example("paper-three"), scale_exponent=exponent, **zeros)
    plan = lsd.solve(model, "fully-flexible")
    assert plan.objective == approx(cost_by_listing(model, plan.stage1_capacity), abs=1e-9)
    assert (plan.objective == 0) == ("stage1_cost" in zeros)


def test_the_time_limit_covers_the_matching_of_scenarios(monkeypatch):
    monkeypatch.setattr("lsd.solvers.deadline.Deadline.elapsed", 5)
    with pytest.raises(lsd.SolveError, match="while scenarios were being matched"):
        lsd.solve(lsd.example(), time_limit=1)


@given(
    rich_models(several_sources=False, choices=False, budget=False),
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
