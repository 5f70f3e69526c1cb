"""Demands that are made to rise together."""

import numpy as np
from hypothesis import assume, given
from pytest import approx

import lsd
from lsd.editing import together
from lsd.model import arrays_of
from lsd.support import limits
from tests.models import models, problems_of


@given(models())
def test_demands_that_rise_together_keep_their_own_distributions(model):
    names = together.uncertain_demands(model)
    assume(len(names) > 1)
    arrays = arrays_of(together.rising_together(model))
    assume(len(arrays.states) < limits.STATES_TOGETHER)
    for name in names:
        before = model.subsystem(name).stage2_demand.discretize()
        values = np.array([state.demands[model.names.index(name)].values.item() for state in arrays.states])
        assert (np.diff(values) > -1e-6).all()
        for power in (1, 2, 3):
            assert arrays.chances @ values**power == approx(before.probabilities @ before.values**power)


def test_fine_distributions_are_sliced_and_keep_their_means():
    model = lsd.editing.with_scenarios(lsd.example(), 100)
    arrays = arrays_of(together.rising_together(model, ["Water", "Rice"]))
    assert len(arrays.states) == limits.STATES_TOGETHER and len(arrays.states[0].demands[1]) == 100
    assert arrays.chances @ [state.mean for state in arrays.states] == approx(arrays_of(model).states[0].mean)
    assert "two or more" in problems_of(together.rising_together, model, ["Water"])


def test_demands_rise_together_by_a_driver_that_settles_beside_one_that_recurs():
    effect = lsd.Effect(input="demand", of="Water", factors=[0.8, 1.2])
    seasons = lsd.Driver(name="Demand", states=["Winter", "Summer"], effects=[effect], recurs=True)
    kept, added = together.rising_together(lsd.example().replace(drivers=[seasons])).drivers
    assert kept == seasons
    assert (added.name, added.recurs) == ("Demand 2", False)
