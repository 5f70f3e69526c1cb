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
from lsd.methods import Plannable
from lsd.support.formatting import listing, number
from lsd.wording.optimum import gap_text, optimality, title_of


def compare(model: Plannable, engine: str = "auto", *, max_scenarios: int | None = None) -> pd.DataFrame:
    """A row for each method and mapping: its plan, its cost on the fully flexible scenarios, and its gap.

    `gap` is a signed fraction, and `gap_margin` its 95 % margin where plans were judged on a sample.
    `attrs["notes"]` says what the gaps are measured from, and why any method is missing.

    >>> import lsd
    >>> lsd.compare(lsd.example("nexus"))["variables"].tolist()
    [9, 3075, 99, 275]
    """
    comparison = compare_methods(model, engine, max_scenarios)
    table = comparison.table()
    table.attrs["notes"] = comparison_notes(comparison)
    return table


def comparison_notes(comparison: Comparison) -> list[str]:
    """What the gaps are measured from, what the plans have to say, and why any method is missing."""
    optimum = comparison.optimum
    of_plans = dict.fromkeys(note for entry in comparison.entries.values() for note in entry.plan.notes)
    left_out = [_left_out(label, reason) for label, reason in comparison.skipped.items()]
    return [optimality(optimum), optimum.evaluation.basis, *of_plans, *left_out]


def comparison_headline(comparison: Comparison) -> str:
    """What LSD loses and what it saves. Times are set against each other only on one engine."""
    entries = comparison.entries
    by_lsd = [entries[label] for label in LSD.values() if label in entries]
    if not by_lsd:
        return "LSD could not be solved for this model."
    gaps = listing([f"{gap_text(entry.verdict)} with the {entry.plan.mapping} mapping" for entry in by_lsd])
    sizes = listing([number(entry.plan.variables) for entry in by_lsd])
    text = f"LSD's gap to the {title_of(comparison.optimum)} is {gaps}. It uses {sizes} variables"
    if FULLY_FLEXIBLE not in entries:
        return f"{text}."

    full = entries[FULLY_FLEXIBLE].plan
    text += f" in place of {number(full.variables)}"
    if full.engine != "extensive":
        return f"{text}. That saves time only on the extensive engine."
    speeds = listing([number(full.seconds / entry.plan.seconds, 2) for entry in by_lsd])
    return f"{text}, and was {speeds} times as fast on the same engine."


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
