"""What makes a plan add capacity later, or import."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.triggers import Amounts, triggers
from lsd.analysis.uncertainty.playout import Future, play_out
from tests.analysis.towns import BOOM, town
from tests.models import undated_island


@pytest.mark.parametrize("name", ["nexus", "coastal-limits"])
def test_a_level_is_where_the_step_begins_and_its_chance_is_the_evaluations(name):
    model = lsd.example(name)
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    evaluation = lsd.evaluate(model, plan)
    found = triggers(model, plan).explained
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
    (trigger,) = triggers(town(BOOM, values=(10, 14)), {"A": 12}).explained
    assert trigger.cause.states == {0: [1]}
    assert trigger.cause.then == Amounts(chance=1, is_always_taken=True, smallest=3, mean=6, largest=9)
    assert trigger.cause.otherwise == Amounts(
        chance=0.5, is_always_taken=False, smallest=2, mean=2, largest=2
    )
    assert trigger.overall.chance == 0.625


@pytest.mark.parametrize(
    "model",
    [undated_island(), *map(lsd.example, ["island", "coastal", "coastal-limits", "seasons"])],
    ids=["undated island", "island", "coastal", "coastal-limits", "seasons"],
)
@pytest.mark.parametrize("most", [1, None])
def test_every_addition_and_shortage_is_listed_and_the_costliest_come_first(model, most):
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    evaluation = lsd.evaluate(model, plan)
    added = {name: outlook.expansion_chance for name, outlook in evaluation.outlook.items()}
    short = {name: shortage.chance for name, shortage in evaluation.shortage.items()}
    found = triggers(model, plan, most)
    for steps, chances in ((found.additions, added), (found.shortages, short)):
        listed = [*(trigger.step for trigger in steps.explained), *steps.others]
        assert {step.name for step in listed} == {name for name in chances if chances[name]}
        assert [step.cost for step in listed] == sorted((step.cost for step in listed), reverse=True)
        assert len(steps.explained) == len(listed[:most])
        for trigger in steps.explained:
            assert trigger.overall.chance == approx(chances[trigger.step.name])
