"""Every declared field reaches the panel, the editing tables, workbooks, CSV files and the report."""

import io

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

import lsd
from lsd.charts.tables.inputs import input_tables
from lsd.editing import Draft, SourceAt
from lsd.files.disk import File
from lsd.files.models import WRITERS, read_model
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.fields import declarations, kinds_held, types_in
from lsd.ui import widgets
from lsd.ui.editor import panel
from lsd.ui.runtime import server
from lsd.ui.runtime.workspace import Workspace

DEMANDS = [
    lsd.Uniform(low=1, high=2),
    lsd.Normal(mean=9, std=1),
    lsd.Lognormal(mean=9, std=1),
    lsd.Triangular(low=1, mode=2, high=3),
    lsd.Values(values=[1, 2], probabilities=[0.25, 0.75]),
]
COSTS = {"stage1_cost": 1, "stage2_cost": 3}
WATER = lsd.Subsystem(
    name="Water", stage1_demand=1, stage2_demand=DEMANDS[0], sources=[lsd.Source(name="Wells", **COSTS)]
)
PLAIN = [
    lsd.Subsystem(name=demand.distribution, stage1_demand=1, stage2_demand=demand, **COSTS)
    for demand in DEMANDS
]
RAIN = lsd.Driver(
    name="Rain", states=["Dry", "Wet"], effects=[lsd.Effect(input="demand", of="Water", factors=[1.5, 1])]
)
MODEL = lsd.Model(
    subsystems=[WATER, *PLAIN],
    couplings=[lsd.Coupling(supplier="uniform", consumer="Wells", rate=0.1)],
    drivers=[RAIN],
    calendar=lsd.Calendar(today=1, later=5, until=9, discount_rate=0.05),
)
# The path to a part of each kind in the model's document.
PATHS = {
    lsd.Model: (),
    lsd.Calendar: ("calendar",),
    lsd.Source: ("subsystems", 0, "sources", 0),
    lsd.Subsystem: ("subsystems", 1),
    lsd.Coupling: ("couplings", 0),
    lsd.Driver: ("drivers", 0),
    lsd.Effect: ("drivers", 0, "effects", 0),
    **{kind: ("subsystems", at, "stage2_demand") for at, kind in enumerate(DISTRIBUTIONS.values(), 1)},
}


def numbers_and_flags(*kinds):
    """Each field of these kinds of part that holds one number or one flag, as the kind and the key."""
    return [
        (kind, key)
        for kind in kinds
        for key in declarations(kind)
        if set(types_in(kind.model_fields[key].annotation)) <= {float, int, bool, type(None)}
    ]


def with_another_value(kind, key):
    """The model with this field changed, to the first of some values that it accepts."""
    for value in (2, 0.5, 3, 12, False, True):
        document = part = MODEL.to_dict()
        for step in PATHS[kind]:
            part = part[step]
        part[key] = value
        try:
            model = lsd.Model.from_dict(document)
        except lsd.ModelError:
            continue
        if model != MODEL:
            return model
    pytest.fail(f"{key} takes none of the values tried. Add one that it does.")


def titles_of(kind):
    """The titles of the fields that hold a value. A position is set by dragging."""
    fields = declarations(kind)
    return {fields[key].title for key in fields if not kinds_held(kind, key) and key != "position"}


def model_page(selected=(), view="Graph"):
    app = AppTest.from_file(str(server.ROOT / "pages" / "model.py"), default_timeout=60)
    work = Workspace(MODEL)
    work.selected = selected
    app.session_state["workspace"] = work
    app.run()
    next(group for group in app.get("button_group") if group.label == "View").set_value(view).run()
    assert not app.exception
    return app


@pytest.fixture
def unfolded(monkeypatch):
    """The panel with every section open."""
    monkeypatch.setattr(panel, "on_request", lambda label, is_wanted=False: widgets.on_request(label, True))


def labels_in(app):
    return {widget.label for widget in (*app.text_input, *app.text_area, *app.checkbox, *app.selectbox)}


@pytest.mark.parametrize(("kind", "key"), numbers_and_flags(*PATHS))
def test_a_field_survives_a_draft_and_every_kind_of_file(kind, key):
    model = with_another_value(kind, key)
    assert Draft.from_json(Draft.of(model).to_json()).model() == model
    for suffix in ("yaml", "json", "csv", "xlsx"):
        assert read_model([File(f"model.{suffix}", WRITERS[suffix](model))], []) == model, suffix


@pytest.mark.parametrize(("kind", "key"), numbers_and_flags(*PATHS))
def test_a_workbook_explains_a_field_with_its_unit(kind, key):
    workbook = openpyxl.load_workbook(io.BytesIO(WRITERS["xlsx"](with_another_value(kind, key))))
    field = declarations(kind)[key].on_basis(has_calendar=True)
    assert (key, field.title, field.unit.value or None, field.meaning) in workbook["Notes"].values


@pytest.mark.parametrize(("kind", "key"), numbers_and_flags(lsd.Source, lsd.Subsystem, lsd.Calendar))
def test_the_report_has_a_column_for_a_field_that_is_stated(kind, key):
    tables = input_tables(with_another_value(kind, key)).values()
    assert any(declarations(kind)[key].title in table.values()[0] for table in tables)


@pytest.mark.parametrize(("kind", "place"), [(lsd.Source, SourceAt(0, 0)), (lsd.Subsystem, 1)])
def test_the_panel_has_every_field_of_the_selected_part(kind, place, unfolded):
    assert titles_of(kind) <= labels_in(model_page((place,)))


def test_the_panel_leaves_costs_and_capacities_to_a_subsystems_sources(unfolded):
    labels = labels_in(model_page((0,)))
    assert labels & titles_of(lsd.Source) == {"Name"}
    assert titles_of(lsd.Subsystem) - titles_of(lsd.Source) <= labels


@pytest.mark.parametrize("kind", DISTRIBUTIONS.values())
def test_the_panel_has_every_figure_of_a_distribution(kind):
    _, at, _ = PATHS[kind]
    assert titles_of(kind) - {"Distribution"} <= labels_in(model_page((at,)))


def test_the_details_have_every_number_and_flag_of_the_model():
    titles = {declarations(kind)[key].title for kind, key in numbers_and_flags(lsd.Model)}
    assert "Budget" in titles
    assert titles <= labels_in(model_page(view="Details"))


def test_the_editing_tables_have_a_column_for_every_number_and_flag():
    subsystems, sources = (set(table.value) for table in model_page(view="Subsystems").dataframe)
    assert {key for _, key in numbers_and_flags(lsd.Subsystem, *DISTRIBUTIONS.values())} <= subsystems
    assert {key for _, key in numbers_and_flags(lsd.Source)} <= sources
