"""Adding and removing dates, and the edits of a draft that has them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lsd
from lsd.editing import Draft, SourceAt, blank_model, dating, drivers, pasting, sources
from lsd.editing.calendar import calendar_cell_shown, calendar_in
from lsd.editing.problems import on_screen
from lsd.editing.reading_back import standstill_sentence
from lsd.support.errors import location_of
from tests.models import problems_of, reference
from tests.rich_models import rich_models

CALENDAR = lsd.Calendar(today=2026, later=2034, until=2056, discount_rate=0.05)
ALL_YEARS = sum(1.05**-year for year in range(1, 31))
LATER = 1.05**-8
RESTATED = ("stage2_cost", "running_cost", "import_price")
WELLS = SourceAt(0, 0)
DEMAND = {"stage1_demand": 10, "stage2_demand": lsd.Uniform(low=10, high=12)}


def priced(later=6.0, running=1.0, imports=40.0):
    costs = {"stage1_cost": 4, "stage2_cost": later, "running_cost": running}
    water = lsd.Subsystem(
        name="Water", import_price=imports, sources=[lsd.Source(name="Wells", **costs)], **DEMAND
    )
    return lsd.Model(subsystems=[water, lsd.Subsystem(name="Power", **costs, **DEMAND)], budget=500)


UNDATED = Draft.of(priced())
DATED = dating.with_dates(UNDATED, CALENDAR)
BLANK = Draft.of(blank_model())


@st.composite
def calendars(draw):
    today = draw(st.integers(0, 2100))
    later = today + draw(st.integers(1, 40))
    rate = draw(st.integers(0, 300)) / 1000
    return lsd.Calendar(today=today, later=later, until=later + draw(st.integers(1, 200)), discount_rate=rate)


typed_figures = st.builds("{}e{}".format, st.integers(0, 10**15 - 1), st.integers(-15, 0)).map(float)


def there_and_back(model, calendar):
    """By way of a model, since the app keeps no more of a valid draft than that."""
    dated = dating.with_dates(Draft.of(model), calendar).model()
    return dating.without_dates(Draft.of(dated)).model()


def test_adding_dates_restates_three_prices_and_nothing_else():
    model = DATED.model()
    water, power = model.subsystems
    for source in (water.sources[0], power):
        assert (source.stage2_cost, source.running_cost) == approx((6 / LATER, 1 / ALL_YEARS))
        assert (source.stage1_cost, source.upkeep, source.lifetime) == (4, 0, None)
    assert (water.import_price, power.import_price) == (approx(40 / ALL_YEARS), None)
    assert (model.calendar, model.budget) == (CALENDAR, 500)


@given(typed_figures, typed_figures, typed_figures, calendars())
def test_typed_figures_come_back_exactly(later, running, imports, calendar):
    model = priced(later, running, imports)
    assert there_and_back(model, calendar) == model


@given(typed_figures, typed_figures, typed_figures, calendars())
def test_figures_that_were_typed_with_dates_come_back_exactly(later, running, imports, calendar):
    model = priced(later, running, imports).replace(calendar=calendar)
    undated = dating.without_dates(Draft.of(model)).model()
    assert dating.with_dates(Draft.of(undated), calendar).model() == model


@given(rich_models(), calendars())
def test_any_model_comes_back_to_its_last_digit_but_one(model, calendar):
    """Figures of 17 digits cannot all come back, since two neighbours may have the same quotient."""
    back = Draft.of(there_and_back(model, calendar))
    original = Draft.of(model)
    assert (back.head, back.links, back.drivers, back.calendar) == (
        original.head,
        original.links,
        original.drivers,
        None,
    )
    for place, row in original.parts.items():
        for key in row.keys() - {"sources"}:
            wanted = approx(row[key], rel=1e-15, abs=0) if key in RESTATED and row[key] else row[key]
            assert back.parts[place][key] == wanted


@pytest.mark.parametrize("name", ["format-2/island", "format-3/weather-tutorial"])
def test_the_reference_models_come_back(name):
    assert there_and_back(reference(name), CALENDAR) == reference(name)


def test_a_plan_costs_the_same_with_dates_if_nothing_is_paid_by_the_year():
    model = lsd.example("nexus")
    dated = dating.with_dates(Draft.of(model), CALENDAR).model()
    assert lsd.solve(dated, "fully-flexible").objective == approx(
        lsd.solve(model, "fully-flexible").objective
    )


def test_the_accounts_say_what_was_converted():
    assert dating.account_of_adding(UNDATED, CALENDAR) == (
        "Dates were added. Running costs and import prices were divided by 15.37, to be for one year and not for 30 "
        "years at 5 %. Costs later were divided by 0.6768, to be what is paid in 2034 and not what that is worth in 2026."
    )
    assert dating.account_of_removing(DATED) == (
        "Dates were removed. Running costs and import prices were multiplied by 15.37, to be for 30 years at 5 %. "
        "Costs later were multiplied by 0.6768, to be what they are worth in 2026."
    )
    assert dating.preview_of_adding(BLANK, CALENDAR.replace(discount_rate=0)) == [
        "No price needs converting."
    ]


def test_removing_dates_names_the_upkeep_and_lifetimes_that_go():
    owning = DATED.with_cells(WELLS, {"upkeep": 0.1, "lifetime": 20}).with_cells(1, {"lifetime": 9})
    assert "the upkeep of Wells; the lifetime of Wells and Power." in dating.lost_without_dates(owning)
    assert dating.without_dates(owning).model() == priced()
    assert dating.lost_without_dates(DATED) == ""


@pytest.mark.parametrize(("key", "text"), [("discount_rate", "8"), ("later", "2030"), ("until", "2070")])
def test_changing_the_calendar_converts_nothing(key, text):
    changed = DATED.with_calendar_cell(key, text).model()
    assert changed.calendar != CALENDAR
    assert changed.subsystems == DATED.model().subsystems


def test_assumed_values_stay_assumed():
    dated = dating.with_dates(BLANK, CALENDAR)
    assert "stage2_cost" in BLANK.assumed[0]
    assert Draft.of(dated.model(), like=dated).assumed == BLANK.assumed
    assert dating.without_dates(dated) == BLANK


@pytest.mark.parametrize(
    "edit",
    [
        Draft.with_subsystem,
        lambda draft: draft.with_cells(0, {"stage1_cost": "5"}),
        lambda draft: sources.with_source(draft, 0),
        lambda draft: sources.with_source(draft.with_cells(0, {"stage2_cost": "", "can_expand": False}), 0),
    ],
)
def test_an_edit_assumes_the_same_costs_before_dates_are_added_as_after(edit):
    def costs_later(draft):
        return [row["stage2_cost"] or 0 for row in draft.parts.values()]

    assert costs_later(edit(dating.with_dates(BLANK, CALENDAR))) == approx(
        costs_later(dating.with_dates(edit(BLANK), CALENDAR))
    )


def test_an_assumed_cost_does_not_follow_the_rate_when_a_demand_is_typed():
    dated = dating.with_dates(BLANK.with_cells(0, {"stage1_cost": 5.0}), CALENDAR)
    edited = dated.with_calendar_cell("discount_rate", "8").with_cells(0, {"stage1_demand": "7"})
    assert edited.rows[0]["stage2_cost"] == approx(10 / LATER)


def test_upkeep_and_lifetime_go_along_with_the_other_costs():
    plain = DATED.with_subsystem().with_cells(1, {"upkeep": 0.1, "lifetime": 20})
    split, at = sources.one_or_the_other(plain.with_rate(0, 1, 0.1).with_rate(2, 1, 0.1), 1)
    assert [(each.upkeep, each.lifetime) for each in split.model().subsystems[at].sources] == [(0.1, 20)] * 2
    as_source = sources.as_one_source(plain, 1)
    assert as_source.model().subsystems[1].sources[0].lifetime == 20
    assert sources.without_source(as_source, SourceAt(1, 0)).model() == plain.model()


def pasted(draft, block):
    return pasting.SUBSYSTEMS.with_paste(
        draft, pasting.Paste(block, len(draft.rows), 0, draft.columns_at(1)), []
    )


def test_upkeep_and_lifetime_can_be_pasted_only_with_dates():
    block = "Name\tCost now\tUnit\tUpkeep\tLifetime\nHeat\t3\tGJ\t0,25\t18"
    heat = pasted(DATED, block).model().subsystem("Heat")
    assert (heat.upkeep, heat.lifetime) == (0.25, 18)
    assert "the column Upkeep needs dates" in problems_of(pasted, UNDATED, block)


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("5", 0.05),
        ("5 %", 0.05),
        ("5%", 0.05),
        ("3,5", 0.035),
        ("1", 0.01),
        ("0", 0),
        ("0.05 %", 0.0005),
        ("7", 0.07),
    ],
)
def test_the_rate_is_typed_in_percent_and_shown_so_that_it_reads_back(text, rate):
    calendar = DATED.with_calendar_cell("discount_rate", text).model().calendar
    assert calendar.discount_rate == rate
    shown = calendar_cell_shown(calendar.model_dump(), "discount_rate")
    assert DATED.with_calendar_cell("discount_rate", shown).model().calendar == calendar


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        (
            "discount_rate",
            "0.05",
            "Discount rate is in percent. For 5 %, enter 5. For 0.05 %, add the sign %.",
        ),
        ("discount_rate", "five", "Discount rate is 'five'. Enter it in percent, such as 5."),
        ("discount_rate", "150", "the discount rate is 150 %. Enter one from 0 to below 100 %."),
        ("discount_rate", "", "Discount rate is missing. Add it."),
        ("today", "1/1/2026", "First year is '1/1/2026'. Enter only the year, such as 2030."),
        ("later", "2020", "the later year (2020) is not after the first (2026). Put them in order."),
        ("until", "2056.5", "Last year is 2056.5. Years are whole: enter 2057, say."),
    ],
)
def test_a_bad_cell_is_kept_and_explained_in_the_apps_words(key, text, words):
    draft = DATED.with_calendar_cell(key, text)
    assert calendar_cell_shown(Draft.from_json(draft.to_json()).calendar, key) == text
    for read in (draft.model, lambda: calendar_in(draft.calendar)):
        with pytest.raises(lsd.ModelError) as caught:
            read()
        [problem] = on_screen(caught.value.problems)
        assert (problem, location_of(problem)) == (f"Calendar: {words}", ("calendar", key))


def test_a_driver_that_stops_a_source_says_what_is_still_paid_only_with_dates():
    [rainfall] = drivers.with_new_driver(DATED, "Rainfall").drivers
    stopping = drivers.with_factor(rainfall, 0, 0, "0")
    assert "but not upkeep or renewal" in standstill_sentence(DATED, stopping)
    assert standstill_sentence(DATED, rainfall) == standstill_sentence(UNDATED, stopping) == ""
