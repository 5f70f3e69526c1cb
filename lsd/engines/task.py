"""What an engine is asked to solve: a problem, a method's choice of scenarios, and how cautious to be."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.system import System
from lsd.scenarios.couplings import Allocation, variable_count
from lsd.scenarios.futures import Futures, count_futures
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError

# Each (supplier, consumer) coupling's Stage-1 and Stage-2 load.
Loads = Mapping[tuple[str, str], tuple[float, float]]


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

    def weights(self, costs: Floats, chances: Floats) -> Floats:
        """The weights under which the mean of these costs is the objective."""
        if not self.weight:
            return chances
        order = np.argsort(-costs)
        in_tail = np.empty(len(costs))
        in_tail[order] = np.diff(np.minimum(np.cumsum(chances[order]), self.tail), prepend=0)
        return (1 - self.weight) * chances + self.weight / self.tail * in_tail

    def threshold(self, costs: Floats, chances: Floats) -> float:
        """The cost at which the tail begins."""
        order = np.argsort(-costs)
        return float(
            costs[order[min(int(np.cumsum(chances[order]).searchsorted(self.tail)), len(costs) - 1)]]
        )

    def at_threshold(self, costs: Floats, chances: Floats, threshold: float) -> float:
        """At least the objective, and a plain mean, so a sample estimates it without bias (Rockafellar and Uryasev)."""
        tail = threshold + chances @ np.maximum(costs - threshold, 0) / self.tail
        return float((1 - self.weight) * chances @ costs + self.weight * tail)


@dataclass(frozen=True, eq=False)
class Task:
    """Without `allocations`, every future counts, or each of `sample`. With them, each cluster is planned by LSD.

    For the deterministic method, a model's `subject` has only its worst future, and a system is `at_worst`. A model's
    clusters are already cut apart in `subject`; a system's couplings between clusters are `held`.
    """

    subject: Arrays | System
    allocations: Sequence[Allocation] = ()
    mapping: str = "paper"
    at_worst: bool = False
    held: Loads = field(default_factory=dict)
    caution: Caution = field(default_factory=Caution)
    executor: Executor | None = None
    sample: Futures | None = None

    @property
    def sigma(self) -> dict[str, int]:
        """Each subsystem's number of scenarios."""
        local = {name: count for allocation in self.allocations for name, count in allocation.sigma.items()}
        joint = (
            1
            if self.at_worst
            else len(self.sample.demands)
            if self.sample
            else count_futures(self.subject.states)
        )
        return {name: local.get(name, joint) for name in self.subject.names}

    @property
    def variables(self) -> int:
        return variable_count(list(self.sigma.values()))
