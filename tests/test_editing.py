import pytest
from hypothesis import given
from pytest import approx

import lsd
from lsd.editing import Draft, blank_model, later_cost, starting_rate, with_scenarios
from lsd.model.demand import DISTRIBUTIONS
from tests.models import ANY_EXPONENT, models, problems_of

NEXUS = Draft.of(lsd.example("nexus"))


@given(models(ANY_EXPONENT) | models(choices=True))
def test_a_draft_is_its_model(model):
    assert Draft.of(model).model() == model


def test_couplings_follow_a_rename_even_through_a_clash():
    clash = NEXUS.with_cells(2, {"name": "Water"})
    assert "2 subsystems have this name" in problems_of(clash.model)
    assert clash.with_cells(2, {"name": "Maize"}).model().couplings[1] == lsd.Coupling(
        supplier="Water", consumer="Maize", rate=2.5
    )


def test_deleting_takes_its_couplings_along():
    assert [(c.supplier, c.consumer) for c in NEXUS.without_subsystem(0).model().couplings] == [
        ("Electricity", "Rice")
    ]


@pytest.mark.parametrize("first", DISTRIBUTIONS)
@pytest.mark.parametrize("second", DISTRIBUTIONS)
def test_another_distribution_starts_valid_and_near(first, second):
    draft = Draft.of(NEXUS.with_cells(2, {"distribution": first}).model()).with_cells(
        2, {"distribution": second}
    )
    demand = draft.model().subsystems[2].stage2_demand
    assert (demand.distribution, demand.discretize().mean) == (second, approx(96, rel=0.02))


def test_new_parts_are_valid_however_many():
    draft = Draft.of(blank_model()).with_subsystem().with_subsystem().with_subsystem()
    for supplier in range(4):
        for consumer in range(4):
            draft = draft.with_rate(supplier, consumer, starting_rate(draft.model(), supplier, consumer))
    assert len(draft.model().couplings) == 16


def test_the_papers_yearly_change():
    assert later_cost(2.16, 0.06, 15) == approx(lsd.example("nexus").subsystems[0].stage2_cost)


def test_listed_and_certain_demands_keep_their_scenarios():
    assert with_scenarios(lsd.example("coastal"), 2).joint_scenarios == 2**3 * 3 * 3
