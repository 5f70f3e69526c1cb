"""Which parts of a report there is time for. The model's size decides that, so every machine writes the same report."""

from enum import Enum

from lsd.analysis.effort import seconds_for_a_solve, seconds_for_an_evaluation, seconds_for_lsd
from lsd.analysis.optimum import Optimum
from lsd.model import Model, arrays_of
from lsd.support import limits
from lsd.support.formatting import listing


class Part(Enum):
    """What a report can do without, the most wanted first. Each is named as a sentence would."""

    TRIGGERS = "the later additions and shortages"
    SCORECARD = "the scorecard of other plans"
    FUTURES = "what the plan does in each state and in the costliest futures"
    RISK = "the spread of the cost"
    WAITING = "what waiting is worth"
    REASONS = "why not to build more now"
    METHODS = "the comparison of methods"


def parts_in_time(model: Model, optimum: Optimum) -> set[Part]:
    """Each part in turn is taken if it still fits."""
    solve = seconds_for_a_solve(model, optimum.is_proven)
    evaluation = seconds_for_an_evaluation(model)
    # No limit is eased for a plan that is not proven.
    easing = 3 * solve if optimum.is_proven else 0
    # To tell a future's story takes the mix in which several sources run, which is one more solve.
    mixing = solve if arrays_of(model).has_several_sources else 0
    seconds = {
        Part.TRIGGERS: 2 * evaluation,
        Part.SCORECARD: 8 * evaluation,
        Part.FUTURES: 3 * evaluation + mixing,
        Part.RISK: 4 * evaluation,
        Part.WAITING: 8 * evaluation + 2 * solve,
        Part.REASONS: 2 * evaluation + easing,
        Part.METHODS: 3 * evaluation + 2 * seconds_for_lsd(model),
    }
    left = limits.REPORT_SECONDS
    parts = set()
    for part in Part:
        if seconds[part] <= left:
            parts.add(part)
            left -= seconds[part]
    return parts


def left_out(parts: set[Part]) -> str:
    """What a report with only these parts lacks, as a sentence; empty if nothing."""
    missing = [part.value for part in Part if part not in parts]
    if not missing:
        return ""
    return (
        f"This model is so large that the report leaves out {listing(missing)}. The app's pages work each of them "
        "out when you open them."
    )
