"""What a plan does in each state of the drivers."""

from pytest import approx

from lsd.analysis.decision.triggers import triggers
from lsd.analysis.uncertainty.states import responses
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.charts.what_if.drivers import states_table
from lsd.wording.decision.triggers import triggers_basis
from lsd.wording.uncertainty.risk import future_name
from lsd.wording.uncertainty.states import responses_basis
from tests.analysis.towns import BOOM, driver, town
from tests.models import model_of, subsystem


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
    assert found.added[1, 0] == approx(3 * 1.5 - 1.9, rel=0.02) and "sample" in responses_basis(model, found)
    assert found.added[0, 1:] == approx(found.added[1, 1:])
    assert "from a sample" in triggers_basis(model, triggers(model, plan, 3))
    assert future_name(worst_futures(model, plan)[0].outline) == "Flood: Yes. Every demand is at its highest"
