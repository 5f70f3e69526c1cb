"""Edits, their problems, and undoing them."""

import lsd
from lsd.editing import SourceAt, blank_model, drivers
from lsd.editing.tables import with_coupling_changes, with_matrix_changes, with_subsystem_changes
from lsd.support import limits
from lsd.ui.editor.canvas import apply
from lsd.ui.runtime.workspace import Workspace
from tests.hours import hourly_model

NEXUS = lsd.example("nexus")


def test_a_bad_edit_keeps_what_was_typed_and_the_last_good_model():
    work = Workspace(NEXUS)
    work.edit(work.draft.with_cells(2, {"low": "lots"}))
    assert (work.model, work.draft.rows[2]["low"], work.is_applied) == (NEXUS, "lots", False)
    assert "Rice" in work.problems_at("subsystems", 2, "low")[0]
    work.edit(work.draft.with_cells(2, {"low": ".07"}))
    assert work.model.subsystems[2].stage2_demand.low == 0.07 and not work.problems


def test_undo_and_redo_cover_loading():
    work = Workspace(NEXUS)
    work.load(blank_model())
    apply(work, {"do": "add"})
    apply(work, {"do": "couple", "at": [0, 1]})
    drawn = work.model
    for _ in range(3):
        work.undo()
    assert work.model == NEXUS and not work.can_undo
    for _ in range(3):
        work.redo()
    assert work.model == drawn and len(drawn.couplings) == 1


def test_an_impossible_loop_is_one_step_to_undo():
    work = Workspace(NEXUS)
    apply(work, {"do": "rate", "at": [0, 1], "text": "50"})
    apply(work, {"do": "move", "at": [0], "x": 5, "y": 5})
    assert work.loop == (("Water", "Electricity"), ("Electricity", "Water"))
    assert work.steps_since_valid == 2
    work.revert()
    assert work.is_applied and work.model == NEXUS


def test_moving_a_box_changes_no_result():
    work = Workspace(NEXUS)
    before = work.model_to_solve
    apply(work, {"do": "move", "at": [1], "x": 7.2, "y": 9})
    assert work.model.subsystems[1].position == (7, 9) and work.model_to_solve is before


def test_problems_name_the_fields_as_the_page_does():
    work = Workspace(NEXUS)
    work.edit(work.draft.with_cells(2, {"stage1_cost": "abc", "high": "", "name": "Water"}))
    assert [problem.split(". ")[0] for problem in work.problems] == [
        "Water: Cost now is 'abc'",
        "Water: High is missing",
        "Water: 2 subsystems have this name",
    ]


def test_a_ceiling_that_is_too_low_is_one_step_to_undo():
    work = Workspace(NEXUS)
    work.edit(work.draft.with_cells(0, {"max_capacity": 2100}))
    assert "its Ceiling is 2,100" in work.problems[0]
    work.revert()
    assert work.model == NEXUS and not work.problems


def test_trying_every_kind_of_demand_and_returning_changes_nothing():
    work = Workspace(NEXUS)
    for kind in ("normal", "values", "triangular", "lognormal", "uniform"):
        work.change_distribution(2, kind)
        assert work.model.subsystems[2].stage2_demand.distribution == kind
    assert work.model == NEXUS


def test_an_own_plan_outlasts_edits_and_comes_back_with_undo():
    work = Workspace(NEXUS)
    work.own_plan = {"Water": 2000, "Rice": 90}
    work.edit(work.draft.with_cells(0, {"name": "Wells", "stage1_cost": 3}))
    work.edit(work.draft.without_subsystem(2))
    assert work.own_plan == {"Wells": 2000}
    work.load(work.model, own_plan={"Wells": 1})
    work.undo()
    assert work.own_plan == {"Wells": 2000}


def test_the_history_is_bounded():
    work = Workspace(NEXUS)
    for cost in range(limits.UNDO_STEPS + 20):
        work.edit(work.draft.with_cells(0, {"stage1_cost": cost}))
    for _ in range(1000):
        work.undo()
    assert work.model.subsystems[0].stage1_cost == 19


