"""The errors and warnings that users see, and the hint that most of them share."""

import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_PROBLEMS_LISTED = 50
_MOST_CHOICES_LISTED = 12
# Longer input is cut to these lengths before it is examined, so that a hostile file cannot make that slow.
_LONGEST_WORD = 100
_LONGEST_VERSION = 12

# The keys and positions that lead to one value in a model's document.
Location = tuple[int | str, ...]


class Problem(str):
    """A complaint that also knows its place in the model's document, such as ("couplings", 2, "rate")."""

    location: Location = ()


def located(text: str, *location: int | str) -> Problem:
    """The complaint, with the place in the model's document that it is about."""
    problem = Problem(text)
    problem.location = location
    return problem


def location_of(problem: str) -> Location:
    """Where the problem is, or () for one that was given no place."""
    return problem.location if isinstance(problem, Problem) else ()


class ModelError(Exception):
    """Bad input. Each of `problems` names the place and the cure."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"- {problem}" for problem in self.problems[:_MOST_PROBLEMS_LISTED]]
        if len(self.problems) > len(lines):
            lines.append(f"- and {len(self.problems) - len(lines)} more")
        return "\n".join([f"{len(self.problems)} problems:", *lines])


class LoopError(ModelError):
    """The couplings consume more than they make. `loop` lists the (supplier, consumer) pairs to blame."""

    def __init__(self, *problems: str, loop: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(*problems)
        self.loop = tuple(loop)


class SolveError(ModelError):
    """The model is valid but no plan came back: too large, out of time, or a solver failed or is absent."""


class TooLarge(SolveError):
    """The extensive form would have more variables than the limit allows."""


class NoPlanInTime(SolveError):
    """The time limit ran out before there was any plan."""


class Infeasible(SolveError):
    """A solver found that the constraints cannot all be met."""


def suggest(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to `word`, or else the first few known ones."""
    spellings = {name.casefold(): name for name in known}
    typed = str(word)[:_LONGEST_WORD].casefold()
    if nearest := get_close_matches(typed, spellings, n=1):
        return f"Did you mean '{spellings[nearest[0]]}'?"
    names = list(spellings.values())
    if len(names) > _MOST_CHOICES_LISTED:
        names = [*names[:_MOST_CHOICES_LISTED], "..."]
    return f"Use one of: {', '.join(names)}."


def check_choice(what: str, value: object, known: Iterable[str]) -> None:
    """Raise ModelError unless `value` is one of `known`."""
    choices = list(known)
    if not isinstance(value, str) or value not in choices:
        raise ModelError(f"There is no {what} called '{value}'. {suggest(value, choices)}")


def check_format(what: str, version: object, newest: int) -> None:
    """Raise ModelError unless `version` is a format that this release reads."""
    text = str(version) if isinstance(version, str | int | float) else ""
    text = text[:_LONGEST_VERSION].strip().removesuffix(".0")  # A spreadsheet gives 2 as 2.0.
    is_whole_number = text.isascii() and text.isdecimal()
    if not is_whole_number or int(text) < 1:
        raise ModelError(f"The {what}'s format is not a known version. Its format should be {newest}.")
    if int(text) > newest:
        raise ModelError(
            f"The {what} is in format {text}, newer than this release reads ({newest}). Upgrade LSD Planner."
        )


def warn_of(notes: Sequence[str]) -> None:
    """For a public function: give each note as a warning that points at the user's own line."""
    for note in notes:
        warnings.warn(note, stacklevel=3)
