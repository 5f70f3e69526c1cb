"""The extensive form in Pyomo: a block for each subsystem and each of its scenarios, joined by the mapping."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import MonomialTermExpression

from lsd.custom import CapacitySubsystem
from lsd.engines.solution import Deadline
from lsd.model.system import Block, CustomSubsystem, Expression, Stage
from lsd.scenarios.grids import Reading, reading
from lsd.scenarios.layout import Layout
from lsd.support import progress
from lsd.support.errors import ModelError

_SMOOTHING = 1e-6


class Formulation:
    """The Pyomo model, with each subsystem's blocks (`first`, `second`) and what they come to.

    Couplings run in loops, so a block is handed placeholders for its incoming loads, which are filled
    in once every block exists. Variables start from their namesakes in the solved `start`.
    """

    def __init__(
        self,
        parts: Sequence[CustomSubsystem],
        layout: Layout,
        deadline: Deadline,
        start: "Formulation | None" = None,
    ) -> None:
        self.parts, self.layout, self._deadline, self._start = parts, layout, deadline, start
        self.model = model = pyo.ConcreteModel()
        model.smoothing = pyo.Param(initialize=_SMOOTHING, mutable=True, within=pyo.Reals)
        model.is_scaled = all(isinstance(part, CapacitySubsystem) for part in parts)
        model.link = pyo.VarList()
        model.linking = pyo.ConstraintList()
        model.subsystem = pyo.Block(range(len(parts)))
        self.first: list[Block] = []
        self.second: list[list[Block]] = []
        self.stage1: list[Stage] = []
        self.stage2: list[list[Stage]] = []
        self._readings = {
            (i, j): None
            if i == j or layout.grids is None
            else reading(layout.grids[i], layout.grids[j], layout.mapping)
            for i, supplier in enumerate(parts)
            for j, consumer in enumerate(parts)
            if supplier.name in consumer.suppliers and (supplier.name, consumer.name) not in layout.held
        }
        for i in range(len(parts)):
            self._add_subsystem(i)
        for (i, j), read in self._readings.items():
            self._join(i, j, read)
        later = (
            float(chance) * stage.cost
            for demand, stages in zip(layout.demands, self.stage2, strict=True)
            for chance, stage in zip(demand.probabilities, stages, strict=True)
        )
        model.cost = pyo.Objective(expr=pyo.quicksum([*(stage.cost for stage in self.stage1), *later]))

    def _add_subsystem(self, i: int) -> None:
        part, demands = self.parts[i], self.layout.demands[i].values.tolist()
        reads = {j: read for (supplier, j), read in self._readings.items() if supplier == i}
        held = {
            consumer: loads
            for (supplier, consumer), loads in self.layout.held.items()
            if supplier == part.name
        }
        rows = {j: range(len(demands)) if read is None else read.rows.tolist() for j, read in reads.items()}
        top = self.model.subsystem[i]
        top.load_now = pyo.Expression(list(reads), initialize=0)
        top.load_later = pyo.Expression(
            [(j, row) for j in reads for row in sorted(set(rows[j]))], initialize=0
        )
        top.now = pyo.Block()
        top.later = pyo.Block(range(len(demands)))

        incoming = {self.parts[j].name: top.load_now[j] for j in reads} | {n: v[0] for n, v in held.items()}
        self.first.append(top.now)
        self.stage1.append(_checked(part, "stage1", part.stage1(top.now, incoming)))
        self.second.append(list(top.later.values()))
        self.stage2.append([])
        for k, demand in enumerate(demands):
            if k % 200 == 0:
                self._deadline.check("while the problem was being written out")
                progress.report(0.5 * (i + k / len(demands)) / len(self.parts), "Writing out the scenarios")
            incoming = {self.parts[j].name: top.load_later[j, rows[j][k]] for j in reads}
            incoming |= {name: loads[1] for name, loads in held.items()}
            self.stage2[i].append(
                _checked(part, "stage2", part.stage2(top.later[k], top.now, demand, incoming))
            )
        if self._start:
            _copy_values(self._start.first[i], [top.now])
            _copy_values(self._start.second[i][0], self.second[i])

    def _join(self, i: int, j: int, read: Reading | None) -> None:
        self._deadline.check("while the problem was being written out")
        top, supplier = self.model.subsystem[i], self.parts[i].name
        top.load_now[j] = self._simple(self.stage1[j].outgoing[supplier])
        if read is None:
            for k, stage in enumerate(self.stage2[j]):
                top.load_later[j, k] = self._simple(stage.outgoing[supplier])
            return
        loads: dict[int, Expression] = {}
        for row in np.unique(read.rows).tolist():
            span = slice(*read.weights.indptr[row : row + 2])
            sources, weights = read.weights.indices[span].tolist(), read.weights.data[span].tolist()
            loads |= {
                k: self._simple(self.stage2[j][k].outgoing[supplier]) for k in sources if k not in loads
            }
            mean = pyo.quicksum(weight * loads[k] for k, weight in zip(sources, weights, strict=True))
            top.load_later[j, row] = loads[sources[0]] if len(sources) == 1 else self._simple(mean)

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
