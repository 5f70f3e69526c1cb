"""From past years to a changed recommendation."""

import pytest
from playwright.sync_api import expect

import lsd
from tests.browser.test_accessibility import serious_faults
from tests.browser.test_drawing import saved
from tests.files.sheets import as_csv

pytestmark = pytest.mark.long

YEARS = range(2004, 2024)
USE = [round(50 * 1.04**at + 2 * (at % 3), 1) for at in range(20)]


def pick(user, label, option):
    user.hit(user.page.get_by_role("combobox", name=label))
    user.hit(user.page.get_by_role("option", name=option))
    user.settle()


def test_a_pasted_history_changes_the_recommendation(user):
    dialog = user.page.get_by_role("dialog")
    user.open("model").press("From a history")
    user.paste("Or paste years and values", "2022\t5\n2023\t6")
    user.press("Read what is pasted")
    expect(dialog).to_contain_text("Too few years")
    user.paste("Or paste years and values", "\n".join(map("{}\t{}".format, YEARS, USE)))
    user.press("Read what is pasted")
    expect(dialog).to_contain_text("the band held the true value")
    dialog.get_by_text("Show these trials in the chart").click()
    expect(dialog.locator(".js-plotly-plot")).to_contain_text("Earlier band held")
    assert not serious_faults(user, "[role=dialog]")
    user.press("Make this the later demand")
    expect(dialog).to_have_count(0)

    model = saved(user)
    demand, wanted = model.subsystems[0].stage2_demand, lsd.demand_from_history(YEARS, USE, 15, today=1385)
    assert abs(demand.mean - wanted.mean) + abs(demand.std - wanted.std) < 0.1
    assert "from Pasted text, 2004 to 2023, 15 years ahead" in model.description
    before, after = (lsd.solve(m, "fully-flexible").stage1_capacity["Water"] for m in (lsd.example(), model))
    assert after > before + 100
    user.go("Overview").unfold("Costs and capacities")
    expect(user.table("plan")).to_contain_text(f"{after:,.0f}"[:-1])

    rows = [["Year", "Kind", "Plant", "<b>Use</b>", "Staff"]]
    for year, use in zip(YEARS, USE, strict=True):
        rows += [
            [year, "Power", "A", use + year % 2, 3],
            [year, "Power", "B", 9, 4],
            [year, "Heat", "C", 7, 5],
        ]
    user.go("Model").select(1).press("From a history").upload("plants.csv", as_csv(rows).data)
    pick(user, "Column of demands", "<b>Use</b>")
    pick(user, "Kind", "Power")
    pick(user, "Plant", "Several, added up")
    user.press("Make this the later demand").sees("Water and Electricity have moved closely together")
    shared = saved(user.press("Add a shared driver"))
    assert [effect.of for effect in shared.drivers[0].effects] == ["Water", "Electricity"]
    assert "Kind = Power, <b>Use</b>, summed over Plant" in shared.description
    assert saved(user.press("Undo").press("Undo").press("Undo")) == lsd.example()
