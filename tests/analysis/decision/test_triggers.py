"""What makes a plan add capacity later, or import."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.triggers import Amounts, triggers
from lsd.analysis.uncertainty.playout import Future, play_out
from tests.analysis.towns import BOOM, town


@pytest.mark.parametrize("name", ["nexus", "coastal-limits"])
def test_a_level_is_where_the_step_begins_and_its_chance_is_the_evaluations(name):
    model = lsd.example(name)
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    evaluation = lsd.evaluate(model, plan)
    found = triggers(model, plan)
    assert len(found) >= 3
    for trigger in found:
        at = model.names.index(trigger.step.name)
        amounts = []
        for factor in (0.999, 1.001):
            future = Future(demands={trigger.cause.subsystem: trigger.cause.level * factor})
            playout = play_out(model, plan, future)
            amounts.append((playout.imports if trigger.step.is_import else playout.added)[at])
        assert amounts[0] == 0 < amounts[1]
        if trigger.step.is_import:
            assert trigger.overall.chance == approx(evaluation.shortage[trigger.step.name].chance)
        else:
            assert trigger.overall.chance == approx(evaluation.outlook[trigger.step.name].expansion_chance)


def test_a_driver_as_the_cause_by_hand():
    """With 12 built, a steady year needs 0 or 2 more, and a boom 3 or 9."""
    (trigger,) = triggers(town(BOOM, values=(10, 14)), {"A": 12})
    assert trigger.cause.states == {0: [1]}
    assert trigger.cause.then == Amounts(chance=1, is_always_taken=True, smallest=3, mean=6, largest=9)
    assert trigger.cause.otherwise == Amounts(
        chance=0.5, is_always_taken=False, smallest=2, mean=2, largest=2
    )
    assert trigger.overall.chance == 0.625
