"""The extensive form in Pyomo: a block for each subsystem and each of its scenarios, joined by the mapping."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import MonomialTermExpression

from lsd.engines.extensive.layout import Layout
from lsd.formulation.blocks import CapacitySubsystem
from lsd.model.arrays import Period
from lsd.model.system import CustomSubsystem, Stage
from lsd.scenarios.grids import Reading, reading
from lsd.solvers.deadline import Deadline
from lsd.support import progress
from lsd.support.errors import ModelError
from lsd.support.pyomo_types import Block, Expression

_SMOOTHING = 1e-6


class ExtensiveForm:
    """The Pyomo model, with each subsystem's blocks (`first`, `second`) and what they come to.

    Couplings run in loops, so a block is handed placeholders for its incoming loads, which are filled
    in once every block exists. The solved `start` gives the size of the cost, and a nonlinear problem its start.
    """

    def __init__(
        self,
        parts: Sequence[CustomSubsystem],
        layout: Layout,
        deadline: Deadline,
        start: "ExtensiveForm | None" = None,
    ) -> None:
        self.parts, self.layout, self._deadline, self._start = parts, layout, deadline, start
        self.model = model = pyo.ConcreteModel()
        model.smoothing = pyo.Param(initialize=_SMOOTHING, mutable=True, within=pyo.Reals)
        model.is_scaled = all(isinstance(part, CapacitySubsystem) for part in parts)
        model.link = pyo.VarList()
        model.linking = pyo.ConstraintList()
        model.subsystem = pyo.Block(range(len(parts)))
        self.is_nonlinear = False
        self.first: list[Block] = []
        self.second: list[list[Block]] = []
        self.stage1: list[Stage] = []
        self.stage2: list[list[Stage]] = []
        self._readings = {
            (i, j): reading(layout.grids[i], layout.grids[j], layout.mapping)
            if layout.grids and i != j
            else None
            for i, supplier in enumerate(parts)
            for j, consumer in enumerate(parts)
            if supplier.name in consumer.suppliers and (supplier.name, consumer.name) not in layout.held
        }
        # Each subsystem's scenarios are those of each branch in turn.
        self.weights = [
            np.concatenate([b.demands[i].probabilities for b in layout.branches]) for i in range(len(parts))
        ]
        for i in range(len(parts)):
            self._add_subsystem(i)
        for (i, j), read in self._readings.items():
            self._join(i, j, read)
        self._add_budgets()
        model.cost = pyo.Objective(
            expr=pyo.quicksum([*(stage.cost for stage in self.stage1), *self._later_costs()])
        )

    @property
    def capacities(self) -> list[Expression]:
        """One for each source."""
        listed = (
            stage.capacity if isinstance(stage.capacity, list) else [stage.capacity] for stage in self.stage1
        )
        return [capacity for own in listed for capacity in own]

    def _later_costs(self) -> Iterator[Expression]:
        caution, model = self.layout.caution, self.model
        for weights, stages in zip(self.weights, self.stage2, strict=True):
            for weight, stage in zip(((1 - caution.weight) * weights).tolist(), stages, strict=True):
                yield weight * stage.cost
        if caution.weight:  # CVaR as Rockafellar and Uryasev write it, in a unit that suits the solver.
            unit = abs(pyo.value(self._start.model.cost) if self._start else 1.0) or 1.0
            model.threshold = pyo.Var(initialize=0.0)
            model.beyond = pyo.Var(range(len(self.weights[0])), bounds=(0, None), initialize=1.0)
            model.tail = pyo.ConstraintList()
            yield caution.weight * unit * model.threshold
            for k, weight in enumerate(self.weights[0].tolist()):
                cost = pyo.quicksum(stages[k].cost for stages in self.stage2)
                model.tail.add(model.threshold + model.beyond[k] >= cost / unit)
                yield caution.weight * unit * weight / caution.tail * model.beyond[k]

    def _add_budgets(self) -> None:
        self.model.budget = pyo.ConstraintList()
        for members, amount in self.layout.budgets:
            parts = [part for at in members if isinstance(part := self.parts[at], CapacitySubsystem)]
            if self.layout.spends_all:
                spent, limit = pyo.quicksum(part.spending(self.first[part.at]) for part in parts), amount
            else:
                spent = pyo.quicksum(self.stage1[at].cost for at in members)
                limit = max(amount - sum(part.smoothed_away(_SMOOTHING) for part in parts), 0)
            self.model.budget.add(spent / (amount or 1) <= limit / (amount or 1))

    def _add_subsystem(self, i: int) -> None:
        part, top = self.parts[i], self.model.subsystem[i]
        reads = {j: read for (supplier, j), read in self._readings.items() if supplier == i}
        held = {
            consumer: loads
            for (supplier, consumer), loads in self.layout.held.items()
            if supplier == part.name
        }
        # What each scenario reads of each consumer: the branch, and a row of the reading.
        rows = {
            j: [
                (b, row)
                for b, branch in enumerate(self.layout.branches)
                for row in (read.rows.tolist() if read and branch.on_grids else range(len(branch.demands[i])))
            ]
            for j, read in reads.items()
        }
        top.load_now = pyo.Expression(list(reads), initialize=0)
        top.load_later = pyo.Expression(
            [(j, *row) for j in reads for row in sorted(set(rows[j]))], initialize=0
        )
        top.now = pyo.Block()
        top.later = pyo.Block(range(count := len(self.weights[i])))

        incoming = {self.parts[j].name: top.load_now[j] for j in reads} | {n: v[0] for n, v in held.items()}
        self.first.append(top.now)
        self.stage1.append(_checked(part, "stage1", part.stage1(top.now, incoming)))
        self.second.append(list(top.later.values()))
        self.stage2.append(stages := list[Stage]())
        for branch in self.layout.branches:
            if isinstance(part, CapacitySubsystem) and isinstance(branch.state, Period):
                part = part.in_period(branch.state)
            for demand in branch.demands[i].values.tolist():
                if (k := len(stages)) % 200 == 0:
                    self._deadline.check("while the problem was being written out")
                    progress.report(0.5 * (i + k / count) / len(self.parts), "Writing out the scenarios")
                incoming = {self.parts[j].name: top.load_later[j, *rows[j][k]] for j in reads}
                incoming |= {name: loads[1] for name, loads in held.items()}
                stages.append(_checked(part, "stage2", part.stage2(top.later[k], top.now, demand, incoming)))
        if self._start and self._start.is_nonlinear:
            _copy_values(self._start.first[i], [top.now])
            _copy_values(self._start.second[i][0], self.second[i])

    def _join(self, i: int, j: int, read: Reading | None) -> None:
        self._deadline.check("while the problem was being written out")
        top, supplier = self.model.subsystem[i], self.parts[i].name
        top.load_now[j] = self._simple(self.stage1[j].outgoing[supplier])
        outgoing = (stage.outgoing[supplier] for stage in self.stage2[j])
        for b, branch in enumerate(self.layout.branches):
            drawn = list(islice(outgoing, len(branch.demands[j])))
            loads = (
                self._read(drawn, read) if read and branch.on_grids else enumerate(map(self._simple, drawn))
            )
            for row, load in loads:
                top.load_later[j, b, row] = load

    def _read(self, drawn: Sequence[Expression], read: Reading) -> Iterator[tuple[int, Expression]]:
        loads: dict[int, Expression] = {}
        for row in np.unique(read.rows).tolist():
            span = slice(*read.weights.indptr[row : row + 2])
            sources, weights = read.weights.indices[span].tolist(), read.weights.data[span].tolist()
            loads |= {k: self._simple(drawn[k]) for k in sources if k not in loads}
            mean = pyo.quicksum(weight * loads[k] for k, weight in zip(sources, weights, strict=True))
            yield row, loads[sources[0]] if len(sources) == 1 else self._simple(mean)

    def _simple(self, load: Expression) -> Expression:
        """`load` as a multiple of one variable, so that many scenarios can read it cheaply and loops end."""
        if isinstance(load, MonomialTermExpression | int | float):
            return load
        guess = pyo.value(load, exception=False)
        size = abs(guess) if isinstance(guess, int | float) and guess else 1.0
        variable = self.model.link.add()
        variable.set_value(guess / size if isinstance(guess, int | float) else 0.0)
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
    values = {name: variable.value for name, variable in named_variables(source)}
    for target in targets:
        for name, variable in named_variables(target):
            if values.get(name) is not None and not variable.fixed:
                variable.set_value(values[name], skip_validation=True)


def _checked(part: CustomSubsystem, method: str, stage: object) -> Stage:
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
