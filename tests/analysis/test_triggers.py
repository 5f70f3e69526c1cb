import re

import pytest
from pytest import approx

import lsd
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.uncertainty.playout import Future, play_out
from lsd.analysis.uncertainty.states import responses
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.charts.what_if import states_table
from lsd.wording.decision.triggers import trigger_line
from lsd.wording.uncertainty.playout import recourse_text
from lsd.wording.uncertainty.risk import future_name
from lsd.wording.uncertainty.states import responses_basis, when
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
    certain, uncertain = lsd.Values(values=[2]), lsd.Values(values=[0, 10])
    model = model_of(subsystem(stage2_demand=certain), subsystem("B", stage2_demand=uncertain), A_B=0.5)
    assert sentences(model, A=5, B=10) == [
        "If demand for B passes 6, add more A. The chance of having to is 50 %, for 2."
    ]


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


def test_what_a_plan_does_in_each_state_by_hand():
    model = town(BOOM, driver("Heat", ["Hot", "Mild"], 2, 1), values=(10, 14))
    found = responses(model, {"A": 20})
    assert states_table(model, found).texts() == [
        ["Steady", "Hot", "37.5 %", "4", "32"],
        ["Steady", "Mild", "37.5 %", "0", "20"],
        ["Boom", "Hot", "12.5 %", "16", "68"],
        ["Boom", "Mild", "12.5 %", "0.5", "21.5"],
    ]
    assert [row[0::2] for row in states_table(model, found, most=3).texts()] == [
        ["Tourism: Steady", "2"],
        ["Tourism: Boom", "8.25"],
        ["Heat: Hot", "7"],
        ["Heat: Mild", "0.125"],
    ]


def test_a_sample_reaches_every_state_and_says_that_it_is_one():
    rare = driver("Flood", ["No", "Yes"], 1, 3, of="S0", probabilities=[1 - 1e-7, 1e-7])
    model = model_of(*(subsystem(f"S{at}") for at in range(12))).replace(drivers=[rare])
    plan = dict.fromkeys(model.names, 1.9)
    found = responses(model, plan)
    assert found.added[1, 0] == approx(3 * 1.5 - 1.9, rel=0.02) and "sample" in responses_basis(found)
    assert found.added[0, 1:] == approx(found.added[1, 1:])
    assert all("from a sample" in sentence for sentence in sentences(model, **plan))
    assert future_name(worst_futures(model, plan)[0].outline) == "Flood: Yes. Every demand is at its highest"


def test_the_worst_futures_by_hand():
    worst = worst_futures(town(BOOM, values=(10, 14)), {"A": 12})
    assert [(future_name(w.outline), recourse_text(w.recourse), w.cost, w.chance) for w in worst] == [
        ("Tourism: Boom. Demand is highest for A", "add 9 m3 of A", 39, 0.125),
        ("Tourism: Steady. Demand is highest for A", "add 2 m3 of A", 18, 0.625),
    ]


def test_no_two_worst_futures_share_a_name():
    nexus = lsd.example("nexus")
    worst = worst_futures(nexus, lsd.solve(nexus).stage1_capacity)
    assert len({future_name(future.outline) for future in worst}) == 5


def test_a_long_list_of_states_is_cut_short():
    model = town(driver("Year", list("abcdefghijklm")))
    assert when(model, {0: range(6)}) == "Year turns out “a”, “b”, “c” or one of 3 more"
    assert when(model, {0: range(2, 13)}) == "Year turns out anything but “a” or “b”"
