"""A calendar, upkeep and lifetimes in every stored form, and no trace of them in a model without dates."""

import datetime
import io
import json

import openpyxl
import pytest

import lsd
from lsd.editing import Draft
from lsd.files.disk import File, read_file
from lsd.files.models import WRITERS, read_model
from lsd.files.models.case_sets import read_cases
from lsd.files.models.packed import model_in_link, unpack
from lsd.files.models.workbook import model_csv, model_workbook
from tests.files.sheets import as_xlsx
from tests.files.test_sources_and_drivers import SAMPLES, read, sheets_of
from tests.models import problems_of

MODEL = lsd.load(SAMPLES / "model-3-dated.yaml")
CSV = WRITERS["csv"](MODEL).decode("utf-8-sig")
CALENDAR_ROWS = "today,2026\r\nlater,2034\r\nuntil,2056\r\ndiscount_rate,0.055\r\n"
SUFFIXES = ["yaml", "json", "xlsx", "csv"]


def csv_with(old, new):
    assert CSV.count(old) == 1
    return File("m.csv", CSV.replace(old, new).encode())


def workbook_with(**settings):
    """The model's workbook with these settings' cells changed. None takes the whole row out."""
    sheets = sheets_of(MODEL)
    cells = dict(sheets["Model"]) | settings
    sheets["Model"] = [[key, cell] for key, cell in cells.items() if cell is not None]
    return as_xlsx(**sheets)


def stored_draft(name):
    return unpack((SAMPLES / f"draft-{name}.txt").read_text(), "draft")


def test_the_dated_samples_open_whole():
    desalination = MODEL.subsystems[0].sources[1]
    assert MODEL.calendar == lsd.Calendar(today=2026, later=2034, until=2056, discount_rate=0.055)
    assert (desalination.upkeep, desalination.lifetime, MODEL.subsystems[1].lifetime) == (0.2, 30, 12)
    for suffix in SUFFIXES:
        assert lsd.load(SAMPLES / f"model-3-dated.{suffix}") == MODEL
    assert model_in_link((SAMPLES / "link-3-dated.txt").read_text()) == MODEL
    assert [case.model for case in read_cases(read_file(SAMPLES / "cases-3-dated.json"))] == [MODEL]
    assert Draft.from_json(stored_draft("2-dated")) == Draft.of(MODEL).with_calendar_cell(
        "discount_rate", "0.05"
    )


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_model_of_format_3_without_dates_is_written_without_their_columns(suffix):
    written = WRITERS[suffix](lsd.load(SAMPLES / "model-3.yaml"))
    assert written.splitlines() == (SAMPLES / f"model-3.{suffix}").read_bytes().splitlines()


def test_a_workbook_without_dates_does_not_speak_of_them():
    def cells(data):
        return [(page.title, list(page.values)) for page in openpyxl.load_workbook(io.BytesIO(data))]

    assert cells(WRITERS["xlsx"](lsd.load(SAMPLES / "model-3.yaml"))) == cells(
        (SAMPLES / "model-3.xlsx").read_bytes()
    )


@pytest.mark.parametrize("version", [1, 2])
def test_a_draft_without_dates_is_stored_as_it_was(version):
    assert Draft.from_json(stored_draft(version)).to_json() == stored_draft(version)


def test_a_draft_with_dates_states_a_format_that_the_first_reader_refuses():
    assert not MODEL.drivers
    assert Draft.of(MODEL).to_json()["format"] == 2


def test_a_stored_draft_with_part_of_a_calendar_is_damaged():
    document = Draft.of(MODEL).to_json()
    del document["calendar"]["until"]
    assert "damaged" in problems_of(Draft.from_json, document)


@pytest.mark.parametrize("rate", ["5.5 %", "5.5%", "5,5 %", "0.055", 0.055])
def test_a_workbook_takes_the_rate_in_percent_or_as_a_share(rate):
    assert read(workbook_with(discount_rate=rate)) == MODEL


def test_a_cell_that_is_formatted_as_percent_holds_the_share():
    book = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](MODEL)))
    book["Model"]["B11"].number_format = "0.0%"
    assert book["Model"]["A11"].value == "discount_rate"
    stream = io.BytesIO()
    book.save(stream)
    assert read(File("m.xlsx", stream.getvalue())) == MODEL


