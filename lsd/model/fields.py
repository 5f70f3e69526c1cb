"""How a field of a model is declared: once, with all that the rest of the package needs to know of it.

The arrays and their slicing, the format that a model is written in, the panel, tables, workbooks and sweeps all
read these declarations. docs/architecture.md says how to add a field.
"""

import math
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from functools import cache
from typing import Any, Literal, NamedTuple, Self, get_args, get_origin

from pydantic import BaseModel, Field


class Unit(Enum):
    """What a field is measured in. The values are the words in a workbook's notes."""

    NONE = ""
    AMOUNT = "the subsystem's unit"
    MONEY = "currency"
    PRICE = "currency for one unit"
    RATE = "supplier's unit for one of the consumer's"
    YEAR = "a year, such as 2030"
    YEARS = "years"
    SHARE_A_YEAR = "a share a year, such as 5 % or 0.05"
    YES_OR_NO = "yes or no"


class Over(Flag):
    """What a field varies over in the arrays. One that varies over STATES can be moved by a driver."""

    NOTHING = 0
    SUBSYSTEMS = auto()
    SOURCES = auto()
    STATES = auto()


class Group(Enum):
    """Where the panel shows a field of a subsystem or a source. The fields of a group stand side by side."""

    NAME = auto()
    DEMAND = auto()
    BUILDING_COSTS = auto()
    RUNNING_COSTS = auto()
    OWNING = auto()
    BUILT = auto()
    SCALE = auto()
    CEILING = auto()
    PLANTS = auto()
    EXPANSION = auto()
    IMPORTS = auto()
    # A setting of the model that has a widget of its own.
    DETAILS = auto()
    # Any other field, and any other setting, comes last.
    MORE = auto()


class Basis(NamedTuple):
    """What a price means, and what it is paid for."""

    meaning: str
    paid_for: str


@dataclass(frozen=True)
class Declaration:
    """One field, as `declare` was told of it."""

    title: str
    meaning: str
    unit: Unit = Unit.NONE
    since: int = 1
    varies: Over = Over.NOTHING
    array: str | None = None
    if_empty: float = math.inf
    group: Group = Group.MORE
    paid_for: str = ""
    dash_is_zero: bool = False
    needs_calendar: bool = False
    with_calendar: Basis | None = None

    def on_basis(self, has_calendar: bool) -> Self:
        """The field in the words that hold for a model with a calendar, or for one without."""
        if has_calendar and self.with_calendar:
            return replace(self, meaning=self.with_calendar.meaning, paid_for=self.with_calendar.paid_for)
        return self


def declare(
    title: str,
    meaning: str,
    *,
    since: int,
    unit: Unit = Unit.NONE,
    varies: Over = Over.NOTHING,
    array: str | None = None,
    if_empty: float = math.inf,
    group: Group = Group.MORE,
    paid_for: str = "",
    dash_is_zero: bool = False,
    needs_calendar: bool = False,
    with_calendar: Basis | None = None,
    **checks: Any,
) -> Any:
    """A field of a model's part.

    `title` is its label, and `meaning` its tooltip. `since` is the first format that has it. A new field takes a
    format that no release has written yet, and needs a default.

    A field that `varies` over sources or subsystems becomes an array, which holds `if_empty` where the field is left
    empty. The array is called by the field's key, unless no driver can move it and `array` gives another name.

    `group` is its place in the panel. `paid_for` ends the unit of a price there, as in 'EUR per m3 built'.
    In a table, a dash leaves an optional number empty, unless `dash_is_zero`.

    A field that `needs_calendar` is refused, and not shown, in a model without one. A price that means something else
    where there is one says so in `with_calendar`.

    `checks` go to pydantic's `Field`, and include the `default`.
    """
    field = Field(title=title, description=meaning, **checks)
    declaration = Declaration(
        title,
        meaning,
        unit,
        since,
        varies,
        array,
        if_empty,
        group,
        paid_for,
        dash_is_zero,
        needs_calendar,
        with_calendar,
    )
    field.metadata.append(declaration)
    return field


@cache
def declarations(part: type[BaseModel]) -> dict[str, Declaration]:
    """The declared fields of a kind of part, by key and in order."""
    return {
        key: item
        for key, field in part.model_fields.items()
        for item in field.metadata
        if isinstance(item, Declaration)
    }


@cache
def keys_in_format(part: type[BaseModel], version: int) -> tuple[str, ...]:
    """The keys that a kind of part has in this version of the format, in the order of their declarations."""
    return tuple(key for key, field in declarations(part).items() if field.since <= version)


@cache
def kinds_held(part: type[BaseModel], key: str) -> tuple[type[BaseModel], ...]:
    """The kinds of part that a field holds, such as Source for a subsystem's `sources`. Most fields hold none."""
    types = types_in(part.model_fields[key].annotation)
    return tuple(kind for kind in types if issubclass(kind, BaseModel))


def types_in(annotation: object) -> list[type]:
    """The classes that an annotation is made of.

    >>> types_in(tuple[float, ...] | None)
    [<class 'tuple'>, <class 'float'>, <class 'NoneType'>]
    """
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is None:
        return [annotation] if isinstance(annotation, type) else []
    if origin is Literal:
        return [type(choice) for choice in arguments]
    inner = [kind for argument in arguments for kind in types_in(argument)]
    return [tuple, *inner] if origin is tuple else inner
