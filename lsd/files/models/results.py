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
    """Plans, comparison and dynamic couplings, followed by the model. It opens again as that model.

    A method's first column on Plans has each source's whole capacity, as `evaluate` takes it.
    """
    owners = [model.subsystem(name) for name in model.source_names]
    plans = pd.DataFrame({"Subsystem": [s.name for s in owners], "Unit": [s.unit for s in owners]})
    if model.source_names != model.names:
        plans.insert(1, "Source", list(model.source_names))
    for label, entry in comparison.entries.items():
        plans[label] = list(entry.plan.stage1_capacity.values())
    for label, entry in comparison.entries.items():
        added = additions(model, entry.plan.stage1_capacity)
        figures = {"add now": "amount", "plants": "plants", "cost now": "cost"}
        for title, field in figures.items():
            column = [getattr(added[name], field) if name in added else None for name in model.source_names]
            if any(cell is not None for cell in column):
                plans[f"{label}: {title}"] = column
    summary = comparison.table().filter(regex="^(?!capacity: )")
    results: dict[str, Rows] = {
        "Plans": rows_of(plans),
        "Comparison": [*rows_of(summary), (), *((remark,) for remark in comparison_notes(comparison))],
        "Dynamic couplings": rows_of(dynamic_couplings(model, default_mapping(model))),
    }
    return model_workbook(model, results)
