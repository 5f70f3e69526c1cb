"""Nothing leaves My models unasked. The stored samples were written by releases: never rewrite them."""

import json
from pathlib import Path

import pytest

import lsd
from lsd.analysis.variations.cases import Case
from lsd.editing import blank_model
from lsd.ui.keeping.cases import StoredCases
from lsd.ui.keeping.format_1 import move_in
from lsd.ui.keeping.models import MyModels
from lsd.ui.keeping.storage import TAB, Storage
from lsd.ui.runtime.workspace import Workspace
from tests.hours import hourly_model
from tests.models import problems_of

SAMPLES = Path(__file__).parent.parent / "files" / "samples"
NEXUS = lsd.example()


def sample(version):
    items = json.loads((SAMPLES / f"browser-{version}.json").read_text())
    return {key.removeprefix("lsd-planner/"): text for key, text in items.items()}


class Tab:
    """A session, and what keeper.js does for it. `shared` is the browser's storage, with `room` characters."""

    def __init__(self, shared, own=(), start=NEXUS, room=10**9):
        self.shared = shared
        self.own = dict(own)
        self.room = room
        self.done = set()
        self.storage = Storage()
        self.work = Workspace(start)
        self.models = MyModels(self.storage, self.work, start)
        self.cases = StoredCases(self.storage, self.work.pinboard)
        self.storage.take_report(self.shared | self.own, (), False)
        self.problems = move_in(self.models) + self.cases.fetch()
        self.models.resume()
        self.run()

    def run(self):
        self.models.store()
        self.cases.store()
        for change in self.storage.changes:
            before = self.shared | self.own
            after = {key: text for key, text in before.items() if key not in change["drop"]} | change["put"]
            shared = {key: text for key, text in after.items() if not key.startswith(TAB)}
            if change["serial"] not in self.done and size(shared) <= max(self.room, size(self.shared)):
                self.shared.clear()
                self.shared.update(shared)
                self.own = {key: text for key, text in after.items() if key.startswith(TAB)}
                self.done.add(change["serial"])
        return self

    def hear(self):
        self.storage.take_report(self.shared | self.own, self.done, False)
        self.cases.fetch()
        return self

    def edit(self, **cells):
        self.work.edit(self.work.draft.with_cells(0, cells))
        return self.run()

    def load(self, model):
        self.work.load(model)
        return self.run()

    def refreshed(self):
        return Tab(self.shared, self.own, room=self.room)

    def key(self, first):
        return next(key for key, kept in self.models.listed().items() if kept.about.split(",")[0] == first)


def size(items):
    return sum(map(len, items.values()))


def stored(shared):
    """The first subsystem of each model that the browser holds."""
    return sorted(json.loads(text)["about"].split(",")[0] for key, text in shared.items() if "models/" in key)


def test_every_own_model_is_kept_once_and_no_untouched_example():
    tab = Tab({}).load(blank_model()).edit(name="Mine").edit(stage1_cost=3)
    tab = (
        tab.load(lsd.example("germany"))
        .load(NEXUS)
        .edit(name="Wells")
        .refreshed()
        .load(lsd.example("coastal"))
    )
    assert stored(tab.shared) == ["Mine", "Wells"]
    tab.models.open(tab.key("Mine"))
    assert tab.work.model.subsystems[0].stage1_cost == 3 and tab.work.draft.assumed
    assert stored(tab.run().edit(name="Ours").shared) == ["Ours", "Wells"]


def test_undo_across_a_load_goes_on_with_the_earlier_model():
    tab = Tab({}).edit(name="Wells").load(blank_model()).edit(name="Mine")
    for _ in range(2):
        tab.work.undo()
        tab.run()
    assert stored(tab.edit(name="Springs").shared) == ["Springs", "Subsystem 1"]


def test_a_listed_model_stays_when_the_app_is_started_on_its_file():
    first = Tab({}).edit(name="Wells")
    tab = Tab(first.shared, start=first.work.model)
    tab.models.open(tab.key("Wells"))
    tab.run().work.own_plan["Wells"] = 2000.0
    assert stored(tab.run().shared) == ["Wells"]


def test_a_model_that_passes_through_the_state_of_another_leaves_it_alone():
    tab = Tab({}).edit(name="Wells").load(NEXUS).edit(name="Wells")
    assert [kept.name for kept in tab.models.listed().values()] == [f"{NEXUS.name} (2)", NEXUS.name]
    assert stored(tab.edit(name="Springs").shared) == ["Springs", "Wells"]


def test_a_file_that_is_opened_twice_is_listed_once():
    mine = NEXUS.replace(name="Mine")
    assert len(stored(Tab({}).load(mine).load(NEXUS).load(mine).shared)) == 1


