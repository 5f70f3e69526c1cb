"""The marks of assumed figures, in drafts, links and files. The samples were written by the app: never rewrite them."""

import json

import pytest
from pytest import approx

import lsd
from lsd.editing import Draft, blank_model, drivers, sources, together
from lsd.editing.assumed import draft_assuming, figures_assumed
from lsd.editing.draft import assumed_sentence
from lsd.files.disk import File, read_file
from lsd.files.models import WRITERS, open_files
from lsd.files.models.packed import link_code, open_link
from lsd.ui.runtime.workspace import Workspace
from tests.files.test_stored import SAMPLES
from tests.models import problems_of

SUFFIXES = ["yaml", "json", "xlsx", "csv"]


def town():
    draft = Draft.of(blank_model()).with_cells(0, {"name": "Water", "stage1_demand": 40})
    draft = sources.with_source(draft.with_subsystem().with_cells(1, {"name": "Power", "stage1_cost": 3}), 1)
    draft = drivers.with_new_driver(draft, "Rainfall")
    return Draft.of(draft.model(), like=draft)


TOWN = town()
MODEL = TOWN.model()
FIGURES = figures_assumed(TOWN)


def reopened(suffix, data):
    return draft_assuming(*open_files([File(f"m.{suffix}", data)], []))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_from_the_app_keeps_the_marks_and_load_warns_of_them(suffix, tmp_path):
    data = WRITERS[suffix](MODEL, assumed=FIGURES)
    draft = reopened(suffix, data)
    assert (draft.assumed, draft.drivers) == (TOWN.assumed, TOWN.drivers)
    (tmp_path / f"m.{suffix}").write_bytes(data)
    with pytest.warns(
        UserWarning, match="Some figures for Water, .* are only assumed. So are some for Rainfall"
    ):
        loaded = lsd.load(tmp_path / f"m.{suffix}")
    assert loaded == MODEL
    lsd.save(loaded, tmp_path / f"again.{suffix}")
    assert not open_files([read_file(tmp_path / f"again.{suffix}")], []).assumed


@pytest.mark.parametrize(
    "name", [*(f"model-3-assumed.{suffix}" for suffix in SUFFIXES), "link-3-assumed.txt"]
)
def test_the_stored_samples_open_with_their_marks(name):
    file = read_file(SAMPLES / name)
    model, figures = open_link(file.data.decode()) if "link" in name else open_files([file], [])
    draft = draft_assuming(model, figures)
    assert draft.assumed[0] == ["low", "high", "stage1_cost", "stage2_cost"]
    assert draft.drivers[0].assumed and draft.drivers[0].effects[0].assumed


def test_marks_raise_the_format_only_where_there_are_any():
    blank = Draft.of(blank_model())
    document = json.loads(WRITERS["json"](blank_model(), assumed=figures_assumed(blank)))
    assert document["format"] == 3 and lsd.Model.from_dict(document) == blank_model()
    assert json.loads(WRITERS["json"](blank_model(), assumed=[])) == blank_model().to_dict()


def test_the_receiver_of_a_link_finds_the_figures_following():
    draft = draft_assuming(*open_link(link_code(MODEL, FIGURES))).with_cells(0, {"stage1_demand": 10})
    assert draft.model().subsystems[0].stage2_demand == lsd.Uniform(low=10, high=15)


def test_a_figure_that_was_changed_in_the_file_is_no_longer_assumed():
    document = json.loads(WRITERS["json"](MODEL, assumed=FIGURES))
    document["subsystems"][0]["stage2_cost"] = 7
    draft = reopened("json", json.dumps(document).encode())
    assert draft.assumed[0] == ["low", "high", "stage1_cost"]


def test_marks_for_a_part_that_was_renamed_in_the_file_are_pointed_out():
    document = json.loads(WRITERS["json"](MODEL, assumed=FIGURES))
    document["subsystems"][1]["name"] = "Electricity"
    notes = []
    open_files([File("m.json", json.dumps(document).encode())], notes)
    assert "assumed figures for Power, which the model does not have" in notes[0]


def test_a_remark_below_the_marks_is_passed_over():
    assert reopened("csv", WRITERS["csv"](MODEL, assumed=FIGURES) + b"Made by us\r\n").assumed == TOWN.assumed


def test_a_damaged_list_of_marks_is_refused_with_its_line():
    text = WRITERS["yaml"](MODEL) + b"assumed: [Water]\n"
    assert "each entry under assumed needs a part" in problems_of(reopened, "yaml", text)


def test_a_drivers_starting_figures_are_assumed_line_by_line():
    work = Workspace(lsd.example())
    work.edit(drivers.with_new_driver(work.draft, "Growth"))
    assert assumed_sentence(work.draft) == "Some figures for Growth are only assumed."
    work.edit(work.draft.with_driver(0, drivers.with_factor(work.draft.drivers[0], 1, 1, "110")))
    work.edit(work.draft.with_driver(0, drivers.with_chance(work.draft.drivers[0], 0, "70")))
    work.undo()
    (driver,) = Draft.from_json(work.contents.draft.to_json()).drivers
    assert (driver.assumed, [effect.assumed for effect in driver.effects]) == (True, [True, False, True])
    work.edit(work.draft.with_driver(0, drivers.confirmed(driver)))
    assert work.contents.draft is None


def test_demands_that_rise_together_stay_assumed_and_keep_following():
    draft = Draft.of(blank_model()).with_subsystem().with_cells(1, {"low": 5, "high": 9})
    draft = together.draft_rising_together(Draft.of(draft.model(), like=draft))
    assert "values" in draft.assumed[0] and "values" not in draft.assumed[1]
    assert [effect.assumed for effect in draft.drivers[0].effects] == [True, False]
    for typed in (["40"], ["forty", "40"]):
        changed = draft
        for text in typed:
            changed = changed.with_cells(0, {"stage1_demand": text})
        assert changed.model().subsystems[0].stage2_demand.values == approx([50])


def test_the_last_valid_model_keeps_the_mark_of_a_figure_that_was_mistyped():
    work = Workspace(blank_model())
    work.edit(work.draft.with_cells(0, {"stage1_cost": "abc"}))
    assert "stage1_cost" in work.valid_draft.assumed[0]
