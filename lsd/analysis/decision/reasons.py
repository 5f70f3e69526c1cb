"""Why the best plan builds no more than it does."""

from dataclasses import dataclass

from lsd.analysis.decision.unbuilt import Unbuilt, why_not_built
from lsd.analysis.decision.worth import LimitsReached, worth_of_limits
from lsd.analysis.optimum import Optimum
from lsd.model import Model
from lsd.support import progress


@dataclass(frozen=True)
class Reasons:
    """The limits that a plan runs into, and the sources that it passes over."""

    limits: LimitsReached
    unbuilt: Unbuilt


def reasons(model: Model, optimum: Optimum) -> Reasons:
    """Ease each limit, and try a little of each source that was not built."""
    with progress.step(0, 2, "Easing the limits"):
        limits = worth_of_limits(model, optimum)
    with progress.step(1, 2, "Trying what was not built"):
        unbuilt = why_not_built(model, optimum)
    return Reasons(limits, unbuilt)
