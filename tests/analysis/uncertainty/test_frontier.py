"""The price of caution."""

import time
from itertools import count, pairwise

from pytest import approx

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.uncertainty.frontier import frontier, frontier_if_quick
from lsd.support import limits
from lsd.wording.uncertainty.frontier import frontier_basis, insurance
from tests.analysis.towns import BOOM, driver, town
from tests.models import changed, model_of, needs_ipopt, problems_of, subsystem


def frontier_of(model):
    return frontier(model, find_optimum(model))


def test_a_frontier_by_hand():
    """Build 10: that costs 10, or 25 in a boom. Build 15: that costs 15 whatever happens."""
    model = town(BOOM).replace(currency="EUR")
    found = frontier_of(model)
    assert [(plan.capacity["A"], plan.mean, plan.tail) for plan in found.plans] == [
        approx((10, 13.75, 25)),
        approx((15, 15, 15)),
    ]
    # 1.25 (1 - w) is first less than 10 w at a weight of 1/9.
    assert (found.plans[1].weight, found.balanced, found.is_proven) == (0.25, 1, True)
    assert insurance(model, found, 1) == (
        "For 1.25 EUR more on average (9.1 %), plan 2 makes the worst tenth of futures cheaper by 10 EUR (40 %)."
    )
    assert "13.75 EUR on average, and 25 in the worst tenth" in insurance(model, found, 0)


def test_each_point_is_the_cautious_optimum_and_trades_mean_for_tail():
    for name in ("nexus", "island", "lands"):
        model = lsd.example(name)
        plans = frontier_of(model).plans
        assert len(plans) > 1 and all(a.mean < b.mean and a.tail > b.tail for a, b in pairwise(plans))
        for plan in plans:
            best = lsd.solve(model, "fully-flexible", risk_aversion=plan.weight)
            assert (1 - plan.weight) * plan.mean + plan.weight * plan.tail == approx(best.objective)


def test_there_is_no_insurance_where_no_plan_helps_the_tail():
    for model in (town(), town(BOOM).replace(budget=10)):
        assert "No plan makes" in insurance(model, frontier_of(model), 0)


@needs_ipopt
def test_a_nonlinear_frontier_is_called_local():
    found = frontier_of(changed(town(BOOM), scale_exponent=1.2))
    assert len(found.plans) > 1 and not found.is_proven and "not proven best" in frontier_basis(found)


def test_ipopt_is_not_started_unasked():
    linear = town(BOOM)
    curved = changed(linear, scale_exponent=1.2)
    assert frontier_if_quick(linear, find_optimum(linear)) == frontier_of(linear)
    assert frontier_if_quick(curved, find_optimum(curved)) is None


def test_the_size_of_a_model_decides_whether_its_frontier_is_found_unasked(monkeypatch):
    clock = count(step=1000)
    monkeypatch.setattr(time, "thread_time", lambda: next(clock))

    def is_found(model):
        return frontier_if_quick(model, find_optimum(model)) is not None

    def with_states(states):
        return town(driver("Year", [f"Year {at}" for at in range(states)]))

    assert is_found(lsd.example("island")) and not is_found(lsd.example("germany"))
    assert is_found(with_states(limits.UNASKED_FRONTIER_STATES))
    assert not is_found(with_states(limits.UNASKED_FRONTIER_STATES + 1))


def test_a_large_nonlinear_model_says_why_it_has_no_frontier():
    model = changed(model_of(*map(subsystem, "ABCDEFGH")), scale_exponent=0.9)
    assert "16,777,216 are too many" in problems_of(frontier_of, model)
