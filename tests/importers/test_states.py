"""Tables with a row for each state, as people paste and save them."""

import datetime
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from pytest import approx

import lsd
from lsd.editing import Draft
from lsd.editing.draft import DraftDriver
from lsd.editing.driver_table import table_rows
from lsd.editing.drivers import target_words, targets_for
from lsd.files.disk import File
from lsd.files.spreadsheets import csv_bytes
from lsd.importers.states.assembly import driver_from
from lsd.importers.states.columns import read_table, sheets_in
from lsd.importers.states.meanings import Scale, Use, is_headed_by_chance, meaning_as, proposals
from lsd.support import limits
from tests.files.sheets import as_xlsx
from tests.files.test_sources_and_drivers import full_models
from tests.files.test_stored import damaged, damages
from tests.hours import hourly_model
from tests.models import problems_of, reference

ISLAND = Draft.of(reference("format-2/island"))
POWER = Draft.of(hourly_model(24))
NEW = DraftDriver("Rainfall", states=(), recurs=True)
WELLS = "Availability of Wells"


def table_in(file):
    if isinstance(file, str):
        file = File("t.csv", file.encode())
    sheets, notes = sheets_in(file)
    return read_table(sheets[0], notes)


def imported(file, draft=ISLAND, driver=NEW, notes=None, **answers):
    """The driver, if each column is taken as proposed. An answer, by a column's letter, is a use or a scale."""
    table = table_in(file)
    meanings = []
    for column, meaning in zip(table.columns, proposals(table, draft, driver), strict=True):
        answer = answers.get(column.letter)
        if isinstance(answer, Scale):
            meaning = replace(meaning, scale=answer)
        elif answer:
            meaning = meaning_as(targets_for(draft, driver.recurs).get(answer, answer), column)
        meanings.append(meaning)
    return driver_from(table, meanings, draft, driver, [] if notes is None else notes)


def factors(driver, draft=ISLAND):
    return {target_words(draft, effect.target): effect.factors for effect in driver.effects}


def downloaded(draft, driver):
    return File("t.csv", csv_bytes(table_rows(draft, driver)))


@settings(max_examples=max(60, settings().max_examples))
@given(full_models())
def test_a_downloaded_table_gives_its_driver_back(model):
    draft = Draft.of(model)
    for driver in draft.drivers:
        if driver.effects:
            file = downloaded(draft, driver)
            assert is_headed_by_chance(table_in(file)) != driver.recurs
            assert imported(file, draft, DraftDriver(driver.name, (), recurs=driver.recurs)) == driver


def test_a_year_of_hours_goes_out_and_in():
    draft = Draft.of(hourly_model())
    assert (
        imported(downloaded(draft, draft.drivers[0]), draft, replace(NEW, name="Weather")) == draft.drivers[0]
    )


@pytest.mark.parametrize(
    "text",
    [
        "State,Share,Wells\nDry,0.25,0.7\nWet,0.75,1",
        "State\tChance, %\tAvailability of Wells, % of usual\nDry\t25\t70\nWet\t75\t100\n",
        "State;Share of the time;wells\nDry;0,25;0,7\n\nWet;0,75;1",
        "State,Probability,Wells\nDry,25%,70%\nWet,75 %,100%\nTotal,100%,",
        "State,Share,Wells (change in %)\nDry,25,-30\nWet,75,0",
        "Our rainfall\n\nState,Share,Wells,Notes\n,,(%),\nDry,.25,70,as in 2003\nWet,.75,100,\n\nFrom the utility",
        "# made by a script, version 2\n,p,wells_output\nDry,0.25,0.7\nWet,0.75,1\nSource: the utility",
        "```\nState,Share,Wells\nDry,0.25,0.7\nWet,0.75,1\n```",
        "State,Days,Wells (mm)\nDry,91,560\nWet,273,800",
    ],
)
def test_ways_to_write_one_table(text):
    driver = imported(text)
    assert (driver.states, driver.probabilities) == (("Dry", "Wet"), (0.25, 0.75))
    assert factors(driver) == {WELLS: (0.7, 1)}


