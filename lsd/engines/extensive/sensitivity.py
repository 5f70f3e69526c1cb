"""Dynamic couplings of any system (Eq. 5), from the duals of its deterministic solution."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.core.expr.visitor import identify_variables

from lsd.engines.extensive.driver import exclusive, run, worst_case
from lsd.engines.extensive.form import ExtensiveForm
from lsd.engines.extensive.layout import Branch, Layout
from lsd.engines.task import Loads
from lsd.model.arrays import Demands
from lsd.model.demand import Scenarios
from lsd.model.network import damped_inverse
from lsd.model.system import CustomSubsystem, System
from lsd.scenarios.couplings import UNMEASURED, Dynamics, relative_loads
from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.matrix_form import MatrixForm
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError
from lsd.support.pyomo_types import Expression


def deterministic_loads(parts: Sequence[CustomSubsystem], deadline: Deadline) -> Loads:
    """Each (supplier, consumer) coupling's Stage-1 and Stage-2 load in the deterministic solution."""
    with exclusive(deadline):
        formulation = worst_case(parts, System(parts).states[0], deadline)
        _remove_idle_running(formulation, deadline)
        return {
            (supplier, part.name): (pyo.value(now.outgoing[supplier]), pyo.value(later.outgoing[supplier]))
            for part, now, (later,) in zip(parts, formulation.stage1, formulation.stage2, strict=True)
            for supplier in part.suppliers
        }


def _remove_idle_running(formulation: ExtensiveForm, deadline: Deadline) -> None:
    """Spare capacity can run at no cost, so the solver may overstate loads. Take the least at this cost."""
    model = formulation.model
    loads = [load for (stage,) in formulation.stage2 for load in stage.outgoing.values() if pyo.value(load)]
    for variable in list(identify_variables(model.cost.expr)):
        variable.fix()
    model.cost.deactivate()
    model.total_load = pyo.Objective(expr=sum(load / pyo.value(load) for load in loads))
    program = MatrixForm(model, deadline)
    # The first solution is feasible only within a tolerance, and Ipopt also needs an interior.
    reached, room = program.rows(program.start)[:-1], 1e-8 * program.row_sizes() * bool(program.terms)
    program.row_lower = np.minimum(program.row_lower, reached - room)
    program.row_upper = np.maximum(program.row_upper, reached + room)
    if loads and program.variables:
        with suppress(SolveError):
            run(program, deadline)


def system_dynamics(parts: Sequence[CustomSubsystem], deadline: Deadline) -> Dynamics:
    """Eq. 5 for every coupling, and a linearisation of the system for the aligned counts."""
    names = tuple(part.name for part in parts)
    demands = tuple(part.demand.discretize() for part in parts)
    worst = np.array([demand.values[-1] for demand in demands])
    loads = deterministic_loads(parts, deadline)
    # Each load as the amount of the supplier's own demand that would cost it as much.
    equivalent = np.zeros((len(parts), len(parts)))
    basis = np.full(equivalent.shape, "", dtype="U20")
    for i, part in enumerate(parts):
        incoming = {consumer: pair for (supplier, consumer), pair in loads.items() if supplier == part.name}
        with exclusive(deadline):
            ratios = _ratios(part, float(worst[i]), incoming, deadline) if incoming else {}
        for consumer, (ratio, how) in ratios.items():
            j = names.index(consumer)
            basis[i, j] = how
            equivalent[i, j] = abs(worst[i] if how == UNMEASURED else ratio * incoming[consumer][1])
    levels = worst + equivalent.sum(axis=1)
    rates = np.divide(equivalent, levels, out=np.zeros_like(equivalent), where=levels > 0)
    delta = relative_loads(equivalent, worst, levels)
    return Dynamics(names, demands, delta, rates, levels, damped_inverse(rates), basis)


def _ratios(
    part: CustomSubsystem, demand: float, incoming: dict[str, tuple[float, float]], deadline: Deadline
) -> dict[str, tuple[float, str]]:
    """(dC_i/dx_ij) / (dC_i/dD_i) for each incoming load, and how it was found."""
    inputs = pyo.ConcreteModel()
    values = [demand, *(later for _, later in incoming.values())]
    inputs.value = pyo.Param(
        range(len(values)), initialize=dict(enumerate(values)), mutable=True, within=pyo.Reals
    )
    symbols = list(inputs.value.values())
    own = np.empty(1, dtype=object)
    own[0] = symbols[0]
    held = {
        (part.name, name): (loads[0], symbol)
        for (name, loads), symbol in zip(incoming.items(), symbols[1:], strict=True)
    }
    formulation = ExtensiveForm(
        [part], Layout([Branch(Demands(1.0, ()), [Scenarios(own, np.ones(1))])], held=held), deadline
    )
    program = MatrixForm(formulation.model, deadline)
    try:
        duals = run(program, deadline).duals
    except SolveError:
        deadline.check("while the couplings were being measured")
        program.load(program.start)
        duals = np.zeros(len(program.constraints))

    pairs = zip(program.constraints, duals, strict=True)
    coefficients = np.array([_gradient(_slack(row, dual), symbols) for row, dual in pairs]).reshape(
        -1, len(symbols)
    )
    slopes = _gradient(formulation.model.cost.expr, symbols) - duals @ coefficients
    # A slope matters if moving its input by its own size would move the cost by more than solver noise.
    matters = np.abs(slopes) * np.where(values, np.abs(values), 1) > 1e-6 * abs(
        pyo.value(formulation.model.cost)
    )
    matters &= slopes != 0
    ratios = {}
    for at, name in enumerate(incoming, 1):
        shared = coefficients[(coefficients[:, 0] != 0) & (coefficients[:, at] != 0)]
        if matters[0] and matters[at]:
            ratios[name] = (float(slopes[at] / slopes[0]), "duals")
        elif len(shared):
            ratios[name] = (float(np.abs(shared[:, at] / shared[:, 0]).max()), "coefficients")
        else:
            ratios[name] = (np.nan, UNMEASURED)
    return ratios


def _slack(constraint: Any, dual: float) -> Expression:
    """The constraint's body less the bound that its dual belongs to."""
    lower, body, upper = constraint.to_bounded_expression()
    return body - (lower if upper is None or (lower is not None and dual > 0) else upper)


def _gradient(expression: Expression, symbols: list[Any]) -> Floats:
    if isinstance(expression, int | float):
        return np.zeros(len(symbols))
    return np.array(
        differentiate(expression, wrt_list=symbols, mode=differentiate.Modes.reverse_numeric), dtype=float
    )
