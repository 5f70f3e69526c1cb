"""Times stand side by side only if one engine produced them. No test here depends on what the clock said."""

import io

import openpyxl
import pytest

import lsd
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, compare_by_scenarios, compare_methods
from lsd.analysis.shortcuts.timing import (
    Times,
    extensive_times,
    is_timed_unasked,
    times_by_scenarios,
    times_in,
)
from lsd.charts.methods import by_scenarios
from lsd.charts.tables.methods import by_scenarios_table, methods_table
from lsd.files.models.results import results_workbook
from lsd.wording.shortcuts.comparison import times_sentence

ISLAND = lsd.example("island")


@pytest.fixture(scope="module")
def comparison():
    return compare_methods(ISLAND)


def comparison_sheet(comparison, times):
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(ISLAND, comparison, times)))
    header, *rows = book["Comparison"].values
    return dict(zip(header, zip(*rows[:4], strict=True), strict=True))


def test_the_workbook_names_the_mapping_that_its_couplings_depend_on(comparison):
    book = openpyxl.load_workbook(io.BytesIO(results_workbook(ISLAND, comparison)))
    columns = {header: set(cells) for header, *cells in zip(*book["Dynamic couplings"].values, strict=True)}
    assert columns["mapping"] == {"aligned"}


def test_times_from_different_engines_are_shown_nowhere(comparison):
    assert comparison.entries[FULLY_FLEXIBLE].plan.engine != comparison.entries[LSD["paper"]].plan.engine
    assert times_in(comparison) is None
    assert "Time" not in " ".join(methods_table(ISLAND, comparison.entries).header)
    assert "seconds" not in comparison_sheet(comparison, None)
    assert "seconds do not compare" in lsd.compare(ISLAND).attrs["notes"][-1]


def test_the_island_is_timed_on_the_extensive_engine_unasked(comparison):
    assert is_timed_unasked(ISLAND, comparison, "auto")
    times = extensive_times(ISLAND, comparison.optimum)
    assert (times.engine, list(times.seconds)) == ("extensive", list(comparison.entries))

    header, *rows = methods_table(ISLAND, comparison.entries, times).values()
    assert [row[header.index("Time, extensive engine")] for row in rows] == list(times.seconds.values())
    sheet = comparison_sheet(comparison, times)
    assert sheet["seconds"] == pytest.approx(list(times.seconds.values()))
    assert set(sheet["timed_on"]) == {"extensive"}


@pytest.mark.parametrize(("name", "is_timed"), [("nexus", True), ("coastal", True), ("germany", False)])
def test_the_size_decides_what_is_timed_unasked(name, is_timed):
    model = lsd.example(name)
    comparison = compare_methods(model)
    assert is_timed_unasked(model, comparison, "auto") == is_timed
    assert not is_timed_unasked(model, comparison, "structured")
    assert times_in(comparison).engine == "structured"


def test_a_method_that_is_too_large_for_the_chosen_engine_has_no_time():
    germany = lsd.example("germany")
    comparison = compare_methods(germany, "extensive", max_scenarios=8)
    times = times_in(comparison, "extensive")
    assert comparison.entries.keys() - times.seconds.keys() == {FULLY_FLEXIBLE}
    assert "not timed" in methods_table(germany, comparison.entries, times).texts()[1]
    assert times_sentence(times).endswith("only 3 methods could be timed.")


@pytest.mark.parametrize(("engine", "is_timed"), [("auto", False), ("extensive", True)])
def test_more_scenarios_are_timed_only_on_an_engine_that_was_chosen(engine, is_timed):
    model = lsd.example("nexus")
    results = compare_by_scenarios(model, (2, 3), engine)
    times = times_by_scenarios(results, engine)
    titles = [heading["text"] for heading in by_scenarios(results, "", times).layout.annotations]
    for words in (titles, by_scenarios_table(model, results, times).header):
        assert any("Time" in title for title in words) == is_timed


@pytest.mark.parametrize(
    ("full", "ending"),
    [
        (2.0, "LSD was 4 times as fast with the paper mapping and 8 times as fast with the aligned mapping."),
        (0.3, "LSD saved little or no time."),
    ],
)
def test_the_sentence_names_the_engine_and_each_mapping(full, ending):
    times = Times("structured", {FULLY_FLEXIBLE: full, LSD["paper"]: 0.5, LSD["aligned"]: 0.25})
    assert times_sentence(times) == f"On the structured engine, {ending}"
