"""Blocks from a spreadsheet, pasted into the tables with real keys."""

import pytest
from playwright.sync_api import expect

import lsd
from tests.browser.test_drawing import saved

pytestmark = pytest.mark.long

ROW_HEIGHT = 35
LAST_LINE = -1


@pytest.fixture
def user(visit):
    return visit(permissions=["clipboard-read", "clipboard-write"]).open("model")


def paste(user, table, text, row, across=90):
    """Click a cell, by its row and its distance from the left edge, and paste at once."""
    user.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    grid = user.page.locator(f".st-key-editor-{table} canvas").first
    down = grid.bounding_box()["height"] - ROW_HEIGHT / 2 if row == LAST_LINE else ROW_HEIGHT * (row + 1.5)
    grid.click(position={"x": across, "y": down}, force=True)
    if row == LAST_LINE:
        expect(user.page.locator("#portal :focus")).to_be_attached()
    else:
        expect(grid.locator(f"tr[aria-rowindex='{row + 2}'] [aria-selected=true]")).to_be_focused()
    user.page.keyboard.press("ControlOrMeta+v")
    expect(user.button("Undo")).to_be_enabled()
    return user.settle()


def test_rows_are_pasted_on_the_last_line_of_the_couplings(user):
    paste(user.tab("Couplings"), "couplings", "Rice\tWater\t0.001\nRice\tRice\t0,02\n", LAST_LINE)
    added = [(each.supplier, each.consumer, each.rate) for each in saved(user).couplings[4:]]
    assert added == [("Rice", "Water", 0.001), ("Rice", "Rice", 0.02)]
    assert saved(user.press("Undo")) == lsd.example()


def test_headers_on_an_existing_row_reach_hidden_fields_and_name_the_rest(user):
    block = "Name\tMean\tStandard deviation\tExisting\nRice\t95\t6\t50\nFish\t20\t3\t15\n"
    paste(user.tab("Subsystems"), "subsystems", block, row=2).sees("not read: 'Existing'")
    model = saved(user)
    assert model.names == ("Water", "Electricity", "Rice", "Fish")
    assert [(each.stage2_demand.mean, each.stage2_demand.std) for each in model.subsystems[2:]] == [
        (95, 6),
        (20, 3),
    ]


def test_rates_run_right_and_down_in_the_matrix(user):
    paste(user.tab("Matrix"), "matrix", "0.06\t0.5\n0.01\t0.6\n", row=1, across=1150).sees("'0.5' and '0.6'")
    rates = {(each.supplier, each.consumer): each.rate for each in saved(user).couplings}
    assert (rates["Electricity", "Rice"], rates["Rice", "Rice"]) == (0.06, 0.01)
