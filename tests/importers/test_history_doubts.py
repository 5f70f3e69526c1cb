"""Figures that are not what they seem: unfinished years, running totals, changing steps and sums with holes."""

import datetime as dt
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest
from pytest import approx

from lsd import ModelError
from tests.importers.test_histories import PAIRS, questions, read, series
from tests.importers.test_history_labels import fault

YEARS = range(2016, 2022)
SEASON = [80, 75, 90, 100, 120, 140, 150, 145, 110, 100, 85, 82]
MONTHS = [f"{year}-{month:02}" for year in YEARS for month in range(1, 13)]
YEARLY = sum(SEASON)


def monthly(figures, heading="Use"):
    return [["Month", heading], *zip(MONTHS, figures, strict=True)]


def every(hours, first_year, last_year):
    start = dt.datetime(first_year, 1, 1)
    count = (dt.datetime(last_year + 1, 1, 1) - start) // dt.timedelta(hours=hours)
    return [start + dt.timedelta(hours=hours * at) for at in range(count)]


# The ends


def test_months_to_come_that_are_zero_leave_their_year_out():
    history = read(fault("months-to-come-are-zero.csv"))
    assert (history.years[-1], history.values[-1]) == (2020, 1296)
    assert "The zeros in 2021 were taken for figures that are not reported." in history.notes


def test_zeros_before_the_first_figure_leave_their_year_out():
    assert list(series(monthly([0, 0, *(SEASON * 6)[2:]]))) == list(YEARS[1:])


def test_zeros_further_in_stay_with_a_note():
    history = read(monthly([*SEASON * 2, *SEASON[:5], 0, 0, *SEASON[7:], *SEASON * 3]))
    assert history.values[2] == YEARLY - 290 and "zeros in 2018 were taken as no use" in history.notes[0]


def test_a_season_without_demand_is_no_gap():
    summer = [0, 0, 0, *SEASON[3:10], 0, 0]
    assert series(monthly(summer * 6)) == dict.fromkeys(YEARS, sum(summer))
    assert 2021 not in series(monthly([*summer * 5, *summer[:8], 0, 0, 0, 0]))


@pytest.mark.parametrize("last", [70, 115, 290])
def test_a_last_year_far_from_the_others_is_asked_about(last):
    rows = [[2011, 130], [2012, 133], [2013, 135], [2014, 139], [2015, last]]
    assert questions(rows) == {"last_year": ["keep", "drop"]}
    assert series(rows, last_year="keep")[2015] == last
    assert list(series(rows, last_year="drop")) == [2011, 2012, 2013, 2014]


def test_three_years_are_enough_to_doubt_the_last():
    assert "last_year" in questions([[2019, 100], [2020, 102], [2021, 50]])


def test_a_last_year_that_swings_as_the_others_do_is_not():
    assert series([[2011, 130], [2012, 90], [2013, 135], [2014, 139], [2015, 85]])[2015] == 85


def test_a_first_year_far_from_the_others_is_noted():
    assert read([[2010, 40], *PAIRS]).notes[0].startswith("The figure for 2010 is 40, far from")


# Running totals


def test_meter_readings_are_asked_about_and_turned_into_use():
    assert questions(fault("meter-readings.csv")) == {"figures": ["amounts", "running"]}
    assert series(fault("meter-readings.csv"), figures="running") == dict.fromkeys(range(2016, 2021), 1200)


def test_a_new_meter_costs_only_its_year():
    use = SEASON * 6
    readings = [*(9000 + total for total in accumulate(use[:30])), *accumulate(use[30:])]
    assert "figures" in questions(monthly(readings))
    assert series(monthly(readings), figures="running") == dict.fromkeys([2017, 2019, 2020, 2021], YEARLY)


def test_a_meter_that_is_read_on_uneven_days():
    days = list(accumulate([24, 38, 27, 33, 26] * 16))
    rows = [[dt.date(2015, 12, 1) + dt.timedelta(day), 5000 + 10 * day] for day in days]
    assert "figures" in questions(rows)
    assert series(rows, figures="running") == approx({year: 3650 + 10 * (year % 4 == 0) for year in YEARS})


def test_a_load_that_rises_through_each_day_is_no_running_total():
    assert series([[time, 10 + time.hour] for time in every(3, 2017, 2020)])[2019] == 365 * 164


def test_totals_that_start_again_each_year():
    rows = monthly([*accumulate(SEASON)] * 6)
    assert "figures" in questions(rows)
    assert series(rows, figures="running") == dict.fromkeys(YEARS, YEARLY)


