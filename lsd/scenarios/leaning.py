"""Laws of chance that lean towards the futures in which many ordinary demands are high together.

No single scenario of such a future is rare, so a plain sample misses it, though it decides the plan where shortage is
dear. Each law here is an exponential tilt (Siegmund): a scenario's chance is multiplied by exp(strength * its load on a
bottleneck). A demand that puts no load on it stays as it is.

How far a law leans is its *depth*, the Kullback-Leibler divergence from the true law. The futures that it typically
draws lie in a tail whose true chance is about exp(-depth). Nobody knows beforehand how deep a plan's shortages begin,
so each bottleneck gets a ladder of laws.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from lsd.support.arrays import Floats

# The rungs are so many standard deviations of the load apart, at which neighbouring laws still overlap well.
_RUNG = 1.25
# An optimal plan runs short about once in `dearness` times. The ladder goes on to futures that are this much rarer.
_RARER_STILL = 1e5
# A plain sample sees a peak that is at least this likely.
_LIKELY_PEAK = 0.02
# No law reaches the depth of the peak itself, so the last stops this far short, and draws it about half of the time.
_SHORT_OF_THE_PEAK = 2.0
# A demand whose range is below this share of the widest one's does not matter.
_NEGLIGIBLE_LOAD = 1e-3
# The strength is found by halving the range of its logarithm.
_LOG_STRENGTHS = (-10.0, 20.0)
_BISECTIONS = 14

# The chances of each demand's scenarios, and last those of the states.
Law = list[Floats]


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """A supply whose shortage is `dearness` times as dear as building for it.

    `loads` has the same shape as a law, and gives what each scenario and each state asks of the supply.
    """

    loads: Sequence[Floats]
    dearness: float


def leaning_laws(true: Law, bottleneck: Bottleneck) -> list[Law]:
    """A ladder of laws that lean ever further. It is empty if a plain sample would see the bottleneck's peak."""
    widest = max(np.ptp(load) for load in bottleneck.loads)
    below_peak = {
        at: (load.max() - load) / widest
        for at, load in enumerate(bottleneck.loads)
        if np.ptp(load) > _NEGLIGIBLE_LOAD * widest
    }
    peak_depth = -sum(math.log(true[at][below == 0].sum()) for at, below in below_peak.items())
    if peak_depth <= -math.log(_LIKELY_PEAK):
        return []
    deepest = min(math.log(bottleneck.dearness * _RARER_STILL), peak_depth - _SHORT_OF_THE_PEAK)
    return [_at_depth(true, below_peak, depth) for depth in _rungs(deepest)]


def _rungs(deepest: float) -> Iterator[float]:
    """Depths up to the deepest. A normal law that is moved by z standard deviations has the depth z^2 / 2."""
    furthest = math.sqrt(2 * deepest)
    count = math.ceil(furthest / _RUNG)
    for rung in range(1, count + 1):
        yield (furthest * rung / count) ** 2 / 2


def _at_depth(true: Law, below_peak: dict[int, Floats], depth: float) -> Law:
    """The law that leans just so far. `below_peak` has how far each load that matters lies below its highest."""
    weak, strong = _LOG_STRENGTHS
    law = list(true)
    for _ in range(_BISECTIONS):
        middle = (weak + strong) / 2
        for at, below in below_peak.items():
            tilted = true[at] * np.exp(-math.exp(middle) * below)
            law[at] = tilted / tilted.sum()
        if sum(rel_entr(law[at], true[at]).sum() for at in below_peak) < depth:
            weak = middle
        else:
            strong = middle
    return law
