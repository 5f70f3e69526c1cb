"""An objective that gives weight to the costliest futures, as well as to the mean."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from lsd.support.arrays import Floats
from lsd.support.errors import ModelError


@dataclass(frozen=True)
class Caution:
    """Minimise (1 - weight) E[cost] + weight CVaR, where CVaR is the mean cost of the worst share `tail`."""

    weight: float = 0.0
    tail: float = 0.1

    def __post_init__(self) -> None:
        if not (isinstance(self.weight, Real) and 0 <= self.weight <= 1):
            raise ModelError(
                f"risk_aversion is {self.weight}. Give a number from 0 (the mean) to 1 (the tail alone)."
            )
        if not (isinstance(self.tail, Real) and 0 < self.tail <= 1):
            raise ModelError(
                f"tail is {self.tail}. Give a share above 0 and up to 1, such as 0.1 for the worst tenth."
            )

    @property
    def most_emphasis(self) -> float:
        """How many times its chance a future in the tail weighs."""
        return 1 - self.weight + self.weight / self.tail

    def weights(self, costs: Floats, chances: Floats) -> Floats:
        """The weights under which the mean of these costs is the objective."""
        if not self.weight:
            return chances
        dearest_first = np.argsort(-costs)
        tail_filled = np.minimum(np.cumsum(chances[dearest_first]), self.tail)
        in_tail = np.empty(len(costs))
        in_tail[dearest_first] = np.diff(tail_filled, prepend=0)
        return (1 - self.weight) * chances + self.weight / self.tail * in_tail

    def threshold(self, costs: Floats, chances: Floats) -> float:
        """The cost at which the tail begins."""
        dearest_first = np.argsort(-costs)
        rank = int(np.cumsum(chances[dearest_first]).searchsorted(self.tail))
        return float(costs[dearest_first[min(rank, len(costs) - 1)]])

    def at_threshold(self, costs: Floats, chances: Floats, threshold: float) -> float:
        """The objective as Rockafellar and Uryasev write it, which is exact at the right threshold and higher elsewhere.

        It is a plain mean over the futures, so a sample estimates it without bias.
        """
        tail = threshold + chances @ np.maximum(costs - threshold, 0) / self.tail
        return float((1 - self.weight) * chances @ costs + self.weight * tail)
