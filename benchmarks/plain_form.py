"""The fully flexible problem of a linear model in plain Pyomo, as anyone would write it from docs/method.md.

It reads only the model's fields, and shares nothing with the engines, so the tests use it to check them too.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pyomo.environ as pyo

import lsd

# A factor by (input, the source or subsystem that has it, and for a rate its supplier).
_Factors = dict[tuple[str, str, str | None], float]


def with_pyomo(model: lsd.Model) -> float:
    """The least expected cost, by Pyomo and HiGHS."""
    lp = _PlainForm(model).lp
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(lp, options={"mip_rel_gap": 0}))
    return float(pyo.value(lp.cost))


class _Years:
    """What a calendar makes of each cost. Without one, every later cost counts once."""

    def __init__(self, calendar: lsd.Calendar | None) -> None:
        self.growth = 1 + calendar.discount_rate if calendar else 1.0
        self.later = calendar.later - calendar.today if calendar else 0
        self.horizon = calendar.until - calendar.today if calendar else 1
        self.before = sum(self.growth**-year for year in range(1, self.later + 1))
        self.after = sum(self.growth**-year for year in range(self.later + 1, self.horizon + 1))

    def purchases(self, start: int, lifetime: int | None) -> float:
        """The present value of buying for 1 at `start` and whenever that wears out, less the credit at the end."""
        if lifetime is None:
            return self.growth**-start
        times = range(start, self.horizon, lifetime)
        unused_years = times[-1] + lifetime - self.horizon
        return (
            sum(self.growth**-time for time in times) - self.growth**-self.horizon * unused_years / lifetime
        )


class _PlainForm:
    def __init__(self, model: lsd.Model) -> None:
        self.model = model
        self.sources = {source.name: source for part in model.subsystems for source in part.sources or [part]}
        self.lp = pyo.ConcreteModel()
        self.lp.amount = pyo.VarList(domain=pyo.NonNegativeReals)
        self.lp.rule = pyo.ConstraintList()
        self.costs: list[Any] = []
        self.spent: list[Any] = []
        self.years = _Years(model.calendar)
        self.capacity = {name: self._build(source) for name, source in self.sources.items()}
        if model.budget is not None:
            self.lp.rule.add(sum(self.spent) + self.lp.amount.add() == model.budget)
        self._serve_today()

        conditions = list(self._joint_states([driver for driver in model.drivers if driver.recurs]))
        if model.calendar:
            demands_today = [subsystem.stage1_demand for subsystem in model.subsystems]
            for share, varying in conditions:
                self._serve_later(self.years.before * share, demands_today, self.capacity, varying)
        for chance, settled in self._joint_states([driver for driver in model.drivers if not driver.recurs]):
            for own_chance, demands in self._scenarios():
                capacity = self._add_later(chance * own_chance, settled)
                for share, varying in conditions:
                    moved = {key: settled.get(key, 1) * varying.get(key, 1) for key in settled | varying}
                    self._serve_later(
                        self.years.after * chance * own_chance * share, demands, capacity, moved
                    )
        self.lp.cost = pyo.Objective(expr=pyo.quicksum(self.costs))

    def _names_of(self, name: str) -> list[str]:
        """The sources that a name stands for."""
        if name in self.sources:
            return [name]
        return [source.name for source in self.model.subsystem(name).sources]

    def _joint_states(self, drivers: Sequence[lsd.Driver]) -> Iterator[tuple[float, _Factors]]:
        for choice in itertools.product(*(range(len(driver.states)) for driver in drivers)):
            chance = 1.0
            factors: _Factors = defaultdict(lambda: 1.0)
            for driver, state in zip(drivers, choice, strict=True):
                chance *= driver.probabilities[state] if driver.probabilities else 1 / len(driver.states)
                for effect in driver.effects:
                    is_of_subsystem = effect.input in ("demand", "import_price")
                    for name in [effect.of] if is_of_subsystem else self._names_of(effect.of):
                        factors[effect.input, name, effect.supplier] *= effect.factors[state]
            if chance:
                yield chance, dict(factors)

    def _scenarios(self) -> Iterator[tuple[float, Sequence[float]]]:
        demands = [subsystem.stage2_demand.discretize() for subsystem in self.model.subsystems]
        chances = itertools.product(*(demand.probabilities.tolist() for demand in demands))
        values = itertools.product(*(demand.values.tolist() for demand in demands))
        return zip(map(math.prod, chances), values, strict=True)

    def _build(self, source: Any) -> Any:
        """The source's capacity after Stage 1."""
        built = self.lp.amount.add()
        if source.plant_size:
            built.domain = pyo.NonNegativeIntegers
            built = source.plant_size * built
        capacity = source.existing_capacity + built
        self.spent.append(source.stage1_cost * built)
        self.costs.append(self.years.purchases(0, source.lifetime) * self.spent[-1])
        self.costs.append((self.years.before + self.years.after) * source.upkeep * capacity)
        return self._within_ceiling(source, capacity)

    def _add_later(self, chance: float, factors: _Factors) -> dict[str, Any]:
        """Each source's capacity in one future."""
        capacity = dict(self.capacity)
        for name, source in self.sources.items():
            if source.can_expand:
                added = self.lp.amount.add()
                price = (source.stage2_cost or 0) * factors.get(("stage2_cost", name, None), 1)
                price *= self.years.purchases(self.years.later, source.lifetime)
                self.costs.append(chance * (price + self.years.after * source.upkeep) * added)
                capacity[name] = self._within_ceiling(source, capacity[name] + added)
        return capacity

    def _within_ceiling(self, source: Any, capacity: Any) -> Any:
        if source.max_capacity is not None:
            self.lp.rule.add(capacity <= source.max_capacity)
        return capacity

    def _run(self, capacity: dict[str, Any], factors: _Factors) -> dict[str, Any]:
        levels = {name: self.lp.amount.add() for name in self.sources}
        for name, level in levels.items():
            self.lp.rule.add(level <= factors.get(("availability", name, None), 1) * capacity[name])
        return levels

    def _net_output(self, levels: dict[str, Any], factors: _Factors) -> dict[str, Any]:
        """What each subsystem makes, less what is drawn on it."""
        net = {name: sum(levels[source] for source in self._names_of(name)) for name in self.model.names}
        for coupling in self.model.couplings:
            for name in self._names_of(coupling.consumer):
                rate = coupling.rate * factors.get(("rate", name, coupling.supplier), 1)
                net[coupling.supplier] = net[coupling.supplier] - rate * levels[name]
        return net

    def _serve_today(self) -> None:
        levels = self._run(self.capacity, {}) if self.model.today_draws_on == "use" else self.capacity
        net = self._net_output(levels, {})
        for subsystem in self.model.subsystems:
            self.lp.rule.add(net[subsystem.name] >= subsystem.stage1_demand)

    def _serve_later(
        self, weight: float, demands: Sequence[float], capacity: dict[str, Any], factors: _Factors
    ) -> None:
        """One condition of one future, or of the years before later."""
        levels = self._run(capacity, factors)
        for name, source in self.sources.items():
            if price := source.running_cost * factors.get(("running_cost", name, None), 1):
                self.costs.append(weight * price * levels[name])
        net = self._net_output(levels, factors)
        for subsystem, demand in zip(self.model.subsystems, demands, strict=True):
            name = subsystem.name
            imported = 0
            if subsystem.import_price is not None:
                imported = self.lp.amount.add()
                price = subsystem.import_price * factors.get(("import_price", name, None), 1)
                self.costs.append(weight * price * imported)
            self.lp.rule.add(net[name] + imported >= demand * factors.get(("demand", name, None), 1))
