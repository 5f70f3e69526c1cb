"""Puts pydantic's complaints into plain sentences, each of which names the place and the cure."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from lsd.support.errors import Problem, located, suggest

# What XML, and so a workbook, cannot hold; tabs and line breaks aside.
CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


class WordedTwice(ValueError):
    """A check's complaint that the app words differently from a file, as where it takes percent for a share."""

    def __init__(self, in_file: str, in_app: str) -> None:
        super().__init__(in_file)
        self.in_app = in_app


class ProblemWordedTwice(Problem):
    """The problem that a WordedTwice becomes. Its text is the wording for a file."""

    in_app: str


def field_of(item: object, key: str) -> Any:
    """A field of a part, whether it is still a raw mapping or already validated."""
    return item.get(key) if isinstance(item, Mapping) else getattr(item, key, None)


def explain(error: ValidationError, document: object, top: str) -> list[str]:
    """One sentence for each of pydantic's errors. `top` names the document itself."""
    details = error.errors(include_url=False)
    # pydantic also calls a list too short when its items failed, which says nothing new.
    parents = {detail["loc"][:depth] for detail in details for depth in range(len(detail["loc"]))}
    problems: list[str] = []
    for detail in details:
        if detail["type"] == "too_short" and detail["loc"] in parents:
            continue
        place, path = _place(detail["loc"], document, top)
        problem = located(f"{place}: {_complaint(detail, path, error.title)}", *detail["loc"])
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, WordedTwice):
            problem = ProblemWordedTwice(problem)
            problem.location = detail["loc"]
            problem.in_app = f"{place}: {cause.in_app}"
        problems.append(problem)
    return problems


def _place(location: Sequence[int | str], document: object, top: str) -> tuple[str, Sequence[int | str]]:
    """The innermost entry that `location` lies in, as people call it, and the rest of the way."""
    lists = ("subsystems", "sources", "couplings", "drivers", "effects")
    if len(location) < 2 or location[0] not in lists or isinstance(location[1], str):
        return top, location
    kind, at = str(location[0]).removesuffix("s"), location[1]
    items = field_of(document, str(location[0]))
    item = items[at] if isinstance(items, list | tuple) else None
    if kind == "coupling":
        ends = [_brief(field_of(item, end)) for end in ("supplier", "consumer")]
        name = f"Coupling {' → '.join(ends) if all(ends) else at + 1}"
    elif kind in ("source", "effect"):
        name = _brief(field_of(item, "name")) or f"{top}, {kind} {at + 1}"
    else:
        name = _brief(field_of(item, "name")) or f"{kind.capitalize()} {at + 1}"
    return _place(location[2:], item, name)


def _brief(name: object) -> str:
    return printable(str(name).strip()[:80]) if isinstance(name, str | int) else ""


def printable(text: str) -> str:
    return CONTROL_CHARACTER.sub("?", text).encode(errors="replace").decode()


def _keys_at(location: Sequence[int | str], title: str) -> list[str]:
    """The keys allowed beside the one at `location`, in a document of the class called `title`."""
    from lsd.model.schema import Frozen

    parts = {
        p.__name__.lower(): p for base in Frozen.__subclasses__() for p in (base, *base.__subclasses__())
    }
    owner = [title.lower(), *(step for step in location[:-1] if isinstance(step, str))][-1]
    return list(parts.get(owner, parts.get(owner.removesuffix("s"), parts["model"])).model_fields)


def _complaint(detail: ErrorDetails, path: Sequence[int | str], title: str) -> str:
    kind, context, given = detail["type"], detail.get("ctx", {}), detail["input"]
    # pydantic puts the distribution's name into the path, after stage2_demand.
    steps = [step for at, step in enumerate(path) if at == 0 or path[at - 1] != "stage2_demand"]
    field = " ".join(f"item {step + 1}" if isinstance(step, int) else step for step in steps) or "this entry"
    shown = printable(repr(given)[:60]) if isinstance(given, str | float | int) else "not usable"
    match kind:
        case "value_error":
            return str(context["error"]).replace("{field}", field, 1)
        case "missing":
            return f"{field} is missing. Add it."
        case "extra_forbidden" | "invalid_key":
            key = _brief(path[-1]) if path else shown
            return f"there is no key '{key}'. {suggest(key, _keys_at(detail['loc'], title))}"
        case "union_tag_invalid" | "union_tag_not_found":
            known = ("uniform", "normal", "lognormal", "triangular", "values")
            tag = _brief(context.get("tag"))
            what = f"there is no distribution '{tag}'" if tag else f"{field} names no distribution"
            return f"{what}. {suggest(tag, known)}"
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
    wanted = _WANTED.get(kind.split("_")[0])
    if wanted is None:
        return f"{field} is {shown}. {detail['msg']}."
    return f"{field} is {'empty' if given is None or given == '' else shown}. Enter {wanted}."


_WANTED = {
    "float": "a number",
    "int": "a whole number",
    "string": "text",
    "tuple": "a list; in a cell or a field, put semicolons between its values",
    "model": "keys and values, as in the examples",
}
