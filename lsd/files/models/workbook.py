"""Lays a model out as sheets: for a workbook, or one below the other in a CSV file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest

from lsd.editing.assumed import SINCE, AssumedFigure
from lsd.editing.cells import cell_text
from lsd.editing.columns import (
    ASSUMED_COLUMNS,
    CALENDAR_KEYS,
    COLUMNS,
    DRIVER_COLUMNS,
    EFFECT_COLUMNS,
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    LISTS,
    SETTINGS,
    in_format,
    in_use,
)
from lsd.editing.rows import Row, row_of
from lsd.files.spreadsheets import Rows, csv_bytes, workbook_bytes
from lsd.model import Model, format_of
from lsd.model.fields import Declaration

# A cell holds 32,767 characters.
_VALUES_IN_A_CELL = 1000
# Flat lists need some columns that are no field: those that say whose row it is, and those for a single state.
_COLUMNS = COLUMNS | {
    "subsystem": Declaration("Subsystem", "The subsystem that this source supplies."),
    "source": Declaration("Source", "Its name, unique among subsystems and sources."),
    "driver": Declaration("Driver", "Something uncertain that several inputs follow, such as rainfall."),
    "state": Declaration("State", "One way that the driver can turn out."),
    "probability": Declaration("Chance", "A driver's sum to 1. Leave all empty if they are equal."),
    "factor": Declaration("Factor", "What the input is multiplied by in this state; 1 changes nothing."),
}
_ADVICE = (
    "Give each subsystem a row on Subsystems, and each coupling a row on Couplings.",
    "Fill only the demand columns that the distribution uses. uniform: low, high, scenarios. normal and "
    "lognormal: mean, std, scenarios. triangular: low, mode, high, scenarios. values: values, and probabilities "
    "unless all are equally likely.",
    "Put | or ; between the values in one cell. A column called Notes is yours, and is not read.",
)
_FORMAT_2_ADVICE = (
    "A subsystem that has rows on Sources leaves its own costs and capacities empty.",
    "Give each state of a driver a row on Drivers. On Effects, give a row for each state in which an input moves.",
)
_FORMAT_3_ADVICE = (
    "A driver that keeps varying has yes under recurs. Its probabilities are then shares of the time.",
)
_CALENDAR_ADVICE = (
    "The calendar is the four settings today, later, until and discount_rate on Model. It needs all of them.",
)
_ASSUMED_ADVICE = (
    "Assumed lists the figures that are only placeholders. One that you change on its own sheet counts as yours.",
)
# Each format's advice follows that of the formats before it.
_ADVICE_BY_FORMAT = {1: _ADVICE, 2: _FORMAT_2_ADVICE, 3: _FORMAT_3_ADVICE}


def model_workbook(
    model: Model, results: dict[str, Rows] | None = None, *, assumed: Sequence[AssumedFigure] = ()
) -> bytes:
    """The model with notes on every column, so that any saved model also serves as a template.

    The sheets of `results` come first.
    """
    has_calendar = model.calendar is not None
    explained = {key: _COLUMNS[key].on_basis(has_calendar) for key in _keys_to_explain(model)}
    advice = [*_advice(model), *(_ASSUMED_ADVICE if assumed else ())]
    sheets = {**(results or {}), **model_sheets(model, assumed), "Notes": _notes(explained, advice)}
    tooltips = {key: column.meaning for key, column in explained.items()}
    return workbook_bytes(sheets, tooltips)


def model_csv(model: Model, *titles: str, assumed: Sequence[AssumedFigure] = ()) -> bytes:
    """The whole model, or only some of its lists, such as 'Couplings'. An empty line comes between two lists."""
    lines: list[Sequence[object]] = []
    for title, rows in model_sheets(model, assumed).items():
        if titles and title not in titles:
            continue
        if lines:
            lines.append(())
        lines += rows
    return csv_bytes(lines)


def model_sheets(model: Model, assumed: Sequence[AssumedFigure] = ()) -> dict[str, Rows]:
    """The settings and the lists by their sheets' titles, in the oldest format that holds the model."""
    version = format_of(model)
    settings = [(key, getattr(model, key)) for key in in_format(SETTINGS, version)]
    if model.calendar:
        settings += model.calendar.model_dump().items()
    stated_version = max(version, SINCE) if assumed else version
    sheets: dict[str, Rows] = {"Model": [("Setting", "Value"), ("format", stated_version), *settings]}
    rows = {
        "subsystems": _subsystem_rows(model),
        "sources": _source_rows(model),
        "couplings": (coupling.model_dump() for coupling in model.couplings),
        "drivers": _driver_rows(model),
        "effects": _effect_rows(model),
    }
    for kind, columns in _lists_of(model).items():
        sheets[kind.capitalize()] = _sheet(columns, rows[kind])
    if assumed:
        sheets["Assumed"] = _sheet(ASSUMED_COLUMNS, map(dict, assumed))
    return sheets


