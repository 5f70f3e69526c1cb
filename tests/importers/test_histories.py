import datetime as dt
import pickle

import pytest
from pytest import approx

from lsd import ModelError
from lsd.files.disk import File, read_file
from lsd.importers.histories import Selection, Unclear, find_tables, read_history
from lsd.importers.histories.periods import Period, read_times
from tests.files.sheets import as_csv, as_xlsx
from tests.models import ROOT

PUBLISHED = ROOT.parent / "shared" / "histories"
YEARS = (2011, 2012, 2013, 2014)
USE = (120.5, 131, 128.25, 140)
PAIRS = list(zip(YEARS, USE, strict=True))
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def read(content, where=None, **selection):
    file = content
    if not isinstance(content, File):
        file = File("t.csv", content.encode()) if isinstance(content, str) else as_csv(content)
    pairs = tuple(where.items() if isinstance(where, dict) else where or ())
    return read_history(find_tables(file), Selection(pairs, **selection))


def series(*arguments, **selection):
    history = read(*arguments, **selection)
    return dict(zip(history.years, history.values, strict=True))


def questions(*arguments, **selection):
    with pytest.raises(Unclear) as raised:
        read(*arguments, **selection)
    return {question.column or question.field: list(question.options) for question in raised.value.questions}


def days(first, last, step=1):
    return [first + dt.timedelta(days) for days in range(0, (last - first).days + 1, step)]


@pytest.mark.parametrize(
    ("name", "selection", "count", "first", "last"),
    [
        ("nyc_water", {"value": "Consumption"}, 42, (1979, 1512), (2020, 981)),
        (
            "wdi_electricity_per_capita",
            {"where": {"Country Name": "Jordan"}},
            44,
            (1971, 144.837),
            (2014, 1921.108),
        ),
        ("owid_municipal_water", {"where": {"Entity": "Jordan"}}, 8, (1975, 131e6), (2015, 491e6)),
        ("eia_mer_t07_06", {"where": {"MSN": "ESTCPUS"}}, 71, (1949, 254511.334), (2019, 3811150.463)),
        (
            "austin_water_monthly_by_plant",
            {"where": {"TypeofWater": "Water"}, "add_up": True},
            5,
            (2012, 49260.19),
            (2016, 46377.92),
        ),
    ],
)
def test_published_files_give_their_known_figures(name, selection, count, first, last):
    path = PUBLISHED / f"{name}.csv"
    if not path.exists():
        pytest.skip("Publishers' files are not part of the project.")
    found = list(series(read_file(path), **selection).items())
    assert (len(found), found[0], found[-1]) == (count, approx(first, abs=1e-3), approx(last, abs=1e-3))
    with pytest.raises(Unclear):
        read(read_file(path))


def lines(form, heading=""):
    return heading + "".join(
        form.format(year=y, use=use, next=y + 1, short=y % 100 + 1) + "\n" for y, use in PAIRS
    )


