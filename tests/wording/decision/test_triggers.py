"""What would make a plan add more, in words."""

import pytest

import lsd
from lsd.analysis.decision.triggers import triggers
from lsd.wording.decision.triggers import trigger_line
from tests.analysis.towns import BOOM, driver, town
from tests.models import model_of, subsystem


def sentences(model, **capacities):
    return [trigger_line(model, trigger) for trigger in triggers(model, capacities)]


@pytest.mark.parametrize(
    ("model", "capacity", "expected"),
    [
        (town(BOOM), 12, "If Tourism turns out “Boom”, add 3 m3 of A. Otherwise there is no need."),
        (town(BOOM), 8, "If Tourism turns out “Boom”, add 7 m3 of A. Otherwise, 2 m3."),
        (
            town(BOOM, values=(10, 14)),
            12,
            "If Tourism turns out “Boom”, add about 6 m3 of A (at most 9). "
            "Otherwise the chance of needing any is 50 %.",
        ),
        (
            town(BOOM, values=(10, 14)),
            16,
            "If Tourism turns out “Boom”, the chance is 50 % that you add 5 m3 of A. Otherwise there is no need.",
        ),
        (
            town(BOOM, driver("Heat", ["Hot", "Mild"], 2, 1)),
            25,
            "If Tourism turns out “Boom” and Heat “Hot”, add 5 m3 of A. Otherwise there is no need.",
        ),
        (
            town(driver("2040", ["1", "2", "3"], 1, 2, 2)),
            10,
            "If “2040” turns out “2” or “3”, add 10 m3 of A. Otherwise there is no need.",
        ),
        (
            town(BOOM, import_price=2),
            12,
            "If Tourism turns out “Boom”, import or go without 3 m3 of A. Otherwise there is no need.",
        ),
        (town(), 8, "Whatever happens, add 2 m3 of A."),
        (
            town(values=(10, 14, 20, 20)),
            13,
            "If demand for A passes 13 m3, add more A. The chance of having to is 75 %, for about 5 m3 (at most 7).",
        ),
        (
            town(driver("Idle", ["a", "b"]), values=(10, 20)),
            13,
            "If demand for A passes 13 m3, with each driver in its likeliest state, add more A. The chance of "
            "having to is 50 %, for 7 m3.",
        ),
    ],
)
def test_triggers_by_hand(model, capacity, expected):
    assert sentences(model, A=capacity) == [expected]


def test_nothing_triggers_a_plan_that_covers_every_future_or_adds_for_free():
    assert sentences(town(BOOM), A=15) == sentences(town(BOOM, stage2_cost=0), A=10) == []


def test_a_supplier_can_follow_its_consumers_demand():
    certain = lsd.Values(values=[2])
    uncertain = lsd.Values(values=[0, 10])
    model = model_of(subsystem(stage2_demand=certain), subsystem("B", stage2_demand=uncertain), A_B=0.5)
    assert sentences(model, A=5, B=10) == [
        "If demand for B passes 6, add more A. The chance of having to is 50 %, for 2."
    ]
