"""Puts a model's problems in the app's words, and finds the cell that each is about."""

import re
from collections.abc import Iterable

from lsd.editing.columns import COLUMNS, DEMAND_COLUMNS
from lsd.support.errors import Location, located, location_of

_FIELD = re.compile(
    rf"\bstage2_demand ({'|'.join(DEMAND_COLUMNS)})\b|\b(?:{'|'.join(key for key in COLUMNS if '_' in key)})\b"
)


def on_screen(problems: Iterable[str]) -> tuple[str, ...]:
    """The problems, with fields called by their labels in the app and not by their keys in a file."""

    def label(found: re.Match[str]) -> str:
        return COLUMNS[found[1] or found[0]].title

    def worded(problem: str) -> str:
        if location_of(problem)[:1] == ("drivers",):
            problem = _CHANCES.sub(_in_percent, problem)
        return _FIELD.sub(label, problem)

    return tuple(located(worded(problem), *location_of(problem)) for problem in problems)


_CHANCES = re.compile(r"its probabilities sum to (\S+)\. Make them sum to 1\.")


def _in_percent(found: re.Match[str]) -> str:
    return f"its chances add up to {100 * float(found[1]):.6g} %. Make them add up to 100 %."


def entry_at(location: Location) -> Location:
    """The innermost subsystem, source, coupling, driver or effect that a problem's location lies in."""
    is_nested = len(location) > 3 and location[2] in ("sources", "effects")
    return location[: 4 if is_nested else 2]


def column_at(location: Location) -> str | None:
    """The column that a problem's location within an entry of a list points to."""
    fields = [step for step in location[len(entry_at(location)) :] if isinstance(step, str)]
    if fields[:1] == ["stage2_demand"]:
        return fields[2] if len(fields) > 2 else "distribution"
    return "x" if fields[:1] == ["position"] else fields[0] if fields else None
