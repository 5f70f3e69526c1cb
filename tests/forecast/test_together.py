import numpy as np
import pytest
from pytest import approx

import lsd
from lsd.forecast import forecast
from lsd.forecast.adopting import followers, is_adopted, side_effects, with_forecast, with_sharing
from lsd.forecast.history import History
from lsd.forecast.together import Pair, pairs_of

NEXUS = lsd.example("nexus")
A, B, C = NEXUS.names


def history(changes, source="use.csv"):
    values = np.exp(np.cumsum(changes))
    return History(tuple(range(2020 - len(values), 2020)), tuple(values.tolist()), source)


SHARED, *OWN = np.random.default_rng(1).normal(0, 0.02, (4, 31))
HISTORIES = {A: history(0.03 + SHARED), B: history(0.01 + SHARED + OWN[0] / 2), C: history(OWN[1] - SHARED)}


def adopted():
    model = NEXUS
    for name, past in HISTORIES.items():
        model = with_forecast(model, name, forecast(past, 15))
    return model


def totals(model):
    """The mean and covariance of the demands over the driver's states and their own spreads."""
    means, stds = np.array([[s.stage2_demand.mean, s.stage2_demand.std] for s in model.subsystems]).T
    chances, factors = np.ones(1), np.ones((3, 1))
    if model.drivers:
        effects = {effect.of: effect.factors for effect in model.drivers[0].effects}
        chances = np.array(model.drivers[0].probabilities)
        factors = np.array([effects.get(name, (1, 1, 1)) for name in model.names])
    squares = (np.outer(means, means) + np.diag(stds**2)) * ((factors * chances) @ factors.T)
    means = means * (factors @ chances)
    return means, squares - np.outer(means, means)


def test_a_forecast_becomes_the_demand_and_is_recorded_once():
    model = with_forecast(adopted(), A, forecast(history(SHARED, "new.csv"), 5))
    today = NEXUS.subsystem(A).stage1_demand
    expected = lsd.demand_from_history(range(1989, 2020), np.exp(np.cumsum(SHARED)), 5, today)
    assert model.subsystem(A).stage2_demand.mean == approx(expected.mean, rel=1e-4)
    assert model.description.startswith(NEXUS.description.strip())
    assert model.description.count(f"Demand later of {A}") == 1
    assert (
        f"{A}: from new.csv, 1989 to 2019, 5 years ahead, scaled to today's demand. Method: "
        in model.description
    )
    assert [is_adopted(model, name, forecast(past, 15)) for name, past in HISTORIES.items()] == [
        False,
        True,
        True,
    ]


def test_changes_are_compared_and_not_trends():
    (pair,) = pairs_of({A: history(0.05 + OWN[0]), B: history(0.05 + OWN[2])})
    assert pair.correlation == approx(np.corrcoef(OWN[0][1:], OWN[2][1:])[0, 1])
    assert [Pair(A, B, 0.5, changes).may_be_chance for changes in (15, 16)] == [True, False]
    assert "closely together" in str(pairs_of(HISTORIES)[0])


@pytest.mark.parametrize(
    "other", [history(SHARED[:5]), history([0.02] * 31), History((1900, 1901, 1902), (1, 2, 4))]
)
def test_too_little_in_common_gives_no_pair(other):
    assert pairs_of({A: HISTORIES[A], B: other}) == []


@pytest.mark.parametrize(
    "pairs",
    [
        [Pair(A, B, 0.64, 20)],
        [Pair(A, C, -0.5, 20)],
        [Pair(A, B, 1.0, 20)],
        [Pair(A, B, 0.72, 20), Pair(A, C, -0.45, 20), Pair(B, C, -0.4, 20)],
    ],
)
def test_a_shared_driver_keeps_each_spread_and_gives_the_correlations(pairs):
    means, covariance = totals(adopted())
    shared_means, shared = totals(with_sharing(adopted(), pairs))
    assert shared_means == approx(means)
    assert np.diag(shared) == approx(np.diag(covariance))
    for pair in pairs:
        i, j = NEXUS.names.index(pair.first), NEXUS.names.index(pair.second)
        assert shared[i, j] / np.sqrt(shared[i, i] * shared[j, j]) == approx(pair.correlation, abs=0.05)


def test_nothing_is_counted_twice():
    once = with_sharing(adopted(), pairs_of(HISTORIES))
    twice = with_sharing(once, pairs_of(HISTORIES))
    assert (len(twice.drivers), twice.description) == (1, once.description)
    assert totals(twice)[1] == approx(totals(once)[1], rel=1e-6)
    again = with_forecast(once, A, forecast(HISTORIES[A], 15))
    assert (followers(once), followers(again)) == ([A, B, C], [])
    assert totals(again)[1] == approx(totals(adopted())[1])


def test_a_driver_that_recurs_is_never_taken_for_the_shared_one():
    shared = with_sharing(adopted(), pairs_of(HISTORIES))
    model = shared.replace(drivers=[shared.drivers[0].replace(recurs=True)])
    assert followers(model) == []
    assert list(side_effects(model, A)) == [
        "The driver Shared growth keeps moving this demand, from whatever level it reaches."
    ]
    again = with_forecast(model, A, forecast(HISTORIES[A], 15))
    assert (again.drivers, again.subsystems[1:]) == (model.drivers, model.subsystems[1:])
    with pytest.raises(lsd.ModelError, match="keeps varying, so it is not replaced"):
        with_sharing(model, pairs_of(HISTORIES))
