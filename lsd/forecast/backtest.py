"""How the forecast would have done on a history's own past."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from lsd.forecast import growth
from lsd.forecast.history import History
from lsd.support.arrays import Floats
from lsd.support.formatting import counted

# A trial starts from at least this many known values.
_FEWEST_KNOWN = 5
_FEWEST_TRIALS = 3
_MOST_TRIALS = 20


@dataclass(frozen=True)
class Trial:
    """The 80 % band for `year`, from what was known a horizon earlier, and what happened."""

    year: int
    low: float
    high: float
    actual: float

    @property
    def held(self) -> bool:
        return self.low <= self.actual <= self.high


@dataclass(frozen=True)
class Backtest:
    """Trials that each looked `horizon` years ahead. There are none if the history is too short."""

    horizon: int
    trials: tuple[Trial, ...]

    def __str__(self) -> str:
        if not self.trials:
            return "The history is too short to test the forecast on its own past."
        held = sum(trial.held for trial in self.trials)
        text = (
            f"Tried on this history's own past, {counted(self.horizon, 'year')} ahead, the band held the true "
            f"value {counted(held, 'time')} out of {len(self.trials)}."
        )
        if held < len(self.trials) / 2:
            text += " That is poor, so trust the band less."
        years_apart = self.trials[1].year - self.trials[0].year
        if years_apart < self.horizon:
            text += " The trials overlap, so they tend to hit or miss together."
        return text


def backtest(history: History, horizon: int) -> Backtest:
    """The latest trials at `horizon`, or at the longest shorter one that the history allows."""
    years, values = history.usable()
    value_in = dict(zip(years, values, strict=True))
    for ahead in range(horizon, 0, -1):
        # A cut is the number of values that a trial knows. It needs the true value `ahead` years after them.
        cuts = [cut for cut in range(_FEWEST_KNOWN, len(years)) if years[cut - 1] + ahead in value_in]
        if len(cuts) < _FEWEST_TRIALS:
            continue
        trials = []
        for cut in cuts[-_MOST_TRIALS:]:
            year = int(years[cut - 1]) + ahead
            low, high = _band(years[:cut], values[:cut], ahead)
            trials.append(Trial(year, low, high, actual=float(value_in[year])))
        return Backtest(ahead, tuple(trials))
    return Backtest(horizon, ())


def _band(years: Floats, values: Floats, ahead: int) -> tuple[float, float]:
    """The ends of the 80 % band, this many years after the last value."""
    drift, spread = growth.predict(years, values, np.array([float(ahead)]))
    low, high = values[-1] * np.exp(drift + spread * ndtri([0.1, 0.9]))
    return float(low), float(high)