PLAIN_SHAPES = {
    "pasted": lines("{year}\t{use}"),
    "typed": lines("{year} {use}", "Year Water use\n"),
    "typed with colons and decimal commas": lines("{year}: {use}").replace(".", ","),
    "typed with dashes": lines("{year} - {use}"),
    "footnote numbers": lines("{year},{use},1", "Year,Quantity,Quantity Footnotes\n"),
    "across, with growth and share": [["TWh", 2010, *YEARS, 2014, 2014], ["Oz", "n/a", *USE, 0.09, 0.5]],
    "typed with a unit": lines("{year} {use} GWh"),
    "semicolons": lines("{year};{use}", "Jahr;Verbrauch\n").replace(".", ","),
    "newest first": [["Year", "Use"], *reversed(PAIRS)],
    "years on the right": lines("{use},{year}"),
    "title, units and footnote": lines("{year},{use}", "Use 2011-2014\n\nYear,Use\n,(ML)\n")
    + "Source: the works",
    "lead rows with dates": lines("{year},{use}", "Title,Use\nRelease date,2021-03-04\nNotes,\n"),
    "financial years": lines("{year}-{short},{use}", "Year,Use\n"),
    "financial years in full": lines("FY {year}/{next},{use}"),
    "footnoted": lines("{year}*,{use} (p),checked"),
    "dated the first of January": lines("{year}-01-01,{use}", "observation_date,USE\n"),
    "dated the year's end": lines("12/31/{year} 12:00:00 AM,{use}", "Date,Use\n"),
    "numbered rows": [["", "Year", "Use"], *([at, *pair] for at, pair in enumerate(PAIRS))],
    "a code beside the year": lines("112,{year},{year},{use},E", "Area Code,Year Code,Year,Value,Flag\n"),
    "a last update": lines("0{short}/03/24 23:00:00,{year},{use}", "LAST UPDATE,TIME_PERIOD,OBS_VALUE\n"),
    "across": [["Year", *YEARS], ["Use", *USE]],
    "across with no labels": [YEARS, USE],
    "across with codes": [
        ["Series", *(f"{year} [YR{year}]" for year in (2010, *YEARS))],
        ["Use", "..", *USE],
    ],
    "across with flags": [
        ["Area", *(f"Y{year}{flag}" for year in YEARS for flag in ("", "F"))],
        ["Oz", *(cell for use in USE for cell in (use, "E"))],
    ],
    "a workbook": as_xlsx(Notes=[["Made in", 2020]], Data=[["Year", "Use"], *PAIRS]),
    "a total below": [["Year", "Use"], *PAIRS, ["Total", sum(USE)]],
    "a row twice": [["Year", "Use"], *PAIRS, PAIRS[0]],
}


@pytest.mark.parametrize("shape", PLAIN_SHAPES)
def test_one_series_needs_no_choice(shape):
    assert series(PLAIN_SHAPES[shape]) == dict(PAIRS)


def test_values_that_look_like_years_are_not_taken_for_them():
    use = (1990, 2001, 2004, 2030)
    for rows in (
        [["Year", "Use"], *zip(YEARS, use, strict=True)],
        zip(YEARS, use, strict=True),
        [YEARS, use],
    ):
        assert series(list(rows)) == dict(zip(YEARS, use, strict=True))
    rows = [["Year", "A", "B"], *([year, year + 10, year + 20] for year in YEARS)]
    assert series(rows, value="B")[2011] == 2031


def test_several_value_columns_are_asked_about():
    rows = [["Year", "People", "Use (ML)"], [2011, "7,102,100", "1,512"], [2012, "7,200,000", 981]]
    assert questions(rows) == {"value": ["People", "Use (ML)"]}
    assert series(rows, value="Use (ML)") == series(rows, value="use") == {2011: 1512, 2012: 981}
    with pytest.raises(ModelError, match="Did you mean 'People'"):
        read(rows, value="Peeple")


@pytest.mark.parametrize("heading", ["No. of homes", "Use index", "Plants"])
def test_no_column_of_quantities_is_passed_over(heading):
    rows = [["Year", heading, "Use"], *([year, year - 2010, use] for year, use in PAIRS)]
    assert questions(rows) == {"value": [heading, "Use"]}


def test_typed_numbers_may_have_spaces():
    assert series("2011 1 006\n2012 981\n2013 990") == {2011: 1006, 2012: 981, 2013: 990}


def test_an_unclear_decimal_mark_is_asked():
    text = "2011\t1,512\n2012\t981\n"
    assert questions(text) == {"decimal": [".", ","]}
    assert series(text, decimal=".")[2011] == 1512
    assert series(as_xlsx(Data=[[2011, 1.512], [2012, "1,5"]]))[2011] == 1.512


