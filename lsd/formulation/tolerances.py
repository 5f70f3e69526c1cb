"""The tolerances that decide whether a plan is feasible. Each is a share of the amount that it is applied to."""

import numpy as np

from lsd.support.arrays import Floats

# What arithmetic alone can put between two amounts that are meant to be equal.
ROUNDING = 1e-12
# A budget is a sum of many costs, each with its own rounding.
BUDGET_ROUNDING = 1e-10
# How far from exact a solver's answer may be.
SOLVER_NOISE = 1e-8
# How far a given plan may miss a limit, so that one copied from a table is still feasible.
PLAN_TOLERANCE = 1e-6


def excess(amount: Floats, base: Floats) -> Floats:
    """max(amount - base, 0), or 0 where that is only rounding.

    Economies of scale would make rounding costly: (1e-16)^0.2 is 0.0006.
    """
    difference = amount - base
    return np.where(difference > ROUNDING * np.abs(base), difference, 0.0)
