"""Lays a model, and its results, out as sheets: for a workbook, or one below the other in a CSV file."""

import pandas as pd

from lsd.analysis.allocation import dynamic_couplings
from lsd.analysis.comparison import Comparison
from lsd.analysis.optimum import default_mapping
from lsd.editing.rows import COLUMNS, COUPLING_COLUMNS, LIST_KEYS, SUBSYSTEM_COLUMNS, cell_text, row_of
from lsd.files.spreadsheets import Rows, csv_bytes, rows_of, workbook_bytes
from lsd.model import FORMAT, Model

# A cell holds 32,767 characters.
_VALUES_IN_A_CELL = 1000
_UNITS = {
    **dict.fromkeys(("stage1_cost", "stage2_cost", "import_price"), "currency for one unit"),
    **dict.fromkeys(
        ("stage1_demand", "low", "mode", "high", "mean", "std", "values"), "the subsystem's unit"
    ),
    **dict.fromkeys(("existing_capacity", "max_capacity"), "the subsystem's unit"),
    "rate": "supplier's unit for one of the consumer's",
}
_ADVICE = (
    "Give each subsystem a row on Subsystems, and each coupling a row on Couplings.",
    "Fill only the demand columns that the distribution uses. uniform: low, high, scenarios. normal and "
    "lognormal: mean, std, scenarios. triangular: low, mode, high, scenarios. values: values, and probabilities "
    "unless all are equally likely.",
    "Put | or ; between the values in one cell. A column called Notes is yours, and is not read.",
)


def model_sheets(model: Model) -> dict[str, Rows]:
    subsystems: list[list[object]] = [list(SUBSYSTEM_COLUMNS)]
    for subsystem in model.subsystems:
        row = row_of(subsystem)
        for start in range(0, len(row["values"] or [0]), _VALUES_IN_A_CELL):
            lists = {
                key: cell_text((row[key] or ())[start : start + _VALUES_IN_A_CELL], " | ")
                for key in LIST_KEYS
            }
            cells = ({"name": row["name"]} if start else row) | lists
            subsystems.append([cells.get(column) for column in SUBSYSTEM_COLUMNS])
    head = [
        ("format", FORMAT),
        ("name", model.name),
        ("description", model.description),
        ("currency", model.currency),
    ]
    return {
        "Model": [("Setting", "Value"), *head],
        "Subsystems": subsystems,
        "Couplings": [COUPLING_COLUMNS, *((c.supplier, c.consumer, c.rate) for c in model.couplings)],
    }


def model_workbook(model: Model, results: dict[str, Rows] | None = None) -> bytes:
    """The model with notes on every column, so that any saved model also serves as a template."""
    columns = (*SUBSYSTEM_COLUMNS, *COUPLING_COLUMNS)
    notes: Rows = [
        ("Column", "Also written", "Unit", "Meaning"),
        *((key, COLUMNS[key].title, _UNITS.get(key), COLUMNS[key].description) for key in columns),
        (),
        *((None, None, None, line) for line in _ADVICE),
    ]
    tips = {key: COLUMNS[key].description for key in columns}
    return workbook_bytes({**(results or {}), **model_sheets(model), "Notes": notes}, tips)


def model_csv(model: Model, sheet: str | None = None) -> bytes:
    """The whole model, or only its 'Subsystems' or its 'Couplings'."""
    sheets = model_sheets(model)
    return csv_bytes(
        sheets[sheet] if sheet else [row for rows in sheets.values() for row in (*rows, ())][:-1]
    )


def results_workbook(model: Model, comparison: Comparison) -> bytes:
    """Plans, comparison and dynamic couplings, followed by the model. It opens again as that model."""
    plans = pd.DataFrame(
        {"Subsystem": model.names, "Unit": [subsystem.unit for subsystem in model.subsystems]}
    )
    for label, entry in comparison.entries.items():
        plans[label] = list(entry.plan.stage1_capacity.values())
    summary = comparison.table().filter(regex="^(?!capacity: )")
    results: dict[str, Rows] = {
        "Plans": rows_of(plans),
        "Comparison": [*rows_of(summary), (), *((remark,) for remark in comparison.notes)],
        "Dynamic couplings": rows_of(dynamic_couplings(model, default_mapping(model))),
    }
    return model_workbook(model, results)
