"""The forecast's 80 % band holds about 80 % of what follows, on made-up histories and on real ones."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from benchmarks import histories as benchmark
from benchmarks.histories import SHORT, STEPS, WHOLE
from lsd.forecast import forecast
from lsd.forecast.growth import CALIBRATED
from tests.forecast.made_up_histories import PROCESSES, histories_of
from tests.importers.test_histories import PUBLISHED

WORLD_BANK = PUBLISHED / "wdi_electricity_per_capita.csv"
# What is asked of the band on real countries too. Chance moves a share of 2,000 trials by only about 0.01.
LEAST_HELD = 0.72
MOST_HELD = 0.88

each_setting = pytest.mark.parametrize(
    ("horizon", "view"),
    [(1, WHOLE), (5, WHOLE), (10, WHOLE), (15, WHOLE), (10, SHORT), (10, STEPS)],
    ids=lambda value: getattr(value, "name", value),
)


@cache
def trials_and_forecasts(processes, horizon, view):
    """One trial for each history, so that the trials are independent."""
    histories = [history for process in processes for history in histories_of(process)]
    trials = benchmark.make_trials(histories, horizon, view)
    assert len(trials.outcomes) == len(histories)
    return trials, trials.mix_forecasts()


def share_held(processes, horizon, view, width=1.0):
    """The share of outcomes inside the band, when the band is made `width` times as wide."""
    trials, mix_forecasts = trials_and_forecasts(processes, horizon, view)
    calibration = replace(
        CALIBRATED, widening=width * CALIBRATED.widening, shortness=width * CALIBRATED.shortness
    )
    return benchmark.share_inside(benchmark.our_bands(mix_forecasts, calibration), trials.outcomes)


@each_setting
def test_the_band_holds_about_80_percent_of_made_up_outcomes(horizon, view):
    assert LEAST_HELD <= share_held(PROCESSES, horizon, view) <= MOST_HELD


@each_setting
def test_a_band_that_is_too_narrow_or_too_wide_would_be_noticed(horizon, view):
    assert share_held(PROCESSES, horizon, view, width=2 / 3) < LEAST_HELD
    assert share_held(PROCESSES, horizon, view, width=3 / 2) > MOST_HELD


@pytest.mark.parametrize("process", PROCESSES)
def test_the_band_is_not_far_off_for_any_one_process(process):
    """The band is meant to be right over many kinds of demand, so a single kind gets more room."""
    assert 0.65 <= share_held((process,), 10, WHOLE) <= 0.92


@pytest.mark.parametrize("process", PROCESSES)
def test_the_band_that_is_tried_is_the_one_that_users_get(process):
    """The trials forecast many histories at once, for speed, and so do not go through `forecast`."""
    history = histories_of(process)[0]
    known = history.between(1975, 2009)
    future = forecast(known, 10)
    ends = np.array([future.quantile(0.1)[-1], future.quantile(0.9)[-1]])

    trials = benchmark.make_trials([history], 10)
    mean, spread = benchmark.our_bands(trials.mix_forecasts())
    assert np.log(ends / known.values[-1]) == approx(mean + spread * [-1.28155, 1.28155], abs=1e-5)
    assert np.exp(trials.outcomes) == approx([history.values[-1] / known.values[-1]])


@pytest.mark.skipif(not WORLD_BANK.exists(), reason="The World Bank's file is not part of the project.")
def test_the_band_is_honest_on_countries_that_were_held_out():
    countries, _ = benchmark.read_all(WORLD_BANK)
    held_out = countries[1::2]
    for horizon in (10, 15):
        trials = benchmark.make_trials(held_out, horizon)
        ours = benchmark.our_bands(trials.mix_forecasts())
        textbook = benchmark.textbook_bands(trials)
        assert LEAST_HELD <= benchmark.share_inside(ours, trials.outcomes) <= MOST_HELD
        our_score = benchmark.interval_score(ours, trials.outcomes)
        assert our_score < benchmark.interval_score(textbook, trials.outcomes)
