"""The problem in Pyomo, as blocks for one subsystem. Importing this module loads Pyomo."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyomo.environ as pyo

from lsd.formulation.costs import cost_of_adding, cost_of_building, cost_of_importing, cost_of_running
from lsd.model.arrays import Arrays, Period
from lsd.model.system import CustomSubsystem, Stage
from lsd.support.arrays import Floats
from lsd.support.pyomo_types import Block, Expression


def power(block: Block, amount: Expression, exponent: float) -> Expression:
    """`amount ** exponent` for an amount of order 1 that may be zero, where the power has no derivative.

    The solver sees it smoothed; reported costs use the exact power.
    """
    if exponent == 1:
        return amount
    smoothing = block.model().smoothing
    return (amount + smoothing) ** exponent - smoothing**exponent


class CapacitySubsystem(CustomSubsystem):
    """The paper's Eq. 4 with sources, imports and ceilings, in one state. Variables count in multiples of `size`.

    `most` bounds them all. Where a model is solved by itself, it keeps Ipopt from drifting along a flat cost.
    """

    def __init__(
        self, arrays: Arrays, at: int, state: Period, most: float = math.inf, serves_today: bool = True
    ) -> None:
        self.arrays, self.at, self.state, self.most, self.serves_today = arrays, at, state, most, serves_today
        self.name, self.size = arrays.names[at], float(arrays.sizes[at])
        self.sources: list[int] = np.flatnonzero(arrays.owner == at).tolist()
        self._rows = np.flatnonzero(arrays.today.rates[:, self.sources].any(axis=1))
        self.suppliers = tuple(arrays.names[row] for row in self._rows)
        self._later_rates = self._rates(state.rates)
        # What one `size` of each decision costs.
        units = arrays.sizes[arrays.owner]
        self._building_cost: list[float] = cost_of_building(arrays, units).tolist()
        self._adding_cost: list[float] = cost_of_adding(arrays, state, units).tolist()
        self._running_cost: list[float] = cost_of_running(state, units).tolist()
        self._importing_cost = float(cost_of_importing(state, arrays.sizes)[at])

    def in_state(self, state: Period) -> "CapacitySubsystem":
        return CapacitySubsystem(self.arrays, self.at, state, self.most, self.serves_today)

    def stage1(self, block: Block, incoming: Mapping[str, Expression]) -> Stage:
        arrays, cost, capacities, drawing = self.arrays, 0, [], []
        for s, own in self._with_blocks(block):
            existing, plant = float(arrays.existing[s]), float(arrays.plant_size[s])
            own.built = self._amount(arrays.ceiling[s] - existing, start=0.5)
            capacities.append(capacity := existing + self.size * own.built)
            cost += self._building_cost[s] * self._to_scale(own, own.built, s)
            if plant:
                own.plants = pyo.Var(within=pyo.NonNegativeIntegers, initialize=0)
                own.whole = pyo.Constraint(expr=self.size * own.built == plant * own.plants)
            if arrays.draws_on_use:
                own.use = self._amount(math.inf, start=0.5)
                own.within = pyo.Constraint(expr=self.size * own.use <= capacity)
            drawing.append(self.size * own.use if arrays.draws_on_use else capacity)
        if self.serves_today:
            demand = float(arrays.stage1_demand[self.at])
            block.serve = pyo.Constraint(expr=sum(drawing) >= demand + sum(incoming.values()))
        loads = _loads(self._rates(arrays.today.rates), drawing)
        return Stage(cost, loads, capacities if len(capacities) > 1 else capacities[0])

    def stage2(
        self, block: Block, first: Block, demand: Expression, incoming: Mapping[str, Expression]
    ) -> Stage:
        arrays, state, cost, levels = self.arrays, self.state, 0, []
        for (s, own), built in zip(self._with_blocks(block), self.blocks_in(first), strict=True):
            available = float(state.availability[s])
            own.level = self._amount(available * arrays.ceiling[s] if available else 0, start=1.0)
            capacity = float(arrays.existing[s]) / self.size + built.built
            if arrays.can_expand[s]:
                own.expansion = self._amount(math.inf, start=0.5)
                capacity = capacity + own.expansion
                cost += self._adding_cost[s] * self._to_scale(own, own.expansion, s)
            own.expand = pyo.Constraint(expr=own.level <= available * capacity)
            if self._running_cost[s]:
                cost += self._running_cost[s] * own.level
            levels.append(self.size * own.level)
        supply = sum(levels)
        if arrays.importers[self.at]:
            block.imports = self._amount(math.inf, start=0.0)
            supply = supply + self.size * block.imports
            cost += self._importing_cost * block.imports
        block.serve = pyo.Constraint(expr=supply >= demand + sum(incoming.values()))
        return Stage(cost, _loads(self._later_rates, levels))

    def blocks_in(self, block: Block) -> list[Block]:
        """Each source's part of one of this subsystem's blocks."""
        return list(block.source.values()) if len(self.sources) > 1 else [block]

    def smoothed_away(self, smoothing: float) -> float:
        """The most by which `power` understates the cost now."""
        exponents = self.arrays.exponent
        return float(
            sum(self._building_cost[s] * smoothing ** exponents[s] for s in self.sources if exponents[s] < 1)
        )

    def spending(self, first: Block) -> Expression:
        """The cost now, all but exactly. Where nothing is built it is far steeper than `power`, and harder to solve."""
        spent = 0
        for s, own in zip(self.sources, self.blocks_in(first), strict=True):
            exponent = float(self.arrays.exponent[s])
            discount = (own.built + 1e-8) ** (exponent - 1)
            spent += self._building_cost[s] * own.built * discount
        return spent

    def _with_blocks(self, block: Block) -> Iterator[tuple[int, Block]]:
        if len(self.sources) > 1:
            block.source = pyo.Block(range(len(self.sources)))
        return zip(self.sources, self.blocks_in(block), strict=True)

    def _rates(self, rates: Floats) -> dict[str, list[float]]:
        return dict(zip(self.suppliers, rates[self._rows][:, self.sources].tolist(), strict=True))

    def _amount(self, at_most: float, start: float) -> Expression:
        room = min(float(at_most) / self.size, self.most)
        return pyo.Var(bounds=(0, room), initialize=min(start, room))

    def _to_scale(self, block: Block, amount: Expression, source: int) -> Expression:
        return power(block, amount, float(self.arrays.exponent[source]))


def _loads(rates: Mapping[str, Sequence[float]], amounts: Sequence[Expression]) -> dict[str, Expression]:
    return {
        supplier: sum(rate * amount for rate, amount in zip(row, amounts, strict=True) if rate)
        for supplier, row in rates.items()
    }
