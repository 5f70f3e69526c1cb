"""The extensive form in Pyomo: a block for each subsystem and each of its scenarios, joined by the mapping."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import MonomialTermExpression

from lsd.engines.extensive.layout import Layout
from lsd.formulation.blocks import CapacitySubsystem, Loads
from lsd.model.period import Period
from lsd.model.system import CustomSubsystem, Stage
from lsd.scenarios.grids import Reading, reading
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.pyomo_types import Block, Expression

# What `blocks.power` adds to an amount of order 1, so that a power has a derivative at 0.
_SMOOTHING = 1e-6
_BLOCKS_BETWEEN_CHECKS = 200


class Scenario(NamedTuple):
    """What a subsystem's block for one scenario comes to: its cost, and its loads on its suppliers in each condition."""

    cost: Expression
    outgoing: Sequence[Loads]


class ExtensiveForm:
    """The Pyomo `model`. Throughout, i is a supplier and j a consumer, by their places in `parts`.

    `first[i]` is subsystem i's Stage-1 block and `stage1[i]` what that comes to. `second[i]`, `stage2[i]` and
    `weights[i]` have the same for each of its scenarios, which are those of each branch in turn. `futures` is the
    part of each that leaves out any years before later.

    Couplings run in loops, so a block is handed placeholders for its incoming loads, which are filled in once every
    block exists. `start` is a solved form of the same subsystems. It gives the size of the cost, and a nonlinear
    problem its starting point.
    """

    def __init__(
        self,
        parts: Sequence[CustomSubsystem],
        layout: Layout,
        deadline: Deadline,
        start: "ExtensiveForm | None" = None,
    ) -> None:
        self.parts = parts
        self.layout = layout
        self._deadline = deadline
        self._start = start
        model = pyo.ConcreteModel()
        self.model = model
        model.smoothing = pyo.Param(initialize=_SMOOTHING, mutable=True, within=pyo.Reals)
        model.is_scaled = all(isinstance(part, CapacitySubsystem) for part in parts)
        model.link = pyo.VarList()
        model.linking = pyo.ConstraintList()
        model.subsystem = pyo.Block(range(len(parts)))
        self.is_nonlinear = False
        self.first: list[Block] = []
        self.second: list[list[Block]] = []
        self.stage1: list[Stage] = []
        self.stage2: list[list[Scenario]] = []
        self.weights = [
            np.concatenate([branch.demands[i].probabilities for branch in layout.branches])
            for i in range(len(parts))
        ]
        self.futures = slice(-1 if layout.has_years_before else None)
        self._readings = dict(self._couplings())
        for i in range(len(parts)):
            self._add_subsystem(i)
        for (i, j), read in self._readings.items():
            self._fill_in_loads(i, j, read)
        self._add_budgets()
        model.cost = pyo.Objective(
            expr=pyo.quicksum([*self.certain_costs, *self._mean_later_costs(), *self._add_tail()])
        )

    @property
    def certain_costs(self) -> list[Expression]:
        """What each subsystem costs in Stage 1, and in any years before later."""
        before = [stages[-1].cost for stages in self.stage2 if self.layout.has_years_before]
        return [*(stage.cost for stage in self.stage1), *before]

    @property
    def capacities(self) -> list[Expression]:
        """One for each source."""
        capacities = []
        for stage in self.stage1:
            capacities += stage.capacity if isinstance(stage.capacity, list) else [stage.capacity]
        return capacities

    def _couplings(self) -> Iterator[tuple[tuple[int, int], Reading | None]]:
        """Each coupling that is not held, with how i reads j's scenarios. That is None where they share them."""
        layout = self.layout
        for i, supplier in enumerate(self.parts):
            for j, consumer in enumerate(self.parts):
                if supplier.name in consumer.suppliers and (supplier.name, consumer.name) not in layout.held:
                    on_other_grids = layout.grids and i != j
                    yield (
                        (i, j),
                        reading(layout.grids[i], layout.grids[j], layout.mapping) if on_other_grids else None,
                    )

    def _mean_later_costs(self) -> Iterator[Expression]:
        """The terms of the expected later cost, with the weight that caution leaves it."""
        share = 1 - self.layout.caution.weight
        for weights, stages in zip(self.weights, self.stage2, strict=True):
            for weight, stage in zip(
                (share * weights[self.futures]).tolist(), stages[self.futures], strict=True
            ):
                yield weight * stage.cost

    def _add_tail(self) -> list[Expression]:
        """Add CVaR as Rockafellar and Uryasev write it, if there is caution, and return its terms in the objective."""
        caution = self.layout.caution
        if not caution.weight:
            return []
        model = self.model
        # Its variables count in multiples of a typical cost, which suits the solver.
        unit = abs(pyo.value(self._start.model.cost) if self._start else 1.0) or 1.0
        model.threshold = pyo.Var(initialize=0.0)
        chances = self.weights[0][self.futures].tolist()
        model.beyond = pyo.Var(range(len(chances)), bounds=(0, None), initialize=1.0)
        model.tail = pyo.ConstraintList()
        terms = [caution.weight * unit * model.threshold]
        for future, chance in enumerate(chances):
            cost = pyo.quicksum(stages[future].cost for stages in self.stage2)
            model.tail.add(model.threshold + model.beyond[future] >= cost / unit)
            terms.append(caution.weight * unit * chance / caution.tail * model.beyond[future])
        return terms

    def _add_budgets(self) -> None:
        self.model.budget = pyo.ConstraintList()
        for members, amount in self.layout.budgets:
            spenders = [self.parts[at] for at in members]
            parts = [part for part in spenders if isinstance(part, CapacitySubsystem)]
            if self.layout.spends_all:
                spent = pyo.quicksum(part.spending(self.first[part.at]) for part in parts)
                limit = amount
            else:
                spent = pyo.quicksum(part.smoothed_spending(self.first[part.at]) for part in parts)
                limit = max(amount - sum(part.smoothed_away(_SMOOTHING) for part in parts), 0)
            self.model.budget.add(spent / (amount or 1) <= limit / (amount or 1))

    def _add_subsystem(self, i: int) -> None:
        """Have subsystem i write its blocks, with placeholders for the loads that its consumers put on it."""
        part = self.parts[i]
        top = self.model.subsystem[i]
        load_keys = {
            j: self._load_keys(i, read) for (supplier, j), read in self._readings.items() if supplier == i
        }
        held = {
            consumer: loads
            for (supplier, consumer), loads in self.layout.held.items()
            if supplier == part.name
        }
        count = len(self.weights[i])
        top.load_now = pyo.Expression(list(load_keys), initialize=0)
        distinct_keys = [
            (j, at, row, condition)
            for j, keys in load_keys.items()
            for at, row in sorted(set(keys))
            for condition in range(len(self.layout.branches[at].conditions))
        ]
        top.load_later = pyo.Expression(distinct_keys, initialize=0)
        top.now = pyo.Block()
        top.later = pyo.Block(range(count))

        incoming = {self.parts[j].name: top.load_now[j] for j in load_keys}
        incoming |= {name: now for name, (now, _) in held.items()}
        self.first.append(top.now)
        self.stage1.append(_checked(part, "stage1", part.stage1(top.now, incoming)))

        held_later = {name: later for name, (_, later) in held.items()}
        stages = []
        for k, (writer, demands) in enumerate(self._scenarios(i)):
            if k % max(_BLOCKS_BETWEEN_CHECKS // len(demands), 1) == 0:
                self._deadline.check("while the problem was being written out")
                progress.report(0.5 * (i + k / count) / len(self.parts), "Writing out the scenarios")
            by_condition = [
                {self.parts[j].name: top.load_later[j, *keys[k], condition] for j, keys in load_keys.items()}
                | held_later
                for condition in range(len(demands))
            ]
            stages.append(_written(writer, top.later[k], top.now, demands, by_condition))
        self.second.append(list(top.later.values()))
        self.stage2.append(stages)
        if self._start and self._start.is_nonlinear:
            _copy_values(self._start.first[i], [top.now])
            _copy_values(self._start.second[i][0], self.second[i])

    def _scenarios(self, i: int) -> Iterator[tuple[CustomSubsystem, list[Expression]]]:
        """For each of subsystem i's scenarios: the subsystem with that state's inputs, and its demand by condition."""
        part = self.parts[i]
        for branch in self.layout.branches:
            if isinstance(part, CapacitySubsystem) and isinstance(branch.state, Period):
                part = part.in_period(branch.state)
            for demands in branch.demands_by_condition(i):
                yield part, demands

    def _load_keys(self, i: int, read: Reading | None) -> list[tuple[int, int]]:
        """Which of a consumer's loads each of i's scenarios reads: a branch, and a row of the reading or a scenario."""
        keys = []
        for at, branch in enumerate(self.layout.branches):
            rows = read.rows.tolist() if read and branch.on_grids else range(len(branch.demands[i]))
            keys += [(at, row) for row in rows]
        return keys

    def _fill_in_loads(self, i: int, j: int, read: Reading | None) -> None:
        """Replace i's placeholders by what j's blocks draw on it."""
        self._deadline.check("while the problem was being written out")
        top = self.model.subsystem[i]
        supplier = self.parts[i].name
        top.load_now[j] = self._as_one_variable(self.stage1[j].outgoing[supplier])
        stages = iter(self.stage2[j])
        for at, branch in enumerate(self.layout.branches):
            in_branch = list(islice(stages, len(branch.demands[j])))
            for condition in range(len(branch.conditions)):
                drawn = [stage.outgoing[condition][supplier] for stage in in_branch]
                if read and branch.on_grids:
                    loads = self._loads_as_read(drawn, read)
                else:
                    loads = enumerate(map(self._as_one_variable, drawn))
                for row, load in loads:
                    top.load_later[j, at, row, condition] = load

    def _loads_as_read(self, drawn: Sequence[Expression], read: Reading) -> Iterator[tuple[int, Expression]]:
        """For each row of the reading that is used, the weighted mean of what the consumer's scenarios draw."""
        loads: dict[int, Expression] = {}
        for row in np.unique(read.rows).tolist():
            span = slice(*read.weights.indptr[row : row + 2])
            scenarios = read.weights.indices[span].tolist()
            weights = read.weights.data[span].tolist()
            loads |= {k: self._as_one_variable(drawn[k]) for k in scenarios if k not in loads}
            if len(scenarios) == 1:
                yield row, loads[scenarios[0]]
            else:
                mean = pyo.quicksum(weight * loads[k] for k, weight in zip(scenarios, weights, strict=True))
                yield row, self._as_one_variable(mean)

    def _as_one_variable(self, load: Expression) -> Expression:
        """`load` as a multiple of one variable, so that many scenarios can read it cheaply and loops end."""
        if isinstance(load, MonomialTermExpression | int | float):
            return load
        value = pyo.value(load, exception=False)
        guess = value if isinstance(value, int | float) else 0.0
        size = abs(guess) or 1.0
        variable = self.model.link.add()
        variable.set_value(guess / size)
        self.model.linking.add(size * variable == load)
        return size * variable

    def stage1_values(self) -> dict[str, dict[str, float]]:
        """Each subsystem's Stage-1 variables by name."""
        return {
            part.name: {name: float(variable.value or 0) for name, variable in named_variables(block)}
            for part, block in zip(self.parts, self.first, strict=True)
        }


def named_variables(block: Block) -> Iterator[tuple[str, Any]]:
    """A block's variables, with their names relative to it."""
    for variable in block.component_data_objects(pyo.Var):
        yield variable.getname(fully_qualified=True, relative_to=block), variable


def _copy_values(source: Block, targets: Sequence[Block]) -> None:
    """Start each target's variables at the values of the source's variables of the same names."""
    values = {name: variable.value for name, variable in named_variables(source)}
    for target in targets:
        for name, variable in named_variables(target):
            if values.get(name) is not None and not variable.fixed:
                variable.set_value(values[name], skip_validation=True)


def _written(
    part: CustomSubsystem,
    block: Block,
    first: Block,
    demands: Sequence[Expression],
    incoming: Sequence[Loads],
) -> Scenario:
    """Have the subsystem write one scenario's block. Only a model's own subsystems know of conditions."""
    if len(demands) > 1:
        assert isinstance(part, CapacitySubsystem)
        return Scenario(*part.stage2_by_condition(block, first, demands, incoming))
    stage = _checked(part, "stage2", part.stage2(block, first, demands[0], incoming[0]))
    return Scenario(stage.cost, [stage.outgoing])


def _checked(part: CustomSubsystem, method: str, stage: object) -> Stage:
    """What a subsystem's `method` returned. Raises ModelError unless it is a complete Stage."""
    if not isinstance(stage, Stage) or not isinstance(stage.outgoing, Mapping):
        raise ModelError(f"{part.name}: {method} must return Stage(cost=..., outgoing={{...}}).")
    if stage.outgoing.keys() != set(part.suppliers):
        raise ModelError(
            f"{part.name}: {method} returns loads on {sorted(stage.outgoing)}, but its suppliers are "
            f"{sorted(part.suppliers)}. Make them agree; a load may be 0."
        )
    if method == "stage1" and stage.capacity is None:
        raise ModelError(f"{part.name}: stage1 returns no capacity. Add capacity=... to its Stage.")
    return stage
