"""Times and headings, however they are written."""

import datetime as dt
from pathlib import Path

import pytest

from lsd.files.disk import read_file
from lsd.importers.histories.periods import Period, read_times
from tests.files.sheets import as_xlsx
from tests.importers.test_histories import PAIRS, USE, YEARS, questions, read, series

FAULTS = Path(__file__).parent / "faults"


def fault(name):
    return read_file(FAULTS / name)


def test_a_year_that_is_labelled_as_a_half_is_left_out():
    history = read(fault("half-year-label.csv"))
    assert (history.years[-1], history.values[-1]) == (2021, 1320)
    assert history.notes == ("Left out as partial: 2022.",)


@pytest.mark.parametrize(
    "remark", ["(Jan-Nov)", "(YTD)", "[to date]", "(H1)", "(Q1-Q3)", "(11 months)", "(to Oct)", "Jan-Nov"]
)
def test_any_remark_on_a_part_of_the_year_leaves_it_out_with_a_note(remark):
    down = [["Year", "Use"], *PAIRS, [f"2015 {remark}", 135]]
    for rows in (down, list(zip(*down, strict=True))):
        history = read(rows)
        assert (history.years, history.values) == (YEARS, USE)
        assert "2015" in history.notes[0]


@pytest.mark.parametrize("remark", ["(est.)", "(a)", "(Jan-Dec)", "(12 months)", "[revised]"])
def test_other_remarks_leave_the_year_in(remark):
    assert series([*PAIRS, [f"2015 {remark}", 135]])[2015] == 135


def test_months_beside_every_year_say_how_years_are_counted():
    assert series([[f"{year} (Jul-Jun)", use] for year, use in PAIRS]) == dict(PAIRS)


def test_quarters_in_words():
    found = series(fault("quarters-in-words.csv"))
    assert (len(found), found[2016], found[2021]) == (6, 400, 440)


@pytest.mark.parametrize(
    "text",
    [
        "2016 3rd Qtr",
        "Third quarter 2016",
        "3rd quarter of 2016",
        "3Q16",
        "Q3-16",
        "2016T3",
        "2016 Quarter 3",
        "3. Quartal 2016",
    ],
)
def test_a_quarter_in_other_words(text):
    assert read_times([text]) == {text: Period(2016, 4, 3)}


def test_a_digit_after_the_year_is_a_quarter_only_among_other_quarters():
    assert series([[f"{year}{quarter}", use] for year, use in PAIRS for quarter in "1234"])[2014] == 560
    assert not read_times([f"2016{month}" for month in range(1, 10)])


def test_financial_years_in_two_digits():
    assert series(fault("fy-labels.csv")) == dict(zip(range(2016, 2022), range(100, 111, 2), strict=True))
    coming = dt.date.today().year + 1
    times = read_times(["FY 98/99", f"FY{coming % 100}"])
    assert sorted(time.year for time in times.values()) == [1998, coming]


def test_names_above_units():
    assert list(series(fault("names-above-units.csv"), value="Elmton").values()) == list(range(140, 151, 2))
    assert series(fault("names-above-units.csv"), value="GWh C") == series(
        fault("names-above-units.csv"), value="Elmton"
    )
    body = [[year, use, 1] for year, use in PAIRS]
    assert questions([["", "Oz", "Ix"], ["Year", "ML", "ML"], *body]) == {"value": ["Oz ML", "Ix ML"]}
    assert questions([["", "Oz", "Ix"], ["", "ML", "GWh"], *body]) == {"value": ["Oz ML", "Ix GWh"]}


def test_a_workbook_keeps_its_times_of_day():
    assert series(fault("twice-daily.xlsx"))[2021] == 81_760
    days = [dt.date(2021, 1, 1) + dt.timedelta(day) for day in range(365)]
    rows = [[day, dt.time(hour), 5] for day in days for hour in (6, 18)]
    book = as_xlsx(Data=[["Date", "Read at", "Use"], *rows])
    assert questions(book)["Read at"] == ["06:00", "18:00"]
    assert series(book, add_up=True) == {2021: 3650}
