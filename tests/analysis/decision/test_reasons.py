"""What a limit is worth, and what a little of an unbuilt source would save. The figures are worked out by hand."""

from pytest import approx

from lsd.analysis.decision.reasons import reasons
from lsd.analysis.optimum import find_optimum
from tests.analysis.towns import WELLS, water


def reasons_for(model):
    return reasons(model, find_optimum(model))


def test_a_unit_of_budget_saves_the_difference_between_waiting_and_building():
    """The 151st unit costs 1 now, or 4 in half the futures."""
    budget = reasons_for(water(WELLS, budget=150)).limits.budget
    assert (budget.step, budget.raised.saving) == approx((1, 1))
    assert (budget.unlimited.spent_now, budget.unlimited.saving) == approx((200, 50))


def test_a_unit_of_room_saves_the_difference_between_going_short_and_building():
    """The 151st unit costs 1 now, or 10 in half the futures."""
    (worth,) = reasons_for(water(WELLS | {"max_capacity": 150})).limits.eased
    assert (worth.ceiling.chance, worth.step, worth.gain.saving) == approx((0.5, 1, 4))


def test_a_source_that_would_pay_is_kept_out_by_the_budget():
    sea = {"name": "Sea", "stage1_cost": 1.5, "can_expand": False}
    (trial,) = reasons_for(water(WELLS, sea, budget=150)).unbuilt.trials
    assert (trial.source.name, trial.would_pay, trial.over_budget) == ("Sea", True, True)
    assert (trial.cost, trial.saving) == approx((1.5, 2))