def test_a_csv_file_takes_the_apps_words_and_a_rate_in_percent():
    rows = "First year,2026\nLater year,2034\nLast year,2056\nDiscount rate (%),5.5 %\n"
    notes = []
    assert read(csv_with(CALENDAR_ROWS, rows), notes) == MODEL
    assert notes == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"discount_rate": 5},
            "cell B11: Calendar: discount_rate is 5. Enter a share from 0 to below 1. For 5 %",
        ),
        ({"discount_rate": ""}, "cell B11: Calendar: discount_rate is missing. Add it."),
        ({"until": None}, "row 8: Calendar: until is missing. Add it."),
        ({"today": None, "later": None, "until": None}, "row 8: Calendar: today is missing."),
        ({"later": 2026}, "cell B9: Calendar: later (2026) is not after today (2026)."),
        ({"until": 2030}, "cell B10: Calendar: until (2030) is not after later (2034)."),
        ({"later": 2034.5}, "cell B9: Calendar: later is 2034.5. Years are whole"),
        (
            {"later": datetime.date(2034, 1, 1)},
            "cell B9: it holds a date. Format the cell as a number, and enter only",
        ),
        ({"later": "1.1.2034"}, "cell B9: Calendar: later is '1.1.2034'. Enter only the year, such as 2030."),
        # The days since 1900, which is how a date reads once it has lost its format.
        (
            {"today": 46023, "later": 48945, "until": 56980},
            "cell B10: Calendar: from 46023 until 56980 is 10,957",
        ),
    ],
)
def test_a_bad_calendar_is_refused_at_its_cell(settings, words):
    assert f"t.xlsx, sheet 'Model', {words}" in problems_of(read, workbook_with(**settings))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.055", "0,055", "cell B11: a comma splits the rate in two. Write 0.055."),
        ("until,2056", "until,2056\nLast year,2060", "cell A11: the setting until appears twice."),
        (CALENDAR_ROWS, "", "Desalination: its upkeep needs a calendar."),
        (",0.2,30", ",4 %,30", "cell K19: Desalination: upkeep is a price, not a percentage."),
        (
            ",0.2,30",
            ",0.2,30 years",
            "cell L19: Desalination: lifetime is '30 years'. Enter only the number of years",
        ),
    ],
)
def test_what_could_be_misread_in_a_csv_file_is_refused(old, new, words):
    assert words in problems_of(read, csv_with(old, new))


def test_a_share_beside_a_label_in_percent_gets_a_note():
    notes = []
    assert read(csv_with("discount_rate,0.055", "Discount rate (%),0.5"), notes).calendar.discount_rate == 0.5
    assert notes == ["m.csv, cell B11: 0.5 was read as 50 %. For 0.5 %, write the sign in the cell."]


def test_a_dash_is_no_upkeep_and_no_lifetime():
    desalination = read(csv_with(",0.2,30", ",-,-")).subsystems[0].sources[1]
    assert (desalination.upkeep, desalination.lifetime) == (0, None)


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_a_document_takes_a_rate_in_percent_and_no_date_for_a_year(suffix):
    def file_with(**cells):
        document = MODEL.to_dict()
        document["calendar"] |= cells
        return File(f"m.{suffix}", json.dumps(document).encode())

    assert read(file_with(discount_rate="5.5 %")) == MODEL
    assert "today is '2026-01-01'. Enter only the year" in problems_of(read, file_with(today="2026-01-01"))


UNDATED = lsd.load(SAMPLES / "model-2.yaml")


def older_workbook(*settings, **more_sheets):
    sheets = sheets_of(UNDATED)
    sheets["Model"] += settings
    return as_xlsx(**sheets, **more_sheets)


def test_a_calendar_can_be_added_to_a_workbook_of_format_2():
    assert read(older_workbook(*MODEL.calendar)) == UNDATED.replace(calendar=MODEL.calendar)


def test_rows_of_a_calendar_that_are_all_empty_are_no_calendar():
    assert read(older_workbook(*([key, ""] for key, _ in MODEL.calendar))) == UNDATED


def test_remarks_in_a_workbook_of_format_2_do_not_become_a_calendar():
    notes = []
    file = older_workbook(["Discount rate", "5 %"], Ours=[["First year", "Last year", "Today"], [1, 9, 4]])
    assert read(file, notes) == UNDATED
    assert ["was not used" in note for note in notes] == [True, True]


@pytest.mark.parametrize(
    "rows",
    [
        [["discount_rate", 0.05]],
        [["First year", 2026], ["Discount rate", "1,250"], ["Discount rate", 0.07]],
        [["Today", datetime.date(2026, 1, 5)]],
    ],
)
def test_a_workbook_of_format_2_with_part_of_a_calendar_still_opens_and_says_so(rows):
    notes = []
    assert read(older_workbook(*rows), notes) == UNDATED
    assert notes and all("was not used. A calendar needs all of" in note for note in notes)


@pytest.mark.parametrize("rows", [list(MODEL.calendar), list(zip(*MODEL.calendar, strict=True))])
def test_a_calendar_on_another_sheet_is_not_passed_over(rows):
    notes = []
    assert read(older_workbook(Dates=rows), notes) == UNDATED
    assert "sheet 'Dates', cell A1 was not used" in notes[0]

    sheets = sheets_of(UNDATED)
    sheets["Model"] = [row for row in sheets["Model"] if row[0] != "format"]
    words = "sheet 'Dates', cell A1: this calendar is not among the settings."
    assert words in problems_of(read, as_xlsx(**sheets, Dates=rows))


def test_the_rate_on_a_sheet_of_results_is_no_setting():
    notes = []
    data = model_workbook(MODEL, {"Cash flow": [["Discount rate", 0.08]]})
    assert (read(File("m.xlsx", data), notes), notes) == (MODEL, [])


def test_couplings_by_themselves_leave_the_dates_as_they_are():
    couplings = File("couplings.csv", model_csv(MODEL, "Couplings"))
    assert read_model([couplings], [], onto=MODEL.replace(couplings=[])) == MODEL
