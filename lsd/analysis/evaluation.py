"""Evaluates a plan: its Stage-1 capacities are fixed, and costed on the fully flexible scenarios."""

from lsd.engines.evaluation import Evaluation
from lsd.engines.evaluator import Capacities, capacity_array
from lsd.formulation.faults import faults_of
from lsd.methods import Plannable, check_problem, evaluator_of
from lsd.model import Model, arrays_of
from lsd.support.arrays import Floats

__all__ = ["Capacities", "Evaluation", "by_name", "capacity_array", "evaluate", "fault_of"]


def evaluate(model: Plannable, stage1_capacity: Capacities) -> Evaluation:
    """The expected cost of building `stage1_capacity` (source -> total capacity) now and the rest later.

    >>> import lsd
    >>> nexus = lsd.example("nexus")
    >>> lsd.evaluate(nexus, {"Water": 1000, "Electricity": 4000, "Rice": 80}).shortfall
    {'Water': 813.0}
    """
    check_problem(model)
    return evaluator_of(model).evaluate(stage1_capacity)


def fault_of(model: Model, capacities: Capacities) -> str:
    """Why the plan is not feasible, or nothing. It costs no future, so it is quick."""
    return str(faults_of(arrays_of(model), capacity_array(model.source_names, capacities)))


def by_name(model: Model, capacity: Floats) -> dict[str, float]:
    """An array of capacities as a plan, by the sources' names. It undoes `capacity_array`."""
    return dict(zip(model.source_names, capacity.tolist(), strict=True))