def test_countries_across_below_lead_rows():
    rows = [
        ["Data Source", "Made up"],
        [],
        ["Last Updated Date", "2023-12-18"],
        [],
        ["Country Name", "Country Code", "Indicator", 2010, *YEARS, 2015, ""],
        ["Nowhere", "NOW", "Use", *[""] * 7],
        ["Oz", "OZZ", "Use", "", *USE, "", ""],
        ["Narnia, Rep.", "NAR", "Use", 1, 2, "", 4, 5, 6, ""],
    ]
    assert questions(rows) == {"Country Name": ["Oz", "Narnia, Rep."], "add_up": []}
    assert series(rows, {"Country Name": "Oz"}) == series(rows, {"country code": "ozz"}) == dict(PAIRS)
    assert read(rows, {"Country Code": "NAR"}).notes == ("There is no figure for 2012.",)
    with pytest.raises(ModelError, match="Nowhere has no figures"):
        read(rows, {"Country Name": "Nowhere"})


def test_packed_labels_and_flags():
    text = "unit,geo\\TIME_PERIOD\t2011 \t2012 \t2013 \t2014 \nGWH,AT\t1.5 e\t: c\t3 bp\t-\nGWH,BE\t4 \t5 \t6 \t-999\n"
    assert series(text, {"geo": "AT"}) == {2011: 1.5, 2013: 3}
    assert series(text, {"geo": "BE"}) == {2011: 4, 2012: 5, 2013: 6}


def test_series_that_never_overlap_are_not_spliced():
    rows = [["Entity", "Year", "Use"], ["Oz", 1975, 1], ["Oz", 1980, 2], ["Oz", 1990, 3], ["Ix", 1995, 70]]
    assert "Entity" in questions(rows)
    assert series(rows, {"Entity": "Oz"}) == {1975: 1, 1980: 2, 1990: 3}


def test_several_quantities_in_one_value_column():
    rows = [["Area Code", "Area", "Element Code", "Element", "Year", "Unit", "Value", "Flag"]]
    for code, area in enumerate(("Oz", "Ix"), 1):
        rows += [[code, area, 5312, "Harvested", year, "ha", 9, "AE"[year % 2]] for year in YEARS]
        rows += [[code, area, 5510, "Production", year, "t", use, "AE"[year % 2]] for year, use in PAIRS]
    assert list(questions(rows)) == ["Area", "Element", "add_up"]
    assert series(rows, {"Area": "Oz", "Element Code": "5510"}) == dict(PAIRS)
    with pytest.raises(ModelError, match="different units, ha and t"):
        read(rows, {"Area": "Oz"}, add_up=True)


@pytest.mark.parametrize("total", ["Total", "The island"])
def test_a_total_is_never_added_to_its_parts(total):
    rows = [["Year", "Sector", "Use"]]
    for year, use in PAIRS:
        rows += [[year, "Homes", use - 20], [year, "Farms", 20], [year, total, use]]
    assert questions(rows)["Sector"] == ["Homes", "Farms", total]
    with pytest.raises(ModelError, match=f"{total} looks like a total"):
        read(rows, add_up=True)
    assert series(rows, [("Sector", "Homes"), ("Sector", "Farms")], add_up=True) == dict(PAIRS)


def test_month_13_is_the_total():
    rows = [["MSN", "YYYYMM", "Value", "Column_Order", "Description"]]
    for order, code in enumerate(("AAUS", "BBUS"), 1):
        figures = {201013: "Not Available", 201113: 100, 201213: 121} | {201201 + at: 10 for at in range(12)}
        figures |= {201301 + at: 11 for at in range(10)}
        rows += [[code, month, value, order, f"Sales of {code}"] for month, value in figures.items()]
    history = read(rows, {"MSN": "BBUS"})
    assert (history.years, history.values) == ((2011, 2012), (100, 121))
    assert history.notes == ("Left out as partial: 2013.",)
    with pytest.raises(Unclear, match=r"AAUS \(Sales of AAUS\)"):
        read(rows)


