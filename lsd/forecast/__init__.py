"""From a demand's history to a distribution of what it will be. docs/histories.md says how well it does."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Real

import numpy as np
from scipy.special import ndtri

from lsd.forecast import growth
from lsd.forecast.history import History, year_ranges
from lsd.model.demand import Lognormal
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError, warn_of
from lsd.support.formatting import counted, number, roughly

METHOD = "a damped, wandering trend, with a band calibrated on real demands"
# What is known of the band, for wherever it is shown. docs/histories.md has the figures.
TRACK_RECORD = (
    "On countries' use of electricity, such bands held 8 outcomes in 10, from short histories too. On one other "
    "publisher's figures they held 9 in 10, so the band may be a little wide."
)
# With fewer values than this, the band says more about other demands than about this one.
_SHORT_HISTORY = 8
# The band was tried on real demands up to this many years ahead.
_LONGEST_TESTED = 30
# A change by this factor in one year is more often a new unit or a slip than a demand.
_JUMP = 3
# A forecast that moves the logarithm further than this would soon leave the range of a model's numbers.
_WILDEST_CHANGE = math.log(limits.MAGNITUDE) / 2


@dataclass(frozen=True, eq=False)
class Forecast:
    """A lognormal distribution of the demand for each year after a history.

    `drift` and `spread` are, for each year, the mean and the standard deviation of log(demand / last value).
    `cautions` are sentences on why the user might doubt them.
    """

    history: History
    drift: Floats
    spread: Floats
    cautions: tuple[str, ...]

    @property
    def horizon(self) -> int:
        return len(self.drift)

    @property
    def years(self) -> range:
        first = self.history.years[-1] + 1
        return range(first, first + self.horizon)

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
        start = self.history.values[-1] if today is None else today
        log_variance = self.spread[-1] ** 2
        mean = start * math.exp(self.drift[-1] + log_variance / 2)
        std = mean * math.sqrt(math.expm1(log_variance))
        return Lognormal(mean=mean, std=std, scenarios=scenarios)

    def band_texts(self, today: float) -> list[str]:
        """The last year's 10th, 50th and 90th percentiles, to three digits. `today` stands for the last value."""
        levels = today * np.exp(self.drift[-1] + self.spread[-1] * ndtri([0.1, 0.5, 0.9]))
        return [number(roughly(level)) for level in levels]

    def __str__(self) -> str:
        low, middle, high = self.band_texts(self.history.values[-1])
        return (
            f"From {number(self.history.values[-1])} in {self.history.years[-1]} to about {middle} in "
            f"{self.years[-1]}. In 8 futures out of 10 it is between {low} and {high}."
        )


def forecast(history: History, horizon: int) -> Forecast:
    """The futures of the `horizon` years after the history's last. Raises ModelError if there can be none."""
    is_valid = isinstance(horizon, Real) and 1 <= horizon <= limits.YEARS_AHEAD and horizon % 1 == 0
    if not is_valid:
        raise ModelError(
            f"The years ahead are {horizon!r}. Give a whole number from 1 to {limits.YEARS_AHEAD}."
        )
    horizon = int(horizon)
    years, values = history.usable()
    drift, spread = growth.predict(years, values, years_ahead=np.arange(1.0, horizon + 1))
    if abs(drift[-1]) + spread[-1] ** 2 > _WILDEST_CHANGE:
        raise ModelError(
            f"The history changes too wildly to say anything about {counted(horizon, 'year')} ahead. Check "
            "that all values have the same unit, or look less far ahead."
        )
    return Forecast(history, drift, spread, tuple(_cautions(history, horizon)))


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
    future = forecast(History.of(years, values), horizon)
    demand = future.demand(today, scenarios)
    warn_of(future.cautions)
    return demand


def _cautions(history: History, horizon: int) -> Iterator[str]:
    """A sentence for each reason to doubt a forecast from this history."""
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
    if jumps := _jump_years(years, values):
        yield (
            f"The value jumps more than {_JUMP}-fold in {year_ranges(jumps)}. Check for a change of "
            "unit, a partial year or a slip of the pen."
        )


def _jump_years(years: Floats, values: Floats) -> list[int]:
    """The years, among those that the forecast uses, in which the value jumps up or down."""
    changes = np.abs(np.diff(np.log(values)))
    # As in a random walk, a change over several years may be larger by the root of their number.
    yearly_changes = changes / np.sqrt(np.diff(years))
    is_jump = yearly_changes > math.log(_JUMP)
    later_years = years[1:]
    is_used = later_years > years[-1] - growth.YEARS_USED
    return [int(year) for year in later_years[is_jump & is_used]]
