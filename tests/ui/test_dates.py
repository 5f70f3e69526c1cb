"""What the Model page shows with dates, and without."""

import pytest
from streamlit.testing.v1 import AppTest

from lsd.editing import Draft, SourceAt, dating
from lsd.files.disk import File
from lsd.files.models import read_model
from lsd.ui.editor import tables
from lsd.ui.runtime import server
from lsd.ui.runtime.workspace import Workspace
from tests.files.test_dates import MODEL as DATED

UNDATED = dating.without_dates(Draft.of(DATED)).model()


def model_page(model, view="Graph", selected=(0,)):
    app = AppTest.from_file(str(server.ROOT / "pages" / "model.py"), default_timeout=60)
    work = Workspace(model)
    work.selected = selected
    app.session_state["workspace"] = work
    app.run()
    next(group for group in app.get("button_group") if group.label == "View").set_value(view).run()
    assert not app.exception
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def words_on(app):
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.mark.parametrize("place", [SourceAt(0, 1), 1])
@pytest.mark.parametrize("has_dates", [False, True])
def test_dates_bring_two_fields_and_a_basis_in_place_of_the_cost_helpers(place, has_dates):
    app = model_page(DATED if has_dates else UNDATED, selected=(place,))
    for section in app.expander:
        app.session_state[section.key] = True
    app.run()
    labels = {field.label for field in app.text_input}
    dated_fields = {"Upkeep", "Lifetime"}
    helpers = {"Cost a year", "Change a year (%)"}
    assert labels & (dated_fields | helpers) == (dated_fields if has_dates else helpers)
    assert ("in use, for one year" in words_on(app)) == has_dates
    assert ("in use, over all the years" in words_on(app)) != has_dates


def test_the_drivers_tab_says_when_drivers_act():
    assert "acts from 2026, and one that settles from 2034." in words_on(model_page(DATED, "Drivers"))
    assert "It changes only the future." in words_on(model_page(UNDATED, "Drivers"))


def test_the_tables_of_a_model_without_dates_have_no_columns_for_them():
    subsystems, sources = model_page(UNDATED, "Subsystems").dataframe
    assert {*subsystems.value, *sources.value} & {"running_cost", "upkeep", "lifetime"} == {"running_cost"}


def test_the_tables_download_keeps_the_calendar_that_its_prices_need(monkeypatch):
    made = []
    monkeypatch.setattr(tables, "download", lambda label, name, make, **settings: made.append(make()))
    model_page(DATED, "Subsystems")
    assert read_model([File("subsystems.csv", made[-1])], []) == DATED.replace(couplings=[])


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"Later year": "1999"}, "the later year (1999) is not after the first"),
        (
            {"First year": "0", "Later year": "400", "Last year": "500", "Discount rate (%)": "90"},
            "Cost later is",
        ),
    ],
)
def test_dates_that_cannot_be_used_change_nothing(typed, words):
    app = model_page(UNDATED, "Details")
    labelled(app.button, "Add dates").click().run()
    for label, text in typed.items():
        labelled(app.text_input, label).set_value(text)
    labelled(app.button, "Use these dates").click().run()
    assert words in words_on(app)
    assert not app.session_state["workspace"].can_undo
    labelled(app.button, "Cancel").click().run()
    assert "First year" not in {field.label for field in app.text_input}
