"""Puts a model's problems in the app's words, and finds the cell that each is about."""

import re
from collections.abc import Iterable

from lsd.editing.columns import CALENDAR_KEYS, COLUMNS, DEMAND_COLUMNS
from lsd.model.complaints import ProblemWordedTwice
from lsd.support.errors import Location, located, location_of

# A field's key within a sentence, such as 'stage1_cost' or 'stage2_demand low'. A key without an underscore, such as
# 'budget', already reads as a word.
_DEMAND_KEYS = "|".join(DEMAND_COLUMNS)
_OTHER_KEYS = "|".join(key for key in COLUMNS if "_" in key)
_KEY = re.compile(rf"\bstage2_demand (?P<demand>{_DEMAND_KEYS})\b|\b(?P<other>{_OTHER_KEYS})\b")
# A calendar's keys are everyday words, so they are taken for keys only where they open one of its problems.
_CALENDAR_KEY = re.compile(rf"(?<=^Calendar: )({'|'.join(CALENDAR_KEYS)})(?= is )")


def on_screen(problems: Iterable[str]) -> tuple[str, ...]:
    """The problems, with fields called by their labels in the app and not by their keys in a file."""
    worded = []
    for problem in problems:
        text = problem.in_app if isinstance(problem, ProblemWordedTwice) else problem
        text = _CALENDAR_KEY.sub(lambda key: COLUMNS[key[0]].title, text)
        worded.append(located(_KEY.sub(_label, text), *location_of(problem)))
    return tuple(worded)


def _label(key: re.Match[str]) -> str:
    return COLUMNS[key["demand"] or key["other"]].title


def entry_at(location: Location) -> Location:
    """The innermost subsystem, source, coupling, driver or effect that a problem's location lies in.

    >>> entry_at(("subsystems", 0, "sources", 1, "stage1_cost"))
    ('subsystems', 0, 'sources', 1)
    """
    is_nested = len(location) > 3 and location[2] in ("sources", "effects")
    return location[:4] if is_nested else location[:2]


def column_at(location: Location) -> str | None:
    """The column that a problem's location points to, or None if the problem is with an entry as a whole.

    >>> column_at(("subsystems", 2, "stage2_demand", "uniform", "low"))
    'low'
    """
    within_entry = location[len(entry_at(location)) :]
    keys = [step for step in within_entry if isinstance(step, str)]
    match keys:
        case []:
            return None
        case ["stage2_demand", _, figure, *_]:
            return figure
        case ["stage2_demand", *_]:
            return "distribution"
        case ["position", *_]:
            return "x"
    return keys[0]
