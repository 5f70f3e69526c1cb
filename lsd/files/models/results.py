"""A comparison's results as a workbook, followed by the model that they are for."""

import pandas as pd

from lsd.analysis.decision.additions import additions
from lsd.analysis.shortcuts.allocation import dynamic_couplings
from lsd.analysis.shortcuts.comparison import Comparison
from lsd.files.models.workbook import model_workbook
from lsd.files.spreadsheets import Rows, rows_of
from lsd.methods import default_mapping
from lsd.model import Model
from lsd.wording.shortcuts.comparison import comparison_notes


def results_workbook(model: Model, comparison: Comparison) -> bytes:
    """Sheets of plans, of their comparison and of dynamic couplings, followed by the model. It opens as that model."""
    notes = [(note,) for note in comparison_notes(comparison)]
    results: dict[str, Rows] = {
        "Plans": rows_of(_plans(model, comparison)),
        "Comparison": [*rows_of(comparison.summary()), (), *notes],
        "Dynamic couplings": rows_of(dynamic_couplings(model, default_mapping(model))),
    }
    return model_workbook(model, results)


def _plans(model: Model, comparison: Comparison) -> pd.DataFrame:
    """A row for each source. First comes its whole capacity by each method, as `evaluate` takes it, then what is added."""
    owners = [model.subsystem(name) for name in model.source_names]
    plans = pd.DataFrame({"Subsystem": [owner.name for owner in owners]})
    if model.source_names != model.names:
        plans["Source"] = list(model.source_names)
    plans["Unit"] = [owner.unit for owner in owners]
    for label, entry in comparison.entries.items():
        plans[label] = list(entry.plan.stage1_capacity.values())

    for label, entry in comparison.entries.items():
        by_name = additions(model, entry.plan.stage1_capacity)
        added = [
            by_name.get(name) for name in model.source_names
        ]  # None for a source that is not decided on.
        columns = {
            "add now": [addition.amount if addition else None for addition in added],
            "plants": [addition.plants if addition else None for addition in added],
            "cost now": [addition.cost if addition else None for addition in added],
        }
        for title, cells in columns.items():
            if any(cell is not None for cell in cells):
                plans[f"{label}: {title}"] = cells
    return plans
