"""Lays a model out as sheets: for a workbook, or one below the other in a CSV file."""

from collections.abc import Iterator
from itertools import zip_longest

from lsd.editing.cells import cell_text
from lsd.editing.columns import (
    COLUMNS,
    FLAG_KEYS,
    FORMAT_1_COLUMNS,
    FORMAT_1_SETTINGS,
    LIST_KEYS,
    SETTINGS,
    Column,
)
from lsd.editing.rows import Row, row_of
from lsd.files.models.scanning import LISTS
from lsd.files.spreadsheets import Rows, csv_bytes, workbook_bytes
from lsd.model import Model, format_of

# A cell holds 32,767 characters.
_VALUES_IN_A_CELL = 1000
_COLUMNS = COLUMNS | {
    "subsystem": Column("Subsystem", "The subsystem that this source supplies."),
    "source": Column("Source", "Its name, unique among subsystems and sources."),
    "driver": Column("Driver", "Something uncertain that several inputs follow, such as rainfall."),
    "state": Column("State", "One way that the driver can turn out."),
    "probability": Column("Chance", "A driver's sum to 1. Leave all empty if they are equal."),
    "factor": Column("Factor", "What the input is multiplied by in this state; 1 changes nothing."),
}
_UNITS = {
    **dict.fromkeys(("stage1_cost", "stage2_cost", "running_cost", "import_price"), "currency for one unit"),
    **dict.fromkeys(
        ("stage1_demand", "low", "mode", "high", "mean", "std", "values"), "the subsystem's unit"
    ),
    **dict.fromkeys(("existing_capacity", "max_capacity", "plant_size"), "the subsystem's unit"),
    **dict.fromkeys(FLAG_KEYS, "yes or no"),
    "rate": "supplier's unit for one of the consumer's",
    "budget": "currency",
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


def model_sheets(model: Model) -> dict[str, Rows]:
    """The settings and the lists, in the oldest format that holds the model."""
    version = format_of(model)
    settings = SETTINGS if version > 1 else FORMAT_1_SETTINGS
    columns = LISTS if version > 1 else {"subsystems": FORMAT_1_COLUMNS, "couplings": LISTS["couplings"]}
    entries = _entries(model)
    return {
        "Model": [
            ("Setting", "Value"),
            ("format", version),
            *((key, getattr(model, key)) for key in settings),
        ],
        **{
            kind.capitalize(): [keys, *([_cell(row.get(key)) for key in keys] for row in entries[kind])]
            for kind, keys in columns.items()
        },
    }


def _entries(model: Model) -> dict[str, list[Row]]:
    return {
        "subsystems": [line for subsystem in model.subsystems for line in _lines(row_of(subsystem))],
        "sources": [
            {"subsystem": subsystem.name, "source": source.name, **source.model_dump()}
            for subsystem in model.subsystems
            for source in subsystem.sources
        ],
        "couplings": [coupling.model_dump() for coupling in model.couplings],
        "drivers": [
            {"driver": driver.name, "state": state, "probability": chance}
            for driver in model.drivers
            for state, chance in zip_longest(driver.states, driver.probabilities or ())
        ],
        "effects": [
            {
                "driver": driver.name,
                "state": state,
                "factor": factor,
                **effect.model_dump(exclude={"factors"}),
            }
            for driver in model.drivers
            for effect in driver.effects
            for state, factor in zip(driver.states, effect.factors, strict=True)
        ],
    }


def _lines(row: Row) -> Iterator[Row]:
    """A subsystem's row, and more rows under the same name if its lists are too long for one."""
    for start in range(0, len(row["values"] or [0]), _VALUES_IN_A_CELL):
        lists = {key: (row[key] or ())[start : start + _VALUES_IN_A_CELL] for key in LIST_KEYS}
        yield ({"name": row["name"]} if start else row) | lists


def _cell(value: object) -> object:
    return cell_text(value, " | ") if isinstance(value, tuple | bool) else value


def model_workbook(model: Model, results: dict[str, Rows] | None = None) -> bytes:
    """The model with notes on every column, so that any saved model also serves as a template."""
    sheets = model_sheets(model)
    keys = [str(key) for title, rows in sheets.items() if title != "Model" for key in rows[0]]
    advice: tuple[str, ...] = _ADVICE
    if format_of(model) > 1:
        keys += [key for key in SETTINGS if key not in FORMAT_1_SETTINGS]
        advice += _FORMAT_2_ADVICE
    tips = {key: _COLUMNS[key].description for key in keys}
    notes: Rows = [
        ("Column", "Also written", "Unit", "Meaning"),
        *((key, _COLUMNS[key].title, _UNITS.get(key), tip) for key, tip in tips.items()),
        (),
        *((None, None, None, line) for line in advice),
    ]
    return workbook_bytes({**(results or {}), **sheets, "Notes": notes}, tips)


def model_csv(model: Model, *titles: str) -> bytes:
    """The whole model, or only some of its lists, such as 'Couplings'."""
    sheets = [rows for title, rows in model_sheets(model).items() if not titles or title in titles]
    return csv_bytes([row for rows in sheets for row in (*rows, ())][:-1])
