"""Tables that are something else than they seem, and cures that must lead to the right model or not be offered."""

import numpy as np
import pytest
from pytest import approx

from tests.files.sheets import as_xlsx
from tests.importers.test_table_faults import FAULTS, run_import, suggestions
from tests.importers.test_tables import outputs, rates

FLOWS = [
    ["", "Grain", "Steel", "Shops", "Households", "Total output"],
    ["Grain", 10, 30, 5, 55, 100],
    ["Steel", 15, 60, 25, 100, 200],
    ["Shops", 5, 20, 30, 145, 200],
    ["Value added", 70, 90, 140],
]
SUPPLY = [
    ["", "Grain", "Steel", "Shops", "Imports", "Taxes less subsidies", "Total supply"],
    ["Grain", 95, 3, 1, 20, 4, 123],
    ["Steel", 2, 190, 4, 60, 9, 265],
    ["Shops", 3, 7, 195, 5, 12, 222],
    ["Adjustment", 1, 2, 1],
]


@pytest.fixture
def run(tmp_path):
    def imported(table, *options):
        if isinstance(table, dict):
            (tmp_path / "t.xlsx").write_bytes(as_xlsx(**table).data)
            table = tmp_path / "t.xlsx"
        return run_import(table, tmp_path / "m.json", *options)

    return imported


def test_an_account_on_both_sides_is_no_sector(run):
    model = run(FAULTS / "account-on-both-sides.csv", "--flows")
    inverse = np.linalg.inv(np.eye(3) - rates(model))
    assert inverse.sum(axis=0) == approx([1.524, 1.971, 1.511], abs=5e-4)
    assert "is a row and a column, but not taken for a sector" in model.description


def test_a_sector_that_only_passes_supplies_on_stays_one(run):
    rows = [
        ["", "Grain", "Steel", "Office supplies", "Households"],
        ["Grain", 10, 30, 2, 58],
        ["Steel", 15, 60, 11, 114],
        ["Office supplies", 4, 9, 0, 0],
        ["Wages", 71, 101, 0],
    ]
    assert outputs(run({"T": rows}, "--flows")) == approx([100, 200, 13])


def test_withheld_demand_in_a_table_that_disagrees_with_itself(run):
    table = FAULTS / "na-in-demand.xlsx"
    message = run(table, "--flows")
    assert "disagrees with itself" in message and "H2 and H4" in message
    assert list(suggestions(message, [])) == [["--trust-output"]]
    assert outputs(run(table, "--flows", "--trust-output")) == approx([100, 200, 200])


@pytest.mark.parametrize("options", [[], ["--flows"], ["--flows", "--transpose", "--trust-rows"]])
@pytest.mark.parametrize("last_rows", [[], [["Total output", 100, 200, 200]]])
def test_a_supply_table_is_refused_without_a_cure(run, options, last_rows):
    message = run({"Supply": SUPPLY + last_rows}, *options)
    assert "supply table" in message and not list(suggestions(message, options))


def test_every_cure_for_a_workbook_gives_its_table_of_flows(run):
    book = {"Supply": SUPPLY, "Flows": FLOWS}
    (cured,) = suggestions(run(book), [])
    assert outputs(run(book, *cured)) == approx([100, 200, 200])


def test_a_guess_at_the_layout_is_not_offered_against_the_sums(run):
    turned = [[*line] for line in zip(*(row + [""] * (6 - len(row)) for row in FLOWS), strict=True)]
    assert list(suggestions(run({"T": turned}, "--flows"), [])) == [["--transpose"]]
    turned[4][1:4] = [5, 10, 14]
    assert not list(suggestions(run({"T": turned}, "--flows"), []))


def test_rows_that_nearly_all_fall_short_are_not_offered(run):
    short = [FLOWS[0], *([*row[:4], row[4] - 30, row[5]] for row in FLOWS[1:4]), FLOWS[4]]
    (cured,) = suggestions(run({"T": short}, "--flows"), ["--flows"])
    assert outputs(run({"T": short}, *cured)) == approx([100, 200, 200])


def test_many_sheets_get_a_few_lines_that_name_them_all(run):
    message = run({f"Y{year}": FLOWS for year in range(2005, 2020)}, "--flows")
    assert len(message.splitlines()) == 7
    assert all(f"Y{year}" in message for year in range(2005, 2020))