def plants():
    rows = [["Year", "Month", "Plant", "Kind", "Treated"]]
    for year, month in [(2010, "Dec"), *((year, month) for year in YEARS for month in MONTHS), (2015, "Jan")]:
        rows += [[year, month, "Old", "Water", 10], [year, month, "New", "Water", 1 if year > 2012 else ""]]
        rows += [[year, month, "Drain", "Waste", 7]]
    return rows


def test_months_of_several_plants_are_added_up():
    assert list(questions(plants())) == ["Kind", "Plant", "add_up"]
    history = read(plants(), {"Kind": "Water"}, add_up=True)
    assert (history.years, history.values) == (YEARS, (120, 120, 132, 132))
    assert "Left out as partial: 2010 and 2015." in history.notes
    assert history.source == "t.csv, Kind = Water, Treated, summed over Plant"


def test_a_sum_that_lacks_a_part_is_left_out():
    rows = [row for row in plants() if row[:3] != [2012, "May", "Old"]]
    assert list(series(rows, add_up=True)) == [2011, 2013, 2014]
    late = [["Year", "Plant", "Use"], *([year, plant, 1] for year in YEARS for plant in "AB")][:-1]
    assert series(late, add_up=True) == {2011: 2, 2012: 2, 2013: 2}
    closed = [*late, [2015, "A", 1]]
    assert list(series(closed, add_up=True).values()) == [2, 2, 2, 1, 1]


MONTHLY = [(year, month) for year in (2011, 2012, 2013) for month in range(1, 13)][:-2]
MONTHLY_SHAPES = {
    **{
        form: [["When", "Use"], *([dt.date(year, month, 1).strftime(form), month] for year, month in MONTHLY)]
        for form in ("%Y-%m", "%YM%m", "%b %Y", "%b-%y", "%Y %B", "%m/%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y")
    },
    "numbered": [["Month", "Year", "Use"], *([month, year, month] for year, month in MONTHLY)],
    "coded": [["year", "period", "value"], *([year, f"M{month:02}", month] for year, month in MONTHLY)],
    "the year once": [
        ["Year", "Month", "Use"],
        *([y if m == 1 else "", MONTHS[m - 1], m] for y, m in MONTHLY),
    ],
    "months across, with a running total": [
        ["Year", *MONTHS, "Total"],
        *([year, *range(1, 13), 78] for year in (2011, 2012)),
        [2013, *range(1, 11), "", "", 55],
    ],
    "years across": [
        ["", 2011, 2012, 2013],
        *([name, m, m, m if m < 11 else ""] for m, name in enumerate(MONTHS, 1)),
    ],
    "years over quarters": [
        ["", 2011, "", "", "", 2012, "", "", "", 2013],
        ["", *["Q1", "Q2", "Q3", "Q4"] * 2, "Q1"],
        ["Use", *[6, 15, 24, 33] * 2, 6],
    ],
    "quarters": [[f"{year}-Q{month // 3}", 3 * month - 3] for year, month in MONTHLY if month % 3 == 0],
}


@pytest.mark.parametrize("shape", MONTHLY_SHAPES)
def test_parts_are_added_to_whole_years(shape):
    history = read(MONTHLY_SHAPES[shape])
    assert (history.years, history.values) == ((2011, 2012), (78, 78))
    assert "Left out as partial: 2013." in history.notes


def test_a_yearly_average_is_not_mixed_with_sums():
    rows = [["Year", *MONTHS, "Annual"], [2011, *[5] * 12, 5], [2012, *[6] * 12, 6], [2013, *[7] * 12, ""]]
    assert series(rows) == {2011: 5, 2012: 6}
    assert series([*rows[:3], [2013, 6, 8, *[""] * 10, 7]]) == {2011: 5, 2012: 6}


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%Y%m%d", "%Y,%m,%d", "workbook"])
def test_days_are_added_to_whole_years(form):
    dates = [*days(dt.date(2010, 11, 1), dt.date(2013, 3, 1)), dt.date(2064, 5, 5)]
    if form == "workbook":
        content = as_xlsx(Data=[["Date", "Use"], *([date, 2] for date in dates)])
    else:
        heading = "Year,Month,Day" if "," in form else "Date"
        content = f"{heading},Use\n" + "".join(f"{date:{form}},2\n" for date in dates)
    assert series(content) == {2011: 730, 2012: 732}


