"""The frozen base class of all inputs, and the types of their fields, which also read what was typed as text."""

import math
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Self, TypeVar, cast

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic._internal._model_construction import ModelMetaclass

from lsd.model.complaints import CONTROL_CHARACTER, excerpt, explain
from lsd.support import limits
from lsd.support.errors import ModelError, suggest
from lsd.support.numerals import Ambiguous, is_number, read_number

T = TypeVar("T")

_FLAG_BY_WORD = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Three probabilities of 0.333333 are a millionth short of 1, and a hair more in floating point. They are accepted.
_PROBABILITY_TOLERANCE = 1.000001e-6


def _read_number(value: object) -> object:
    """The number that a text spells. Any other value is left for pydantic to check."""
    if isinstance(value, bool | np.bool_):
        raise ValueError(f"{{field}} is {str(value).lower()}, which is not a number. Enter a number.")
    if not isinstance(value, str):
        return value
    try:
        return read_number(value)
    except Ambiguous as error:
        raise ValueError(f"{{field}} {error}") from None
    except ValueError:
        shown = f"'{excerpt(value)}'" if value.strip() else "empty"
        raise ValueError(f"{{field}} is {shown}. Enter a number, such as 0.5 or 1e-4.") from None


def _check_magnitude(value: float) -> float:
    if value and not 1 / limits.MAGNITUDE <= abs(value) <= limits.MAGNITUDE:
        raise ValueError(
            f"{{field}} is {value:g}. Numbers other than 0 lie between {1 / limits.MAGNITUDE:g} and "
            f"{limits.MAGNITUDE:g} in size: change the unit."
        )
    return value


def _read_whole_years(value: object, wanted: str) -> object:
    """`wanted` says what to enter in place of a text that is no number, such as a date."""
    if isinstance(value, str) and value.strip() and not is_number(value):
        raise ValueError(f"{{field}} is '{excerpt(value)}'. Enter {wanted}.")
    number = _read_number(value)
    if isinstance(number, float) and math.isfinite(number) and not number.is_integer():
        raise ValueError(
            f"{{field}} is {number:.10g}. Years are whole: enter {math.floor(number + 0.5)}, say."
        )
    return number


def _read_year(value: object) -> object:
    return _read_whole_years(value, "only the year, such as 2030")


def _read_years(value: object) -> object:
    return _read_whole_years(value, "only the number of years, such as 30")


def sums_to_one(probabilities: Sequence[float]) -> bool:
    """Whether they do so as nearly as typed figures can."""
    return abs(math.fsum(probabilities) - 1) <= _PROBABILITY_TOLERANCE


def _read_text(value: str) -> str:
    """The text with one kind of line break. Control characters are refused."""
    if CONTROL_CHARACTER.search(value):
        raise ValueError("{field} holds an invisible control character. Retype it.")
    return value.replace("\r\n", "\n").replace("\r", "\n")


def one_line(value: str) -> str:
    """The text as names are kept: single spaces between its words, and accents joined to their letters."""
    return unicodedata.normalize("NFC", " ".join(value.split()))


def _read_label(value: object) -> object:
    return one_line(_read_text(value)) if isinstance(value, str) else value


def _check_not_blank(value: str) -> str:
    if not value:
        raise ValueError("{field} is blank. Give it a name.")
    return value


def _flag_in(value: object) -> bool | None:
    """What a value such as 'Yes' or 0.0 says, or None if it says neither."""
    return _FLAG_BY_WORD.get(str(value).strip().casefold().removesuffix(".0"))


def is_off(value: object) -> bool:
    """Whether a Flag reads this as false."""
    return _flag_in(value) is False


def _read_flag(value: object) -> bool:
    flag = _flag_in(value)
    if flag is None:
        raise ValueError(f"{{field}} is '{excerpt(str(value))}'. Enter true or false.")
    return flag


def one_of(words: Sequence[str]) -> Callable[[object], str]:
    """A validator for a field that takes one of `words`, in any case and with spaces for underscores."""

    def read_word(value: object) -> str:
        word = "_".join(str(value).casefold().split())
        if word not in words:
            shown = excerpt(str(value))
            raise ValueError(f"{{field}} is '{shown}'. {suggest(shown, words)}")
        return word

    return read_word


Flag = Annotated[bool, BeforeValidator(_read_flag)]
Number = Annotated[
    float, Field(allow_inf_nan=False), BeforeValidator(_read_number), AfterValidator(_check_magnitude)
]
# A number that cannot be negative.
Amount = Annotated[
    float, Field(ge=0, allow_inf_nan=False), BeforeValidator(_read_number), AfterValidator(_check_magnitude)
]
# A number of scenarios.
Count = Annotated[int, Field(ge=1, le=limits.SCENARIOS), BeforeValidator(_read_number)]
# A year of a calendar, and a number of years.
Year = Annotated[int, Field(ge=-limits.YEARS, le=limits.YEARS), BeforeValidator(_read_year)]
Years = Annotated[int, Field(ge=1, le=limits.YEARS), BeforeValidator(_read_years)]
# One line of text, which may be empty unless it is a name.
Label = Annotated[str, Field(max_length=limits.NAME_LENGTH), BeforeValidator(_read_label)]
Name = Annotated[Label, AfterValidator(_check_not_blank)]
Paragraph = Annotated[str, Field(max_length=limits.DESCRIPTION_LENGTH), AfterValidator(_read_text)]


class _Explaining(ModelMetaclass):
    """Turns pydantic's error into a ModelError when a part is built.

    This is a metaclass because pydantic would also run a custom __init__ for each nested part.
    """

    def __call__(cls, *args: Any, **fields: Any) -> Any:
        try:
            return super().__call__(*args, **fields)
        except ValidationError as error:
            name = fields.get("name")
            title = name if isinstance(name, str) else cls.__name__
            raise ModelError(*explain(error, cast(type[BaseModel], cls), fields, title)) from None


class Frozen(BaseModel, metaclass=_Explaining):
    """An immutable input that raises ModelError when it is built from bad values."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True
    )

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        fields = {key: getattr(self, key) for key in type(self).model_fields}
        return type(self)(**(fields | changes))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """The same as `replace`. pydantic's own copy would skip validation and keep stale derived arrays."""
        return self.replace(**(update or {}))


def validated_with(faults: Mapping[str, str], given: object, validate: Callable[[Any], T], title: str) -> T:
    """The result of `validate(given)`, unless some `faults` are known already.

    Those are complaints by the keys of their fields. They are raised together with what validation finds in the
    other fields, so that one pass lists every problem. `title` is the name of the class that is being validated.
    """
    if not faults:
        return validate(given)
    details: list[Any] = [
        {"type": "value_error", "loc": (key,), "input": given, "ctx": {"error": ValueError(text)}}
        for key, text in faults.items()
    ]
    try:
        validate(given)
    except ValidationError as error:
        details += [detail for detail in error.errors() if faults.keys().isdisjoint(detail["loc"][:1])]
    raise ValidationError.from_exception_data(title, details)
