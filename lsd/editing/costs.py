"""A model's costs, worked out from the figures that people have."""

import math

from lsd.support.errors import ModelError


def later_cost(cost_now: float, yearly_change: float, years: float) -> float:
    """The Stage-2 cost after `years` at a yearly change such as 0.06."""
    _check("yearly change", yearly_change, years)
    return float(cost_now * (1 + yearly_change) ** years)


def running_cost(yearly_cost: float, discount_rate: float, years: float) -> float:
    """The present value of a cost that is paid at the end of each of `years`.

    >>> round(running_cost(1, 0.05, 20), 3), running_cost(2, 0, 20)
    (12.462, 40)
    """
    _check("discount rate", discount_rate, years)
    if discount_rate == 0:
        return yearly_cost * years
    return yearly_cost * -math.expm1(-years * math.log1p(discount_rate)) / discount_rate


def _check(what: str, rate: float, years: float) -> None:
    if not (-1 < rate <= 1 and 0 <= years <= 500) or years * math.log1p(rate) < -700:
        raise ModelError(f"Enter a {what} above -100 % and up to 100 %, and from 0 to 500 years.")
