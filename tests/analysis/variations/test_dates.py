"""Sweeps and tornadoes over the discount rate, the years, upkeep and lifetimes."""

import pytest
from pytest import approx

import lsd
from lsd.analysis.variations.cases import Case
from lsd.analysis.variations.flips import flips
from lsd.analysis.variations.inputs import inputs_of
from lsd.analysis.variations.sensitivity import sweep, sweep_range, tornado, values_between
from lsd.charts.what_if.sensitivity import sweep_panels, sweep_table
from lsd.wording.variations.cases import differences
from lsd.wording.variations.sensitivity import failures, flip_lines, sweep_headline
from tests.models import reference, subsystem

BY_HAND = reference("format-3/calendar-by-hand")


def input_called(model, label):
    return next(item for item in inputs_of(model) if item.label == label)


def swept(model, label):
    varied = input_called(model, label)
    return varied, sweep(model, varied, values_between(varied, *sweep_range(model, varied), 11))


def test_a_model_without_a_calendar_offers_none_of_them():
    labels = " ".join(item.label for item in inputs_of(lsd.example("nexus"))).casefold()
    assert "cost later" in labels
    assert not any(word in labels for word in ("upkeep", "lifetime", "year", "discount"))


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("Later year", [2027, 2028, 2029]),
        ("First year", [2025, 2026, 2027]),
        ("Last year", [2029, 2030, 2031, 2032]),
        ("Water: lifetime", [1, 2, 3, 4, 5]),
        ("Discount rate", [step / 50 for step in range(11)]),
        ("Water: upkeep", [0.5 + step / 10 for step in range(11)]),
    ],
)
def test_a_first_sweep_has_a_plan_at_every_point(label, values):
    varied, points = swept(BY_HAND, label)
    assert [point.value for point in points] == approx(values)
    assert len({point.cost for point in points if not point.problem}) == len(values)
    present = next(point for point in points if point.value == approx(varied.value))
    assert present.cost == approx(1771.85, abs=0.005)


def test_a_year_and_a_rate_are_written_as_people_write_them():
    varied, points = swept(BY_HAND, "Later year")
    assert sweep_headline(BY_HAND, varied, points).startswith("It is 2028 now.")
    assert sweep_table(BY_HAND, varied, points).texts()[0][0] == "2027"
    (line,) = failures(varied, sweep(BY_HAND, varied, [2031]))
    assert line.startswith("At 2031: Calendar: the last year (2030) is not after the later one (2031)")

    dearer = BY_HAND.replace(calendar=BY_HAND.calendar.replace(discount_rate=0.08))
    cases = [Case("Ten", BY_HAND, {"Water": 10}), Case("Eight", dearer, {"Water": 10})]
    assert differences(cases).to_numpy().tolist() == [["Discount rate", "10 %", "8 %"]]


def test_the_tornado_has_the_rate_the_later_year_upkeep_and_lifetimes():
    moves = {swing.input.label: (swing.lower.value, swing.higher.value) for swing in tornado(BY_HAND).swings}
    assert moves["Discount rate"] == approx((0.09, 0.11))
    assert moves["Later year"] == (2027, 2029)
    assert moves["Water: lifetime"] == (2, 4)
    assert moves["Water: upkeep"] == approx((0.9, 1.1))
    assert "Last year" not in moves


def test_a_sweep_of_the_rate_finds_where_waiting_begins_to_pay():
    """To build in ten years costs twice as much, which pays from a rate of 2^(1/10) - 1 = 7.177 % on."""
    growing = subsystem(
        stage1_cost=1, stage2_cost=2, stage1_demand=4, stage2_demand=lsd.Values(values=[9]), unit="m3"
    )
    calendar = lsd.Calendar(today=2026, later=2036, until=2056, discount_rate=0.05)
    model = lsd.Model(subsystems=[growing], calendar=calendar)
    varied, points = swept(model, "Discount rate")
    found = flips(model, varied, points)
    assert flip_lines(model, found) == [
        "The decision flips between 7.12 % and 7.18 %. Above that, add 4 m3 of A (in place of 9)."
    ]
    shapes = sweep_panels(model, varied, points, ["A"], found).to_dict()["layout"]["shapes"]
    assert sorted({shape["x0"] for shape in shapes}) == approx([0.05, 0.07125])
    (rough,) = flips(model, varied, points, bisections=0)
    assert (rough.below.value, rough.above.value) == approx((0.07, 0.08))
    assert flips(model, varied, points[:7]) == []


def test_jumps_in_a_row_are_one_flip():
    """A unit that is needed with chance p pays to wait for once 2 p v(10) < 1: from 4.14 % for 3/4, and 7.18 % for 1."""
    demand = lsd.Values(values=[6, 9], probabilities=[0.25, 0.75])
    growing = subsystem(stage1_cost=1, stage2_cost=2, stage1_demand=4, stage2_demand=demand)
    model = lsd.Model(
        subsystems=[growing], calendar=lsd.Calendar(today=0, later=10, until=30, discount_rate=0.05)
    )
    varied = input_called(model, "Discount rate")
    apart = flips(model, varied, sweep(model, varied, values_between(varied, 0, 0.1, 11)))
    (joined,) = flips(model, varied, sweep(model, varied, [0.03, 0.06, 0.09]))
    assert [(flip.below.added["A"], flip.above.added["A"]) for flip in (*apart, joined)] == [
        (9, 6),
        (6, 4),
        (9, 4),
    ]
    assert 0.039 < joined.below.value < 0.0414 and 0.0717 < joined.above.value < 0.074
