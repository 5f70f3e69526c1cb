"""Finds the supplies whose shortage is so dear that rare futures decide the plan.

It reads prices and rates alone, and needs no plan. So all plans of a model are judged on one sample. A bottleneck that
is named in vain costs only a share of the draws.
"""

import numpy as np

from lsd.formulation.costs import cost_of_adding, cost_of_building, cost_of_importing, cost_of_running
from lsd.model.arrays import Arrays
from lsd.model.network import damped_inverse
from lsd.scenarios.leaning import Bottleneck
from lsd.support.arrays import Floats

# A shortage that is less than so many times as dear as building is common under a good plan, and any sample sees it.
_LEAST_DEARNESS = 5.0
# Where building costs nothing at all, a shortage counts as this dear.
_MOST_DEARNESS = 1e12
# More would each get too few draws. The others then share one set of laws.
_MOST_BOTTLENECKS = 8
# In telling how hard a state is, a supply counts as at least this available.
_LEAST_AVAILABLE = 0.1


def bottlenecks_of(arrays: Arrays) -> list[Bottleneck]:
    """The dearest first."""
    reach = _reach(arrays)
    # Each demand's scenarios are those of the first state, which the others only scale.
    scenarios = arrays.states[0].demands
    variances = np.array([each.probabilities @ (each.values - each.mean) ** 2 for each in scenarios])
    means_by_state = np.array([state.mean for state in arrays.states])
    loads_by_state = means_by_state @ reach.T / _available(arrays)
    variance_of_states = arrays.chances @ (loads_by_state - arrays.chances @ loads_by_state) ** 2
    spreads = np.sqrt(reach**2 @ variances + variance_of_states)

    stakes = _shortage_prices(arrays, reach) * spreads
    cost_of_reserves = max(float(_building_prices(arrays) @ spreads), stakes.max() / _MOST_DEARNESS)
    dear = [at for at in np.argsort(-stakes) if stakes[at] > _LEAST_DEARNESS * cost_of_reserves]
    groups = [[at] for at in dear[:_MOST_BOTTLENECKS]]
    if others := dear[_MOST_BOTTLENECKS:]:
        groups.append(others)

    found = []
    for group in groups:
        per_spread = 1 / spreads[group]
        rates = per_spread @ reach[group]
        loads = [rate * each.values for rate, each in zip(rates, scenarios, strict=True)]
        loads.append(loads_by_state[:, group] @ per_spread)
        found.append(Bottleneck(loads, dearness=float(stakes[group].sum() / cost_of_reserves)))
    return found


def _reach(arrays: Arrays) -> Floats:
    """What one unit of each demand asks of each supply, if every subsystem runs its sources alike."""
    rates = sum(state.chance * state.rates for state in arrays.states)
    return damped_inverse(_mean_of_sources(arrays, np.asarray(rates)))


def _available(arrays: Arrays) -> Floats:
    """The share of each supply that is available, with a row for each state."""
    by_source = np.array([state.availability for state in arrays.states])
    return np.maximum(_mean_of_sources(arrays, by_source), _LEAST_AVAILABLE)


def _mean_of_sources(arrays: Arrays, by_source: Floats) -> Floats:
    return arrays.by_subsystem(by_source) / np.bincount(arrays.owner)


def _building_prices(arrays: Arrays) -> Floats:
    """The least that one more unit of each subsystem costs, if it is built now."""
    units = arrays.sizes[arrays.owner]
    by_source = (cost_of_building(arrays, units) + cost_of_running(arrays.states[0], units)) / units
    return _least_of_sources(arrays, by_source)


def _shortage_prices(arrays: Arrays, reach: Floats) -> Floats:
    """What one more unit of each subsystem costs later, in the dearest state, once all that is limited is used up."""
    units = arrays.sizes[arrays.owner]
    ones = np.ones(len(arrays.names))
    importing = np.max([cost_of_importing(state, ones) for state in arrays.states], axis=0)
    adding = [cost_of_adding(arrays, state, units) * arrays.can_expand for state in arrays.states]
    running = [cost_of_running(state, units) for state in arrays.states]
    making = np.add(adding, running).max(axis=0) / units

    is_ever_out = np.any([state.availability == 0 for state in arrays.states], axis=0)
    is_unlimited = arrays.can_expand & np.isinf(arrays.ceiling) & ~is_ever_out
    last_resort = np.minimum(
        np.where(arrays.importers, importing, np.inf),
        _least_of_sources(arrays, np.where(is_unlimited, making, np.inf)),
    )

    # A supply without a last resort is relieved only by those who draw on it, each in its dearest way.
    dearest = np.maximum(importing, arrays.highest_by_subsystem(making))
    highest = np.abs(arrays.states[0].highest)
    loads = reach @ highest
    relief = (reach > 0) @ (dearest * highest) / np.where(loads > 0, loads, np.inf)
    return np.where(np.isfinite(last_resort), last_resort, np.maximum(dearest, relief))


def _least_of_sources(arrays: Arrays, by_source: Floats) -> Floats:
    least = np.full(len(arrays.names), np.inf)
    np.minimum.at(least, arrays.owner, by_source)
    return least
