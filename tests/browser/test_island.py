"""Wells or desalination, stated from blank by gestures and typing, and then in a drought."""

from playwright.sync_api import expect

import lsd
from lsd.editing import essentials
from lsd.editing.together import rising_together
from lsd.wording.decision.advice import decision
from tests.browser.test_drawing import saved

WATER = lsd.Subsystem(
    name="Water",
    stage1_demand=12,
    stage2_demand=lsd.Uniform(low=12, high=18),
    import_price=60,
    sources=[
        lsd.Source(name="Wells", stage1_cost=0.9, stage2_cost=1.8, existing_capacity=12, max_capacity=14),
        lsd.Source(
            name="Desalination", stage1_cost=5, stage2_cost=10, running_cost=2, can_expand=False, plant_size=3
        ),
    ],
)
POWER = lsd.Subsystem(
    name="Power",
    stage1_cost=0.2,
    stage2_cost=0.4,
    stage1_demand=80,
    stage2_demand=lsd.Uniform(low=80, high=120),
)
COUPLING = lsd.Coupling(supplier="Power", consumer="Desalination", rate=3.5)
ISLAND = lsd.Model(subsystems=[WATER, POWER], couplings=[COUPLING], today_draws_on="use")
DROUGHT = lsd.Driver(
    name="Rainfall",
    recurs=True,
    states=["Dry", "Normal", "Wet"],
    probabilities=[0.25, 0.5, 0.25],
    effects=[
        lsd.Effect(input="availability", of="Wells", factors=[0.6, 1, 1]),
        lsd.Effect(input="demand", of="Water", factors=[1.1, 1, 1]),
    ],
)


def recommendation(model):
    return decision(model, lsd.solve(model, "fully-flexible").stage1_capacity)


def fill(user, fields):
    for label, text in fields.items():
        user.type(label, text)


def test_wells_or_desalination_is_built_from_blank(user):
    user.open("model").choose("New", "Blank")
    fill(user, {"Name": "Water", "Demand today": 12, "Cost now": 0.9})
    expect(user.field("High")).to_have_attribute("placeholder", "18")
    user.sees("Assumed until you type your own: Low, High and Cost later.")
    fill(user.press("Keep").press("Add a source"), {"Name": "Desalination", "Cost now": 5, "Plant size": 3})
    user.page.get_by_text("Can expand later").click()
    user.settle().page.get_by_text("Running cost from a yearly cost").click()
    fill(user, {"Discount rate (%)": 0, "Cost a year": 0.1})
    user.press("Set running cost to 2").press("Demand for Water").type("Import price", 60)
    user.box(0).scroll_into_view_if_needed()
    fill(user.rename("0.0", "Wells"), {"Already built": 12, "Ceiling": 14})
    fill(user.press("Add subsystem"), {"Name": "Power", "Demand today": 80, "Cost now": 0.2})
    user.button("Tidy").scroll_into_view_if_needed()
    user.couple(1, "0.1", 3.5).sees(recommendation(ISLAND))

    limited = ISLAND.replace(budget=35)
    assert recommendation(limited).split(". ")[0] != recommendation(ISLAND).split(". ")[0]
    user.tab("Details").type("Budget", 1).sees("The budget of 1 is too small")
    user.type("Budget", 35).sees(recommendation(limited))
    assert essentials(saved(user)) == essentials(limited)
    user.go("Overview").sees(recommendation(limited))
    assert b"Some figures for Power are only assumed." in user.download("Download report")


def test_a_typed_figure_stays_even_if_it_was_the_assumed_one(user):
    fill(user.open("model").choose("New", "Blank"), {"Cost now": 1, "Cost later": 1.5, "High": 300})
    expect(user.field("Low")).to_have_attribute("placeholder", "200")
    expect(user.field("Cost now")).to_have_value("1")
    expect(user.press("Keep").field("Low")).to_have_value("200")
    (built,) = saved(user).subsystems
    assert (built.stage1_cost, built.stage2_cost) == (1, 1.5)


def test_a_drought_changes_the_recommendation(user):
    dry = ISLAND.replace(drivers=[DROUGHT])
    assert recommendation(dry) != recommendation(ISLAND)
    user.open("model", ISLAND).sees(recommendation(ISLAND))
    user.tab("Drivers").press("Add Rainfall").type("Availability of Wells in Dry", 60)
    user.page.get_by_role("combobox", name="Add an input that Rainfall moves").click()
    user.page.get_by_role("option", name="Demand for Water").click()
    user.settle().type("Demand for Water in Dry", "+10").sees(recommendation(dry))
    user.sees("Dry: availability of Wells is 40 % lower and demand for Water is 10 % higher.")
    user.type("Share of the time for Dry", 20).sees("its shares of the time add up to 95 %")
    user.press("Undo this change").tab("Graph")
    expect(user.page.locator('[data-source="0.0"] .mark')).to_contain_text("Availability of Wells")

    assert len(saved(user.select("0.0").press("Delete")).drivers[0].effects) == 1
    user.press("Undo").tab("Drivers").press("Delete driver")
    user.page.get_by_role("button", name="These demands rise together").click()
    user.press("Make them rise together").sees(recommendation(rising_together(ISLAND)))
    assert saved(user) == rising_together(ISLAND)