def test_weeks_and_a_few_missing_days_are_scaled_to_the_year():
    first, last = dt.date(2011, 1, 1), dt.date(2012, 12, 31)
    weekly, daily = [[date, 7] for date in days(first, last, 7)], [[date, 1] for date in days(first, last)]
    for rows in (weekly, daily[:50] + daily[53:]):
        assert series(rows) == approx({2011: 365, 2012: 366})
        assert "scaled to the full year" in read(rows).notes[0]


def test_stray_rows_are_left_out_with_a_note():
    history = read([["Year", "Use"], [1900, 3], *PAIRS, [2051, 7], ["20l5", 150]])
    assert history.years == YEARS
    assert history.notes == (
        "Left out, for want of a date: row 8 (20l5).",
        "Left out as a stray date, far from the others: 1900 (row 2) and 2051 (row 7).",
    )


def test_a_label_that_changes_along_the_series_is_noted():
    rows = [["Year", "Kind", "Use"], *([y, "Actual" if y < 2014 else "Projected", use] for y, use in PAIRS)]
    assert read(rows).notes == (
        "The rows differ in Kind (Actual and Projected), and were read as one series.",
    )
    assert list(series(rows, {"Kind": "Actual"})) == [2011, 2012, 2013]


def test_a_formula_that_was_never_calculated_is_noted():
    assert "row 5: it holds a formula" in read(as_xlsx(Data=[*PAIRS, [2015, "=B4*2"]])).notes[0]


def test_only_the_selected_years_are_read():
    assert series(PAIRS, since=2012, until=2013) == dict(PAIRS[1:3])


def test_labels_written_once_and_numbered_zones():
    rows = [
        ["Town", "Year", "Use"],
        *([t if y == 2011 else "", y, u] for t in ("Oz", "Ix") for y, u in PAIRS),
    ]
    assert series(rows, {"Town": "Ix"}) == dict(PAIRS)
    rows = [["Zone", "Year", "Use"], *([zone, year, zone * use] for zone in (1, 2) for year, use in PAIRS)]
    assert questions(rows, value="Use")["Zone"] == ["1", "2"]
    assert series(rows, {"Zone": "1"}) == dict(PAIRS)


def test_several_sheets_are_asked_about():
    book = as_xlsx(Water=[["Year", "ML"], *PAIRS], Power=[["Year", "GWh"], [2011, 1], [2012, 2]])
    assert questions(book) == {"sheet": ["Water", "Power"]}
    assert series(book, sheet="Water") == series(book, value="ML") == dict(PAIRS)


def test_rows_for_one_period_are_added_only_when_asked():
    rows = [*PAIRS, (2014, 10)]
    with pytest.raises(Unclear, match=r"row 5 is for the same period as row 4.*--sum") as raised:
        read(rows)
    assert pickle.loads(pickle.dumps(raised.value)).questions == raised.value.questions
    assert series(rows, add_up=True)[2014] == 150


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("120\n131\n", "has no years with values"),
        ("Year,Use\n2011,some\n2012,more\n", "no column of numbers"),
        ("Year,Use\n2011,120\n2012,13O\n2013,5\n", "row 3: '13O' is not a number"),
        ("Year,Use\n2011,900\n2012,1.2M\n2013,5\n", "row 3: '1.2M' is not a number"),
        ("2011-01,1\n2011-02,2\n", "no whole year"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, message):
    with pytest.raises(ModelError, match=message):
        read(text)


def test_month_names_in_other_languages():
    march = ["März 2015", "mars 2015", "2015 Marzo"]
    assert read_times([*march, "2015 Marine"]) == dict.fromkeys(march, Period(2015, 12, 3))
