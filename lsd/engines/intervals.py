"""When an interval for a sampled cost is given, and when it is withheld."""

import math

from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats

# A sample's mean is never claimed more closely than to this share. The leaning laws stop at futures that add less.
_LEAST_MARGIN = 1e-6
# An interval is withheld once futures that no draw came near could add more than this share of the cost.
_MOST_UNSEEN = 0.05

WITHHELD = (
    "No interval is given: the highest demands cost far more than any future that was drawn, so the true cost may be "
    "much higher. Use fewer scenarios, so that every future can be listed."
)


def stated_margin(cost: float, margin: float, unseen: float) -> float:
    """The margin to give with a sampled cost, which is infinite if it is withheld. `unseen` is a part of `margin`."""
    if unseen > _MOST_UNSEEN * abs(cost):
        return math.inf
    return max(margin, _LEAST_MARGIN * abs(cost))


def is_withheld(margin: float) -> bool:
    return math.isinf(margin)


def margin_of_cost(futures: Futures, costs: Floats) -> float:
    """The margin to give with the mean of a plan's total costs in these futures; 0 if they are all listed."""
    if not futures.is_sample:
        return 0.0
    return stated_margin(futures.mean(costs), futures.margin(costs), futures.unseen(costs))
