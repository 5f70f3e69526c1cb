"""What an engine hands back."""

from dataclasses import dataclass, field

from lsd.engines.plan import Status
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """Each source's total capacity, by place, with what is known of its cost. `Plan` explains the other attributes."""

    capacity: Floats
    objective: float
    status: Status
    error_bound: float | None
    notes: tuple[str, ...] = ()
    stage1_values: dict[str, dict[str, float]] = field(default_factory=dict)
    regret_bound: float | None = None
    margin: float = 0.0