def test_yearly_totals_are_doubted_by_their_heading_or_their_steps():
    steady = [[year, 5000 + 100 * at] for at, year in enumerate(YEARS)]
    assert series([["Year", "Use"], *steady])[2021] == 5500
    assert "figures" in questions([["Year", "Cumulative use"], *steady])
    assert "figures" in questions([[year, 100 * at] for at, year in enumerate(YEARS, 1)])


def test_a_heading_alone_makes_no_running_total():
    assert series(monthly(SEASON * 6, "Meter reading")) == dict.fromkeys(YEARS, YEARLY)


# Steps


def test_amounts_at_a_finer_step_are_added_as_they_are():
    assert series(fault("finer-step-energy.csv")) == {2019: 36_500, 2020: 36_600, 2021: 36_500, 2022: 36_500}


def halved_step(heading, later_figure):
    early = [[time, 100] for time in every(24, 2019, 2021)]
    return [["Time", heading], *early, *([time, later_figure] for time in every(12, 2022, 2022))]


def test_a_rate_at_a_finer_step_counts_for_as_long_as_it_lasts():
    assert series(halved_step("Load (MW)", 100))[2022] == 36_500


@pytest.mark.parametrize(("heading", "figure"), [("Use", 50), ("Use", 100), ("kWh", 100), ("MW", 50)])
def test_a_step_is_asked_about_unless_unit_and_figures_agree(heading, figure):
    rows = halved_step(heading, figure)
    assert questions(rows) == {"figures": ["amounts", "rates"]}
    assert series(rows, figures="amounts", last_year="keep")[2022] == 730 * figure
    assert series(rows, figures="rates", last_year="keep")[2022] == 365 * figure


def test_an_uneven_finer_step():
    early = [[time, 100] for time in every(24, 2019, 2021)]
    late = [[day.replace(hour=hour), 50] for day in every(24, 2022, 2022) for hour in (0, 7)]
    assert series([["Time", "kWh"], *early, *late])[2022] == approx(36_500)


def test_averages_for_quarters_and_then_months_are_asked_about():
    quarters = [[f"{year}-Q{quarter}", 90] for year in (2014, 2015) for quarter in range(1, 5)]
    rows = [*quarters, *([month, 90] for month in MONTHS)]
    assert "figures" in questions(rows)
    assert set(series(rows, figures="rates").values()) == {1080}


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M%z"])
@pytest.mark.parametrize(("zone", "minutes"), [("Europe/Berlin", 60), ("Australia/Sydney", 30)])
def test_the_hour_that_repeats_when_the_clocks_go_back_is_two_hours(form, zone, minutes):
    local = ZoneInfo(zone)
    start = dt.datetime(2021, 1, 1, tzinfo=local).astimezone(dt.UTC)
    moments = [start + dt.timedelta(minutes=minutes * at) for at in range(8760 * 60 // minutes)]
    rows = [[moment.astimezone(local).strftime(form), 10 + at % 7] for at, moment in enumerate(moments)]
    history = read([["Time", "Use"], *rows])
    assert history.values == (sum(figure for _, figure in rows),)
    assert history.notes == ("Dates were added up to whole years.",)


def test_another_hour_that_comes_twice_is_asked_about():
    rows = [[time, 1] for time in every(1, 2021, 2021)[:100]]
    assert "add_up" in questions([*rows, [rows[50][0], 2]])


# Sums


def test_a_tiny_part_with_holes_voids_no_year():
    history = read(fault("tiny-part-with-holes.csv"), add_up=True)
    assert (history.years, history.values[0], history.values[-1]) == (tuple(YEARS), 9_600_802, 10_200_802)
    assert "Allotments is missing" in history.notes[0]


def test_a_stray_date_in_a_sum_gets_one_note_with_its_row():
    history = read(fault("stray-date-in-sum.csv"), add_up=True)
    assert history.years == (2016, 2017, 2018, 2019)
    assert [note for note in history.notes if "2051" in note] == [
        "Left out as a stray date, far from the others: 2051 (row 386)."
    ]


def test_a_message_is_short_however_many_parts_and_columns_there_are():
    wards = [f"The ward that has the number {at}" for at in range(169)]
    rows = [
        [month, ward, 5] for at, month in enumerate(MONTHS) for ward in wards if at % 4 or ward == wards[0]
    ]
    with pytest.raises(ModelError, match="no whole year") as raised:
        read([["Month", "Ward", "Use"], *rows], add_up=True)
    assert len(str(raised.value)) < 600

    header = ["Year", *(f"Trait {letter}" for letter in "ABCDEFG"), "Use"]
    rows = [[year, *(f"k{bit}" for bit in f"{at:07b}"), 5] for year in YEARS for at in range(128)]
    with pytest.raises(ModelError) as raised:
        read([header, *rows])
    assert len(str(raised.value).splitlines()) == 5
