"""The columns follow from the declarations, and are still those that released files have."""

import pytest

import lsd
from lsd.editing import Draft
from lsd.editing.columns import LISTS, SETTINGS, in_format
from lsd.editing.problems import on_screen

NEXUS = Draft.of(lsd.example("nexus"))
FORMAT_1_SUBSYSTEMS = (
    "name unit stage1_cost stage2_cost stage1_demand distribution low mode high mean std scenarios values "
    "probabilities scale_exponent existing_capacity max_capacity import_price x y"
)


def lists_in(version):
    return {kind: " ".join(in_format(LISTS[kind], version)) for kind in in_format(LISTS, version)}


def test_format_1_keeps_its_columns():
    assert in_format(SETTINGS, 1) == ("name", "description", "currency")
    assert lists_in(1) == {"subsystems": FORMAT_1_SUBSYSTEMS, "couplings": "supplier consumer rate"}


def test_format_2_keeps_its_columns():
    assert in_format(SETTINGS, 2) == ("name", "description", "currency", "budget", "today_draws_on")
    assert lists_in(2) == {
        "subsystems": f"{FORMAT_1_SUBSYSTEMS} running_cost can_expand plant_size",
        "sources": "subsystem source stage1_cost stage2_cost scale_exponent existing_capacity max_capacity "
        "running_cost can_expand plant_size",
        "couplings": "supplier consumer rate",
        "drivers": "driver state probability",
        "effects": "driver input of supplier state factor",
    }


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("stage1_cost", 0),
        ("stage2_cost", 0),
        ("existing_capacity", 0),
        ("scale_exponent", 1),
        ("max_capacity", None),
        ("import_price", None),
        ("plant_size", None),
    ],
)
def test_a_dash_is_zero_unless_zero_would_be_a_limit(key, value):
    subsystem = NEXUS.with_cells(0, {key: "-"}).model().subsystems[0]
    assert getattr(subsystem, key) == value


def test_the_app_calls_a_field_by_its_title_in_a_problem():
    with pytest.raises(lsd.ModelError) as caught:
        NEXUS.with_cells(0, {"stage1_cost": "-1.5", "low": ""}).model()
    assert on_screen(caught.value.problems) == (
        "Water: Cost now is -1.5. Enter 0 or more.",
        "Water: Low is missing. Add it.",
    )
