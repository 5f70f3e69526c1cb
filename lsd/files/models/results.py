"""Results as a workbook, followed by the model that they are for."""

import pandas as pd

from lsd.analysis.decision.additions import additions
from lsd.analysis.decision.cash_flow import cash_flow
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.shortcuts.allocation import dynamic_couplings
from lsd.analysis.shortcuts.comparison import Comparison
from lsd.analysis.shortcuts.timing import Times
from lsd.files.models.workbook import model_workbook
from lsd.files.sheets import column_letters
from lsd.files.spreadsheets import Formula, Percentage, Rows, rows_of
from lsd.methods import default_mapping
from lsd.model import Model
from lsd.wording.decision.cash_flow import TITLES, cash_flow_terms
from lsd.wording.optimum import title_of
from lsd.wording.shortcuts.comparison import comparison_notes, times_sentence

_CASH_FLOW = "Cash flow"


def results_workbook(model: Model, comparison: Comparison, times: Times | None = None) -> bytes:
    """Sheets of plans, their comparison, dynamic couplings and any cash flow, and then the model. It opens as that model."""
    notes = [(note,) for note in (times_sentence(times), *comparison_notes(comparison))]
    mapping = default_mapping(model)
    results: dict[str, Rows] = {
        "Plans": rows_of(_plans(model, comparison)),
        "Comparison": [*rows_of(_summary(comparison, times)), (), *notes],
        "Dynamic couplings": rows_of(dynamic_couplings(model, mapping).assign(mapping=mapping)),
    }
    if model.calendar:
        optimum = comparison.optimum
        flows = cash_flow(model, optimum.capacity)
        results[_CASH_FLOW] = _cash_flow_sheet(model, flows, optimum.evaluation, f"the {title_of(optimum)}")
    return model_workbook(model, results)


def cash_flow_workbook(model: Model, flows: pd.DataFrame, evaluation: Evaluation, whose: str) -> bytes:
    """One plan's cash flow, followed by the model. `whose` names the plan."""
    return model_workbook(model, {_CASH_FLOW: _cash_flow_sheet(model, flows, evaluation, whose)})


def _cash_flow_sheet(model: Model, flows: pd.DataFrame, evaluation: Evaluation, whose: str) -> Rows:
    """The flows as values. Beside them is their present value, as a formula on a cell for the rate."""
    assert model.calendar
    payments = flows.drop(columns="present_value").rename(columns=TITLES)
    rows = rows_of(payments.reset_index(names="Year"))
    width = len(rows[0])
    totals = column_letters(width - 1)
    rate = f"{column_letters(width + 2)}2"
    # A spreadsheet's NPV discounts its first value by a year, so what is paid at once stands outside it.
    npv = Formula(f"={totals}2+NPV({rate},{totals}3:{totals}{len(rows)})")
    summary = {
        "Present value, by formula": npv,
        "Discounted at": Percentage(model.calendar.discount_rate),
        "Present value, by LSD Planner": evaluation.expected_cost,
        "Money is in": model.currency,
    }
    for row, (label, value) in zip(rows, summary.items(), strict=False):
        row += [None, label, value]

    notes = [
        f"These are the payments of {whose}. Another rate here values the same plan, and looks for no better one.",
        *cash_flow_terms(model.calendar, flows, evaluation),
    ]
    indent = [None] * (width + 1)
    return [*rows, (), *([*indent, note] for note in notes)]


def _summary(comparison: Comparison, times: Times | None) -> pd.DataFrame:
    """A row for each method, whose seconds are those of `times`, and not those of the engine that found its plan."""
    summary = comparison.summary().drop(columns="seconds")
    if times:
        summary["seconds"] = [times.seconds.get(label) for label in comparison.entries]
        summary["timed_on"] = times.engine
    return summary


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
