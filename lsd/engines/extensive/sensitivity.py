"""Dynamic couplings of any system (Eq. 5), from the duals of its deterministic solution."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.core.expr.visitor import identify_variables

from lsd.engines.extensive.driver import exclusive, run, worst_case
from lsd.engines.extensive.form import ExtensiveForm
from lsd.engines.extensive.layout import Branch, Layout
from lsd.engines.task import Loads
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.model.demand import Scenarios
from lsd.model.network import damped_inverse
from lsd.model.period import Demands
from lsd.model.system import CustomSubsystem, System
from lsd.scenarios.couplings import UNMEASURED, Dynamics, relative_loads
from lsd.solvers.deadline import Deadline
from lsd.solvers.from_pyomo.matrix_form import MatrixForm
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError
from lsd.support.pyomo_types import Expression

# A slope matters if moving its input by its own size would move the cost by more than this share.
_LEAST_EFFECT = 1e-6


class _Ratio(NamedTuple):
    """(dC_i/dx_ij) / (dC_i/dD_i): how much of a supplier's own demand costs it as much as one unit of a load.

    `basis` says how it was found.
    """

    value: float
    basis: str


def deterministic_loads(parts: Sequence[CustomSubsystem], deadline: Deadline) -> Loads:
    """Each (supplier, consumer) coupling's Stage-1 and Stage-2 load in the deterministic solution."""
    with exclusive(deadline):
        form = worst_case(parts, System(parts).states[0], deadline)
        _remove_idle_running(form, deadline)
        return {
            (supplier, part.name): (pyo.value(now.outgoing[supplier]), pyo.value(later.outgoing[0][supplier]))
            for part, now, (later,) in zip(parts, form.stage1, form.stage2, strict=True)
            for supplier in part.suppliers
        }


def _remove_idle_running(form: ExtensiveForm, deadline: Deadline) -> None:
    """Spare capacity can run at no cost, so the solver may overstate loads. Take the least at this cost."""
    model = form.model
    loads = [load for (stage,) in form.stage2 for load in stage.outgoing[0].values() if pyo.value(load)]
    for variable in list(identify_variables(model.cost.expr)):
        variable.fix()
    model.cost.deactivate()
    model.total_load = pyo.Objective(expr=sum(load / pyo.value(load) for load in loads))
    matrices = MatrixForm(model, deadline)
    # The first solution is feasible only within a tolerance, and Ipopt also needs an interior.
    reached = matrices.rows(matrices.start)[:-1]
    room = SOLVER_NOISE * matrices.row_sizes() if matrices.terms else 0.0
    matrices.row_lower = np.minimum(matrices.row_lower, reached - room)
    matrices.row_upper = np.maximum(matrices.row_upper, reached + room)
    if loads and matrices.variables:
        with suppress(SolveError):
            run(matrices, deadline)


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
        for consumer, ratio in ratios.items():
            j = names.index(consumer)
            _, later_load = incoming[consumer]
            basis[i, j] = ratio.basis
            equivalent[i, j] = abs(worst[i] if ratio.basis == UNMEASURED else ratio.value * later_load)
    levels = worst + equivalent.sum(axis=1)
    rates = np.divide(equivalent, levels, out=np.zeros_like(equivalent), where=levels > 0)
    delta = relative_loads(equivalent, worst, levels)
    return Dynamics(names, demands, delta, rates, levels, damped_inverse(rates), basis)


def _ratios(
    part: CustomSubsystem, demand: float, incoming: dict[str, tuple[float, float]], deadline: Deadline
) -> dict[str, _Ratio]:
    """The ratio for each consumer's load on this subsystem, which is solved alone with its inputs as parameters."""
    # Input 0 is the subsystem's own demand, and the others are the later loads on it.
    values = [demand, *(later for _, later in incoming.values())]
    holder = pyo.ConcreteModel()
    holder.value = pyo.Param(
        range(len(values)), initialize=dict(enumerate(values)), mutable=True, within=pyo.Reals
    )
    inputs = list(holder.value.values())
    form = _alone(part, inputs, incoming, deadline)
    matrices = MatrixForm(form.model, deadline)
    try:
        duals = run(matrices, deadline).duals
    except SolveError:
        deadline.check("while the couplings were being measured")
        matrices.load(matrices.start)
        duals = np.zeros(len(matrices.constraints))

    # By the envelope theorem, the cost's slope in each input is that of the Lagrangian.
    pairs = zip(matrices.constraints, duals, strict=True)
    gradients = [_gradient(_slack(constraint, dual), inputs) for constraint, dual in pairs]
    coefficients = np.array(gradients).reshape(-1, len(inputs))
    slopes = _gradient(form.model.cost.expr, inputs) - duals @ coefficients
    effects = np.abs(slopes) * np.where(values, np.abs(values), 1)
    matters = effects > _LEAST_EFFECT * abs(pyo.value(form.model.cost))
    ratios = {}
    for at, name in enumerate(incoming, 1):
        # The constraints in which both the own demand and this load appear.
        shared = coefficients[(coefficients[:, 0] != 0) & (coefficients[:, at] != 0)]
        if matters[0] and matters[at]:
            ratios[name] = _Ratio(float(slopes[at] / slopes[0]), "duals")
        elif len(shared):
            ratios[name] = _Ratio(float(np.abs(shared[:, at] / shared[:, 0]).max()), "coefficients")
        else:
            ratios[name] = _Ratio(np.nan, UNMEASURED)
    return ratios


def _alone(
    part: CustomSubsystem, inputs: list[Any], incoming: dict[str, tuple[float, float]], deadline: Deadline
) -> ExtensiveForm:
    """The subsystem by itself in one scenario, with `inputs` in place of its demand and the later loads on it."""
    demand = np.empty(1, dtype=object)
    demand[0] = inputs[0]
    held = {
        (part.name, name): (now, later)
        for (name, (now, _)), later in zip(incoming.items(), inputs[1:], strict=True)
    }
    branch = Branch(Demands(1.0, ()), [Scenarios(demand, np.ones(1))])
    return ExtensiveForm([part], Layout([branch], held=held), deadline)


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
