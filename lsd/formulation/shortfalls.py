"""Why a plan falls short today, in words that name who draws the difference.

"Today's need" always means what a subsystem has to make when everyone runs just enough for today. It is a property of
the model, so it is used only where each subsystem has one source: otherwise it depends on which sources run.
"""

from itertools import islice

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, named, number

_DUST = 1e-6
# A message has room for so many faults.
MOST_TOLD = 3


def why_short(arrays: Arrays, capacity: Floats, drawing: Floats, short: dict[int, float]) -> list[str]:
    """A phrase for each subsystem in `short`, given the level at which each source is `drawing` on its suppliers."""
    needs = (
        None
        if arrays.has_several_sources
        else least_levels(arrays.today.rates, arrays.stage1_demand, 0 * capacity)
    )
    phrases = []
    for at, amount in islice(short.items(), MOST_TOLD):
        name, draws = named(arrays.names[at]), arrays.today.rates[at] * drawing
        if arrays.is_cap[arrays.owner == at].all() and draws.max() > 0:
            phrase = f"{name} is {number(amount)} over its cap today ({_drawers(arrays, draws)})"
        elif needs is not None and (against := _against_need(arrays, capacity, needs, at, amount)):
            phrase = f"{name} is {number(amount)} short {against}"
        else:
            phrase = f"{name} is {number(amount)} short today ({_cause(arrays, capacity, drawing, at)})"
        phrases.append(phrase)
    rest = islice(short.items(), MOST_TOLD, None)
    return phrases + [f"{named(arrays.names[at])} is {number(amount)} short today" for at, amount in rest]


def _against_need(arrays: Arrays, capacity: Floats, needs: Floats, at: int, amount: float) -> str:
    """Empty if today's need does not account for the shortfall, as when a consumer is short itself."""
    extra = capacity[at] + amount - needs[at]
    if abs(extra) <= _DUST * needs[at]:
        return f"of today's need of {number(needs[at])}"
    spare = arrays.today.rates[at] * (capacity - needs)
    if extra < 0 or (spare < -_DUST * extra).any():
        return ""
    whose = listing([named(arrays.source_names[source]) for source in _largest_first(spare)], most=3)
    return f"today (on top of today's need of {number(needs[at])}, the spare capacity of {whose} draws {number(extra)})"


def _cause(arrays: Arrays, capacity: Floats, drawing: Floats, at: int) -> str:
    is_idle = capacity - drawing > _DUST * capacity
    is_used_up = arrays.by_subsystem(is_idle.astype(float)) == 0
    scarce = np.flatnonzero(is_used_up & arrays.today.rates[:, is_idle & (arrays.owner == at)].any(axis=1))
    if len(scarce):
        is_cap = arrays.by_subsystem(arrays.is_cap.astype(float)) > 0
        limits = [f"{'the cap on' if is_cap[i] else 'a lack of'} {named(arrays.names[i])}" for i in scarce]
        return f"it has the capacity, but is held back by {listing(limits, most=3)}"
    has, demand = arrays.by_subsystem(capacity)[at], arrays.stage1_demand[at]
    wanted = [f"its own demand is {number(demand)}"] if demand else []
    if (draws := arrays.today.rates[at] * drawing).max() > 0:
        wanted.append(_drawers(arrays, draws))
    return f"it has {number(has)}, but {', and '.join(wanted)}"


def _drawers(arrays: Arrays, draws: Floats) -> str:
    """'Rice draws 200 and Electricity 183'."""
    first, *rest = _largest_first(draws)
    words = [f"{named(arrays.source_names[first])} draws {number(draws[first])}"]
    words += [f"{named(arrays.source_names[at])} {number(draws[at])}" for at in rest[:2]]
    if rest[2:]:
        words.append(f"others {number(draws[rest[2:]].sum())}")
    return listing(words)


def _largest_first(amounts: Floats) -> list[int]:
    order = np.argsort(-amounts, kind="stable")
    return list(map(int, order[amounts[order] > _DUST * amounts.max()]))
