"""The best plan if nothing could be added later."""

import pytest

import lsd
from lsd.analysis.information.rigidity import can_add_later, rigid_plan, without_additions
from lsd.analysis.optimum import find_optimum
from lsd.wording.information.rigidity import flexibility_sentences
from tests.analysis.towns import BOOM, town, wells_or_plant
from tests.models import model_of, subsystem


def rigid(model):
    return rigid_plan(model, find_optimum(model))


def test_without_imports_the_worst_case_has_to_be_built():
    """Waiting costs 10 + 5 * 3 / 4, and building for the boom costs 15."""
    found = rigid(town(BOOM))
    assert (found.capacity, found.saving) == ({"A": pytest.approx(15)}, pytest.approx(1.25))


def test_with_imports_it_may_go_short_instead():
    """Five units at 3.6, one time in four, cost 4.5. To add them costs 3.75, and to build them now 5."""
    model = town(BOOM, import_price=3.6)
    found = rigid(model)
    assert (found.capacity, found.saving) == ({"A": pytest.approx(10)}, pytest.approx(0.75))
    assert flexibility_sentences(model, found)[0].startswith("Being able to add later saves 0.75 (5.2 %)")


@pytest.mark.parametrize("name", ["nexus", "coastal"])
def test_the_short_way_agrees_with_a_solve(name):
    model = lsd.example(name)
    solved = lsd.solve(without_additions(model), "fully-flexible")
    assert rigid(model).cost == pytest.approx(solved.objective, rel=1e-6)


def test_a_budget_that_leaves_no_such_plan_is_lifted_for_both_plans():
    model = town(BOOM).replace(budget=12)
    found = rigid(model)
    assert found.needs_more_money
    assert found.saving == pytest.approx(1.25)
    assert "no plan within the budget" in flexibility_sentences(model, found)[0]


def test_a_model_that_cannot_add_has_nothing_to_price():
    assert not can_add_later(wells_or_plant())


def test_on_a_sample_the_saving_has_a_margin_and_claims_no_proof():
    """Seven towns that are not coupled save seven times what one does."""
    demand = lsd.Values(values=list(range(10, 20)))
    towns = [subsystem(name, stage2_demand=demand, import_price=3.6) for name in "ABCDEFG"]
    model = model_of(*towns)
    found = rigid(model)
    assert found.margin > 0
    assert found.saving == pytest.approx(7 * rigid(model_of(towns[0])).saving, abs=2 * found.margin)
    assert "not both proven" in flexibility_sentences(model, found)[0]
