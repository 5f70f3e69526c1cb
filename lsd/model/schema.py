"""The frozen base class and field types of all inputs."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic._internal._model_construction import ModelMetaclass

from lsd.model.complaints import CONTROL_CHARACTER, explain, printable
from lsd.support import limits
from lsd.support.errors import ModelError, suggest
from lsd.support.numerals import Ambiguous, read_number

T = TypeVar("T")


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
        shown = f"'{printable(value[:60])}'" if value.strip() else "empty"
        raise ValueError(f"{{field}} is {shown}. Enter a number, such as 0.5 or 1e-4.") from None


def _in_range(value: float) -> float:
    if value and not 1 / limits.MAGNITUDE <= abs(value) <= limits.MAGNITUDE:
        raise ValueError(
            f"{{field}} is {value:g}. Numbers other than 0 lie between {1 / limits.MAGNITUDE:g} and "
            f"{limits.MAGNITUDE:g} in size: change the unit."
        )
    return value


def _text(value: str) -> str:
    if CONTROL_CHARACTER.search(value):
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
        raise ValueError(f"{{field}} is '{printable(str(value)[:60])}'. Enter true or false.")
    return flag


def one_of(words: Sequence[str]) -> Callable[[object], str]:
    """A validator for a field that takes one of `words`, in any case and with spaces for underscores."""

    def chosen(value: object) -> str:
        if (word := "_".join(str(value).casefold().split())) not in words:
            shown = printable(str(value)[:60])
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
