"""A model's costs, worked out from the figures that people have."""

import math

from lsd.support import limits
from lsd.support.errors import ModelError

# e to a lower power than this is too near 0 for a float to hold its reciprocal.
_LEAST_LOGARITHM = -700


def later_cost(cost_now: float, yearly_change: float, years: float) -> float:
    """The Stage-2 cost after `years` at a yearly change such as 0.06."""
    _check_rate_and_years("yearly change", yearly_change, years)
    return float(cost_now * (1 + yearly_change) ** years)


def running_cost(yearly_cost: float, discount_rate: float, years: float) -> float:
    """The present value of a cost that is paid at the end of each of `years`.

    >>> round(running_cost(1, 0.05, 20), 3), running_cost(2, 0, 20)
    (12.462, 40)
    """
    _check_rate_and_years("discount rate", discount_rate, years)
    if discount_rate == 0:
        return yearly_cost * years
    # This is 1 - (1 + rate)^-years, in a form that keeps its digits at a tiny rate.
    discounted_away = -math.expm1(-years * math.log1p(discount_rate))
    return yearly_cost * discounted_away / discount_rate


def _check_rate_and_years(rate_name: str, rate: float, years: float) -> None:
    is_in_range = -1 < rate <= 1 and 0 <= years <= limits.COST_HELPER_YEARS
    if not is_in_range or years * math.log1p(rate) < _LEAST_LOGARITHM:
        raise ModelError(
            f"Enter a {rate_name} above -100 % and up to 100 %, and from 0 to {limits.COST_HELPER_YEARS} years."
        )
