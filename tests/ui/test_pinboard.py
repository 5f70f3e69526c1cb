"""Cases belong to their model: none reaches another unasked, and none is lost."""

import json
from dataclasses import replace

import pytest

import lsd
from lsd.analysis.variations.cases import Case
from lsd.editing import blank_model
from lsd.files.disk import read_file
from lsd.files.models.case_sets import cases_bytes, read_cases
from lsd.report import report_bytes
from tests.ui.test_my_models import NEXUS, SAMPLES, Tab, sample, size


def pin(tab, name):
    model = tab.work.model
    tab.work.pin([Case(name, model, dict.fromkeys(model.source_names, 9999.0))])
    return tab.run()


def names(cases):
    return [case.name for case in cases]


def two_clients():
    """Both begin as the same example, and have the same title."""
    tab = pin(Tab({}).edit(name="Acme water", stage1_cost=7.77), "Acme base")
    return pin(tab.load(NEXUS).edit(name="Borough water"), "Borough base")


def test_a_report_has_only_its_own_models_cases():
    work = two_clients().refreshed().work
    report = report_bytes(work.model, cases=work.cases).decode().partition("<body>")[2]
    assert "Borough base" in report
    assert "Acme" not in report
    assert names(work.other_cases) == ["Acme base"]


def test_cases_follow_their_model_through_edits_undo_and_the_list():
    tab = pin(two_clients().edit(stage1_cost=3), "Dearer")
    assert names(tab.work.cases) == ["Borough base", "Dearer"]
    for _ in range(3):
        tab.work.undo()
    assert names(tab.run().work.cases) == ["Acme base"]
    tab = Tab(two_clients().shared)
    tab.models.open(tab.key("Acme water"))
    assert names(tab.run().edit(stage1_cost=1).refreshed().work.cases) == ["Acme base"]


def test_an_example_keeps_its_cases_until_an_edit_takes_them_along():
    tab = pin(Tab({}), "Base").load(lsd.example("island"))
    assert not tab.work.cases
    assert names(pin(tab, "Base").work.cases) == ["Base"]
    tab = tab.load(NEXUS).edit(name="Wells").refreshed()
    assert [case.model for case in tab.work.cases] == [NEXUS]
    assert not tab.load(NEXUS).work.cases


def test_a_case_that_is_brought_in_is_copied():
    tab = two_clients()
    tab.work.pin(tab.work.other_cases)
    work = tab.run().refreshed().work
    assert names(work.cases) == ["Borough base", "Acme base"]
    assert names(work.other_cases) == ["Acme base"]


def test_an_example_that_takes_in_other_cases_is_kept_with_them():
    tab = two_clients().load(blank_model())
    tab.work.pin(tab.work.other_cases)
    tab = tab.run().load(NEXUS).refreshed()
    tab.models.open(tab.key("Subsystem 1"))
    assert names(tab.work.cases) == ["Acme base", "Borough base"]


def test_a_saved_file_finds_its_cases_and_a_copy_starts_without():
    tab = two_clients()
    saved = tab.work.model
    assert names(tab.load(NEXUS).load(saved).edit(stage1_cost=4).work.cases) == ["Borough base"]
    tab.models.copy(tab.models.open_key)
    tab.models.open(next(key for key, kept in tab.models.listed().items() if "(copy)" in kept.name))
    assert not tab.work.cases


def test_two_models_that_become_alike_keep_their_own_cases():
    tab = two_clients().edit(name="Acme water", stage1_cost=7.77).refreshed().edit(name="Borough water")
    assert names(tab.work.cases) == ["Borough base"]
    tab.models.open(tab.key("Acme water"))
    assert names(tab.work.cases) == ["Acme base"]


@pytest.mark.parametrize("version", [1, 2])
def test_stored_cases_of_earlier_releases_go_with_the_model_that_they_hold(version):
    tab = Tab(sample(version)).edit(stage1_cost=5).refreshed()
    assert [case.model.names[0] for case in tab.work.cases] == ["Mill"]
    assert [case.model.names[0] for case in tab.work.other_cases] == ["Harbour"]


def test_a_full_browser_loses_no_case_at_the_first_edit():
    tab = pin(Tab({}), "Base")
    tab.room = size(tab.shared)
    assert names(Tab(tab.edit(name="Wells").shared).work.pinboard.cases) == ["Base"]


def test_a_saved_set_has_no_lineage():
    document = json.loads(cases_bytes(two_clients().work.cases))
    (entry,) = document["cases"]
    assert document["format"] == 1
    assert sorted(entry) == ["model", "name", "stage1_capacity"]


def test_a_stored_lineage_and_a_hold_open_whole():
    work = Tab(sample(4)).work
    assert [(case.name, case.hold) for case in work.cases] == [("Base", {}), ("Held", {"Wells": 2100.0})]
    assert names(work.other_cases) == ["Of the example"]
    (_, held) = read_cases(read_file(SAMPLES / "cases-held.json"))
    assert held == replace(work.cases[1], lineage="")
