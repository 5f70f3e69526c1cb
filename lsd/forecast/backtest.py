"""How the forecast would have done on a history's own past."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from lsd.forecast import growth
from lsd.forecast.history import History
from lsd.support.formatting import counted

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
    horizon: int
    trials: tuple[Trial, ...]

    def __str__(self) -> str:
        if not self.trials:
            return "The history is too short to test the forecast on its own past."
        held = sum(trial.held for trial in self.trials)
        verdict = " That is poor, so trust the band less." if held < len(self.trials) / 2 else ""
        do_overlap = self.trials[1].year - self.trials[0].year < self.horizon
        overlap = " The trials overlap, so they tend to hit or miss together." if do_overlap else ""
        return (
            f"Tried on this history's own past, {counted(self.horizon, 'year')} ahead, the band held the true "
            f"value {held} times out of {len(self.trials)}.{verdict}{overlap}"
        )


def backtest(history: History, horizon: int) -> Backtest:
    """The latest trials at `horizon`, or at the longest shorter one that the history allows."""
    years, values = history.usable()
    actual = dict(zip(years, values, strict=True))
    for ahead in range(horizon, 0, -1):
        cuts = [at for at in range(_FEWEST_KNOWN - 1, len(years)) if years[at] + ahead in actual]
        if len(cuts) < _FEWEST_TRIALS:
            continue
        trials = []
        for at in cuts[-_MOST_TRIALS:]:
            ago, past = growth.recent(years[: at + 1], values[: at + 1])
            drift, spread = growth.blend(growth.explain(ago, past[None], np.array([float(ahead)])))
            low, high = (values[at] * np.exp(drift[0] + spread[0] * ndtri([0.1, 0.9]))).tolist()
            trials.append(Trial(int(years[at]) + ahead, low, high, float(actual[years[at] + ahead])))
        return Backtest(ahead, tuple(trials))
    return Backtest(horizon, ())
