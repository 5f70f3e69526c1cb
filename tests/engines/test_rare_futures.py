"""Samples see many ordinary demands that are high together, and claim no more than they saw."""

import math

import numpy as np
import pytest

import lsd
from lsd.analysis.information.value import building_for_the_worst, value_of_flexibility
from lsd.analysis.optimum import find_optimum
from lsd.analysis.uncertainty.risk import cost_distribution
from lsd.engines.plan import certainty
from lsd.formulation import samples
from lsd.formulation.bottlenecks import bottlenecks_of
from lsd.methods import model_evaluator
from lsd.model import arrays_of
from lsd.research.random_models import random_model, with_random_choices
from lsd.research.shared_supply import SUPPLY, shared_supply, verdict_on
from lsd.scenarios.leaning import leaning_laws
from lsd.scenarios.mixture import Mixture
from tests.models import fault, reference

TOWNS = {f"T{at}": 20 for at in range(7)}


def exact_costs_of_the_peak(capacity):
    """The chance of each total load in coincident-peak, and what that load costs under the plan."""
    chances = np.ones(1)
    for _ in TOWNS:
        chances = np.convolve(chances, np.full(6, 1 / 6))
    loads = 70 + 2 * np.arange(len(chances))
    return chances, capacity + 1e6 * np.maximum(loads - capacity, 0)


@pytest.fixture
def without_leaning(monkeypatch):
    """Samples that know of no bottleneck, as for subsystems of your own."""
    monkeypatch.setattr(samples, "_mixture_of", lambda problem: Mixture.of(problem.states))
    model_evaluator.cache_clear()
    yield
    model_evaluator.cache_clear()


def test_seven_towns_get_the_supply_for_their_coincident_peak():
    plan = lsd.solve(fault("coincident-peak"), "fully-flexible")
    assert plan.stage1_capacity["Power"] == pytest.approx(140)
    assert plan.objective == pytest.approx(140)
    assert plan.status == "sampled"
    assert 1e-5 < plan.margin < 0.1
    assert 0 < plan.regret_bound < 0.14


def test_a_plan_that_misses_the_peak_is_costed_with_it():
    evaluation = lsd.evaluate(fault("coincident-peak"), {"Power": 136, **TOWNS})
    chances, costs = exact_costs_of_the_peak(136)
    assert chances @ costs == pytest.approx(200.30, abs=0.005)
    assert abs(evaluation.expected_cost - chances @ costs) < evaluation.margin < 10


def test_the_worst_tenth_counts_the_peak_too():
    spread = cost_distribution(fault("coincident-peak"), {"Power": 136, **TOWNS})
    chances, costs = exact_costs_of_the_peak(136)
    worst_tenth = 136 + chances @ (costs - 136) / 0.1
    assert abs(spread.measures["CVaR 90"] - worst_tenth) < spread.margins["CVaR 90"] < 0.2 * worst_tenth


def test_nothing_is_said_to_be_saved_against_the_worst_case_and_foresight_saves_the_reserve():
    model = fault("coincident-peak")
    optimum = find_optimum(model)
    assert building_for_the_worst(model, optimum).strategy.verdict.regret == pytest.approx(0, abs=1e-6)
    value = value_of_flexibility(model, optimum)
    assert abs(value.evpi - (140 - 105)) < value.evpi_margin < 1


def test_a_peak_is_found_when_it_is_the_consumers_who_go_short():
    model = fault("coincident-peak")
    power, *towns = model.subsystems
    subsystems = [power.replace(import_price=None), *(town.replace(import_price=1e6) for town in towns)]
    plan = lsd.solve(model.replace(subsystems=subsystems), "fully-flexible")
    assert plan.stage1_capacity["Power"] == pytest.approx(140)


def test_a_peak_is_found_when_it_is_adding_later_that_is_dear():
    model = fault("coincident-peak")
    power, *towns = model.subsystems
    power = power.replace(import_price=1e7, can_expand=True, stage2_cost=1e6)
    plan = lsd.solve(model.replace(subsystems=[power, *towns]), "fully-flexible")
    assert plan.stage1_capacity["Power"] == pytest.approx(140)


