"""How the methods compare. `lsd.compare` is here too, because its table comes with notes in words."""

import pandas as pd

from lsd.analysis.shortcuts.comparison import (
    FULLY_FLEXIBLE,
    LSD,
    Comparison,
    ExtensiveSizes,
    Failed,
    LsdCheck,
    OutOfReach,
    compare_methods,
)
from lsd.analysis.shortcuts.timing import Times
from lsd.methods import Plannable
from lsd.support.formatting import counted, listing, number
from lsd.wording.optimum import gap_text, optimality, title_of

# A smaller ratio of two times could be noise.
_WORTH_CALLING_FASTER = 1.5


def compare(model: Plannable, engine: str = "auto", *, max_scenarios: int | None = None) -> pd.DataFrame:
    """A row for each method and mapping: its plan, its cost on the fully flexible scenarios, and its gap.

    `gap` is a signed fraction, and `gap_margin` its 95 % margin where plans were judged on a sample.
    `seconds` is the time on that row's `engine`, so it compares only between rows that have the same one.
    `attrs["notes"]` says what the gaps are measured from, and why any method is missing.

    >>> import lsd
    >>> lsd.compare(lsd.example("nexus"))["variables"].tolist()
    [9, 3075, 99, 275]
    """
    comparison = compare_methods(model, engine, max_scenarios)
    table = comparison.table()
    table.attrs["notes"] = comparison_notes(comparison)
    if table["engine"].nunique() > 1:
        table.attrs["notes"].append("The methods ran on different engines, so their seconds do not compare.")
    return table


def comparison_notes(comparison: Comparison) -> list[str]:
    """What the gaps are measured from, what the plans have to say, and why any method is missing."""
    optimum = comparison.optimum
    of_plans = dict.fromkeys(note for entry in comparison.entries.values() for note in entry.plan.notes)
    left_out = [_left_out(label, reason) for label, reason in comparison.skipped.items()]
    return [optimality(optimum), optimum.evaluation.basis, *of_plans, *left_out]


def comparison_headline(comparison: Comparison) -> str:
    """What LSD loses in cost, and what it saves in size."""
    entries = comparison.entries
    by_lsd = [entries[label] for label in LSD.values() if label in entries]
    if not by_lsd:
        return "LSD could not be solved for this model."
    gaps = listing([f"{gap_text(entry.verdict)} with the {entry.plan.mapping} mapping" for entry in by_lsd])
    sizes = listing([number(entry.plan.variables) for entry in by_lsd])
    text = f"LSD's gap to the {title_of(comparison.optimum)} is {gaps}. It uses {sizes} variables"
    if FULLY_FLEXIBLE not in entries:
        return f"{text}."
    return f"{text} in place of {number(entries[FULLY_FLEXIBLE].plan.variables)}."


def times_sentence(times: Times | None) -> str:
    """How LSD's time compares with the fully flexible method's on one engine, or why it cannot be told."""
    if times is None:
        return "No times are shown, because they compare only on one engine. The extensive engine takes every method."
    where = f"On the {times.engine} engine"
    if times.engine == "extensive":
        where += ", which writes out every scenario as the paper does"
    by_mapping = {mapping: times.seconds[label] for mapping, label in LSD.items() if label in times.seconds}
    if FULLY_FLEXIBLE not in times.seconds or not by_mapping:
        return f"{where}, only {counted(len(times.seconds), 'method')} could be timed."

    speeds = {mapping: times.seconds[FULLY_FLEXIBLE] / seconds for mapping, seconds in by_mapping.items()}
    if max(speeds.values()) < _WORTH_CALLING_FASTER:
        return f"{where}, LSD saved little or no time."
    parts = [
        f"{number(speed, 2)} times as fast with the {mapping} mapping" for mapping, speed in speeds.items()
    ]
    return f"{where}, LSD was {listing(parts)}."


def lsd_check_sentence(check: LsdCheck | Failed) -> str:
    """How close LSD comes to the best plan."""
    if isinstance(check, Failed):
        return f"LSD found no plan to set against it. {check.error}"
    return f"The LSD shortcut ({check.plan.mapping} mapping) has a gap of {gap_text(check.verdict)}."


def extensive_estimate(sizes: ExtensiveSizes) -> str:
    """What to tell the user before a comparison on the extensive engine."""
    counts = "; ".join(f"{label} {number(variables)}" for label, variables in sizes.variables.items())
    estimate = f"Variables to write out: {counts}. Expect roughly a second or two for every 5,000."
    if sizes.is_within_reach:
        return estimate
    return f"{estimate} Above {number(sizes.limit)}, fully flexible is not written out."


def _left_out(label: str, reason: Failed | OutOfReach) -> str:
    if isinstance(reason, Failed):
        return f"{label} is left out. {reason.error}"
    return (
        f"{label} is left out: on the extensive engine it has {number(reason.variables)} "
        f"variables, and a comparison stops at {number(reason.limit)}."
    )
