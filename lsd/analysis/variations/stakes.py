"""Rough measures of how much money hangs on a subsystem or an input, found without solving anything."""

import math

import numpy as np

from lsd.analysis.variations.inputs import Input, Kind
from lsd.formulation.costs import cost_of_building, cost_of_running
from lsd.model import Model, arrays_of
from lsd.model.driver import chances_of
from lsd.support.arrays import Floats

# A guess at how much one state of a driver moves the whole cost.
_SHARE_MOVED_BY_A_STATE = 0.2


def typical_costs(model: Model) -> Floats:
    """What each subsystem costs to build and run at its typical size, as a mean over its sources."""
    arrays = arrays_of(model)
    sizes = arrays.sizes[arrays.owner]
    by_source = cost_of_building(arrays, sizes) + cost_of_running(arrays.states[0], sizes)
    return np.asarray(arrays.by_subsystem(by_source) / np.bincount(arrays.owner), dtype=float)


def stake_in(model: Model, item: Input, costs: Floats) -> float:
    """Roughly how much hangs on an input, to choose among the thousands of a large model.

    `costs` are the model's `typical_costs`.
    """
    if item.kind is Kind.CHANCE:
        return _SHARE_MOVED_BY_A_STATE * item.value * float(costs.sum())
    if item.is_cap or not item.about:  # A cap or the budget may bear on everything.
        return math.inf

    subsystem = _place_of(model, item.about)
    if item.kind is Kind.FACTOR:
        chance = chances_of(model.drivers[item.part]).get(item.state, 0)
        return chance * item.value * float(costs[subsystem])
    if item.kind is Kind.RATE:
        supplier = _place_of(model, model.couplings[item.part].supplier)
        drawn = abs(item.value) * arrays_of(model).sizes[subsystem]
        return _cost_of_supplying(model, supplier, drawn, costs)
    if item.kind is Kind.AMOUNT:
        return _cost_of_supplying(model, subsystem, abs(item.value), costs)
    return float(costs[subsystem])


def _cost_of_supplying(model: Model, subsystem: int, amount: float, costs: Floats) -> float:
    """What this amount of a subsystem costs, with all that it draws on. Infinite for a cap, which has no price."""
    arrays = arrays_of(model)
    unit_costs = costs / arrays.sizes
    has_ceiling = np.isfinite(arrays.ceiling[arrays.owner == subsystem]).all()
    if has_ceiling and not unit_costs[subsystem]:
        return math.inf
    return float(amount * (unit_costs @ arrays.leontief[:, subsystem]))


def _place_of(model: Model, name: str) -> int:
    """The place of the subsystem with this name, or of the one that has a source with it."""
    return model.names.index(model.subsystem(name).name)