@pytest.mark.parametrize(
    "text",
    [
        "Year,Rain (mm)\n2001,400\n2002,800\n2003,600\nMean,600",
        "Latitude,45\n\nYear,Rain (mm)\n2001,400\n2002,800\n2003,600",
        "Rainfall, at the harbour\n\nYear,rain_mm\n2001,400\n2002,800\n2003,600",
        "Year  Rain (mm)\n2001  400\n2002  800\n2003  600",
    ],
)
def test_a_record_is_proposed_for_the_one_input_that_the_driver_moves(text):
    rainfall = replace(ISLAND.drivers[0], effects=ISLAND.drivers[0].effects[:1])
    driver = imported(text, driver=rainfall)
    assert (driver.states, driver.probabilities) == (("2001", "2002", "2003"), None)
    assert factors(driver) == {WELLS: (0.5, 1, 0.75)}


def test_hours_in_a_workbook_keep_their_times_and_a_load_is_set_against_its_mean():
    midnight = datetime.datetime(2030, 1, 1)
    rows = [[midnight + datetime.timedelta(hours=at), at / 4, 0.5, 60 + 20 * at] for at in range(3)]
    notes = []
    driver = imported(as_xlsx(Hours=[["time", "Solar", "wind_cf", "Load (MW)"], *rows]), POWER, notes=notes)
    assert notes[-1].endswith("follows column D (“Load (MW)”) in proportion: 80 there counts as 100 %.")
    assert driver.states == ("2030-01-01 00:00", "2030-01-01 01:00", "2030-01-01 02:00")
    assert factors(driver, POWER) == {
        "Availability of Solar": (0, 0.25, 0.5),
        "Availability of Wind": (0.5, 0.5, 0.5),
        "Demand for Power": (0.75, 1, 1.25),
    }


def test_the_longest_sheet_is_offered_first():
    workbook = as_xlsx(About=[["Made up"]], Record=[["Wells"], [0.7], [1]])
    assert factors(imported(workbook)) == {WELLS: (0.7, 1)}


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (
            "-BEGIN-\nPlace: 45, 8\n-END-\nYEAR,MO,DY,HR,Solar\n2030,1,1,11,0.4\n2030,1,1,12,0.5",
            "2030 1 1 11",
        ),
        (
            "# Units: time in UTC, local_time in Rome, output in kW\ntime,local_time,solar\n"
            "2030-01-01 11:00,2030-01-01 12:00,0.4\n2030-01-01 12:00,2030-01-01 13:00,0.5",
            "2030-01-01 11:00",
        ),
        (
            "Latitude:\t45\nSlope:\t30\n\ntime,Solar\n20300101:1110,0.4\n20300101:1210,0.5\n"
            + "".join(f"20300101:{hour}10,0\n" for hour in range(13, 24))
            + "\nSolar: output, per kW",
            "20300101:1110",
        ),
        (",solar\n0,0.4\n1,0.5\n2,0.5", "0"),
    ],
)
def test_hours_as_programs_write_them(text, first):
    driver = imported(text, POWER)
    assert driver.states[0] == first
    assert factors(driver, POWER)["Availability of Solar"][:2] == (0.4, 0.5)


def test_names_are_joined_and_one_that_comes_again_is_numbered():
    notes = []
    driver = imported("Month,Hour,Solar\nOct,1,0\nOct,2,0\nOct,2,0.1\nNov,1,0", POWER, notes=notes)
    assert driver.states == ("Oct 1", "Oct 2", "Oct 2 (2)", "Nov 1")
    assert "row 4 is “Oct 2 (2)”" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "State,Rain (mm)\nDry,400\nWet,800",  # Which input?
        "State,Water\nDry,0.7\nWet,1",  # Its demand, or its supply?
        "State,Wells\nDry,70\nWet,100",  # Percent, or amounts?
        "State,Wells (%)\nDry,0.7\nWet,1",  # The figures belie the header.
        "State,Wells (%)\nDry,-30\nWet,100",  # A change, and then a level?
        "State,Solar share\nDry,0.25\nWet,0.75",
        "Dry,0.25\nWet,0.75",
    ],
)
def test_what_the_table_does_not_show_is_asked(text):
    assert problems_of(imported, text).startswith("Say what to make of column B")


