"""What an engine is asked to solve: a problem, a method's choice of scenarios, and how cautious to be."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

from lsd.formulation.caution import Caution
from lsd.model.arrays import Arrays
from lsd.model.system import System
from lsd.scenarios.couplings import Allocation, variable_count
from lsd.scenarios.futures import Futures, count_futures

# Each (supplier, consumer) coupling's Stage-1 and Stage-2 load.
Loads = Mapping[tuple[str, str], tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Task:
    """Without `allocations`, every future counts, or each of `sample`. With them, each cluster is planned by LSD.

    For the deterministic method, a model's `problem` has only its worst future, and a system is `at_worst`. A model's
    clusters are already cut apart in `problem`; a system's couplings between clusters are `held`.
    """

    problem: Arrays | System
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
            else count_futures(self.problem.states)
        )
        return {name: local.get(name, joint) for name in self.problem.names}

    @property
    def variables(self) -> int:
        return variable_count(list(self.sigma.values()))
