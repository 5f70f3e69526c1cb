"""The price of caution: plans that cost more on average, and less in the worst tenth of futures."""

from contextlib import suppress
from dataclasses import dataclass

from lsd.analysis.effort import is_long
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.risk import cost_distribution
from lsd.methods import evaluator_of, solve, task_of
from lsd.model import Model
from lsd.scenarios.futures import count_futures, coverage
from lsd.support import limits, progress
from lsd.support.errors import SolveError, TooLarge
from lsd.support.formatting import number, percent, quantity

TAIL = 0.1
_MOMENT = 4.0
# Not 1 at the end: with no weight at all on the mean, a plan could waste money in the other futures.
WEIGHTS = (0.1, 0.25, 0.5, 0.75, 0.99)
_METHOD = "Cautious plans come from giving the worst tenth more and more weight against the mean."
_DOUBTS = {
    "time limit": "Some solves stopped at their time limit, so better plans may exist.",
    "local optimum": "With economies of scale these are local optima, not proven best, so better plans may exist.",
    "sampled": "These plans were fitted to samples of futures, so slightly better ones may exist.",
    "optimal": "Each is a proven optimum for its weight.",
}


@dataclass(frozen=True)
class Cautious:
    """The best plan with this `weight` on `tail`, the mean cost of its worst tenth, and the rest on its `mean`."""

    weight: float
    capacity: dict[str, float]
    mean: float
    tail: float


@dataclass(frozen=True)
class Frontier:
    """`plans` begin with the optimum, and each has a cheaper tail than the one before."""

    plans: list[Cautious]
    is_proven: bool
    standing: str

    @property
    def balanced(self) -> int:
        """The place of the cautious plan that is best with equal weight on mean and tail; 0 if there is none."""
        places = range(1, len(self.plans))
        return min(places, key=lambda at: self.plans[at].mean + self.plans[at].tail, default=0)


def frontier(model: Model, optimum: Optimum) -> Frontier:
    """Raises SolveError where the model is nonlinear and too large to be solved with caution."""
    plans, statuses = (
        [_measured(model, 0.0, optimum.capacity)],
        {optimum.plan.status if optimum.plan else "sampled"},
    )
    is_certain = plans[0].tail <= plans[0].mean * (1 + 1e-9) and not evaluator_of(model).futures.is_sample
    for done, weight in enumerate(() if is_certain else WEIGHTS):
        with progress.step(done, len(WEIGHTS), f"Solving {done + 1} of {len(WEIGHTS)}"):
            try:
                seconds = 0.7 * limits.JOB_SECONDS / len(WEIGHTS)
                plan = solve(model, "fully-flexible", risk_aversion=weight, tail=TAIL, time_limit=seconds)
            except TooLarge:
                raise _refusal(model) from None
            plans.append(_measured(model, weight, plan.stage1_capacity))
            statuses.add(plan.status)
    doubt = next(doubt for status, doubt in _DOUBTS.items() if status in statuses)
    basis = coverage(evaluator_of(model).futures.samples).partition(" (")[0]
    return Frontier(
        _undominated(plans), statuses == {"optimal"}, f"{_METHOD} {doubt} Costs are worked out on {basis}."
    )


def frontier_if_quick(model: Model, optimum: Optimum) -> Frontier | None:
    """None where it takes more than a moment: for a large model, and wherever Ipopt is needed."""
    if not is_long(model, optimum, len(WEIGHTS), is_cautious=True):
        with suppress(progress.TooSlow), progress.within(_MOMENT):
            return frontier(model, optimum)
    return None


def insurance(model: Model, found: Frontier, at: int) -> str:
    """What the plan at this place pays for its caution, and what it gets."""
    base, plan = found.plans[0], found.plans[at]
    if len(found.plans) == 1:
        verdict = "No plan makes" if found.is_proven else "No plan was found that makes"
        return f"{verdict} the worst tenth of futures cheaper than this one does, so there is no insurance to buy."
    if at == 0:
        return (
            f"Without insurance the plan costs {quantity(base.mean, model.currency)} on average, and "
            f"{number(base.tail)} in the worst tenth of futures."
        )
    premium, relief = plan.mean - base.mean, base.tail - plan.tail
    price = "At no extra cost on average"
    if premium > 1e-7 * base.mean:
        price = f"For {quantity(premium, model.currency)} more on average ({percent(premium / base.mean)})"
    return (
        f"{price}, plan {at + 1} makes the worst tenth of futures cheaper by {quantity(relief, model.currency)} "
        f"({percent(relief / base.tail)})."
    )


def _measured(model: Model, weight: float, capacity: dict[str, float]) -> Cautious:
    measures = cost_distribution(model, capacity).measures
    return Cautious(weight, capacity, measures["Mean"], measures["CVaR 90"])


def _undominated(plans: list[Cautious]) -> list[Cautious]:
    """Neighbouring weights often give one plan, and an unproven solve can give one that is worse on both counts."""
    kept = plans[:1]
    for plan in sorted(plans[1:], key=lambda plan: (float(f"{plan.mean:.9g}"), plan.weight)):
        if plan.tail < kept[-1].tail * (1 - 1e-6):
            kept.append(plan)
    return kept


def _refusal(model: Model) -> SolveError:
    task = task_of(model, "fully-flexible")
    return SolveError(
        "Caution weighs whole futures against each other. With economies of scale each of them has to be written "
        f"out, and this model's {number(count_futures(task.problem.states))} are too many. Use fewer scenarios, or "
        "scale exponents of 1."
    )
