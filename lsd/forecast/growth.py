"""How far the logarithm of a demand may move from its last value, given its past.

The logarithm is the sum of four parts: noise that passes within the year, shocks that last, a growth rate that
wanders and fades, and a small steady trend. This is a damped local linear trend (Harvey, 1989), written as a
Gaussian process so that years may be spaced in any way. No part favours growth over decline.

A few dozen values cannot say how large each part is, and a fit that trusts one estimate is far too sure. So
every mix of sizes on a grid makes its own forecast (`explain`), and the forecasts are averaged by how common
each mix is among real demands and how well it explains this one (`blend`).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from lsd.support.arrays import Floats

YEARS_USED = 30
_FADING_YEARS = 20
_STEADY_TREND = 0.01
# A row for each mix: the standard deviations of the noise, of a year's shock and of the growth rate.
_MIXES = np.array(
    list(product(np.geomspace(0.002, 0.2, 5), np.geomspace(0.003, 0.3, 9), np.geomspace(0.005, 0.16, 6)))
)
# How much those sizes differ among demands, as the standard deviation of their logarithms.
_VARIETY = (1.0, 1.0, 0.4)


@dataclass(frozen=True)
class Calibration:
    """What was learnt from real demands. `python -m benchmarks.histories FILE --calibrate` finds it again."""

    # The median size of the noise, of a year's shock and of the growth rate.
    typical: tuple[float, float, float] = (0.01, 0.0238, 0.0297)
    # The power of the likelihood. It is below 1 because a calm past promises less than the model believes.
    trust: float = 0.358
    # The spread is multiplied by widening + shortness / (the number of values).
    widening: float = 0.817
    shortness: float = 0.654


CALIBRATED = Calibration()


@dataclass(frozen=True, eq=False)
class Explanations:
    """What each mix makes of each history. The last axis is the mix; before it come history and horizon."""

    log_likelihood: Floats
    mean: Floats
    variance: Floats
    value_count: int


def explain(ago: Floats, past: Floats, ahead: Floats) -> Explanations:
    """Forecasts for the years `ahead`. A row of `past` holds log(value / last value), `ago` years earlier."""
    to_past, to_future = _variance_of_change(ago), _variance_of_change(ahead)
    among_past = (to_past[:, :, None] + to_past[:, None] - _variance_of_change(ago[:, None] - ago)) / 2
    with_future = (to_past[:, :, None] + to_future[:, None] - _variance_of_change(ago[:, None] + ahead)) / 2
    precision = np.linalg.inv(among_past)
    weights = precision @ with_future
    misfit = ((past @ precision) * past).sum(axis=2).T + np.linalg.slogdet(among_past)[1]
    return Explanations(
        log_likelihood=-misfit[:, None] / 2,
        mean=np.moveaxis(past @ weights, 0, -1),
        variance=(to_future - (weights * with_future).sum(axis=1)).T,
        value_count=len(ago) + 1,
    )


def blend(found: Explanations, calibration: Calibration = CALIBRATED) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the logarithm's change, for each history and horizon."""
    rarity = ((np.log(_MIXES / calibration.typical) / _VARIETY) ** 2).sum(axis=1) / 2
    weights = softmax(calibration.trust * found.log_likelihood - rarity, axis=-1)
    mean = (weights * found.mean).sum(axis=-1)
    variance = (weights * (found.variance + (found.mean - mean[..., None]) ** 2)).sum(axis=-1)
    return mean, np.sqrt(variance) * (calibration.widening + calibration.shortness / found.value_count)


def recent(years: Floats, values: Floats) -> tuple[Floats, Floats]:
    """`ago` and one row of `past`: the last YEARS_USED years, or the last three values if they reach further."""
    first = min(int(np.searchsorted(years, years[-1] - YEARS_USED)), max(len(years) - 3, 0))
    logs = np.log(values[first:])
    return years[-1] - years[first:-1], logs[:-1] - logs[-1]


def _variance_of_change(span: Floats) -> Floats:
    """The variance of the logarithm's change over each span of years, with a first axis for the mix."""
    span = np.abs(span)
    fading = span / _FADING_YEARS
    parts = np.stack([2.0 * (span > 0), span, 2 * _FADING_YEARS**2 * (fading + np.expm1(-fading))])
    variance: Floats = np.tensordot(_MIXES**2, parts, axes=1) + (_STEADY_TREND * span) ** 2
    return variance