def test_an_example_is_kept_once_it_has_an_own_plan():
    tab = Tab({})
    tab.work.own_plan["Rice"] = 99.0
    tab = tab.run().load(lsd.example("coastal")).refreshed()
    tab.models.open(tab.key("Water"))
    assert (tab.work.model, tab.work.own_plan) == (NEXUS, {"Rice": 99.0})


def test_an_invalid_draft_and_the_plan_outlast_a_refresh_and_another_model():
    tab = Tab({})
    tab.work.own_plan["Rice"] = 99.0
    tab = tab.edit(stage1_cost="abc").edit(name="Wells").edit(stage2_cost=7).refreshed().load(NEXUS)
    tab.models.open(tab.key("Water"))
    work = tab.run().refreshed().work
    assert [work.draft.rows[0][key] for key in ("stage1_cost", "name", "stage2_cost")] == ["abc", "Wells", 7]
    assert (work.model, work.own_plan) == (NEXUS, {"Rice": 99.0}) and "abc" in work.problems[0]
    work.revert()
    assert work.is_applied and work.model == NEXUS


def test_two_tabs_that_edit_one_model_end_with_one_each():
    first = Tab({}).edit(name="Wells")
    second = Tab(first.shared).edit(name="Springs")
    first.edit(name="Rivers").edit(name="Lakes")
    assert stored(first.shared) == ["Lakes", "Springs"]
    assert second.refreshed().work.model.names[0] == "Springs"
    assert Tab(first.shared).work.model.names[0] == "Lakes"


def test_copy_delete_and_bring_back():
    tab = Tab({}).edit(name="Wells")
    original = tab.key("Wells")
    for _ in range(2):
        tab.models.copy(original)
    names = {kept.name.removeprefix(NEXUS.name) for kept in tab.models.listed().values()}
    assert names == {"", " (copy)", " (copy 2)"}
    tab.models.delete(original)
    assert tab.run().work.model == NEXUS and len(stored(tab.refreshed().shared)) == 2
    assert "Another tab" in problems_of(tab.models.open, original)
    tab.models.bring_back()
    assert original in tab.run().shared


def test_a_deleted_model_does_not_return_in_a_new_tab():
    first = Tab({})
    second = Tab(first.shared).edit(name="Wells")
    first.hear().models.delete(second.key("Wells"))
    assert stored(Tab(first.run().shared).shared) == []


def test_a_full_browser_keeps_what_it_has_and_catches_up_once_there_is_room():
    tab = Tab({}).edit(name="Wells").load(NEXUS).edit(name="Springs")
    tab.room = size(tab.shared)
    tab.edit(name="Much longer than it was before").edit(name="Still much longer than it was").hear()
    assert stored(tab.shared) == ["Springs", "Wells"]
    tab.models.delete(tab.key("Wells"))
    assert stored(tab.run().shared) == ["Still much longer than it was"]


def test_a_case_that_one_tab_removes_stays_removed():
    first = Tab({})
    second = Tab(first.shared)
    for tab, amount in ((first, 1.0), (second, 2.0)):
        tab.work.pin([Case("Ours", NEXUS, dict.fromkeys(NEXUS.names, amount))])
        tab.run()
    assert [case.name for case in first.hear().work.cases] == ["Ours", "Ours (2)"]
    first.work.pinboard.remove(first.work.cases[0])
    first.run()
    assert [case.capacity["Water"] for case in second.hear().run().refreshed().work.cases] == [2.0]


@pytest.mark.parametrize("room", [10**9, 0])
def test_format_1_moves_in_from_every_shelf(room):
    tab = Tab(sample(1), room=room).refreshed()
    assert (tab.work.model.names[0], tab.work.own_plan, tab.problems) == ("Mill", {"Mill": 2.21}, [])
    models = {kept.opened().model.names[0]: kept.opened().model for kept in tab.models.listed().values()}
    assert sorted(models) == ["Harbour", "Mill", "Water", "Wells"] and len(tab.models.listed()) == 4
    assert models["Water"] == lsd.load(SAMPLES / "model-1.yaml")
    assert sorted(case.model.names[0] for case in tab.work.pinboard.cases) == ["Harbour", "Mill"]
    assert Tab(tab.shared, start=models["Water"], room=room).work.model == models["Harbour"]


def test_what_has_moved_in_can_be_deleted_for_good():
    old = sample(1)
    tab = Tab(dict(old), {TAB + key: text for key, text in old.items()})
    tab.models.delete(tab.key("Wells"))
    tab.work.pinboard.cases.clear()
    tab = tab.run().refreshed()
    assert stored(tab.shared) == ["Harbour", "Mill", "Water"] and not tab.work.pinboard.cases


