import math
import warnings

import numpy as np
import pytest
from pytest import approx

import lsd
from lsd.forecast import forecast, growth
from lsd.forecast.backtest import backtest
from lsd.forecast.history import History

YEARS = np.arange(1990, 2020)


def growing(rate, noise=0.01, seed=0):
    return 100 * np.exp(np.cumsum(np.random.default_rng(seed).normal(rate, noise, len(YEARS))))


def band(years, values, horizon=10):
    found = forecast(History.of(years, values), horizon)
    return np.array([found.quantile(share)[-1] / values[-1] for share in (0.1, 0.5, 0.9)])


def test_growth_is_carried_on_but_damped():
    low, middle, high = band(YEARS, growing(0.03))
    assert 1 < low < middle < math.exp(0.3) < high


def test_a_fall_mirrors_a_rise():
    assert band(YEARS, 1 / growing(0.03)) == approx(1 / band(YEARS, growing(0.03))[::-1])


def test_the_band_widens_with_noise_distance_and_ignorance():
    def width(*arguments):
        low, _, high = band(*arguments)
        return high / low

    usual = width(YEARS, growing(0.02))
    assert width(YEARS, growing(0.02, noise=0.1)) > 1.5 * usual
    assert width(YEARS, growing(0.02), 20) > usual
    assert width(YEARS[-4:], growing(0.02)[-4:]) > usual


def test_five_year_steps_are_not_taken_for_years():
    values = growing(0.03)
    assert band(YEARS[4::5], values[4::5])[1] == approx(band(YEARS, values)[1], rel=0.08)


def test_one_mix_agrees_with_a_simulation_of_its_parts():
    mix = 150
    noise, shock, wander = growth._MIXES[mix]
    rng = np.random.default_rng(0)
    paths, steps = 4000, 10
    keep = math.exp(-1 / steps / growth._FADING_YEARS)
    rate = rng.normal(0, wander, paths)
    change = rng.normal(0, math.sqrt(2 * noise**2 + 10 * shock**2 + (10 * growth._STEADY_TREND) ** 2), paths)
    for _ in range(10 * steps):
        rate = keep * rate + rng.normal(0, wander * math.sqrt(1 - keep**2), paths)
        change += rate / steps
    assert growth._variance_of_change(np.array([10.0]))[mix, 0] == approx(change.var(), rel=0.06)


def test_the_demand_has_the_forecasts_band_in_todays_unit():
    values = growing(0.02)
    demand = lsd.demand_from_history(YEARS, values, 10, today=12, scenarios=1005)
    assert demand.discretize().values[[100, 502, 904]] == approx(12 * band(YEARS, values), rel=1e-4)
    assert lsd.demand_from_history(YEARS, 1e6 * values, 10, today=12).mean == approx(demand.mean)
    assert lsd.demand_from_history(YEARS, values, 10).mean == approx(demand.mean / 12 * values[-1])


def test_order_and_gaps_do_not_matter():
    values = growing(0.02)
    shuffled = lsd.demand_from_history([2021, *YEARS[::-1], 2020], [None, *values[::-1], math.nan], 5)
    assert shuffled == lsd.demand_from_history(YEARS, values, 5)


@pytest.mark.parametrize(
    ("years", "values", "settings", "message"),
    [
        ([], [], {}, "Too few years"),
        ([2000, 2001], [1, 2], {}, "Too few years"),
        ([2000, 2001, 2002], [1, -2, 3], {}, "2001 is negative"),
        ([2000, 2001, 2002], [1, 2, 0], {}, "for 2002, is zero"),
        ([2000, 2001, 2002], [1, math.inf, 3], {}, "2001 .* out of range"),
        ([2000, 2001, 2001], [1, 2, 3], {}, "2001 twice"),
        ([2000, 2000.5, 2001], [1, 2, 3], {}, "whole years"),
        ([2000, 2001, 2002], [1, 2], {}, "3 years but 2 values"),
        ([2000, 2001, 2002], "123", {}, "list of numbers"),
        ([2000, 2001, 2002], [1, 1e9, 1e18], {"horizon": 100}, "too wildly"),
        *(([2000, 2001, 2002], [1, 2, 3], {"horizon": bad}, "from 1 to 100") for bad in (0, 2.5, 101, "5")),
        *(([2000, 2001, 2002], [1, 2, 3], {"today": bad}, "above 0") for bad in (0, -1, math.nan)),
        ([2000, 2001, 2002], [1, 2, 3], {"scenarios": 0}, "scenarios"),
    ],
)
def test_unusable_input_is_refused_with_its_cause(years, values, settings, message):
    with pytest.raises(lsd.ModelError, match=message):
        lsd.demand_from_history(years, values, **{"horizon": 2} | settings)


@pytest.mark.parametrize(
    ("values", "horizon", "message"),
    [
        ([0, 0, *growing(0.02)[2:]], 5, "leaves out 1990 to 1991"),
        ([7] * 30, 5, "constant"),
        (growing(0.02)[:5], 5, "short"),
        (growing(0.02)[:10], 25, "beyond the 10 years"),
        (growing(0.02) * np.where(YEARS < 2005, 1, 1000), 5, "jumps .* in 2005"),
    ],
)
def test_a_doubtful_history_gives_a_warning_and_still_a_spread(values, horizon, message):
    with pytest.warns(UserWarning, match=message):
        assert lsd.demand_from_history(YEARS[: len(values)], values, horizon).std > 0


def test_a_falling_demand_is_ordinary():
    with warnings.catch_warnings(action="error"):
        assert lsd.demand_from_history(YEARS, growing(-0.02), 15, today=1).mean < 0.9


def test_a_backtest_sees_only_what_was_known():
    values = growing(0.02) * np.where(YEARS < 2015, 1, 2)
    record = backtest(History.of(YEARS, values), 5)
    assert [trial.year for trial in record.trials if not trial.held] == [2015, 2016, 2017, 2018, 2019]
    last = record.trials[-1]
    assert [last.low, last.high] == approx(values[-6] * band(YEARS[:-5], values[:-5], 5)[::2])
    assert "15 times out of 20" in str(record)


def test_a_backtest_looks_as_far_as_the_history_allows():
    assert backtest(History.of(YEARS[:12], growing(0.02)[:12]), 15).horizon == 5
    assert "too short" in str(backtest(History.of(YEARS[:6], growing(0.02)[:6]), 15))
