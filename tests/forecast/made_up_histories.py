"""Seeded histories from processes that the forecast does not assume.

The forecast expects normal shocks, and a growth rate that wanders smoothly. Each process here breaks that in a way
that real demands do. Their sizes are round figures for a town or a country: a few per cent a year. Each function
gives the logarithm of one demand in each of the YEARS.
"""

from functools import cache

import numpy as np

from lsd.forecast.history import History

YEARS = tuple(range(1975, 2020))
AGE = np.arange(len(YEARS))
HISTORIES_PER_PROCESS = 400


def eras(rng):
    """Growth is steady for about twelve years, and then changes abruptly to an unrelated rate."""
    era = np.cumsum(rng.random(len(YEARS)) < 1 / 12)
    rate_of_era = rng.normal(0.02, 0.03, len(YEARS) + 1)
    return np.cumsum(rate_of_era[era] + rng.normal(0, 0.02, len(YEARS)))


def heavy_tails(rng):
    """The trend never fades, and a few years' shocks are far larger than a normal distribution allows."""
    trend = rng.normal(0.02, 0.02)
    return np.cumsum(trend + 0.04 * rng.standard_t(3, len(YEARS)))


def saturation(rng):
    """Demand climbs an S-curve to between two and ten times its start, as when homes are connected to a grid."""
    rise = rng.uniform(1, 9)
    steepest_age = rng.uniform(10, 50)
    slowness = rng.uniform(4, 10)
    level = 1 + rise / (1 + np.exp(-(AGE - steepest_age) / slowness))
    return np.log(level) + rng.normal(0, 0.02, len(YEARS))


def big_customers(rng):
    """Growth is calm, but about once in ten years a large customer comes or goes."""
    calm_growth = rng.normal(0.015, 0.015) + rng.normal(0, 0.02, len(YEARS))
    has_jump = rng.random(len(YEARS)) < 0.1
    return np.cumsum(calm_growth + has_jump * rng.normal(0, 0.2, len(YEARS)))


def cycles(rng):
    """Demand swings around a fixed trend, with the weather on top. No shock lasts."""
    trend = rng.normal(0.02, 0.02)
    amplitude = rng.uniform(0.05, 0.2)
    phase = AGE / rng.uniform(8, 30) + rng.random()
    return trend * AGE + amplitude * np.sin(2 * np.pi * phase) + rng.normal(0, 0.03, len(YEARS))


PROCESSES = (eras, heavy_tails, saturation, big_customers, cycles)


@cache
def histories_of(process):
    rng = np.random.default_rng(PROCESSES.index(process))
    return [History(YEARS, tuple(np.exp(process(rng)))) for _ in range(HISTORIES_PER_PROCESS)]
