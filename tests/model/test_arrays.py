"""A model's arrays follow from its fields' declarations."""

import dataclasses

import numpy as np
from hypothesis import given

import lsd
from lsd.model import arrays_of
from tests.rich_models import rich_models


def without_first_subsystem(model):
    first = model.subsystems[0]
    gone = {first.name, *(source.name for source in first.sources)}
    return model.replace(
        budget=None,
        subsystems=model.subsystems[1:],
        couplings=[c for c in model.couplings if not gone & {c.supplier, c.consumer}],
        drivers=[
            driver.replace(effects=[e for e in driver.effects if not gone & {e.of, e.supplier}])
            for driver in model.drivers
        ],
    )


def contents(holder):
    """Every attribute, all the way down, as plain lists and dictionaries."""
    if isinstance(holder, lsd.Driver):  # Its effects are in the arrays already.
        return holder.name, holder.states
    if isinstance(holder, dict):
        return {key: contents(factors) for key, factors in holder.items() if (factors != 1).any()}
    if dataclasses.is_dataclass(holder):
        return {field.name: contents(getattr(holder, field.name)) for field in dataclasses.fields(holder)}
    if isinstance(holder, tuple):
        return list(map(contents, holder))
    return np.asarray(holder).tolist()


def can_lose_a_subsystem(model):
    """A demand below zero may be possible only because another subsystem draws on it."""
    lowest = min(state.lowest.min() for state in arrays_of(model).states)
    return len(model.names) > 1 and lowest >= 0


@given((rich_models() | rich_models(recurring=True)).filter(can_lose_a_subsystem))
def test_a_slice_has_the_arrays_of_a_model_with_only_those_subsystems(model):
    sliced = arrays_of(model).only(range(1, len(model.names)))
    assert contents(sliced) == contents(arrays_of(without_first_subsystem(model)))