def test_table_changes():
    draft = Workspace(NEXUS).draft
    changes = {"edited_rows": {0: {"name": "Wells"}}, "added_rows": [{"name": "Fish"}], "deleted_rows": [1]}
    model = with_subsystem_changes(draft, changes).model()
    assert (model.names, model.couplings[0].supplier) == (("Wells", "Rice", "Fish"), "Wells")
    added = {"supplier": "Rice", "consumer": "Water", "rate": "1e-4"}
    changes = {"edited_rows": {0: {"rate": "23,4%"}}, "added_rows": [added], "deleted_rows": [1, 2]}
    assert [c.rate for c in with_coupling_changes(draft, changes).model().couplings] == [0.234, 0.05, 1e-4]
    changes = {"edited_rows": {0: {"to 1": None, "to 0": ".07"}}}
    assert [c.rate for c in with_matrix_changes(draft, changes).model().couplings] == [2.5, 0.147, 0.05, 0.07]


def test_an_own_plan_follows_a_renamed_source_and_a_problem_finds_its_field():
    work = Workspace(NEXUS)
    apply(work, {"do": "source", "at": ["0"]})
    work.own_plan = {"Source 1": 2000, "Rice": 90}
    apply(work, {"do": "rename", "at": ["0.0"], "text": "Wells"})
    assert work.own_plan == {"Wells": 2000, "Rice": 90} and work.selected == (SourceAt(0, 1),)
    work.edit(work.draft.with_cells(SourceAt(0, 1), {"stage1_cost": "abc"}))
    assert work.problems_at("subsystems", SourceAt(0, 1), "stage1_cost") == list(work.problems)
    assert work.problems_at("subsystems", 0, "stage1_cost") == []
    apply(work, {"do": "delete", "at": ["0.1"]})
    assert work.model.source_names == ("Wells", "Electricity", "Rice") and work.selected == (0,)


def test_edits_beside_a_year_of_hours_can_be_undone_with_their_assumed_figures():
    work = Workspace(hourly_model())
    work.edit(work.draft.with_subsystem())
    first = work.draft
    for cost in range(2, 10):
        work.edit(work.draft.with_cells(1, {"stage1_cost": cost}))
    for _ in range(8):
        work.undo()
    assert work.draft == first and first.assumed
    assert len(work.model.drivers[0].states) == 8760


def test_invalid_drafts_of_a_year_of_hours_count_towards_the_history():
    work = Workspace(hourly_model())
    for typo in "abcdefgh":
        work.edit(work.draft.with_cells(SourceAt(0, 0), {"stage1_cost": typo}))
    assert work.steps_since_valid < 8
    work.revert()
    assert work.is_applied and work.model == hourly_model()


def test_a_later_cost_survives_an_attempt_to_let_its_driver_recur():
    effect = lsd.Effect(input="stage2_cost", of="Water", factors=[1, 2])
    model = NEXUS.replace(drivers=[lsd.Driver(name="Prices", states=["Low", "High"], effects=[effect])])
    work = Workspace(model)
    work.edit(work.draft.with_driver(0, drivers.with_recurrence(work.draft.drivers[0], True)))
    assert "cannot move the Cost later of Water" in work.problems[0]
    work.edit(work.draft.with_driver(0, drivers.with_recurrence(work.draft.drivers[0], False)))
    assert work.is_applied and work.model == model


def test_a_check_that_takes_too_long_for_the_server_is_left_to_the_solve(monkeypatch):
    too_poor = lsd.example("coastal-limits").replace(name="Too poor", budget=1)
    with monkeypatch.context() as hurried:
        hurried.setattr(limits, "INLINE_SECONDS", 0)
        assert not Workspace(too_poor).problems
    assert "too small" in Workspace(too_poor).problems[0]
