"""Puts pydantic's complaints into plain sentences, each of which names the place and the cure.

A check of our own raises ValueError with the rest of such a sentence. It may write {field} for the field's key.
"""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from lsd.model.fields import kinds_held
from lsd.support.errors import Location, Problem, located, suggest

# What XML, and so a workbook, cannot hold. Tabs and line breaks are allowed.
CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
# A message repeats only so many characters of a value or a name.
_VALUE_LENGTH = 60
_NAME_LENGTH = 80
_LISTS_OF_PARTS = ("subsystems", "sources", "couplings", "drivers", "effects")
# What to enter in place of a value of the wrong type, by the first word of pydantic's code for that error.
_WANTED = {
    "float": "a number",
    "int": "a whole number",
    "string": "text",
    "tuple": "a list; in a cell or a field, put semicolons between its values",
    "model": "keys and values, as in the examples",
}


class WordedTwice(ValueError):
    """A check's complaint that the app words differently from a file, as where it takes percent for a share."""

    def __init__(self, in_file: str, in_app: str) -> None:
        super().__init__(in_file)
        self.in_app = in_app


class ProblemWordedTwice(Problem):
    """The problem that a WordedTwice becomes. Its text is the wording for a file."""

    in_app: str


def field_of(part: object, key: str) -> Any:
    """A field of a part, whether that is still a raw mapping or already validated. None if it has no such field."""
    return part.get(key) if isinstance(part, Mapping) else getattr(part, key, None)


def excerpt(text: str, length: int = _VALUE_LENGTH) -> str:
    """The start of some input, for a message to repeat. A character that cannot be shown becomes a question mark."""
    return CONTROL_CHARACTER.sub("?", text[:length]).encode(errors="replace").decode()


def explain(error: ValidationError, kind: type[BaseModel], document: object, title: str) -> list[str]:
    """One sentence for each error that pydantic found in `document`, which was to become a part of this `kind`.

    `title` is what the sentences call the document itself.
    """
    details = error.errors(include_url=False)
    # pydantic also calls a list too short when its items failed, which says nothing new.
    with_errors_inside = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    return [
        _problem(detail, kind, document, title)
        for detail in details
        if not (detail["type"] == "too_short" and detail["loc"] in with_errors_inside)
    ]


def _problem(detail: ErrorDetails, kind: type[BaseModel], document: object, title: str) -> Problem:
    place, path = _innermost_entry(detail["loc"], document, title)
    text = f"{place}: {_complaint(detail, path, kind)}"
    cause = detail.get("ctx", {}).get("error")
    if not isinstance(cause, WordedTwice):
        return located(text, *detail["loc"])
    problem = ProblemWordedTwice(text)
    problem.location = detail["loc"]
    problem.in_app = f"{place}: {cause.in_app}"
    return problem


def _innermost_entry(location: Location, document: object, title: str) -> tuple[str, Location]:
    """What people call the innermost entry of a list that `location` lies in, and the path on from that entry."""
    match location:
        case (str(key), int(at), *rest) if key in _LISTS_OF_PARTS:
            entries = field_of(document, key)
            entry = entries[at] if isinstance(entries, list | tuple) else None
            return _innermost_entry(tuple(rest), entry, _entry_title(key, at, entry, title))
        case ("calendar", *rest):
            return "Calendar", tuple(rest)
    return title, location


def _entry_title(key: str, at: int, entry: object, owner: str) -> str:
    """The name of an entry in the list `key`, or else its number. `owner` is the title of what holds the list."""
    noun = key.removesuffix("s")
    if noun == "coupling":
        ends = [_name_shown(field_of(entry, end)) for end in ("supplier", "consumer")]
        return f"Coupling {' → '.join(ends) if all(ends) else at + 1}"
    if name := _name_shown(field_of(entry, "name")):
        return name
    if noun in ("source", "effect"):
        return f"{owner}, {noun} {at + 1}"
    return f"{noun.capitalize()} {at + 1}"


def _name_shown(name: object) -> str:
    return excerpt(str(name).strip(), _NAME_LENGTH) if isinstance(name, str | int) else ""


def _complaint(detail: ErrorDetails, path: Location, kind: type[BaseModel]) -> str:
    """What is wrong and how to mend it. `path` leads to the field from its entry, and `kind` is the document's."""
    context = detail.get("ctx", {})
    field = _field_words(path)
    shown = _value_shown(detail["input"])
    match detail["type"]:
        case "value_error":
            return str(context["error"]).replace("{field}", field, 1)
        case "missing":
            return f"{field} is missing. Add it."
        case "extra_forbidden" | "invalid_key":
            key = _name_shown(path[-1]) if path else shown
            owner = _kinds_at(kind, detail["loc"][:-1])[0]
            return f"there is no key '{key}'. {suggest(key, owner.model_fields)}"
        case "union_tag_invalid" | "union_tag_not_found":
            name = _name_shown(context.get("tag"))
            fault = f"there is no distribution '{name}'" if name else f"{field} names no distribution"
            known = map(_distribution_name, _kinds_at(kind, detail["loc"]))
            return f"{fault}. {suggest(name, known)}"
        case "finite_number":
            return f"{field} is {shown}. Enter a finite number."
        case "greater_than_equal":
            return f"{field} is {shown}. Enter {context['ge']:g} or more."
        case "greater_than":
            return f"{field} is {shown}. Enter a number above {context['gt']:g}."
        case "less_than_equal":
            return f"{field} is {shown}. Enter {context['le']:,g} or less."
        case "too_short":
            return f"{field} has too few entries. Give at least {context['min_length']}."
        case "too_long" | "string_too_long":
            return f"{field} is longer than the limit of {context['max_length']:,}. Shorten it."
    return _other_complaint(detail, field)


def _other_complaint(detail: ErrorDetails, field: str) -> str:
    """The complaint about a value of the wrong type, or else pydantic's own."""
    given = detail["input"]
    wanted = _WANTED.get(detail["type"].split("_")[0])
    if wanted is None:
        return f"{field} is {_value_shown(given)}. {detail['msg']}."
    shown = "empty" if given is None or given == "" else _value_shown(given)
    return f"{field} is {shown}. Enter {wanted}."


def _value_shown(given: object) -> str:
    return excerpt(repr(given)) if isinstance(given, str | float | int) else "not usable"


def _field_words(path: Location) -> str:
    """Such as 'factors item 2' or 'stage2_demand low'."""
    if path[:1] == ("stage2_demand",):  # pydantic puts the distribution's name next.
        path = path[:1] + path[2:]
    words = [f"item {step + 1}" if isinstance(step, int) else step for step in path]
    return " ".join(words) or "this entry"


def _kinds_at(kind: type[BaseModel], location: Location) -> tuple[type[BaseModel], ...]:
    """The kinds of part that may stand at `location` within a part of this kind. Only a demand has several."""
    kinds: tuple[type[BaseModel], ...] = (kind,)
    for step in location:
        if isinstance(step, int):
            continue
        if len(kinds) == 1:
            kinds = kinds_held(kinds[0], step)
        else:
            kinds = tuple(demand for demand in kinds if _distribution_name(demand) == step)
    return kinds


def _distribution_name(kind: type[BaseModel]) -> str:
    return str(kind.model_fields["distribution"].default)
