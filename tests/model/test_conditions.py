"""The conditions that recurring drivers make, and what is refused."""

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import lsd
from lsd.model import arrays_of, format_of
from lsd.support import limits
from tests.models import model_of, subsystem
from tests.rich_models import rich_models


def driver(name, count, recurs=True, effects=()):
    return lsd.Driver(name=name, states=[f"s{at}" for at in range(count)], effects=effects, recurs=recurs)


def on(key, *factors, of="A", **more):
    return [lsd.Effect(input=key, of=of, factors=factors, **more)]


def with_drivers(*drivers, **fields):
    return model_of(subsystem(**fields)).replace(drivers=drivers)


def test_only_a_driver_that_recurs_needs_format_3():
    assert format_of(with_drivers(driver("Rain", 2, recurs=False))) == 2
    assert with_drivers(driver("Rain", 2)).to_dict()["format"] == 3


@given(rich_models(recurring=True))
def test_a_condition_has_the_inputs_of_the_state_that_would_have_settled(model):
    settled = model.replace(drivers=[each.replace(recurs=False) for each in model.drivers])
    by_name = {frozenset(state.name.split(", ")): state for state in arrays_of(settled).states}
    arrays = arrays_of(model)
    assert len(arrays.states) * len(arrays.conditions) == len(by_name)
    for state in arrays.states:
        for at, share in enumerate(state.conditions.shares):
            twin = by_name[frozenset(state.name_in(at).split(", "))]
            assert state.chance * share == approx(twin.chance)
            assert state.highest_by_condition[at] == approx(twin.highest)
            assert state.availability_by_condition[at] == approx(twin.availability)
            assert state.rates_by_condition[at] == approx(twin.rates)
            assert state.conditions.moved("import_price", state.import_price)[at] == approx(twin.import_price)


def test_a_state_without_a_share_of_the_time_is_no_condition():
    rain = driver("Rain", 3).replace(probabilities=[0.5, 0, 0.5])
    assert np.ravel(arrays_of(with_drivers(rain)).conditions.choices).tolist() == [0, 2]


def test_a_recurring_driver_cannot_move_a_later_cost():
    with pytest.raises(lsd.ModelError, match=r"Rain, effect 1: .* stage2_cost of A.* a driver that settles"):
        with_drivers(driver("Rain", 2, effects=on("stage2_cost", 1, 2)))


def test_ten_thousand_conditions_are_allowed():
    assert (
        len(arrays_of(with_drivers(driver("Hour", 10_000), driver("Growth", 5, False))).conditions) == 10_000
    )


@pytest.mark.parametrize(
    ("drivers", "message"),
    [
        ([driver(name, 1000) for name in "abcd"], f"keep varying have .* limit is {limits.CONDITIONS:,}"),
        ([driver("a", 2001, False), driver("b", 2)], "that settle have 2,001 .* limit is 2,000"),
        ([driver("a", 100, False), driver("b", 8760)], "100 joint .* 8,760 .* 876,000; the limit is 200,000"),
    ],
)
def test_too_many_are_refused_before_any_is_made(drivers, message):
    with pytest.raises(lsd.ModelError, match=message):
        with_drivers(*drivers)


def test_a_loop_that_only_one_condition_closes_is_named():
    looped = model_of(subsystem()).replace(couplings=[lsd.Coupling(supplier="A", consumer="A", rate=0.4)])
    drivers = [
        driver("Rain", 2, effects=on("rate", 1, 2, supplier="A")),
        driver("Climate", 2, False, on("rate", 1.5, 1, supplier="A")),
    ]
    with pytest.raises(lsd.ModelError, match="In the state “Rain: s1, Climate: s0”: The loop"):
        looped.replace(drivers=drivers)


@pytest.mark.parametrize(
    "supply",
    [
        {"max_capacity": 5},
        {"stage1_cost": None, "stage2_cost": None}
        | {"sources": [{"name": n, "stage1_cost": 1, "stage2_cost": 2, "max_capacity": 2.5} for n in "xy"]},
        {"stage1_cost": None, "stage2_cost": None}
        | {
            "sources": [{"name": n, "stage1_cost": 1, "can_expand": False, "max_capacity": 2.5} for n in "xy"]
        },
    ],
)
def test_a_condition_that_nothing_can_serve_is_named_with_its_future(supply):
    model = with_drivers(
        driver("Rain", 3, effects=on("availability", 1, 0.5, 0.9)),
        driver("Growth", 2, False, on("demand", 1, 2)),
        stage1_demand=1,
        stage2_demand=lsd.Values(values=[1, 2]),
        **supply,
    )
    with pytest.raises(
        lsd.ModelError, match=r"A: .*“Rain: s1, Growth: s1” where every demand is highest.* 1\.5"
    ):
        lsd.solve(model)


def test_a_plan_that_fails_in_one_condition_is_told_which():
    model = with_drivers(
        driver("Rain", 3, effects=on("availability", 1, 0.5, 0.9)),
        stage1_demand=1,
        stage2_demand=lsd.Values(values=[1, 2]),
        can_expand=False,
    )
    evaluation = lsd.evaluate(model, {"A": 2})
    assert (evaluation.unserved, evaluation.unserved_in) == ({"A": approx(1)}, "Rain: s1")
