"""In which states of the drivers a shortage comes."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from lsd.analysis.uncertainty.states import DriverStates
from lsd.model import Model
from lsd.model.driver import chances_of

# A sentence with more drivers than this is too hard to read.
_MOST_DRIVERS = 3
# A shortage comes "mostly" in the states that hold at least this share of it.
_MOST_OF_THE_SHORTAGE = 0.7
# States that last for more of the time than this say too little about when a shortage comes.
_LITTLE_OF_THE_TIME = 0.5 + 1e-9


class Confinement(NamedTuple):
    """A shortage comes in these `states` and no others or, unless it `is_strict`, mostly in them."""

    states: DriverStates
    is_strict: bool


def confinement(model: Model, time_short: Mapping[str, Mapping[str, float]]) -> Confinement | None:
    """Where a shortage lies, given its share of the time by driver and state. None if no driver narrows it down."""
    only_in: dict[int, list[int]] = {}
    mostly_in: dict[int, list[int]] = {}
    for at, driver in enumerate(model.drivers):
        if driver.name not in time_short:
            continue
        chances = chances_of(driver)
        short = {state: time_short[driver.name][driver.states[state]] for state in chances}
        total = sum(short.values())
        ever = [state for state in chances if short[state]]
        oftener = [state for state in chances if short[state] > total * chances[state]]
        has_most = sum(short[state] for state in oftener) >= _MOST_OF_THE_SHORTAGE * total
        if len(ever) < len(chances):
            only_in[at] = ever
        if has_most and _is_narrow(model, {at: oftener}):
            mostly_in[at] = oftener
    strict = dict(list(only_in.items())[:_MOST_DRIVERS])
    if _is_narrow(model, strict):
        return Confinement(strict, is_strict=True)
    # Most of a shortage may lie in each of two drivers' states, and yet not in both at once. So one is named.
    return Confinement(dict(list(mostly_in.items())[:1]), is_strict=False) if mostly_in else None


def _is_narrow(model: Model, states: DriverStates) -> bool:
    """Whether the drivers are in these states for little of the time."""
    shares = [sum(chances_of(model.drivers[at])[state] for state in own) for at, own in states.items()]
    return math.prod(shares) <= _LITTLE_OF_THE_TIME
