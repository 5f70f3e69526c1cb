"""The problem in Pyomo, as blocks for one subsystem. Importing this module loads Pyomo."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyomo.environ as pyo

from lsd.formulation.costs import (
    adding_prices,
    building_prices,
    import_prices,
    running_prices,
    spending_now,
    upkeep_from_now,
    upkeep_in,
)
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.model.system import CustomSubsystem, Stage
from lsd.support.arrays import Floats
from lsd.support.pyomo_types import Block, Expression

# What a subsystem draws on each supplier, or what each consumer draws on it, by their names.
Loads = Mapping[str, Expression]

# Keeps the price of building finite where nothing is built.
_LEAST_BUILT = 1e-8


def power(block: Block, amount: Expression, exponent: float) -> Expression:
    """`amount ** exponent` for an amount of order 1 that may be zero, where the power has no derivative.

    The solver sees it smoothed; reported costs use the exact power.
    """
    if exponent == 1:
        return amount
    smoothing = block.model().smoothing
    return (amount + smoothing) ** exponent - smoothing**exponent


class CapacitySubsystem(CustomSubsystem):
    """The subsystem at place `at` in one later period: the paper's Eq. 4, with sources, imports and ceilings.

    Its variables count in multiples of `size`, and `most` bounds them all. Where a model is solved by itself, that
    keeps Ipopt from drifting along a flat cost. A plan that is only being evaluated need not serve today.
    """

    def __init__(
        self, arrays: Arrays, at: int, period: Period, most: float = math.inf, serves_today: bool = True
    ) -> None:
        self.arrays = arrays
        self.at = at
        self.period = period
        self.most = most
        self.serves_today = serves_today
        self.name = arrays.names[at]
        self.size = float(arrays.sizes[at])
        self.sources: list[int] = np.flatnonzero(arrays.owner == at).tolist()
        self._supplier_rows = np.flatnonzero(arrays.today.rates[:, self.sources].any(axis=1))
        self.suppliers = tuple(arrays.names[row] for row in self._supplier_rows)
        self._later_rates = [self._rates_by_supplier(rates) for rates in period.rates_by_condition]
        # What one `size` of each decision costs. Running and importing have a cost in each condition.
        units = arrays.sizes[arrays.owner]
        to_scale = units**arrays.exponent
        self._spending: list[float] = spending_now(arrays, units).tolist()
        self._building_cost: list[float] = (building_prices(arrays) * to_scale).tolist()
        self._adding_cost: list[float] = (adding_prices(period) * to_scale).tolist()
        self._upkeep_from_now: list[float] = (upkeep_from_now(arrays) * units).tolist()
        self._upkeep_in_period: list[float] = (upkeep_in(arrays, period) * units).tolist()
        self._running_cost: list[list[float]] = (running_prices(period) * units).tolist()
        self._importing_cost: list[float] = (import_prices(period)[:, at] * self.size).tolist()

    def in_period(self, period: Period) -> "CapacitySubsystem":
        return CapacitySubsystem(self.arrays, self.at, period, self.most, self.serves_today)

    def stage1(self, block: Block, incoming: Loads) -> Stage:
        cost = 0
        capacities = []
        drawing = []
        for source, own in self._add_source_blocks(block):
            capacity = self._add_building(own, source)
            cost += self._building_cost[source] * self._to_scale(own, own.built, source)
            if upkeep := self._upkeep_from_now[source]:
                cost += upkeep * capacity / self.size
            capacities.append(capacity)
            drawing.append(self._add_use_today(own, capacity) if self.arrays.draws_on_use else capacity)
        if self.serves_today:
            demand = float(self.arrays.stage1_demand[self.at])
            block.serve = pyo.Constraint(expr=sum(drawing) >= demand + sum(incoming.values()))
        loads = _loads(self._rates_by_supplier(self.arrays.today.rates), drawing)
        return Stage(cost, loads, capacities if len(capacities) > 1 else capacities[0])

    def _add_building(self, own: Block, source: int) -> Expression:
        """Add the variable `built` to the source's block, and return the capacity that it gives."""
        existing = float(self.arrays.existing[source])
        own.built = self._variable(self.arrays.ceiling_now[source] - existing, start=0.5)
        if plant := float(self.arrays.plant_size[source]):
            own.plants = pyo.Var(within=pyo.NonNegativeIntegers, initialize=0)
            own.whole = pyo.Constraint(expr=self.size * own.built == plant * own.plants)
        return existing + self.size * own.built

    def _add_use_today(self, own: Block, capacity: Expression) -> Expression:
        own.use = self._variable(math.inf, start=0.5)
        own.within = pyo.Constraint(expr=self.size * own.use <= capacity)
        return self.size * own.use

    def stage2(self, block: Block, first: Block, demand: Expression, incoming: Loads) -> Stage:
        cost, (outgoing,) = self.stage2_by_condition(block, first, [demand], [incoming])
        return Stage(cost, outgoing)

    def stage2_by_condition(
        self, block: Block, first: Block, demands: Sequence[Expression], incoming: Sequence[Loads]
    ) -> tuple[Expression, list[Loads]]:
        """One scenario, with a demand and incoming loads in each condition. Returns its cost and the outgoing loads."""
        arrays = self.arrays
        costs = []
        capacities = []
        for (source, own), now in zip(self._add_source_blocks(block), self.source_blocks(first), strict=True):
            capacity = float(arrays.existing[source]) / self.size + now.built
            if self.period.can_add and arrays.can_expand[source]:
                own.expansion = self._variable(math.inf, start=0.5)
                capacity = capacity + own.expansion
                costs.append(self._adding_cost[source] * self._to_scale(own, own.expansion, source))
                if upkeep := self._upkeep_in_period[source]:
                    costs.append(upkeep * own.expansion)
            capacities.append(capacity)
        if len(demands) > 1:
            block.condition = pyo.Block(range(len(demands)))
            for own in block.condition.values():
                self._add_source_blocks(own)
        outgoing = []
        for condition, own in enumerate(self.condition_blocks(block)):
            wanted = demands[condition] + sum(incoming[condition].values())
            cost, levels = self._add_running(own, condition, capacities, wanted)
            costs.append(cost)
            outgoing.append(_loads(self._later_rates[condition], levels))
        return pyo.quicksum(costs), outgoing

    def _add_running(
        self, block: Block, condition: int, capacities: Sequence[Expression], wanted: Expression
    ) -> tuple[Expression, list[Expression]]:
        """Add what runs and is imported in one condition. Returns its cost, and each source's level."""
        cost = 0
        levels = []
        for source, own, capacity in zip(self.sources, self.source_blocks(block), capacities, strict=True):
            available = float(self.period.availability_by_condition[condition, source])
            own.level = self._variable(available * self.arrays.ceiling[source] if available else 0, start=1.0)
            own.expand = pyo.Constraint(expr=own.level <= available * capacity)
            if price := self._running_cost[condition][source]:
                cost += price * own.level
            levels.append(self.size * own.level)
        supply = sum(levels)
        if self.period.can_import[self.at]:
            block.imports = self._variable(math.inf, start=0.0)
            supply = supply + self.size * block.imports
            cost += self._importing_cost[condition] * block.imports
        block.serve = pyo.Constraint(expr=supply >= wanted)
        return cost, levels

    @staticmethod
    def condition_blocks(block: Block) -> list[Block]:
        """Each condition's part of a scenario's block. A sole condition has the whole block."""
        return list(block.condition.values()) if hasattr(block, "condition") else [block]

    def source_blocks(self, block: Block) -> list[Block]:
        """Each source's part of one of this subsystem's blocks. A sole source has the whole block."""
        return list(block.source.values()) if len(self.sources) > 1 else [block]

    def smoothed_away(self, smoothing: float) -> float:
        """The most by which `power` understates what is spent now."""
        exponents = self.arrays.exponent
        concave = [source for source in self.sources if exponents[source] < 1]
        return float(sum(self._spending[source] * smoothing ** exponents[source] for source in concave))

    def smoothed_spending(self, first: Block) -> Expression:
        """What is spent now, by `power`."""
        pairs = zip(self.sources, self.source_blocks(first), strict=True)
        return sum(self._spending[source] * self._to_scale(own, own.built, source) for source, own in pairs)

    def spending(self, first: Block) -> Expression:
        """What is spent now, all but exactly. Where nothing is built it is far steeper than `power`, and harder to solve."""
        spent = 0
        for source, own in zip(self.sources, self.source_blocks(first), strict=True):
            exponent = float(self.arrays.exponent[source])
            discount = (own.built + _LEAST_BUILT) ** (exponent - 1)
            spent += self._spending[source] * own.built * discount
        return spent

    def _add_source_blocks(self, block: Block) -> Iterator[tuple[int, Block]]:
        """Give each source a part of the block, and return the sources with their parts."""
        if len(self.sources) > 1:
            block.source = pyo.Block(range(len(self.sources)))
        return zip(self.sources, self.source_blocks(block), strict=True)

    def _rates_by_supplier(self, rates: Floats) -> dict[str, list[float]]:
        """What one unit of each of this subsystem's sources draws from each supplier."""
        own = rates[self._supplier_rows][:, self.sources]
        return dict(zip(self.suppliers, own.tolist(), strict=True))

    def _variable(self, at_most: float, start: float) -> Expression:
        """A variable from 0 to `at_most`, which is in the model's own unit. `start` is in multiples of the size."""
        room = min(float(at_most) / self.size, self.most)
        return pyo.Var(bounds=(0, room), initialize=min(start, room))

    def _to_scale(self, block: Block, amount: Expression, source: int) -> Expression:
        return power(block, amount, float(self.arrays.exponent[source]))


def _loads(rates: Mapping[str, Sequence[float]], amounts: Sequence[Expression]) -> Loads:
    """What the sources draw from each supplier, together, when they run at these amounts."""
    return {
        supplier: sum(rate * amount for rate, amount in zip(row, amounts, strict=True) if rate)
        for supplier, row in rates.items()
    }