def test_an_answer_overrules_the_proposal():
    assert factors(imported("State,Wells\nDry,70\nWet,100", B=Scale.PERCENT)) == {WELLS: (0.7, 1)}
    assert imported("State,Share\nDry,1\nWet,2", B=Use.WEIGHTS).probabilities == approx((1 / 3, 2 / 3))
    assert factors(imported("0.7\n1\n1", A=WELLS)) == {WELLS: (0.7, 1, 1)}


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("Dry,0.5,\nWet,0.5,1", "row 2, column C (“Wells”): it is empty. Enter a number"),
        ("Dry,n/a,n/a\nWet,0.5,1\nWetter,0.5,1", "row 2, column B (“Share”): 'n/a' is not a number."),
        ("Dry,0.5,1\nWet,0.5,1\nWetter,,", "row 4, column B (“Share”): it is empty."),
        ("Dry,0.5,-\nWet,0.5,1", "row 2, column C (“Wells”): a dash could mean"),
        ("Dry,0.5,70%\nWet,0.5,1", "row 3, column C (“Wells”): it has no % sign"),
        ("Dry,0.5,0,7\nWet,0.5,1", "cell D2: this row has more cells"),
        ('Dry,1,"1,200"\nWet,0,1', "row 2, column C (“Wells”): '1,200' could be 1.2 or 1200."),
        ("Dry,0.5,1\n,0.5,1", "row 3, column A (“State”): the state has no name."),
        (
            "Dry,0.5,1\n\x1b[32mWet,0.5,1",
            "row 3, column A (“State”): it holds an invisible control character.",
        ),
        ("Dry,0.5,\nOdd,n/a,n/a\nWet,0.5,1\nWetter,0,1", "row 3, column B (“Share”): 'n/a' is not a number."),
        ("Dry,20,1\nWet,75,1", "column B (“Share”): it adds up to 95, and shares add up to 1 or to 100 %."),
        ("Dry,-0.5,1\nWet,1.5,1", "row 2, column B (“Share”): -0.5 gives less than nothing."),
    ],
)
def test_a_fault_is_named_by_row_and_column(body, words):
    assert words in problems_of(imported, f"State,Share,Wells\n{body}")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Year,Wells (mm)\n2001,400\n2002,-999",
            "row 3, column B (“Wells (mm)”): -999 gives less than nothing.",
        ),
        ("State,Dry,Wet\nChance (%),25,75\nAvailability of Wells,70,100", "paste it transposed"),
        ("0,7\n0,9\n1,1", "two columns, or one with decimal commas"),
        ("Wells\n0,7\n1", "Give each column a header, or write decimals with a point."),
        ("State,Cost later of Wells\nDry,1\nWet,2", "cannot move a cost later"),
        ("Dry 70\nWet 100", "there is no column of numbers"),
        ("State,Share,Chance\nDry,0.5,0.2\nWet,0.5,0.8", "each give the shares"),
        ("Wells\n" + "1\n" * (limits.CONDITIONS + 1), "50,001 rows, and a driver can have 50,000 states"),
    ],
    ids=range(8),
)
def test_tables_that_cannot_be_used(text, words):
    assert words in problems_of(imported, text)


def test_a_driver_that_settles_has_a_lower_limit():
    text = "Wells\n" + "1\n" * (limits.STATES + 1)
    assert len(imported(text).states) == limits.STATES + 1
    assert "Let it keep varying" in problems_of(imported, text, ISLAND, replace(NEW, recurs=False))


def test_nothing_is_dropped_or_assumed_in_silence():
    text = "Our wells\nState,Share,Wells,Notes\nA,33,0.5,dry\nB,33,1,\nC,33,1.2,\nTotal,99,,"
    notes = []
    imported(text, driver=ISLAND.drivers[0], notes=notes)
    assert notes == [
        "Taken for a title, a remark or a total, and not read: row 1 (“Our wells”) and row 6 (“Total”).",
        "Left out: column D (“Notes”).",
        "The figures of column B (“Share”) add up to 99, and were scaled to 100 %.",
        "Availability of Wells is above 100 % in 1 state, so it then gives more than its capacity.",
        "Not in the table, so no longer moved by Rainfall: Water needed by Vegetables.",
    ]


def test_a_table_of_the_same_states_keeps_the_other_effects():
    driver = imported("State,Wells\nDry,0.5\nNormal,1\nWet,1", driver=ISLAND.drivers[0])
    assert factors(driver) == factors(ISLAND.drivers[0]) | {WELLS: (0.5, 1, 1)}


@settings(max_examples=max(300, settings().max_examples))
@given(damages)
@example([(0.625, 1, b"\x1c")])
def test_a_damaged_table_gives_a_driver_or_an_error(damage):
    data = damaged(
        b"Ours\nState,Share,Wells (mm)\nDry,25%,400\nNormal,50%,800\nWet,25%,900\nTotal,100%,\n", damage
    )
    try:
        model = ISLAND.with_driver(0, imported(File("t.csv", data))).model()
    except lsd.ModelError as error:
        assert all(problem.endswith(".") for problem in error.problems)
    else:
        assert model.drivers[0].recurs
