"""Sweeps and tornadoes."""

import math

from pytest import approx

import lsd
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.inputs import inputs_of
from lsd.charts.what_if.sensitivity import sweep_panels
from lsd.support import progress
from lsd.support.formatting import number
from lsd.wording.variations.sensitivity import points_basis, sweep_headline, tornado_headline
from tests.analysis.towns import input_called, wells_or_plant
from tests.models import model_of, reference, subsystem

NEXUS = lsd.example("nexus")
BEST = lsd.solve(NEXUS, "fully-flexible")


def swept(model, label, *values):
    return [(p.cost, p.added["Plant"]) for p in sensitivity.sweep(model, input_called(model, label), values)]


def test_a_sweep_marks_what_is_infeasible_and_goes_on():
    heard = []
    with progress.listen(lambda fraction, _: heard.append(fraction)):
        points = sensitivity.sweep(NEXUS, input_called(NEXUS, "Water → Electricity: rate"), [100, 0.057, -1])
    assert "The loop" in points[0].problem and "0 or more" in points[2].problem and math.isnan(points[0].cost)
    assert (points[1].cost, points[1].capacity) == (approx(BEST.objective), approx(BEST.stage1_capacity))
    assert heard[0] == 0 and heard[-1] == approx(2 / 3)


def test_a_sweep_respects_a_ceiling():
    model = lsd.example("coastal-limits")
    tight, loose = sensitivity.sweep(model, input_called(model, "Groundwater: ceiling"), [55, 90])
    assert tight.capacity["Groundwater"] <= 55.0001 and tight.cost > loose.cost


def test_a_small_sweep_with_imports_passes_through_the_optimum():
    model = reference("imports")
    varied = inputs_of(model)[0]
    (point,) = sensitivity.sweep(model, varied, [varied.value])
    assert point.cost == approx(lsd.solve(model, "fully-flexible").objective)
    assert "proven" in points_basis([point])


def test_a_tornado_by_hand():
    result = sensitivity.tornado(model_of(subsystem(stage2_demand=lsd.Values(values=[10, 20]))))
    swings = {swing.input.label: (swing.lower.cost, swing.higher.cost) for swing in result.swings}
    assert swings["A: cost now"] == approx((18, 22)) and swings["A: cost later"] == approx((20, 20))
    assert result.swings[0].higher.cost == approx(22)


def test_chances_factors_sources_and_the_budget_are_swept_by_hand():
    """A unit of plant costs 1, and saves 6 - 0.4 in a dry year."""
    model = wells_or_plant(budget=100)
    assert swept(model, "Rain: chance of Dry", 0, 0.1, 1) == [approx((0, 0)), approx((3, 0)), approx((7, 5))]
    assert swept(model, "Rain, Dry: factor on the availability of Wells", 0.2) == [approx((8.8, 8))]
    assert swept(model, "Plant: cost now", 1.5) == [approx((7.5, 0))]
    assert swept(model, "Budget", 2) == [approx((2 + (2 * 0.4 + 3 * 6) / 4, 2))]


def test_a_point_without_a_plan_is_not_plotted_at_any_cost():
    model = model_of(subsystem(max_capacity=3))
    varied = input_called(model, "A: ceiling")
    points = sensitivity.sweep(model, varied, [1, 2, 3])
    chart = sweep_panels(model, varied, points, ["A"]).to_dict()
    assert [trace["y"][0] for trace in chart["data"]] == [None] * len(chart["data"])
    assert {(s["x0"], s["x1"]) for s in chart["layout"]["shapes"] if s["type"] == "rect"} == {(0.5, 1.5)}
    assert "no plan at 1 of the 3 points" in sweep_headline(model, varied, points)


def test_one_point_with_a_plan_says_nothing_of_how_the_cost_moves():
    model = model_of(subsystem(max_capacity=3))
    varied = input_called(model, "A: ceiling")
    points = sensitivity.sweep(model, varied, [1, 1.5, 3])
    headline = sweep_headline(model, varied, points)
    assert f"There is a plan only at 3, with an expected cost of {number(points[-1].cost)}." in headline
    assert "stays" not in headline


def test_a_tornado_with_sources_and_a_driver_by_hand():
    result = sensitivity.tornado(wells_or_plant(), 0.2)
    swings = {swing.input.label: (swing.lower.cost, swing.higher.cost) for swing in result.swings}
    assert result.base.cost == approx(5.5)
    assert swings["Plant: running cost"] == approx((5.4, 5.6))
    assert swings["Rain, Dry: factor on the availability of Wells"] == approx((6.6, 4.4))
    assert swings["Rain: chance of Wet"] == approx((5.8, 3))
    assert "Rain: chance of Dry" not in swings and not any("Wet: factor" in label for label in swings)
    assert "leaves no plan for" in tornado_headline(result, 0.2)
