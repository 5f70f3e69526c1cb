"""Phrases about futures in general: how often something happens, and which futures a figure rests on."""

from lsd.support.formatting import counted, likelihood

# Chances that should add up to 1 may fall this far short of it.
_ROUNDING = 1e-9


def how_often(chance: float) -> str:
    """'in 25 % of futures', or 'in every future'."""
    if chance > 1 - _ROUNDING:
        return "in every future"
    return f"in {likelihood(chance)} of futures"


def how_much_of_the_time(share: float) -> str:
    """'25 % of the time', or 'all of the time'. Nothing says whether a driver's states are years or hours."""
    return "all of the time" if share > 1 - _ROUNDING else f"{likelihood(share)} of the time"


def futures_used(samples: int | None) -> str:
    """'every future', or 'a seeded sample of 500 futures'."""
    if samples:
        return f"a seeded sample of {counted(samples, 'future')}"
    return "every future"
