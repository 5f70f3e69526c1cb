"""How long the methods take, like for like.

Each method's plan comes from the fastest engine that suits it, and engines differ in speed far more than methods do.
So times are set side by side only if one engine produced them all. LSD saves time where every scenario is written
out, as in the paper, so the extensive engine is the one that tells most.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from lsd.analysis.effort import is_quick_to_write_out
from lsd.analysis.optimum import Optimum
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD, Comparison, compare_methods
from lsd.model import Model
from lsd.support.errors import SolveError


@dataclass(frozen=True)
class Times:
    """The `seconds` that methods took on one `engine`, by label. A method that did not run on it has none."""

    engine: str
    seconds: dict[str, float]


def times_in(comparison: Comparison, engine: str = "auto") -> Times | None:
    """The times on the engine that was asked for. For "auto", those on any that LSD and fully flexible shared."""
    plans = {label: entry.plan for label, entry in comparison.entries.items()}
    if engine == "auto":
        engines_of_lsd = {plans[label].engine for label in LSD.values() if label in plans}
        if FULLY_FLEXIBLE not in plans or plans[FULLY_FLEXIBLE].engine not in engines_of_lsd:
            return None
        engine = plans[FULLY_FLEXIBLE].engine
    seconds = {label: plan.seconds for label, plan in plans.items() if plan.engine == engine}
    return Times(engine, seconds) if seconds else None


def is_timed_unasked(model: Model, comparison: Comparison, engine: str) -> bool:
    """Whether to solve again for `extensive_times`: no engine was asked for, and the model's size makes it quick."""
    if engine != "auto" or FULLY_FLEXIBLE not in comparison.entries:
        return False
    plans = [entry.plan for entry in comparison.entries.values()]
    return is_quick_to_write_out(model, sum(plan.variables for plan in plans))


def extensive_times(model: Model, optimum: Optimum, max_scenarios: int | None = None) -> Times | None:
    """Solve by each method on the extensive engine, only for the times. None if it can solve by none."""
    try:
        return times_in(compare_methods(model, "extensive", max_scenarios, optimum), "extensive")
    except SolveError:
        return None


def times_by_scenarios(results: Mapping[int, Comparison], engine: str) -> dict[int, Times]:
    """Each comparison's times on the engine that was asked for. "auto" gives none, since its engine can change."""
    if engine == "auto":
        return {}
    return {count: times_in(result, engine) or Times(engine, {}) for count, result in results.items()}
