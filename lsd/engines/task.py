"""What an engine is asked to solve: a problem, a method's choice of scenarios, and how cautious to be."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

from lsd.engines.evaluator import ModelEvaluator
from lsd.formulation.caution import Caution
from lsd.model.arrays import Arrays
from lsd.model.system import System
from lsd.scenarios.couplings import Allocation, variable_count
from lsd.scenarios.futures import Futures, count_conditions, count_futures

# Each (supplier, consumer) coupling's Stage-1 and Stage-2 load.
Loads = Mapping[tuple[str, str], tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Task:
    """A problem, and the scenarios to solve it on.

    Without `allocations` every future counts, or each future of a `sample`. With them, each cluster is planned by LSD
    under the `mapping`. A model's clusters are already cut apart in `problem`, while the couplings between a system's
    clusters are `held` at fixed loads. For the deterministic method, a model's `problem` has only its worst future,
    while a system is marked `at_worst`. A task that `is_aside` only serves an analysis, and needs no long search for a
    proof. An engine that compares whole plans costs them with the `evaluator`.
    """

    problem: Arrays | System
    allocations: Sequence[Allocation] = ()
    mapping: str = "paper"
    at_worst: bool = False
    held: Loads = field(default_factory=dict)
    caution: Caution = field(default_factory=Caution)
    executor: Executor | None = None
    sample: Futures | None = None
    is_aside: bool = False
    evaluator: ModelEvaluator | None = None

    @property
    def arrays(self) -> Arrays:
        """The problem, for an engine that has objected to anything but a model."""
        assert isinstance(self.problem, Arrays)
        return self.problem

    @property
    def sigma(self) -> dict[str, int]:
        """Each subsystem's number of scenarios."""
        local = {name: count for allocation in self.allocations for name, count in allocation.sigma.items()}
        if self.at_worst:
            shared = 1
        elif self.sample:
            shared = len(self.sample.demands)
        else:
            shared = count_futures(self.problem.states)
        return {name: local.get(name, shared) for name in self.problem.names}

    @property
    def keeps_every_future(self) -> bool:
        """Whether each subsystem tells all futures apart, as it does under LSD where there is nothing to thin."""
        futures = count_futures(self.problem.states)
        return all(count == futures for count in self.sigma.values())

    @property
    def variables(self) -> int:
        """The size of the extensive form, as the paper counts it."""
        return variable_count(list(self.sigma.values()), count_conditions(self.problem))
