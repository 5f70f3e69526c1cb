"""The price of caution: plans that cost more on average, and less in the worst tenth of futures."""

from dataclasses import dataclass
from typing import NamedTuple

from lsd.analysis.effort import is_large_for_caution, is_long
from lsd.analysis.optimum import Optimum, least_certain
from lsd.analysis.uncertainty.risk import CVAR_90, MEAN, TAIL, cost_distribution
from lsd.engines.plan import Plan, Status
from lsd.methods import evaluator_of, solve, task_of
from lsd.model import Model
from lsd.scenarios.futures import count_futures
from lsd.support import limits, progress
from lsd.support.errors import SolveError, TooLarge
from lsd.support.formatting import number, roughly

# Not 1 at the end: with no weight at all on the mean, a plan could waste money in the other futures.
WEIGHTS = (0.1, 0.25, 0.5, 0.75, 0.99)
# The solves share this much of a job's time, and the rest is left for costing their plans.
_SHARE_FOR_SOLVING = 0.7
# Two costs that agree to so many digits are equal but for rounding.
_SAME_DIGITS = 9
# A tail has to be cheaper by this share to be worth another plan.
_LEAST_RELIEF = 1e-6


@dataclass(frozen=True)
class Cautious:
    """The best plan with this `weight` on `tail`, the mean cost of its worst tenth, and the rest on its `mean`."""

    weight: float
    capacity: dict[str, float]
    mean: float
    tail: float


@dataclass(frozen=True)
class Frontier:
    """`plans` begin with the optimum, and each has a cheaper tail than the one before.

    `status` is that of the least certain solve. Costs are worked out on `samples` futures, or on all if that is None.
    """

    plans: list[Cautious]
    status: Status
    samples: int | None

    @property
    def is_proven(self) -> bool:
        return self.status == "optimal"

    @property
    def balanced(self) -> int:
        """The place of the cautious plan that is best with equal weight on mean and tail; 0 if there is none."""
        places = range(1, len(self.plans))
        return min(places, key=lambda at: self.plans[at].mean + self.plans[at].tail, default=0)


def frontier(model: Model, optimum: Optimum) -> Frontier:
    """Solve with each of WEIGHTS. Raises SolveError where the model is nonlinear and too large for that."""
    risk_neutral = _measured(model, 0.0, optimum.capacity)
    statuses: list[Status] = [optimum.plan.status if optimum.plan else "sampled"]
    cautious = []
    if _has_risk(model, risk_neutral):
        for done, weight in enumerate(WEIGHTS):
            with progress.step(done, len(WEIGHTS), f"Solving {done + 1} of {len(WEIGHTS)}"):
                plan = _solve_with_caution(model, weight)
                cautious.append(_measured(model, weight, plan.stage1_capacity))
                statuses.append(plan.status)
    plans = _undominated(risk_neutral, cautious)
    return Frontier(plans, least_certain(statuses), evaluator_of(model).futures.samples)


def frontier_if_quick(model: Model, optimum: Optimum) -> Frontier | None:
    """The frontier, or None for a model that is large or needs Ipopt. Those are solved only when someone asks."""
    if is_large_for_caution(model) or is_long(model, optimum, len(WEIGHTS), is_cautious=True):
        return None
    if _needs_ipopt(model, optimum):
        return None
    return frontier(model, optimum)


class Attempt(NamedTuple):
    """The `frontier` if there is one, or else why it was refused. With neither, it takes too long to find unasked."""

    frontier: Frontier | None
    refusal: str = ""


def attempt_frontier(model: Model, optimum: Optimum, is_asked: bool = False) -> Attempt:
    """For those who can go on without it."""
    find = frontier if is_asked else frontier_if_quick
    try:
        return Attempt(find(model, optimum))
    except SolveError as error:
        return Attempt(None, str(error))


def _needs_ipopt(model: Model, optimum: Optimum) -> bool:
    """Whether the frontier starts Ipopt. A nonlinear model's does, unless it has no risk or is refused at once."""
    if model.is_linear:
        return False
    if optimum.evaluation.is_local:  # Ipopt is needed even to cost a plan.
        return True
    if task_of(model, "fully-flexible").variables > limits.EXTENSIVE_VARIABLES:
        return False
    return _has_risk(model, _measured(model, 0.0, optimum.capacity))


def _has_risk(model: Model, plan: Cautious) -> bool:
    """Whether some futures cost more than others. A sample cannot show that none does."""
    return evaluator_of(model).futures.is_sample or plan.tail > plan.mean * (1 + 10**-_SAME_DIGITS)


def _solve_with_caution(model: Model, weight: float) -> Plan:
    seconds = _SHARE_FOR_SOLVING * limits.JOB_SECONDS / len(WEIGHTS)
    try:
        return solve(model, "fully-flexible", risk_aversion=weight, tail=TAIL, time_limit=seconds)
    except TooLarge:
        futures = count_futures(task_of(model, "fully-flexible").problem.states)
        raise SolveError(
            "Caution weighs whole futures against each other. With economies of scale each of them has to be written "
            f"out, and this model's {number(futures)} are too many. Use fewer scenarios, or scale exponents of 1."
        ) from None


def _measured(model: Model, weight: float, capacity: dict[str, float]) -> Cautious:
    measures = cost_distribution(model, capacity).measures
    return Cautious(weight, capacity, mean=measures[MEAN], tail=measures[CVAR_90])


def _undominated(risk_neutral: Cautious, cautious: list[Cautious]) -> list[Cautious]:
    """The plans in the order of their means, without any whose tail is no cheaper than the one before.

    Neighbouring weights often give one plan, and an unproven solve can give one that is worse on both counts.
    """
    kept = [risk_neutral]
    for plan in sorted(cautious, key=lambda plan: (roughly(plan.mean, _SAME_DIGITS), plan.weight)):
        if plan.tail < kept[-1].tail * (1 - _LEAST_RELIEF):
            kept.append(plan)
    return kept
