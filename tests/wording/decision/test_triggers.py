"""What would make a plan add more, in words."""

import pytest

import lsd
from lsd.analysis.decision.triggers import triggers
from lsd.charts.tables.triggers import triggers_table
from lsd.wording.decision.triggers import MOST_LINES, addition_lines, shortage_lines, triggers_basis
from tests.analysis.towns import BOOM, driver, town
from tests.models import model_of, subsystem, undated_island

RARELY_LOW = (10, *[14] * 19)


def additions(model, **capacities):
    return addition_lines(model, triggers(model, capacities, MOST_LINES))


def shortages(model, **capacities):
    return shortage_lines(model, triggers(model, capacities, MOST_LINES))


def best_plan(model):
    return lsd.solve(model, "fully-flexible").stage1_capacity


@pytest.mark.parametrize(
    ("model", "capacity", "expected"),
    [
        (town(BOOM), 12, "If Tourism is Boom, add 3 m3 of A."),
        (town(BOOM), 8, "If Tourism is Boom, add 7 m3 of A (2 m3 otherwise)."),
        (
            town(BOOM, values=(10, 14)),
            12,
            "If Tourism is Boom, add about 6 m3 of A (50 % chance otherwise).",
        ),
        (town(BOOM, values=(10, 14)), 16, "If Tourism is Boom, you may have to add 5 m3 of A (50 % chance)."),
        (
            town(BOOM, values=(6, 14)),
            12,
            "You may have to add about 3.8 m3 of A (50 % chance), and more on average if Tourism is Boom.",
        ),
        (town(BOOM, values=RARELY_LOW), 16, "If Tourism is Boom, expect to add 5 m3 of A."),
        (
            town(BOOM, driver("Heat", ["Hot", "Mild"], 2, 1)),
            25,
            "If Tourism is Boom and Heat is Hot, add 5 m3 of A.",
        ),
        (town(driver("2040", ["1", "2", "3"], 1, 2, 2)), 10, "If “2040” is “2” or “3”, add 10 m3 of A."),
        (town(), 8, "Whatever happens, add 2 m3 of A."),
        (
            town(values=(10, 14, 20, 20)),
            13,
            "If demand for A passes 13 m3, add more A (75 % chance; about 5 m3).",
        ),
    ],
)
def test_additions_by_hand(model, capacity, expected):
    assert additions(model, A=capacity) == [expected]
    assert shortages(model, A=capacity) == ["Never: all demand is met, in any future."]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            town(BOOM, import_price=2),
            "A: short in 25 % of futures. When Tourism is Boom, expect to buy in 3 m3.",
        ),
        (
            town(BOOM.replace(recurs=True), import_price=2),
            "A: short 25 % of the time. When Tourism is Boom, expect to buy in 3 m3.",
        ),
        (
            town(values=(10, 14), import_price=2),
            "A: short in 50 % of futures, by 2 m3. That starts when demand for A passes 12 m3.",
        ),
        (town(values=(14,), import_price=2), "A: short in every future, by 2 m3."),
    ],
)
def test_shortages_by_hand(model, expected):
    assert shortages(model, A=12) == [expected]


def test_a_level_says_what_it_holds_fixed():
    model = town(driver("Idle", ["a", "b"]), values=(10, 20))
    basis = triggers_basis(model, triggers(model, {"A": 13}))
    assert basis == "These levels of demand assume each driver in its likeliest state."
    assert triggers_basis(town(BOOM), triggers(town(BOOM), {"A": 12})) == ""


def test_nothing_triggers_a_plan_that_covers_every_future_or_adds_for_free():
    nothing = ["Nothing: the plan needs no addition that costs money in any future."]
    assert additions(town(BOOM), A=15) == additions(town(BOOM, stage2_cost=0), A=10) == nothing


def test_a_supplier_can_follow_its_consumers_demand():
    certain = lsd.Values(values=[2])
    uncertain = lsd.Values(values=[0, 10])
    model = model_of(subsystem(stage2_demand=certain), subsystem("B", stage2_demand=uncertain), A_B=0.5)
    assert additions(model, A=5, B=10) == ["If demand for B passes 6, add more A (50 % chance; 2)."]


def test_costly_shortages_do_not_crowd_out_a_likely_addition():
    island = undated_island()
    settled = island.replace(drivers=[own.replace(recurs=False) for own in island.drivers])
    plan = best_plan(settled)
    assert any("Vegetables" in line for line in additions(settled, **plan))
    assert [line.split(":")[0] for line in shortages(settled, **plan)] == ["Vegetables", "Water"]


def test_additions_without_a_line_are_named_and_all_are_in_the_table():
    coastal = lsd.example("coastal")
    plan = best_plan(coastal)
    *lines, rest = additions(coastal, **plan)
    assert len(lines) == MOST_LINES
    assert rest == "You may also have to add to Desalination, Crops, Wastewater and Groundwater."
    rows = triggers_table(coastal, triggers(coastal, plan)).texts()
    assert sorted(row[0] for row in rows) == sorted(f"Add to {name}" for name in coastal.names)


def test_many_additions_and_shortages_are_counted():
    certain = lsd.Values(values=[3])
    adding = [subsystem(f"A{at}", stage2_demand=certain) for at in range(10)]
    buying = [subsystem(f"B{at}", stage2_demand=certain, import_price=0.1 * (at + 1)) for at in range(10)]
    model = model_of(*adding, *buying)
    plan = dict.fromkeys(model.names, 2)
    assert additions(model, **plan)[-1].endswith(" and 2 more.")
    assert shortages(model, **plan)[-1] == "Also short at times: B6, B5, B4, B3, B2 and 2 more."


def test_the_table_has_what_a_line_leaves_out():
    model = town(BOOM, values=(10, 14))
    assert triggers_table(model, triggers(model, {"A": 12})).texts() == [
        ["Add to A", "62 %", "3.6", "9", "m3", "6.75", "Tourism is Boom", "100 %", "50 %"]
    ]