def _lists_of(model: Model) -> dict[str, tuple[str, ...]]:
    """The lists that the model's format has, each with the columns that the model can fill."""
    version = format_of(model)
    has_calendar = model.calendar is not None
    return {kind: in_use(in_format(LISTS[kind], version), has_calendar) for kind in in_format(LISTS, version)}


def _sheet(columns: Sequence[str], rows: Iterable[Row]) -> Rows:
    body = [[_cell(row.get(key)) for key in columns] for row in rows]
    return [columns, *body]


def _cell(value: object) -> object:
    """Lists and flags become text. Numbers stay numbers."""
    return cell_text(value, " | ") if isinstance(value, tuple | bool) else value


def _subsystem_rows(model: Model) -> Iterator[Row]:
    """A row for each subsystem, and more rows under the same name if its lists are too long for one."""
    for subsystem in model.subsystems:
        row = row_of(subsystem)
        yield row | _lists_from(row, 0)
        for start in range(_VALUES_IN_A_CELL, len(row["values"] or ()), _VALUES_IN_A_CELL):
            yield {"name": subsystem.name} | _lists_from(row, start)


def _lists_from(row: Row, start: int) -> Row:
    """As much of each of the row's lists as one cell holds, from the item at `start` on."""
    return {key: (row[key] or ())[start : start + _VALUES_IN_A_CELL] for key in LIST_KEYS}


def _source_rows(model: Model) -> Iterator[Row]:
    for subsystem in model.subsystems:
        for source in subsystem.sources:
            yield {"subsystem": subsystem.name, "source": source.name, **source.model_dump()}


def _driver_rows(model: Model) -> Iterator[Row]:
    for driver in model.drivers:
        fields = {key: getattr(driver, key) for key in DRIVER_COLUMNS}
        for state, probability in zip_longest(driver.states, driver.probabilities or ()):
            yield {"driver": driver.name, "state": state, "probability": probability, **fields}


def _effect_rows(model: Model) -> Iterator[Row]:
    for driver in model.drivers:
        for effect in driver.effects:
            fields = {key: getattr(effect, key) for key in EFFECT_COLUMNS}
            for state, factor in zip(driver.states, effect.factors, strict=True):
                yield {"driver": driver.name, "state": state, "factor": factor, **fields}


def _keys_to_explain(model: Model) -> list[str]:
    """Every column once, and then the settings. Those of format 1, such as the name, need no note."""
    keys = [key for columns in _lists_of(model).values() for key in columns]
    keys += [key for key in in_format(SETTINGS, format_of(model)) if key not in FORMAT_1_SETTINGS]
    if model.calendar:
        keys += CALENDAR_KEYS
    return list(dict.fromkeys(keys))


def _advice(model: Model) -> list[str]:
    """How to fill the sheets that the model is written on."""
    lines = [
        line for since, advice in _ADVICE_BY_FORMAT.items() if since <= format_of(model) for line in advice
    ]
    return [*lines, *_CALENDAR_ADVICE] if model.calendar else lines


def _notes(explained: Mapping[str, Declaration], advice: Sequence[str]) -> Rows:
    """The sheet that says what each of the keys means, and how to fill the other sheets."""
    rows: list[Sequence[object]] = [("Column", "Also written", "Unit", "Meaning")]
    for key, column in explained.items():
        rows.append((key, column.title, column.unit.value or None, column.meaning))
    rows.append(())
    rows += [(None, None, None, line) for line in advice]
    return rows
