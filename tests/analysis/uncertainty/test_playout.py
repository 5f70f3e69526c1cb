"""One future: what a plan does in it, and where each commodity goes."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.uncertainty.flows import FlowKind, supply_and_use
from lsd.analysis.uncertainty.playout import Future, draw_future, in_state, play_out
from lsd.analysis.uncertainty.states import likeliest_state, state_at
from lsd.charts.what_if.future import playout_bars, playout_table, running_bars, running_table
from lsd.wording.uncertainty.playout import IMPORTS, flow_name, story
from tests.analysis.towns import BOOM, driver, town, wells_or_plant
from tests.models import changed, model_of, problems_of, subsystem


def test_one_future_by_hand():
    model = model_of(*map(subsystem, "AB"), A_B=0.5)
    playout = play_out(model, {"A": 2, "B": 3}, Future(demands={"A": 2, "B": 5}))
    assert playout.expansion == approx([2.5, 2])
    # A's own demand grew by 1, and B's draw on it by 2.
    assert (playout.from_own[0], playout.from_others[0]) == approx((2.5 / 3, 5 / 3))
    assert story(model, playout, "this") == "With this, add 2.5 of A and 2 of B. The total cost is 18.5."
    assert "ceiling" in problems_of(
        play_out, changed(model, max_capacity=4), {"A": 2, "B": 3}, Future(demands={"B": 9})
    )


def test_a_dry_year_by_hand():
    model = wells_or_plant()
    playout = play_out(model, {"Wells": 10, "Plant": 3}, Future(state_at(model, [0])))
    assert (
        story(model, playout, "this") == "With this, import or go without 2 of Water. The total cost is 16.2."
    )
    assert running_table(model, playout).texts() == [
        ["Wells", "10", "0", "50 %", "5"],
        ["Plant", "3", "0", "100 %", "3"],
    ]
    bars = [
        trace for trace in running_bars(model, playout, model.names).to_dict()["data"] if "hovertext" in trace
    ]
    assert {bar["hovertext"][0]: bar["x"] for bar in bars} == {
        "Runs: 5": approx([50, 100]),
        "Not available: 5": approx([50, 0]),
    }
    balance = supply_and_use(model, playout, "Water")
    assert {flow_name(flow): flow.amount for flow in balance.supplies} == approx(
        {"Wells": 5, "Plant": 3, IMPORTS: 2}
    )
    assert {flow_name(flow): flow.amount for flow in balance.uses} == {"Demand": 10}


def test_need_is_set_against_the_capacity_that_is_available():
    lost = lsd.Driver(
        name="Rain", states=["Dry"], effects=[lsd.Effect(input="availability", of="A", factors=[0.5])]
    )
    model = town(lost)
    playout = play_out(model, {"A": 16}, Future())
    assert playout_bars(model, playout, ["A"]).to_dict()["data"][0]["x"] == [125]


@pytest.mark.parametrize("name", ["nexus", "island", "lands", "germany", "coastal-limits"])
def test_each_commodity_balances_and_nothing_is_made_for_nobody(name):
    model = lsd.example(name)
    plan = lsd.solve(model, "fully-flexible").stage1_capacity
    for seed in range(3):
        playout = play_out(model, plan, draw_future(model, seed))
        for at, own in enumerate(model.names):
            balance = supply_and_use(model, playout, own, most=3)
            assert sum(flow.amount for flow in balance.uses) == approx(balance.total)
            assert balance.total == approx(playout.level[at] + playout.imports[at], abs=1e-9)
            assert FlowKind.UNUSED not in [
                flow.kind for flow in supply_and_use(model, playout, own, most=99).uses
            ]


def test_a_negative_demand_is_a_supply():
    model = model_of(subsystem(stage2_demand=lsd.Values(values=[-1])), subsystem("B"), A_B=2)
    playout = play_out(model, {"A": 9, "B": 2}, Future(demands={"B": 2}))
    assert [(flow_name(flow), flow.amount) for flow in supply_and_use(model, playout, "A").supplies] == [
        ("A", 3),
        ("Negative demand", 1),
    ]


def test_the_table_shows_the_demand_that_was_chosen_beside_own_use():
    model = model_of(subsystem(), A_A=0.2)
    table = playout_table(model, play_out(model, {"A": 9}, Future(demands={"A": 2})))
    row = dict(zip(table.header, table.texts()[0], strict=True))
    assert (row["Demand"], row["Drawn by itself"]) == ("2", "0.5")


def test_free_capacity_is_not_shown_as_added():
    lands = lsd.example("lands")
    playout = play_out(lands, lsd.solve(lands, "fully-flexible").stage1_capacity, Future())
    table = playout_table(lands, playout)
    assert "nothing has to be added" in story(lands, playout, "this")
    assert {row[table.header.index("Added later")] for row in table.texts()} == {"0", ""}


def test_another_state_keeps_each_demands_place_in_its_range():
    model = town(
        BOOM, driver("Closed", ["No", "Yes", "Never"], 1, 0, 9, probabilities=[0.9, 0.1, 0]), values=(10, 20)
    )
    start = Future(likeliest_state(model), {"A": 12})
    assert in_state(model, start, state_at(model, [1, 0])).demands == approx({"A": 18})
    closed = in_state(model, start, state_at(model, [0, 1]))
    assert (closed.demands, in_state(model, closed, start.state).demands) == ({"A": 0}, {"A": 15})
