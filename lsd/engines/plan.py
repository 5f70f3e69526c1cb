"""The result of solving a model, and how far it can be trusted."""

from dataclasses import dataclass, field
from typing import Literal

from lsd.support.formatting import number

Status = Literal["optimal", "sampled", "local optimum", "time limit", "infeasible"]

# An error bound below this share of the cost is only the solvers' tolerance.
_AS_GOOD_AS_EXACT = 1e-7


@dataclass(frozen=True)
class Plan:
    """What to build now, according to one method.

    `objective` is the cost on the method's own scenarios, so it does not compare across methods: use
    `lsd.evaluate`. The optimum of the method's own problem is proven to lie within `error_bound` of it;
    that is None where nothing is proven. `variables` is the paper's count, N + 2 sum(sigma_i). With
    recurring drivers, the 2 is one more than the number of conditions.

    A "sampled" plan costs at most `regret_bound` more than the optimum, with 95 % confidence, and `margin` is half
    the 95 % interval of its `objective`. Where the sample cannot be trusted they are None and infinite, and the `notes`
    say why.
    """

    stage1_capacity: dict[str, float]
    objective: float
    variables: int
    status: Status
    error_bound: float | None
    method: str
    mapping: str | None
    engine: str
    seconds: float
    scenarios: dict[str, int]
    partition: tuple[tuple[str, ...], ...] | None = None
    trimmed: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    stage1_values: dict[str, dict[str, float]] = field(default_factory=dict)
    regret_bound: float | None = None
    risk_aversion: float = 0.0
    tail: float | None = None
    margin: float = 0.0

    @property
    def is_proven(self) -> bool:
        """Whether it is proven to be the optimum of its method's own problem."""
        return self.status == "optimal"


def is_worth_telling(error_bound: float, cost: float) -> bool:
    return error_bound > _AS_GOOD_AS_EXACT * abs(cost)


def certainty(plan: Plan) -> str:
    """What is known about a plan's optimum, in a few words."""
    status = plan.status
    bound = plan.error_bound
    if status == "infeasible":
        return "infeasible once put together"
    if plan.regret_bound is not None:
        return (
            f"fitted to a sample, within {number(plan.regret_bound, 2)} of the optimum with 95 % confidence"
        )
    if status == "sampled":
        return "fitted to a sample that missed the costliest futures, so it may be far from the optimum"
    if bound is None:
        return "local optimum, not proven best" if status == "local optimum" else "stopped early, unproven"
    if status == "local optimum":
        return f"the best found, and proven to be within {number(bound, 2)} of the optimum"
    within = f" to within {number(bound, 2)}" if is_worth_telling(bound, plan.objective) else ""
    return f"proven optimum{within}" if status == "optimal" else f"stopped at the time limit, best{within}"
