"""The result of solving a model, and how far it can be trusted."""

from dataclasses import dataclass, field
from typing import Literal

from lsd.support.formatting import number

Status = Literal["optimal", "local optimum", "time limit", "infeasible"]


@dataclass(frozen=True)
class Plan:
    """What to build now, according to one method.

    `objective` is the cost on the method's own scenarios, so it does not compare across methods: use
    `lsd.evaluate`. The optimum of the method's own problem is proven to lie within `error_bound` of it;
    that is None where nothing is proven. `variables` is the paper's count, N + 2 sum(sigma_i).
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


def certainty(status: Status, error_bound: float | None, objective: float) -> str:
    """What is known about an optimum, in a few words."""
    if status == "infeasible":
        return "does not meet today's demand"
    if error_bound is None:
        return "local optimum, not proven best" if status == "local optimum" else "stopped early, unproven"
    exact = error_bound <= 1e-7 * abs(objective)
    within = "" if exact else f" to within {number(error_bound, 2)}"
    return f"proven optimum{within}" if status == "optimal" else f"stopped at the time limit, best{within}"
