"""What makes a plan add capacity later, or import."""

import re

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.uncertainty.playout import Future, play_out
from lsd.wording.decision.triggers import trigger_line


@pytest.mark.parametrize("name", ["nexus", "coastal-limits"])
def test_a_level_is_where_the_step_begins_and_its_chance_is_the_evaluations(name):
    model = lsd.example(name)
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    evaluation = lsd.evaluate(model, plan)
    for trigger in triggers(model, plan):
        demand, level = re.match(
            r"If demand for (.+) passes ([\d,.]+)", trigger_line(model, trigger)
        ).groups()
        at, amounts = model.names.index(trigger.step.name), []
        for factor in (0.999, 1.001):
            future = Future(demands={demand: float(level.replace(",", "")) * factor})
            playout = play_out(model, plan, future)
            amounts.append((playout.imports if trigger.step.is_import else playout.added)[at])
        assert amounts[0] == 0 < amounts[1]
        if trigger.step.is_import:
            assert trigger.overall.chance == approx(evaluation.shortage[trigger.step.name].chance)
        else:
            assert trigger.overall.chance == approx(evaluation.outlook[trigger.step.name].expansion_chance)
