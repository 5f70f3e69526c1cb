"""The columns that a model's fields take up in the app's tables and in spreadsheets.

All follow from the fields' declarations. A field has one column, under its own key, unless it is a list of parts,
which has a table of its own, or is spread over several columns, as a later demand and a position are.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from pydantic import BaseModel

from lsd.model import Calendar, Coupling, Driver, Effect, Model, Source, Subsystem
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.fields import Declaration, Group, declarations, kinds_held, types_in
from lsd.model.formats import ordered_keys
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.formatting import label_key

# Where several kinds of part have the same key, such as `name`, the column is that of the last kind.
_KINDS = (Model, Calendar, Driver, Effect, *DISTRIBUTIONS.values(), Coupling, Subsystem)
_FIELDS = {key: field for kind in _KINDS for key, field in kind.model_fields.items()}
_POSITION = {
    "x": Declaration("x", "Where it is drawn, to the right. May be empty."),
    "y": Declaration("y", "Where it is drawn, downward. May be empty."),
}
COLUMNS = {key: field for kind in _KINDS for key, field in declarations(kind).items()} | _POSITION
DEFAULTS = {key: field.default for key, field in _FIELDS.items()}


def _keys_holding(cell_type: type) -> tuple[str, ...]:
    return tuple(key for key, field in _FIELDS.items() if cell_type in types_in(field.annotation))


def _plain_keys(kind: type[BaseModel]) -> tuple[str, ...]:
    """The keys of the fields that hold values, and not other parts."""
    return tuple(key for key in declarations(kind) if not kinds_held(kind, key))


def in_format(columns: Iterable[str], version: int) -> tuple[str, ...]:
    """Those of the columns that this version of the format has. An earlier release would refuse any other."""
    return tuple(key for key in columns if key not in COLUMNS or COLUMNS[key].since <= version)


def in_use(columns: Iterable[str], has_calendar: bool) -> tuple[str, ...]:
    """The columns, without those that need a calendar if there is none."""
    return tuple(key for key in columns if has_calendar or key not in DATED_KEYS)


def demand_columns(distribution: object) -> tuple[str, ...]:
    """The columns that a distribution uses. There are none if the text names no distribution."""
    kind = DISTRIBUTIONS.get(str(distribution).strip().casefold())
    if kind is None:
        return ()
    return tuple(key for key in declarations(kind) if key != "distribution")


def _all_demand_columns() -> tuple[str, ...]:
    """The columns of all distributions, starting with the single figures in the order that people say them."""
    columns = ["low", "mode", "high", "mean", "std"]
    for distribution in DISTRIBUTIONS:
        columns += demand_columns(distribution)
    return tuple(dict.fromkeys(columns))


DEMAND_COLUMNS = _all_demand_columns()
POSITION_COLUMNS = tuple(_POSITION)


def _subsystem_columns() -> tuple[str, ...]:
    """What every subsystem must state comes first, and what is optional follows."""
    first = ("name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", "stage2_demand")
    spread_over = {
        "stage2_demand": ("distribution", *DEMAND_COLUMNS),
        "position": POSITION_COLUMNS,
        "sources": (),
    }
    columns: list[str] = []
    for key in ordered_keys(Subsystem, first):
        columns += spread_over.get(key, [key])
    return tuple(columns)


SETTINGS = _plain_keys(Model)
CALENDAR_KEYS = _plain_keys(Calendar)
DATED_KEYS = tuple(key for key, column in COLUMNS.items() if column.needs_calendar)
SUBSYSTEM_COLUMNS = _subsystem_columns()
SOURCE_COLUMNS = _plain_keys(Source)
COUPLING_COLUMNS = _plain_keys(Coupling)
FORMAT_1_SETTINGS = in_format(SETTINGS, 1)
FORMAT_1_COLUMNS = in_format(SUBSYSTEM_COLUMNS, 1)

TEXT_KEYS = _keys_holding(str)
FLAG_KEYS = _keys_holding(bool)
LIST_KEYS = tuple(key for key in DEMAND_COLUMNS if key in _keys_holding(tuple))

# In a spreadsheet, a driver and an effect have a row for each state, so that sorting cannot mismatch them. Each of
# these fields has an item for each state, and its column is headed in the singular.
COLUMN_BY_STATE = {"states": "state", "probabilities": "probability", "factors": "factor"}
# Their other fields are the same on each of those rows.
DRIVER_COLUMNS = tuple(key for key in _plain_keys(Driver) if key not in ("name", *COLUMN_BY_STATE))
EFFECT_COLUMNS = tuple(key for key in _plain_keys(Effect) if key not in COLUMN_BY_STATE)
# The columns of each list in a workbook or a CSV file.
LISTS = {
    "subsystems": SUBSYSTEM_COLUMNS,
    "sources": ("subsystem", "source", *SOURCE_KEYS),
    "couplings": COUPLING_COLUMNS,
    "drivers": ("driver", "state", "probability", *DRIVER_COLUMNS),
    "effects": ("driver", *EFFECT_COLUMNS, "state", "factor"),
}
# A file from the app may have one more list, which is no part of the model: the figures that are only assumed.
ASSUMED_COLUMNS = ("part", "field", "value")


def _dash_means_empty(key: str) -> bool:
    """Whether a dash in this column leaves it empty. In any other column a dash is 0, as it is in accounts.

    It does so in an optional number whose default is not 0, where 0 would shut a source down or make imports free.
    """
    field = _FIELDS[key]
    is_number = set(types_in(field.annotation)) <= {float, int, type(None)}
    return is_number and not field.is_required() and field.default != 0 and not COLUMNS[key].dash_is_zero


DASH_IS_NONE = (*filter(_dash_means_empty, (*SETTINGS, *_plain_keys(Subsystem))), *POSITION_COLUMNS)


def columns_in_groups(columns: Iterable[str], groups: Iterable[Group]) -> list[str]:
    """Those of the columns that the panel shows in these groups, group by group.

    A distribution's figures and a position are in no group, since they have widgets of their own.
    """
    grouped = [key for key in columns if key not in (*DEMAND_COLUMNS, *POSITION_COLUMNS)]
    return [key for group in groups for key in grouped if COLUMNS[key].group is group]


# Longer text is a remark, and not worth comparing with the headers.
LONGEST_HEADER = 79
UNIT_IN_BRACKETS = re.compile(r"\s*[(\[].*[)\]]\s*$")
_KEY_BY_SPELLING = {
    label_key(spelling): key for key, column in COLUMNS.items() for spelling in (column.title, key)
} | {"format": "format"}


@lru_cache(maxsize=1000)
def key_spelled(text: str) -> str | None:
    """The key that a header means, whatever its case and spacing: 'Stage 1 cost' and 'Cost now' are one."""
    if len(text) > LONGEST_HEADER:
        return None
    return _KEY_BY_SPELLING.get(label_key(text))
