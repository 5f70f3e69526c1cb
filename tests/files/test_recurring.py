"""Drivers that recur in every kind of file, and format 2 for the models whose drivers all settle."""

import io
import json

import openpyxl
import pytest

import lsd
from lsd.editing import Draft
from lsd.files.disk import File, read_file
from lsd.files.models import WRITERS, read_model
from lsd.files.models.case_sets import read_cases
from lsd.files.models.packed import link_code, model_in_link, unpack
from lsd.files.models.workbook import model_csv
from tests.files.sheets import as_csv, as_xlsx
from tests.files.test_sources_and_drivers import SAMPLES, read, sheets_of
from tests.hours import hourly_model
from tests.models import problems_of

MODEL, SETTLED = (lsd.load(SAMPLES / f"model-{version}.yaml") for version in (3, 2))
SUFFIXES = ["yaml", "json", "xlsx", "csv"]


def stored_draft(version):
    return unpack((SAMPLES / f"draft-{version}.txt").read_text(), "draft")


def test_format_3_opens_whole():
    assert [(driver.name, driver.recurs) for driver in MODEL.drivers] == [
        ("Rainfall", True),
        ("Économie", False),
        ("Light", True),
    ]
    for suffix in SUFFIXES:
        assert lsd.load(SAMPLES / f"model-3.{suffix}") == MODEL
    assert model_in_link((SAMPLES / "link-3.txt").read_text()) == MODEL
    (case,) = read_cases(read_file(SAMPLES / "cases-3.json"))
    assert (case.model, case.capacity["Desalination"]) == (MODEL, 6)
    assert Draft.from_json(stored_draft(2)) == Draft.of(MODEL).with_cells(1, {"stage1_cost": "abc"})


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_drivers_of_format_2_settle(suffix):
    assert [driver.recurs for driver in lsd.load(SAMPLES / f"model-2.{suffix}").drivers] == [False, False]


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_a_model_whose_drivers_settle_is_written_as_format_2_was(suffix):
    def content(data):
        if suffix == "xlsx":
            return [(page.title, list(page.values)) for page in openpyxl.load_workbook(io.BytesIO(data))][:-1]
        return data.splitlines()

    assert content(WRITERS[suffix](SETTLED)) == content((SAMPLES / f"model-2.{suffix}").read_bytes())


def test_a_draft_states_a_format_that_earlier_releases_refuse_only_if_a_driver_recurs():
    released = stored_draft(1)
    written = Draft.from_json(released).to_json()
    assert (written["format"], written["drivers"]) == (1, released["drivers"])
    assert Draft.of(MODEL).to_json()["format"] == 2


def test_every_kind_of_file_states_format_3():
    assert WRITERS["yaml"](MODEL).startswith(b"format: 3\n")
    assert json.loads(WRITERS["json"](MODEL))["format"] == unpack(link_code(MODEL), "link")["format"] == 3
    assert ["format", 3] in sheets_of(MODEL)["Model"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_year_of_hours_is_saved_and_loaded(suffix):
    model = hourly_model()
    assert read(File(f"m.{suffix}", WRITERS[suffix](model))) == model


def test_a_year_of_hours_is_too_large_for_a_link():
    assert "Send its file" in problems_of(link_code, hourly_model())


def with_rainfall_cells(*cells):
    sheets = sheets_of(MODEL)
    for row, cell in zip(sheets["Drivers"][1:], cells, strict=False):
        row[-1] = cell
    return as_xlsx(**sheets)


@pytest.mark.parametrize("cells", [("yes", "", ""), ("", "", "Yes"), (True, "yes", 1)])
def test_any_row_of_a_driver_may_say_that_it_recurs(cells):
    assert read(with_rainfall_cells(*cells)) == MODEL


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (
            ("yes", "yes", "no"),
            "cell D4: recurs is 'no' here, but 'yes' in row 2. Write the same on every row",
        ),
        (("", "often", ""), "cell D3: Rainfall: recurs is 'often'. Enter true or false."),
    ],
)
def test_rows_that_leave_it_in_doubt_are_refused(cells, words):
    assert words in problems_of(read, with_rainfall_cells(*cells))


def test_lists_of_drivers_bring_their_kind_to_a_model_of_format_2():
    lists = File("drivers.csv", model_csv(MODEL, "Drivers", "Effects"))
    assert read_model([lists], [], onto=SETTLED).drivers == MODEL.drivers


def test_the_apps_words_serve_as_headers():
    rows = [["Driver", "State", "Share of the time", "Keeps varying"], ["Light", "Day", 0.6, "yes"]]
    (light,) = read_model([as_csv([*rows, ["Light", "Night", 0.4]])], [], onto=SETTLED).drivers
    assert (light.probabilities, light.recurs) == ((0.6, 0.4), True)


def test_settings_without_their_headers_count_in_format_3_as_in_format_2():
    text = WRITERS["csv"](MODEL).decode("utf-8-sig").removeprefix("Setting,Value\r\n")
    assert read(File("m.csv", text.encode())) == MODEL


def test_thousands_of_unknown_states_are_refused_with_few_suggestions():
    text = WRITERS["csv"](hourly_model()).replace(b",,h", b",,hour ")
    with pytest.raises(lsd.ModelError) as caught:
        read(File("m.csv", text))
    first, *_, last = caught.value.problems
    assert "there is no state called 'hour 1'." in first and "spelling" not in first
    assert last.endswith("there is no state called 'hour 8760'. Check its spelling.")


def test_lists_from_a_newer_release_ask_for_an_upgrade_and_not_for_other_columns():
    text = WRITERS["csv"](MODEL).replace(b"format,3", b"format,99").replace(b",recurs", b",recurs,lasts")
    assert problems_of(read, File("m.csv", text)).endswith("Upgrade LSD Planner.")
