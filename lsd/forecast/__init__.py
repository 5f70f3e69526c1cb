"""From a demand's history to a distribution of what it will be. docs/histories.md has the method's record."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np
from scipy.special import ndtri

from lsd.forecast import growth
from lsd.forecast.history import History, year_ranges
from lsd.model.demand import Lognormal
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, number

METHOD = "a damped, wandering trend, with a band calibrated on real demands"
_SHORT_HISTORY = 8
_LONGEST_TESTED = 30
# A change by this factor in one year is more often a new unit or a slip than a demand.
_JUMP = 3


@dataclass(frozen=True, eq=False)
class Forecast:
    """For each year ahead, the mean and standard deviation of log(demand / the history's last value)."""

    history: History
    drift: Floats
    spread: Floats
    cautions: tuple[str, ...]

    @property
    def horizon(self) -> int:
        return len(self.drift)

    @property
    def years(self) -> range:
        return range(self.history.years[-1] + 1, self.history.years[-1] + self.horizon + 1)

    def quantile(self, share: float) -> Floats:
        """For each year ahead, the demand that this share of futures stays below, in the history's unit."""
        levels: Floats = self.history.values[-1] * np.exp(self.drift + self.spread * ndtri(share))
        return levels

    def demand(self, today: float | None = None, scenarios: int = 8) -> Lognormal:
        """The last year's distribution, scaled so that `today` stands for the history's last value."""
        if today is not None and not (isinstance(today, Real) and 0 < today < math.inf):
            raise ModelError(
                f"Today's demand is {today!r}. A history gives growth, so today's demand must be a number above 0."
            )
        variance = self.spread[-1] ** 2
        mean = (today or self.history.values[-1]) * math.exp(self.drift[-1] + variance / 2)
        return Lognormal(mean=mean, std=mean * math.sqrt(math.expm1(variance)), scenarios=scenarios)

    def spoken(self, today: float) -> list[str]:
        """The last year's low, middle and high, where `today` stands for the history's last value."""
        levels = today * np.exp(self.drift[-1] + self.spread[-1] * ndtri([0.1, 0.5, 0.9]))
        return [number(float(f"{level:.3g}")) for level in levels]

    def __str__(self) -> str:
        low, middle, high = self.spoken(self.history.values[-1])
        return (
            f"From {number(self.history.values[-1])} in {self.history.years[-1]} to about {middle} in "
            f"{self.years[-1]}. In 8 futures out of 10 it is between {low} and {high}."
        )


def forecast(history: History, horizon: int) -> Forecast:
    """The futures of the `horizon` years after the history's last. Raises ModelError if there can be none."""
    if not (isinstance(horizon, Real) and 1 <= horizon <= limits.YEARS_AHEAD and horizon % 1 == 0):
        raise ModelError(
            f"The years ahead are {horizon!r}. Give a whole number from 1 to {limits.YEARS_AHEAD}."
        )
    years, values = history.usable()
    ago, past = growth.recent(years, values)
    drift, spread = growth.blend(growth.explain(ago, past[None], np.arange(1.0, horizon + 1)))
    if abs(drift[0, -1]) + spread[0, -1] ** 2 > math.log(limits.MAGNITUDE) / 2:
        raise ModelError(
            f"The history changes too wildly to say anything about {counted(int(horizon), 'year')} ahead. Check "
            "that all values have the same unit, or look less far ahead."
        )
    return Forecast(history, drift[0], spread[0], tuple(_cautions(history, int(horizon))))


def demand_from_history(
    years: Iterable[float],
    values: Iterable[float | None],
    horizon: int,
    today: float | None = None,
    scenarios: int = 8,
) -> Lognormal:
    """The distribution of a demand `horizon` years after the last of `years`.

    Years may have gaps and come in any order. With `today`, the result is scaled so that `today` stands for the
    last value, and the history's unit does not matter. Raises ModelError for fewer than three values, a negative
    one, or a last one of zero. Warns of other zeros, a constant or short history, and a horizon far beyond it.

    >>> later = demand_from_history(range(2010, 2020), [50, 52, 53, 56, 57, 60, 61, 64, 65, 68], 5, today=1)
    >>> 1.1 < later.mean < 1.2
    True
    """
    found = forecast(History.of(years, values), horizon)
    demand = found.demand(today, scenarios)
    for caution in found.cautions:
        warnings.warn(caution, stacklevel=2)
    return demand


def _cautions(history: History, horizon: int) -> Iterable[str]:
    years, values = history.usable()
    if history.zero_years:
        yield f"The forecast leaves out {year_ranges(history.zero_years)}, where the value is zero."
    if len(values) < _SHORT_HISTORY:
        yield (
            f"The history is short, with {len(values)} values, so the band rests mostly on how other demands "
            "have varied."
        )
    if np.ptp(values) == 0:
        yield (
            "The history is constant, which measured demand never is. Check that it is not a quota or an "
            "estimate carried forward. The band comes from how other demands have varied."
        )
    length = int(years[-1] - years[0]) + 1
    if horizon > min(length, _LONGEST_TESTED):
        reach = f"the {length} years of the history" if horizon > length else "what the method was tested on"
        yield f"A horizon of {horizon} years is beyond {reach}. Take the band as a rough guide."
    yearly = np.abs(np.diff(np.log(values))) / np.sqrt(np.diff(years))
    jumps = years[1:][(yearly > math.log(_JUMP)) & (years[1:] > years[-1] - growth.YEARS_USED)]
    if len(jumps):
        yield (
            f"The value jumps more than {_JUMP}-fold in {year_ranges(map(int, jumps))}. Check for a change of "
            "unit, a partial year or a slip of the pen."
        )
