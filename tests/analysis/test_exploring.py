import math

from pytest import approx

import lsd
from lsd.analysis.decision.cost_curve import cost_curve
from lsd.analysis.uncertainty.playout import Future, play_out
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.cases import Case, rank_cases
from lsd.analysis.variations.inputs import inputs_of
from lsd.support import progress
from lsd.wording.uncertainty.playout import story
from lsd.wording.variations.cases import differences
from lsd.wording.variations.sensitivity import points_basis
from tests.models import changed, model_of, problems_of, reference, subsystem

NEXUS = lsd.example("nexus")
BEST = lsd.solve(NEXUS, "fully-flexible")


def named(model, label):
    return next(item for item in inputs_of(model) if item.label == label)


def test_a_cost_curve_is_lowest_at_the_optimum():
    for model in (NEXUS, reference("imports")):
        plan = lsd.solve(model, "fully-flexible")
        curve = cost_curve(model, plan.stage1_capacity, model.names[0])
        assert (curve.now + curve.later)[curve.feasible].min() == approx(plan.objective)
        assert not all(curve.feasible)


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


def test_a_sweep_marks_what_is_infeasible_and_goes_on():
    heard = []
    with progress.listen(lambda fraction, _: heard.append(fraction)):
        points = sensitivity.sweep(NEXUS, named(NEXUS, "Water → Electricity: rate"), [100, 0.057, -1])
    assert "The loop" in points[0].problem and "0 or more" in points[2].problem and math.isnan(points[0].cost)
    assert (points[1].cost, points[1].capacity) == (approx(BEST.objective), approx(BEST.stage1_capacity))
    assert heard[0] == 0 and heard[-1] == approx(2 / 3)


def test_every_input_can_be_set():
    model = lsd.example("coastal-limits")
    for item in inputs_of(model):
        assert named(item.set_to(model, item.value * 1.01), item.label).value == approx(item.value * 1.01)


def test_a_sweep_respects_a_ceiling():
    model = lsd.example("coastal-limits")
    tight, loose = sensitivity.sweep(model, named(model, "Groundwater: ceiling"), [55, 90])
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


def test_cases_are_ranked_and_their_inputs_compared():
    dearer = named(NEXUS, "Rice: cost now").set_to(NEXUS, 3)
    cases = [
        Case("short", NEXUS, BEST.stage1_capacity | {"Water": 1}),
        Case("dearer", dearer, BEST.stage1_capacity),
        Case("best", NEXUS, BEST.stage1_capacity),
    ]
    assert [(s.name, s.rank) for s in rank_cases(cases)] == [("best", 1), ("dearer", 2), ("short", None)]
    assert differences(cases).values.tolist() == [["Rice: cost now", 2, 3, 2]]


def test_costs_in_different_currencies_are_not_ranked_together():
    yen = NEXUS.replace(currency="JPY")
    cases = [
        Case("dollars", NEXUS, BEST.stage1_capacity),
        Case("yen", named(yen, "Rice: cost now").set_to(yen, 300), BEST.stage1_capacity),
    ]
    assert [standing.rank for standing in rank_cases(cases)] == [1, 1]
