"""Judges a plan: its Stage-1 capacities are fixed, and costed on the fully flexible scenarios."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from numbers import Real

import numpy as np

from lsd.analysis.recourse import respond, respond_linearly
from lsd.engines.structured.curves import Curve, cost_now, curves_for
from lsd.engines.structured.levels import fully_flexible_levels
from lsd.methods import Plannable, check_problem, demands_of, unmet_today
from lsd.model import Model, arrays_of
from lsd.model.schema import Floats
from lsd.model.system import System
from lsd.scenarios.futures import Futures, coverage
from lsd.support import limits, progress
from lsd.support.errors import Infeasible, ModelError, suggest
from lsd.support.formatting import listing, number

Capacities = Mapping[str, float]


@dataclass(frozen=True)
class Outlook:
    """What one subsystem can expect under a plan. The amounts are means over all futures."""

    cost_now: float
    cost_later: float
    expansion_chance: float
    expansion: float
    imports: float = 0.0
    ceiling_chance: float = 0.0


@dataclass(frozen=True)
class Evaluation:
    """A plan's expected cost, and how far that figure can be trusted.

    `error_bound` is proven and absolute. It is None for a sample, where `margin` is half the 95 %
    confidence interval on `samples` futures, and where Stage 2 was solved only to a local optimum.
    A plan that is not `feasible` falls short today by `shortfall`, or exceeds a ceiling by `over_ceiling`.
    """

    expected_cost: float
    feasible: bool
    error_bound: float | None
    margin: float = 0.0
    samples: int | None = None
    is_local: bool = False
    shortfall: dict[str, float] = field(default_factory=dict)
    over_ceiling: dict[str, float] = field(default_factory=dict)
    outlook: dict[str, Outlook] = field(default_factory=dict)

    @property
    def basis(self) -> str:
        """How the cost was worked out, as a sentence."""
        rounded = self.error_bound is not None and self.error_bound > 1e-7 * abs(self.expected_cost)
        within = f", to within {number(self.error_bound or 0, 2)} (proven)" if rounded else ""
        local = " Stage 2 is solved to a local optimum, so the true cost may be lower." * self.is_local
        return f"Expected costs are worked out on {coverage(self.samples)}{within}.{local}"

    @property
    def fault(self) -> str:
        """Why the plan is not feasible; empty if it is."""
        short = [f"{name} is short of today's need by {number(x)}" for name, x in self.shortfall.items()]
        over = [f"{name} is above its ceiling by {number(x)}" for name, x in self.over_ceiling.items()]
        return "" if self.feasible else listing(short + over, most=4) or "its constraints cannot be met"


def evaluate(model: Plannable, stage1_capacity: Capacities) -> Evaluation:
    """The expected cost of building `stage1_capacity` (name -> total capacity) now and the rest later.

    >>> import lsd
    >>> nexus = lsd.example("nexus")
    >>> lsd.evaluate(nexus, {"Water": 1000, "Electricity": 4000, "Rice": 80}).shortfall
    {'Water': 813.0}
    """
    check_problem(model)
    return judge_of(model).evaluate(stage1_capacity)


def judge_of(problem: Plannable) -> "Judge":
    """A judge for the problem. A model's is kept, so that trying many plans lists its scenarios once."""
    return _model_judge(problem) if isinstance(problem, Model) else Judge(problem)


@lru_cache(maxsize=3)
def _model_judge(model: Model) -> "Judge":
    return Judge(model)


def capacity_array(names: tuple[str, ...], capacities: Capacities) -> Floats:
    """The capacities in subsystem order. Raises ModelError unless each subsystem has one usable number."""
    if not hasattr(capacities, "keys"):
        raise ModelError("Capacities go by name, as in plan.stage1_capacity: {'Water': 2000, ...}.")
    given = dict(capacities)
    problems = [
        f"The plan names '{n}', which is no subsystem. {suggest(n, names)}" for n in given if n not in names
    ]
    for name in names:
        value = given.get(name)
        if name not in given:
            problems.append(f"{name}: the plan gives it no capacity. Add one.")
        elif not isinstance(value, Real) or not 0 <= value <= limits.MAGNITUDE**3:
            problems.append(f"{name}: its capacity is {str(value)[:40]}. Enter a finite number, 0 or more.")
    if problems:
        raise ModelError(*problems)
    return np.array([given[name] for name in names], dtype=float)


