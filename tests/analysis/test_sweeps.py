from pytest import approx

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.analysis.variations import sensitivity
from lsd.analysis.variations.inputs import inputs_of
from lsd.charts.what_if.sensitivity import sweep_panels
from lsd.model.fields import Unit, declare
from lsd.wording.variations.sensitivity import question, sweep_headline, tornado_headline, unit_of
from tests.analysis.towns import wells_or_plant
from tests.models import model_of, reference, subsystem

ISLAND = lsd.example("island")


def named(model, label):
    return next(item for item in inputs_of(model) if item.label == label)


def swept(model, label, *values):
    return [(p.cost, p.added["Plant"]) for p in sensitivity.sweep(model, named(model, label), values)]


def test_chances_factors_sources_and_the_budget_are_swept_by_hand():
    """A unit of plant costs 1, and saves 6 - 0.4 in a dry year."""
    model = wells_or_plant(budget=100)
    assert swept(model, "Rain: chance of Dry", 0, 0.1, 1) == [approx((0, 0)), approx((3, 0)), approx((7, 5))]
    assert swept(model, "Rain, Dry: factor on the availability of Wells", 0.2) == [approx((8.8, 8))]
    assert swept(model, "Plant: cost now", 1.5) == [approx((7.5, 0))]
    assert swept(model, "Budget", 2) == [approx((2 + (2 * 0.4 + 3 * 6) / 4, 2))]


def test_a_cap_can_be_lowered_below_what_stands_for_it():
    cap = named(ISLAND, "CO2: cap")
    tight, now = sensitivity.sweep(ISLAND, cap, [300, 500])
    assert tight.cost > now.cost == approx(lsd.solve(ISLAND, "fully-flexible").objective)
    assert (unit_of(ISLAND, cap), unit_of(ISLAND, named(ISLAND, "Solar: cost now"))) == (
        "kt/yr",
        "million EUR per GWh/yr",
    )


class Leaky(lsd.Source):
    """A source with two fields that no analysis has heard of."""

    upkeep: float = declare("Upkeep", "Paid for each unit.", default=2.0, since=2, unit=Unit.PRICE)
    leakage: float = declare("Leakage", "The share that is lost.", default=0.1, since=2)


def test_a_new_field_of_a_source_reaches_the_sweeps_and_the_tornado():
    model = wells_or_plant(currency="EUR")
    (water,) = model.subsystems
    pipe = Leaky(name="Pipe", stage1_cost=1, stage2_cost=2)
    model = model.replace(subsystems=[water.replace(sources=[*water.sources, pipe])])

    upkeep, leakage = named(model, "Pipe: upkeep"), named(model, "Pipe: leakage")
    assert (unit_of(model, upkeep), unit_of(model, leakage)) == ("EUR per unit", "")
    assert sensitivity.sweep_range(model, upkeep) == (1, 3)
    assert upkeep.set_to(model, 3.0).subsystems[0].sources[-1].upkeep == 3
    assert {upkeep, leakage} <= {swing.input for swing in sensitivity.tornado(model).swings}


def test_no_message_uses_a_files_keys():
    model = ISLAND.replace(drivers=ISLAND.drivers[:1])
    problems = [point.problem for item in inputs_of(model) for point in sensitivity.sweep(model, item, [-99])]
    problems += [point.problem for point in sensitivity.sweep(model, named(model, "Wells: ceiling"), [1])]
    assert all(problems[-5:]) and "Already built" in problems[-1]
    assert [problem for problem in problems if "_" in problem or "factors item" in problem] == []


def test_a_point_without_a_plan_is_not_plotted_at_any_cost():
    model = model_of(subsystem(max_capacity=3))
    varied = named(model, "A: ceiling")
    points = sensitivity.sweep(model, varied, [1, 2, 3])
    chart = sweep_panels(model, varied, points, ["A"]).to_dict()
    assert [trace["y"][0] for trace in chart["data"]] == [None] * len(chart["data"])
    assert {(s["x0"], s["x1"]) for s in chart["layout"]["shapes"] if s["type"] == "rect"} == {(0.5, 1.5)}
    assert "no plan at 1 of the 3 points" in sweep_headline(model, varied, points)


def test_a_tornado_with_sources_and_a_driver_by_hand():
    result = sensitivity.tornado(wells_or_plant(), 0.2)
    swings = {swing.input.label: (swing.lower.cost, swing.higher.cost) for swing in result.swings}
    assert result.base.cost == approx(5.5)
    assert swings["Plant: running cost"] == approx((5.4, 5.6))
    assert swings["Rain, Dry: factor on the availability of Wells"] == approx((6.6, 4.4))
    assert swings["Rain: chance of Wet"] == approx((5.8, 3))
    assert "Rain: chance of Dry" not in swings and not any("Wet: factor" in label for label in swings)
    assert "leaves no plan for" in tornado_headline(result, 0.2)


def test_only_a_long_run_asks_first():
    for name in ("nexus", "island", "lands", "coastal-limits"):
        model = lsd.example(name)
        assert question(model, find_optimum(model), 80) == ""
    large = reference("scale-40")
    assert question(large, find_optimum(large), 80) == "This re-solves the model 80 times."
