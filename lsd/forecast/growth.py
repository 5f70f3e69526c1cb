"""How far the logarithm of a demand may move from its last value, given its past.

The logarithm is the sum of four parts: noise that passes within the year, shocks that last, a growth rate that
wanders and fades, and a small steady trend. This is a damped local linear trend (Harvey, 1989), written as a
Gaussian process so that years may be spaced in any way. No part favours growth over decline.

A few dozen values cannot say how large each part is, and a fit that trusts one estimate is far too sure. So
every mix of sizes on a grid makes its own forecast (`forecast_each_mix`), and the forecasts are averaged by how
common each mix is among real demands and how well it explains this one (`blend`).

Throughout, a change is log(value / last known value).
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from lsd.forecast.history import FEWEST_VALUES
from lsd.support.arrays import Floats

YEARS_USED = 30
# In this many years, a growth rate fades to 1/e of what it was.
_FADING_YEARS = 20
# The standard deviation of the steady trend, per year.
_STEADY_TREND = 0.01

# The standard deviations that are tried for the noise, for a year's shock and for the growth rate.
_NOISE_SIZES = np.geomspace(0.002, 0.2, 5)
_SHOCK_SIZES = np.geomspace(0.003, 0.3, 9)
_RATE_SIZES = np.geomspace(0.005, 0.16, 6)
# A row for each mix, with one size of each of the three.
_MIXES = np.array(list(product(_NOISE_SIZES, _SHOCK_SIZES, _RATE_SIZES)))
# How much each of the three sizes differs among demands, as the standard deviation of its logarithm.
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
class MixForecasts:
    """What each mix makes of each of several histories, all of which have `value_count` values."""

    log_likelihood: Floats  # history × 1 × mix
    mean: Floats  # history × horizon × mix
    variance: Floats  # horizon × mix
    value_count: int


def predict(years: Floats, values: Floats, years_ahead: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of one history's change, for each of the `years_ahead`."""
    years_ago, past_changes = recent_changes(years, values)
    means, spreads = blend(forecast_each_mix(years_ago, past_changes[None], years_ahead))
    return means[0], spreads[0]


def recent_changes(years: Floats, values: Floats) -> tuple[Floats, Floats]:
    """For each value before the last: how many years earlier it is, and its logarithm less that of the last.

    Only the last YEARS_USED years count, unless it takes more to reach the fewest values that a forecast needs.
    """
    first_recent = int(np.searchsorted(years, years[-1] - YEARS_USED))
    first_needed = max(len(years) - FEWEST_VALUES, 0)
    first = min(first_recent, first_needed)
    logs = np.log(values[first:])
    return years[-1] - years[first:-1], logs[:-1] - logs[-1]


def forecast_each_mix(years_ago: Floats, past_changes: Floats, years_ahead: Floats) -> MixForecasts:
    """Under each mix, the normal distribution of the future changes, conditional on the past ones.

    `past_changes` has a row for each history, and a column for each of the `years_ago`.
    """
    past_covariance = _covariance(-years_ago, -years_ago)  # mix × past × past
    cross_covariance = _covariance(-years_ago, years_ahead)  # mix × past × horizon
    precision = np.linalg.inv(past_covariance)
    weights = precision @ cross_covariance

    mean = past_changes @ weights  # mix × history × horizon
    explained_variance = (weights * cross_covariance).sum(axis=1)
    variance = _variance_of_change(years_ahead) - explained_variance  # mix × horizon

    squared_distance = ((past_changes @ precision) * past_changes).sum(axis=2).T  # history × mix
    _, log_determinant = np.linalg.slogdet(past_covariance)
    log_likelihood = -(squared_distance + log_determinant) / 2
    return MixForecasts(
        log_likelihood=log_likelihood[:, None],
        mean=np.moveaxis(mean, 0, -1),
        variance=variance.T,
        value_count=len(years_ago) + 1,
    )


def blend(mixes: MixForecasts, calibration: Calibration = CALIBRATED) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of the change over all mixes, each as history × horizon."""
    deviations = np.log(_MIXES / calibration.typical) / _VARIETY
    log_prior = -(deviations**2).sum(axis=1) / 2
    weights = softmax(calibration.trust * mixes.log_likelihood + log_prior, axis=-1)

    mean = (weights * mixes.mean).sum(axis=-1)
    disagreement = (mixes.mean - mean[..., None]) ** 2
    variance = (weights * (mixes.variance + disagreement)).sum(axis=-1)
    scale = calibration.widening + calibration.shortness / mixes.value_count
    return mean, np.sqrt(variance) * scale


def _covariance(times: Floats, other_times: Floats) -> Floats:
    """The covariance of the changes at two lists of times, in years from the last value: mix × time × other time.

    It follows from Var(a - b) = Var(a) + Var(b) - 2 Cov(a, b), since a - b is itself a change over a span.
    """
    variance = _variance_of_change(times)[:, :, None]
    other_variance = _variance_of_change(other_times)[:, None]
    variance_between = _variance_of_change(times[:, None] - other_times)
    return (variance + other_variance - variance_between) / 2


def _variance_of_change(span: Floats) -> Floats:
    """The variance of the logarithm's change over each span of years, with a first axis for the mix."""
    span = np.abs(span)
    fading = span / _FADING_YEARS
    # What each part adds if its size is 1. Noise counts once at each end of the span, the shocks make a random
    # walk, and the growth rate is an Ornstein-Uhlenbeck process, integrated over the span.
    from_noise = 2.0 * (span > 0)
    from_shocks = span
    from_rate = 2 * _FADING_YEARS**2 * (fading + np.expm1(-fading))
    from_mix = np.tensordot(_MIXES**2, np.stack([from_noise, from_shocks, from_rate]), axes=1)
    variance: Floats = from_mix + (_STEADY_TREND * span) ** 2
    return variance