class Judge:
    """Costs plans for one problem, always on the same futures."""

    def __init__(self, problem: Plannable) -> None:
        self.problem = problem
        # Without imports the levels do not depend on the plan, and a ceiling only has to be high enough.
        self.is_closed_form = isinstance(problem, Model) and not problem.has_imports

    @cached_property
    def curves(self) -> list[Curve]:
        assert isinstance(self.problem, Model)
        arrays = arrays_of(self.problem)
        return curves_for(arrays, fully_flexible_levels(arrays))

    @cached_property
    def futures(self) -> Futures:
        """As many as can be answered in about a second, which depends on how Stage 2 is solved."""
        size = len(self.problem.names)
        if self.is_closed_form:
            listed, sampled = limits.LISTED_DEMANDS, limits.LISTED_DEMANDS // 10
        elif isinstance(self.problem, Model) and self.problem.is_linear:
            listed, sampled = limits.LISTED_DEMANDS, 30_000
        else:
            listed, sampled = limits.REFERENCE_VARIABLES // 5, 3_000
        return Futures.of(demands_of(self.problem), listed // size, max(sampled // size, 50))

    def evaluate(self, capacities: Capacities) -> Evaluation:
        capacity = capacity_array(self.problem.names, capacities)
        if isinstance(self.problem, System):
            return self._of_system(self.problem, capacity)
        model, arrays = self.problem, arrays_of(self.problem)
        short = unmet_today(model, capacity)
        above = np.flatnonzero(capacity > arrays.ceiling * (1 + 1e-6))
        over = {model.names[at]: float(capacity[at] - arrays.ceiling[at]) for at in above}
        bound: float | None
        if self.is_closed_form:
            outlooks = list(map(_curve_outlook, self.curves, capacity.tolist(), arrays.ceiling.tolist()))
            bound, margin, samples, is_local = sum(curve.error for curve in self.curves), 0.0, None, False
        else:
            futures = self.futures
            outcomes = respond(model, capacity, futures.demands)
            reached = outcomes.levels >= arrays.ceiling * (1 - 1e-6)
            columns = (outcomes.cost, outcomes.expansion > 0, outcomes.expansion, outcomes.imports, reached)
            means = [cost_now(arrays, capacity), *(futures.probabilities @ column for column in columns)]
            outlooks = [Outlook(*row) for row in np.transpose(means).tolist()]
            margin, samples, is_local = (
                futures.margin(outcomes.cost.sum(axis=1)),
                futures.samples,
                outcomes.is_local,
            )
            bound = None if samples or is_local else 0.0
        total = sum(outlook.cost_now + outlook.cost_later for outlook in outlooks)
        outlook = dict(zip(model.names, outlooks, strict=True))
        bound = None if bound is None else bound + 1e-8 * total
        return Evaluation(total, not (short or over), bound, margin, samples, is_local, short, over, outlook)

    def at_most(self, capacities: Capacities) -> float:
        """A quick figure that a model's plan does not exceed when it is evaluated."""
        assert isinstance(self.problem, Model)
        if self.is_closed_form:
            return self.evaluate(capacities).expected_cost
        arrays, capacity = arrays_of(self.problem), capacity_array(self.problem.names, capacities)
        later = respond_linearly(arrays, capacity, self.futures.demands).cost.sum(axis=1)
        return float(cost_now(arrays, capacity).sum()) + self.futures.mean(later)

    def costs(self, capacities: Capacities, demands: Floats | None = None) -> Floats:
        """The plan's total cost in each row of `demands`; by default, in each of `futures`."""
        capacity = capacity_array(self.problem.names, capacities)
        demands = self.futures.demands if demands is None else demands
        if isinstance(self.problem, System):
            return _system_costs(self.problem, capacity, demands)[0]
        later = respond(self.problem, capacity, demands).cost.sum(axis=1)
        return np.asarray(cost_now(arrays_of(self.problem), capacity).sum() + later, dtype=float)

    def _of_system(self, system: System, capacity: Floats) -> Evaluation:
        try:
            costs, is_local = _system_costs(system, capacity, self.futures.demands)
        except Infeasible:
            return Evaluation(math.inf, False, None)
        total, samples = self.futures.mean(costs), self.futures.samples
        bound = None if samples or is_local else 1e-7 * abs(total)
        return Evaluation(total, True, bound, self.futures.margin(costs), samples, is_local)


def _system_costs(system: System, capacity: Floats, demands: Floats) -> tuple[Floats, bool]:
    progress.slow_step()
    from lsd.engines import extensive

    response = extensive.respond(system, capacity, demands)
    return response.cost_now + response.cost_later.sum(axis=1), response.is_local


def _curve_outlook(curve: Curve, x: float, ceiling: float) -> Outlook:
    reached = curve.shortfall(ceiling * (1 - 1e-6), 0) if math.isfinite(ceiling) else 0.0
    return Outlook(
        curve.cost_now(x), curve.cost_later(x), curve.shortfall(x, 0), curve.shortfall(x, 1), 0.0, reached
    )
