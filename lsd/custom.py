"""The public interface for subsystems of your own, and the built-in capacity model written against it.

Importing this module loads Pyomo. docs/custom-subsystems.md is a tutorial.
"""

import math
from collections.abc import Mapping

import numpy as np
import pyomo.environ as pyo

from lsd.model import Model, Subsystem, arrays_of
from lsd.model.system import Block, CustomSubsystem, Expression, Stage, System

__all__ = ["CustomSubsystem", "Stage", "System", "power", "subsystems_of"]


def power(block: Block, amount: Expression, exponent: float) -> Expression:
    """`amount ** exponent` for an amount of order 1 that may be zero, where the power has no derivative.

    The solver sees it smoothed; reported costs use the exact power.
    """
    if exponent == 1:
        return amount
    smoothing = block.model().smoothing
    return (amount + smoothing) ** exponent - smoothing**exponent


def subsystems_of(model: Model) -> dict[str, CustomSubsystem]:
    """A model's subsystems by name, ready to be mixed with your own in a System."""
    arrays = arrays_of(model)
    return {
        subsystem.name: CapacitySubsystem(
            subsystem,
            {model.names[i]: float(arrays.rates[i, j]) for i in np.flatnonzero(arrays.rates[:, j])},
            float(arrays.sizes[j]),
        )
        for j, subsystem in enumerate(model.subsystems)
    }


class CapacitySubsystem(CustomSubsystem):
    """The paper's Eq. 4 with imports and a ceiling. Variables count in multiples of `size`.

    `most` bounds them all. Where a model is solved by itself, it keeps Ipopt from drifting along a flat cost.
    """

    def __init__(self, subsystem: Subsystem, rates: Mapping[str, float], size: float) -> None:
        self.name, self.demand, self.suppliers = subsystem.name, subsystem.stage2_demand, tuple(rates)
        self.data, self.rates, self.size = subsystem, rates, size
        self.serves_today, self.most = True, math.inf

    def stage1(self, block: Block, incoming: Mapping[str, Expression]) -> Stage:
        existing = self.data.existing_capacity
        block.built = self._up_to_ceiling(existing, start=0.5)
        capacity = existing + self.size * block.built
        if self.serves_today:
            block.serve = pyo.Constraint(expr=capacity >= self.data.stage1_demand + sum(incoming.values()))
        outgoing = {supplier: rate * capacity for supplier, rate in self.rates.items()}
        return Stage(self.data.stage1_cost * self._scaled(block, block.built), outgoing, capacity)

    def stage2(
        self, block: Block, first: Block, demand: Expression, incoming: Mapping[str, Expression]
    ) -> Stage:
        block.level = self._up_to_ceiling(0, start=1.0)
        block.expansion = pyo.Var(bounds=(0, self.most), initialize=0.5)
        supply = self.size * block.level
        cost = self.data.stage2_cost * self._scaled(block, block.expansion)
        if self.data.import_price is not None:
            block.imports = pyo.Var(bounds=(0, self.most), initialize=0.0)
            supply = supply + self.size * block.imports
            cost = cost + self.data.import_price * self.size * block.imports
        block.serve = pyo.Constraint(expr=supply >= demand + sum(incoming.values()))
        block.expand = pyo.Constraint(
            expr=block.level - block.expansion - first.built <= self.data.existing_capacity / self.size
        )
        return Stage(
            cost, {supplier: rate * self.size * block.level for supplier, rate in self.rates.items()}
        )

    def _up_to_ceiling(self, above: float, start: float) -> Expression:
        ceiling = math.inf if self.data.max_capacity is None else self.data.max_capacity
        room = min((ceiling - above) / self.size, self.most)
        return pyo.Var(bounds=(0, room), initialize=min(start, room))

    def _scaled(self, block: Block, amount: Expression) -> Expression:
        return self.size**self.data.scale_exponent * power(block, amount, self.data.scale_exponent)