def test_a_tab_of_format_1_keeps_its_own_model():
    old = sample(1)
    tab = Tab(old, {f"{TAB}start/model": old.pop("start/aside")})
    assert tab.work.model.names[0] == "Wells" and {"Wells", "Mill"} <= set(stored(tab.shared))


def test_format_2_opens_whole():
    tab = Tab(sample(2))
    assert (tab.work.draft.rows[0]["stage1_cost"], tab.work.model.names[0]) == ("abc", "Mill")
    assert (tab.work.own_plan, len(tab.work.pinboard.cases), tab.problems) == ({"Mill": 2.21}, 2, [])
    assert sorted(kept.opened().model.names[0] for kept in tab.models.listed().values()) == [
        "Harbour",
        "Mill",
        "Water",
        "Wells",
    ]


def test_drivers_that_recur_open_from_a_model_a_draft_and_a_case():
    tab = Tab(sample(3))
    model = lsd.load(SAMPLES / "model-3.yaml")
    assert (tab.work.model, tab.work.cases[0].model, tab.problems) == (model, model, [])
    assert tab.work.draft.rows[1]["stage1_cost"] == "abc"
    assert [driver.recurs for driver in tab.work.draft.drivers] == [True, False, True]


def test_a_year_of_hours_takes_a_small_part_of_a_browsers_room():
    tab = Tab({}).load(hourly_model()).edit(name="Grid").refreshed()
    assert tab.work.model.drivers[0].states == hourly_model().drivers[0].states
    assert size(tab.shared) < 500_000  # Browsers give about ten times that.


def test_what_cannot_be_read_is_listed_and_stays():
    damaged = {"models/a": '{"format": 9}', "models/b": "[", "cases/c": "1.x", "other/cases": "1.x"}
    tab = Tab(damaged | {"other/aside": "1.cut"}).edit(name="Wells")
    assert damaged.items() <= tab.shared.items() and len(tab.problems) == 2
    assert len(tab.models.listed()) == 4 and "1.cut" in str(tab.shared)
    assert "Upgrade" in problems_of(tab.models.open, "models/a")
    assert "damaged" in problems_of(tab.models.copy, "models/b")


def test_dates_survive_a_refresh_with_what_was_typed_over_them():
    model = lsd.load(SAMPLES / "model-3-dated.yaml")
    tab = Tab({}).load(model)
    assert tab.refreshed().work.model == model
    tab.work.edit(tab.work.draft.with_calendar_cell("later", "soon"))
    work = tab.run().refreshed().work
    assert (work.model, work.draft.calendar["later"], work.is_applied) == (model, "soon", False)


def test_a_refresh_does_not_bring_back_what_another_tab_has_deleted():
    first = Tab({}).edit(name="Wells")
    second = Tab(first.shared)
    for deleting, other in ((first, second), (second, first)):
        shared = dict(first.shared)
        tab = Tab(shared, deleting.own)
        tab.models.delete(tab.key("Wells"))
        refreshed = Tab(tab.run().shared, other.own)
        assert stored(shared) == [] and refreshed.work.model == NEXUS
        refreshed.models.bring_back()
        assert stored(refreshed.run().shared) == ["Wells"]


def test_a_refresh_goes_on_with_what_another_tab_has_made_of_the_model():
    first = Tab({}).edit(name="Wells")
    second = Tab(first.shared)
    first.edit(name="Rivers").edit(name="Lakes").load(NEXUS).edit(name="Other")
    second = second.refreshed()
    assert stored(second.shared) == ["Lakes", "Other"] and second.work.model.names[0] == "Lakes"
    assert stored(second.edit(name="Ponds").shared) == ["Other", "Ponds"]


def test_a_refresh_keeps_an_edit_that_found_no_room():
    tab = Tab({}).edit(name="Wells")
    tab.room = size(tab.shared)
    for _ in range(2):
        tab = tab.edit(name="Much longer than it was before").refreshed()
        assert tab.work.model.names[0] == "Much longer than it was before"


def test_the_list_shows_an_invalid_drafts_problem_and_its_new_name():
    tab = Tab({}).edit(stage1_cost="abc")
    tab.work.edit(tab.work.draft.with_head(name="Farm"))
    ((key, kept),) = tab.run().models.listed().items()
    assert kept.name == "Farm" and "Cost now is 'abc'" in tab.models.unfinished(key).problem
    (key,) = tab.edit(stage1_cost=3).models.listed()
    assert tab.models.unfinished(key) is None
