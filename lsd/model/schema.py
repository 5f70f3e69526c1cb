"""The frozen base class and field types of all inputs, and pydantic's complaints put into plain words."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic._internal._model_construction import ModelMetaclass
from pydantic_core import ErrorDetails

from lsd.support import limits
from lsd.support.errors import ModelError, located, suggest
from lsd.support.numerals import Ambiguous, read_number

T = TypeVar("T")

# What XML, and so a workbook, cannot hold; tabs and line breaks aside.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def _numeric(value: object) -> object:
    if isinstance(value, bool | np.bool_):
        raise ValueError(f"{{field}} is {str(value).lower()}, which is not a number. Enter a number.")
    if not isinstance(value, str):
        return value
    try:
        return read_number(value)
    except Ambiguous as error:
        raise ValueError(f"{{field}} {error}") from None
    except ValueError:
        shown = f"'{_printable(value[:60])}'" if value.strip() else "empty"
        raise ValueError(f"{{field}} is {shown}. Enter a number, such as 0.5 or 1e-4.") from None


def _in_range(value: float) -> float:
    if value and not 1 / limits.MAGNITUDE <= abs(value) <= limits.MAGNITUDE:
        raise ValueError(
            f"{{field}} is {value:g}. Numbers other than 0 lie between {1 / limits.MAGNITUDE:g} and "
            f"{limits.MAGNITUDE:g} in size: change the unit."
        )
    return value


def _text(value: str) -> str:
    if _CONTROL.search(value):
        raise ValueError("{field} holds an invisible control character. Retype it.")
    return value.replace("\r\n", "\n").replace("\r", "\n")


def one_line(value: str) -> str:
    """The text as names are kept: single spaces between its words, and accents joined to their letters."""
    return unicodedata.normalize("NFC", " ".join(value.split()))


def _label(value: object) -> object:
    return one_line(_text(value)) if isinstance(value, str) else value


def _filled(value: str) -> str:
    if not value:
        raise ValueError("{field} is blank. Give it a name.")
    return value


_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def _flag_in(value: object) -> bool | None:
    return _FLAGS.get(str(value).strip().casefold().removesuffix(".0"))


def is_off(value: object) -> bool:
    """Whether a Flag reads this as false."""
    return _flag_in(value) is False


def _flag(value: object) -> bool:
    if (flag := _flag_in(value)) is None:
        raise ValueError(f"{{field}} is '{_printable(str(value)[:60])}'. Enter true or false.")
    return flag


def one_of(words: Sequence[str]) -> Callable[[object], str]:
    """A validator for a field that takes one of `words`, in any case and with spaces for underscores."""

    def chosen(value: object) -> str:
        if (word := "_".join(str(value).casefold().split())) not in words:
            shown = _printable(str(value)[:60])
            raise ValueError(f"{{field}} is '{shown}'. {suggest(shown, words)}")
        return word

    return chosen


Flag = Annotated[bool, BeforeValidator(_flag)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_numeric), AfterValidator(_in_range)]
Amount = Annotated[
    float, Field(ge=0, allow_inf_nan=False), BeforeValidator(_numeric), AfterValidator(_in_range)
]
Count = Annotated[int, Field(ge=1, le=limits.SCENARIOS), BeforeValidator(_numeric)]
Label = Annotated[str, Field(max_length=limits.NAME_LENGTH), BeforeValidator(_label)]
Name = Annotated[Label, AfterValidator(_filled)]
Paragraph = Annotated[str, Field(max_length=limits.DESCRIPTION_LENGTH), AfterValidator(_text)]


class _Explaining(ModelMetaclass):
    # In the metaclass, because pydantic would also run a custom __init__ for nested parts.
    def __call__(cls, *args: Any, **fields: Any) -> Any:
        try:
            return super().__call__(*args, **fields)
        except ValidationError as error:
            name = fields.get("name")
            raise ModelError(
                *explain(error, fields, name if isinstance(name, str) else cls.__name__)
            ) from None


class Frozen(BaseModel, metaclass=_Explaining):
    """An immutable input that raises ModelError when it is built from bad values."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True
    )

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{**{key: getattr(self, key) for key in type(self).model_fields}, **changes})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As `replace`: pydantic's own copy would skip validation and keep stale derived arrays."""
        return self.replace(**(update or {}))


def validated_with(faults: Mapping[str, str], given: object, validate: Callable[[Any], T], title: str) -> T:
    """`validate(given)`, failing also for each of `faults`, by field, so that one pass lists them all."""
    if not faults:
        return validate(given)
    details: list[Any] = [
        {"type": "value_error", "loc": (key,), "input": given, "ctx": {"error": ValueError(text)}}
        for key, text in faults.items()
    ]
    try:
        validate(given)
    except ValidationError as error:
        details += [detail for detail in error.errors() if not faults.keys() & detail["loc"][:1]]
    raise ValidationError.from_exception_data(title, details)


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
        problems.append(located(f"{place}: {_complaint(detail, path, error.title)}", *detail["loc"]))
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
    return _printable(str(name).strip()[:80]) if isinstance(name, str | int) else ""


def _printable(text: str) -> str:
    return _CONTROL.sub("?", text).encode(errors="replace").decode()


def _keys_at(location: Sequence[int | str], title: str) -> list[str]:
    """The keys allowed beside the one at `location`, in a document of the class called `title`."""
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
    shown = _printable(repr(given)[:60]) if isinstance(given, str | float | int) else "not usable"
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
