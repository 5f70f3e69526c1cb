"""Why a plan falls short today, in words that name who draws the difference.

"Today's need" always means what a subsystem has to make when everyone runs just enough for today. It is a property of
the model, so it is used only where each subsystem has one source: otherwise it depends on which sources run.
"""

import numpy as np

from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, named, number

# A message has room for so many faults.
MOST_TOLD = 3


def why_short(arrays: Arrays, capacity: Floats, drawing: Floats, short: dict[int, float]) -> list[str]:
    """A phrase for each subsystem in `short`, given the level at which each source is `drawing` on its suppliers."""
    phrases: list[str] = []
    for at, amount in short.items():
        name = named(arrays.names[at])
        # Only those that a message has room for are worth explaining.
        how = _how_short(arrays, capacity, drawing, at, amount) if len(phrases) < MOST_TOLD else "short today"
        phrases.append(f"{name} is {number(amount)} {how}")
    return phrases


def _how_short(arrays: Arrays, capacity: Floats, drawing: Floats, at: int, amount: float) -> str:
    """The end of a phrase that begins 'Water is 12'."""
    draws = arrays.today.rates[at] * drawing
    if arrays.is_cap[arrays.owner == at].all() and draws.max() > 0:
        return f"over its cap today ({_drawers(arrays, draws)})"
    if against_need := _against_need(arrays, capacity, at, amount):
        return f"short {against_need}"
    return f"short today ({_cause(arrays, capacity, drawing, at)})"


def _against_need(arrays: Arrays, capacity: Floats, at: int, amount: float) -> str:
    """The shortfall set against today's need. Empty if that does not account for it, as when a consumer is short."""
    if arrays.has_several_sources:
        return ""
    needs = least_levels(arrays.today.rates, arrays.stage1_demand, np.zeros(len(capacity)))
    extra = capacity[at] + amount - needs[at]
    if abs(extra) <= PLAN_TOLERANCE * needs[at]:
        return f"of today's need of {number(needs[at])}"
    spare = arrays.today.rates[at] * (capacity - needs)
    if extra < 0 or (spare < -PLAN_TOLERANCE * extra).any():
        return ""
    whose = listing([named(arrays.source_names[source]) for source in _largest_first(spare)], most=3)
    return f"today (on top of today's need of {number(needs[at])}, the spare capacity of {whose} draws {number(extra)})"


def _cause(arrays: Arrays, capacity: Floats, drawing: Floats, at: int) -> str:
    """What holds the subsystem back: a supplier that is used up, or else the demands that exceed its capacity."""
    is_idle = capacity - drawing > PLAN_TOLERANCE * capacity
    is_used_up = arrays.by_subsystem(is_idle.astype(float)) == 0
    supplies_its_idle_sources = arrays.today.rates[:, is_idle & (arrays.owner == at)].any(axis=1)
    scarce = np.flatnonzero(is_used_up & supplies_its_idle_sources)
    if len(scarce):
        is_cap = arrays.by_subsystem(arrays.is_cap.astype(float)) > 0
        limits = [f"{'the cap on' if is_cap[i] else 'a lack of'} {named(arrays.names[i])}" for i in scarce]
        return f"it has the capacity, but is held back by {listing(limits, most=3)}"
    wanted = []
    if demand := arrays.stage1_demand[at]:
        wanted.append(f"its own demand is {number(demand)}")
    draws = arrays.today.rates[at] * drawing
    if draws.max() > 0:
        wanted.append(_drawers(arrays, draws))
    return f"it has {number(arrays.by_subsystem(capacity)[at])}, but {', and '.join(wanted)}"


def _drawers(arrays: Arrays, draws: Floats) -> str:
    """Who draws most, as in 'Rice draws 200 and Electricity 183'."""
    first, *rest = _largest_first(draws)
    words = [f"{named(arrays.source_names[first])} draws {number(draws[first])}"]
    words += [f"{named(arrays.source_names[at])} {number(draws[at])}" for at in rest[:2]]
    if rest[2:]:
        words.append(f"others {number(draws[rest[2:]].sum())}")
    return listing(words)


def _largest_first(amounts: Floats) -> list[int]:
    """The places of the amounts that are more than rounding, largest first."""
    order = np.argsort(-amounts, kind="stable")
    return list(map(int, order[amounts[order] > PLAN_TOLERANCE * amounts.max()]))
