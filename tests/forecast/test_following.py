"""A forecast that was scaled to today's demand follows it, or says that it no longer does."""

import pytest
from pytest import approx

import lsd
from lsd.editing import Draft, blank_model, together
from lsd.files.models.packed import link_code, model_in_link
from lsd.forecast import adopting, forecast
from lsd.forecast.history import History
from lsd.ui.runtime.workspace import Workspace

FUTURE = forecast(History.of(range(2014, 2022), [410, 424, 419, 441, 463, 458, 470, 489]), 15)
FOR_40 = FUTURE.demand(today=40)


@pytest.fixture
def work():
    work = Workspace(blank_model())
    work.edit(Draft.of(adopting.with_forecast(work.model, "Subsystem 1", FUTURE), like=work.draft))
    return work


def typed(work, **cells):
    work.edit(work.draft.with_cells(0, cells))
    return work.model.subsystems[0].stage2_demand


def sentence(work):
    return adopting.following_sentence(work.model, work.model.subsystems[0])


def test_it_follows_through_a_slip_a_new_name_and_a_link(work):
    typed(work, stage1_demand="7o")
    typed(work, stage1_demand="70", name="Water")
    received = Workspace(model_in_link(link_code(work.model)))
    demand = typed(received, stage1_demand="40")
    assert (demand.mean, demand.std) == approx((FOR_40.mean, FOR_40.std), rel=1e-4)
    assert "and follows" in sentence(received)


def test_undo_takes_both_back(work):
    before = work.model
    typed(work, stage1_demand="40")
    work.undo()
    assert work.model == before


def test_a_mean_that_was_typed_stays(work):
    typed(work, mean="150")
    assert typed(work, stage1_demand="40").mean == 150
    assert "no longer follows" in sentence(work)


def test_another_subsystem_with_the_same_figures_stays(work):
    twin = work.model.subsystems[0].replace(name="Twin")
    work.edit(Draft.of(work.model.replace(subsystems=[twin, *work.model.subsystems])))
    assert typed(work, stage1_demand="40") == twin.stage2_demand


def test_it_follows_after_rising_together_with_another(work):
    work.edit(work.draft.with_subsystem())
    work.edit(together.draft_rising_together(work.draft))
    assert typed(work, stage1_demand="40").values == approx([FOR_40.mean], rel=1e-3)


def test_the_advice_is_for_the_town_that_uses_40(work):
    typed(work, stage1_demand="40")
    assert 40 <= lsd.solve(work.model, "fully-flexible").stage1_capacity["Subsystem 1"] < 60
