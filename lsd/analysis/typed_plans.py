"""Accepts a plan that was typed as it is printed, although rounding has left it a hair infeasible."""

import math
from collections.abc import Collection

import numpy as np

from lsd.analysis.evaluation import Capacities, by_name, capacity_array, fault_of
from lsd.analysis.roles import routes
from lsd.formulation.nearby import nearest_within
from lsd.model import Model, arrays_of
from lsd.support.formatting import is_plain, roughly

# No capacity is printed with fewer significant digits than this, and a float holds no more than that.
_FEWEST_DIGITS = 3
_MOST_DIGITS = 17
# A capacity that moves by less than this share has only been through the solver's arithmetic.
_UNMOVED = 1e-10


def without_rounding(
    model: Model, capacities: Capacities, free: Collection[str] = (), exact: Collection[str] = ()
) -> dict[str, float] | None:
    """The nearest feasible plan that would be printed as this one. None if more than rounding is at fault.

    A feasible plan comes back as it is. The `free` capacities were not typed, and may move by any amount.
    The `exact` ones were not typed either, and stay.

    >>> import lsd
    >>> typed = {"Wells": 16, "Desalination": 6, "Diesel": 760, "Solar": 245, "Vegetables": 12, "CO2": 500}
    >>> round(without_rounding(lsd.example("island"), typed)["Solar"], 3)
    244.941
    """
    typed = capacity_array(model.source_names, capacities)
    if not fault_of(model, capacities):
        return by_name(model, typed)

    leeways = {name: rounding_of(capacities[name]) for name in model.source_names}
    leeways |= dict.fromkeys(exact, 0.0)
    leeways |= dict.fromkeys([*free, *routes(model)], math.inf)
    leeway = np.array(list(leeways.values()))
    nearest = nearest_within(arrays_of(model), typed, leeway)
    if nearest is None:
        return None
    is_unmoved = np.isclose(nearest, typed, rtol=_UNMOVED, atol=0)
    plan = by_name(model, np.where(is_unmoved, typed, nearest))
    return None if fault_of(model, plan) else plan


def rounding_of(amount: float) -> float:
    """How far from a printed amount the true one may lie: half a unit of its last digit.

    >>> rounding_of(365.3), rounding_of(245), rounding_of(16), rounding_of(2000), rounding_of(0)
    (0.05, 0.5, 0.05, 0.5, 0.0)
    """
    if amount == 0:
        return 0.0
    possible = range(_FEWEST_DIGITS, _MOST_DIGITS + 1)
    digits = next(count for count in possible if roughly(amount, count) == amount)
    last_place = math.floor(math.log10(abs(amount))) + 1 - digits
    if is_plain(amount):  # Then every digit before the point is printed.
        last_place = min(last_place, 0)
    return 10.0**last_place / 2
