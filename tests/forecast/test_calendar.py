"""A forecast is held against the model's calendar."""

import pytest

import lsd
from lsd.forecast import adopting, forecast
from lsd.forecast.history import History

UNDATED = lsd.example("nexus")
DATED = UNDATED.replace(calendar=lsd.Calendar(today=2026, later=2034, until=2056, discount_rate=0.05))


def history_until(last):
    return History.of(range(last - 19, last + 1), range(50, 70))


@pytest.mark.parametrize(("last", "horizon"), [(2023, 11), (2026, 8), (2033, 1), (2034, 8), (1900, 8)])
def test_a_forecast_starts_on_the_later_year_if_it_can_reach_that(last, horizon):
    assert adopting.starting_horizon(DATED, history_until(last)) == horizon
    assert adopting.starting_horizon(UNDATED, history_until(last)) == 15


def test_a_forecast_that_misses_the_calendar_gets_cautions():
    assert list(adopting.calendar_cautions(DATED, forecast(history_until(2025), 9))) == []
    other_year, stale = adopting.calendar_cautions(DATED, forecast(history_until(2020), 15))
    assert other_year == "This forecast is for 2035, but the model's later year is 2034."
    assert stale.startswith("The history ends in 2020")
