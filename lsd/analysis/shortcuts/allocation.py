"""Dynamic couplings, and the scenarios that they earn."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lsd.methods import Plannable, check_problem, dynamics_of
from lsd.model import Model
from lsd.scenarios.couplings import Allocation, Dynamics, allocate, variable_count
from lsd.scenarios.grids import Grid, reading
from lsd.support import limits
from lsd.support.arrays import Floats


class Strongest(NamedTuple):
    """The coupling that matters most. The suppliers that were `passed_over` have a larger delta, but no demand."""

    supplier: str
    consumer: str
    delta: float
    supplier_has_demand: bool
    passed_over: list[str]


@dataclass(frozen=True, eq=False)
class Couplings:
    """A problem's dynamics with one mapping's scenario counts."""

    dynamics: Dynamics
    allocation: Allocation
    mapping: str

    @property
    def joint_scenarios(self) -> int:
        """The number of scenarios that the fully flexible method gives each subsystem."""
        return self.dynamics.states * math.prod(map(len, self.dynamics.demands))

    @property
    def variables(self) -> tuple[int, int]:
        """The paper's count of variables for LSD, and for the fully flexible method."""
        local = list(self.allocation.sigma.values())
        joint = [self.joint_scenarios] * len(local)
        conditions = self.dynamics.conditions
        return variable_count(local, conditions), variable_count(joint, conditions)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The places of each (supplier, consumer) that is coupled or earns scenarios, strongest first."""
        is_another = ~np.eye(len(self.dynamics.names), dtype=bool)
        earns_scenarios = (self.allocation.wanted > 1) & is_another
        suppliers, consumers = np.nonzero(self.dynamics.linked | earns_scenarios)
        order = np.argsort(-self.dynamics.delta[suppliers, consumers], kind="stable")
        return list(zip(suppliers[order].tolist(), consumers[order].tolist(), strict=True))

    @cached_property
    def most_telling(self) -> tuple[int, int] | None:
        """The first of `pairs` whose supplier has a demand of its own, or else the first of all; None if there is none.

        A supplier without demand, such as a cap on CO2, is all drawn on, which says nothing.
        """
        with_demand = [pair for pair in self.pairs if self._has_demand(pair[0])]
        return next(iter(with_demand or self.pairs), None)

    def _has_demand(self, subsystem: int) -> bool:
        return bool(self.dynamics.demands[subsystem].values[-1])

    @property
    def strongest(self) -> Strongest | None:
        """What there is to say of the `most_telling` coupling."""
        if self.most_telling is None:
            return None
        names = self.dynamics.names
        supplier, consumer = self.most_telling
        stronger = self.pairs[: self.pairs.index(self.most_telling)]
        return Strongest(
            names[supplier],
            names[consumer],
            delta=float(self.dynamics.delta[supplier, consumer]),
            supplier_has_demand=self._has_demand(supplier),
            passed_over=list(dict.fromkeys(names[other] for other, _ in stronger)),
        )

    def table(self) -> pd.DataFrame:
        """A row for each of `pairs`, as `dynamic_couplings` describes."""
        dynamics = self.dynamics
        rows = [
            (
                dynamics.names[supplier],
                dynamics.names[consumer],
                float(dynamics.delta[supplier, consumer]),
                int(self.allocation.counts[supplier, consumer]),
                int(self.allocation.wanted[supplier, consumer]),
                str(dynamics.basis[supplier, consumer]) or "indirect",
            )
            for supplier, consumer in self.pairs
        ]
        return pd.DataFrame(rows, columns=["supplier", "consumer", "delta", "scenarios", "wanted", "basis"])


def couplings_of(problem: Plannable, mapping: str = "paper", max_scenarios: int | None = None) -> Couplings:
    """The problem's dynamic couplings, and the scenarios that plain LSD gives each."""
    check_problem(problem)
    dynamics = dynamics_of(problem)
    (allocation,) = allocate(dynamics, mapping, max_scenarios)
    return Couplings(dynamics, allocation, mapping)


def dynamic_couplings(
    model: Plannable, mapping: str = "paper", *, max_scenarios: int | None = None
) -> pd.DataFrame:
    """A row for each coupling, strongest first: `delta` (Eq. 9, or Eq. 5 for a System) and its `scenarios`.

    `wanted` is the count before `max_scenarios`, and `basis` says how delta was found.

    >>> import lsd
    >>> lsd.dynamic_couplings(lsd.example("paper-two"))[["supplier", "scenarios"]].values.tolist()
    [['A', 6], ['B', 1]]
    """
    return couplings_of(model, mapping, max_scenarios).table()


def mapping_shares(model: Model, mapping: str, supplier: int, consumer: int) -> Floats | None:
    """Which of the consumer's demands the supplier's scenarios read, or None if they are too many to draw.

    There is a row for each scenario that the supplier keeps of that demand, and a column for each of the consumer's
    own. A row holds the chances of reading each, and so adds up to 1.
    """
    couplings = couplings_of(model, mapping)
    demands = couplings.dynamics.demands
    counts = couplings.allocation.counts
    supplier_grid = Grid.of(demands, counts[supplier])
    consumer_grid = Grid.of(demands, counts[consumer])
    columns = len(demands[consumer])
    if (
        max(supplier_grid.size, consumer_grid.size) > limits.DRAWN_LOCAL_SCENARIOS
        or columns > limits.DRAWN_SCENARIOS
    ):
        return None

    read = reading(supplier_grid, consumer_grid, couplings.mapping)
    # For each of the consumer's local scenarios, a 1 in the column of its own demand.
    own_demand = np.eye(columns)[consumer_grid.positions(consumer)]
    demands_read = (read.weights @ own_demand)[read.rows]
    joint_chances = np.zeros((counts[supplier, consumer], columns))
    np.add.at(
        joint_chances, supplier_grid.positions(consumer), demands_read * supplier_grid.probabilities[:, None]
    )
    return np.asarray(joint_chances / joint_chances.sum(axis=1, keepdims=True), dtype=float)