def test_a_sample_that_is_blind_to_the_peak_withholds_its_claims_and_says_why(without_leaning):
    model = fault("coincident-peak")
    plan = lsd.solve(model, "fully-flexible")
    assert plan.stage1_capacity["Power"] < 140
    assert plan.regret_bound is None
    assert plan.margin == math.inf
    assert "highest demands cost far more" in plan.notes[-1]
    assert "±" not in plan.notes[-1]
    assert "may be far from the optimum" in certainty(plan)

    evaluation = lsd.evaluate(model, {"Power": 138, **TOWNS})
    assert evaluation.margin == math.inf
    assert "No interval is given" in evaluation.basis


def test_a_small_cost_that_no_draw_came_near_only_widens_the_interval(without_leaning):
    model = fault("coincident-peak")
    power, *towns = model.subsystems
    model = model.replace(subsystems=[power.replace(import_price=100), *towns])
    evaluation = lsd.evaluate(model, {"Power": 139, **TOWNS})
    assert evaluation.expected_cost == pytest.approx(139)
    assert evaluation.margin == pytest.approx(3 / evaluation.samples * 100)


def test_ordinary_prices_make_no_bottleneck():
    assert not bottlenecks_of(arrays_of(with_random_choices(random_model(0, 12), 0)))
    assert not bottlenecks_of(arrays_of(reference("paper-nexus")))


def test_demands_that_do_not_matter_are_drawn_as_they_are():
    arrays = arrays_of(shared_supply(1).model)
    true = Mixture.of(arrays.states).true
    (bottleneck,) = bottlenecks_of(arrays)
    furthest = leaning_laws(true, bottleneck)[-1]
    moved = {name for at, name in enumerate(arrays.names) if not np.allclose(furthest[at], true[at])}
    assert any(name.startswith("Elsewhere") for name in arrays.names)
    assert moved == {name for name in arrays.names if name.startswith("Town")}


def test_the_weights_of_a_leaning_sample_give_the_true_chance_of_a_far_tail():
    case = shared_supply(2)
    arrays = arrays_of(case.model)
    futures = samples.latin_hypercube(arrays, 20_000, (0,))
    loads = futures.demands @ arrays.today.rates[0]
    tails = np.cumsum(case.chances[::-1])[::-1]
    for chance in (1e-1, 1e-4, 1e-7):
        load = int(np.argmax(tails < chance))
        assert futures.mean(loads >= load) == pytest.approx(tails[load], rel=0.1)


def test_the_convolution_agrees_with_listing_every_future():
    case = shared_supply(3)
    model = case.model
    few = model.replace(subsystems=model.subsystems[:4], couplings=model.couplings[:3])
    loads = np.ones(1)
    for town, coupling in zip(few.subsystems[1:], few.couplings, strict=True):
        demand = town.stage2_demand.discretize()
        loads = np.convolve(
            loads, np.bincount((coupling.rate * demand.values).astype(int), demand.probabilities)
        )
    capacity = len(loads) - 10
    evaluation = lsd.evaluate(few, dict.fromkeys(few.names, 100) | {SUPPLY: capacity})
    assert evaluation.samples is None
    assert evaluation.expected_cost == pytest.approx(type(case)(few, case.price, loads).cost(capacity))


@pytest.mark.long
def test_claims_on_two_hundred_shared_supplies_hold_as_often_as_they_say():
    verdicts = [verdict_on(shared_supply(seed)) for seed in range(200)]
    assert max(verdict.gap for verdict in verdicts) < 0.02
    assert sum(verdict.is_withheld for verdict in verdicts) <= 20
    assert sum(verdict.is_bound_false for verdict in verdicts) <= 15
    assert sum(verdict.is_interval_false for verdict in verdicts) <= 15
    assert sum(verdict.is_evaluation_false for verdict in verdicts) <= 15
