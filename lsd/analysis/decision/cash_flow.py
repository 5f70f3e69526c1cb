"""What a plan is expected to pay in each year of the calendar, and for what."""

import pandas as pd

from lsd.analysis.evaluation import Capacities, capacity_array, fault_of
from lsd.formulation.payments import KINDS, payments
from lsd.methods import check_problem, model_evaluator
from lsd.model import Model
from lsd.model.calendar import Timeline
from lsd.support.errors import ModelError

__all__ = ["KINDS", "cash_flow"]


def cash_flow(model: Model, capacities: Capacities) -> pd.DataFrame:
    """A plan's expected payments, with a row for each year from the calendar's `today` to its `until`.

    The columns are building, renewal, upkeep, running, imports and credit, their total, and its present_value. That
    sums to the plan's expected cost, and rests on the same futures: `evaluate` says whether those are a sample.
    Building is paid as a year begins and running as it ends, so the first year's running is in the second row.
    Raises ModelError unless the model has a calendar and the plan is feasible.
    """
    check_problem(model)
    if not isinstance(model, Model) or model.calendar is None:
        raise ModelError("A cash flow needs a calendar. Add dates to the model, with lsd.Calendar.")
    if fault := fault_of(model, capacities):
        raise ModelError(f"This plan has no cash flow, because it is infeasible: {fault}. Mend that first.")

    capacity = capacity_array(model.source_names, capacities)
    evaluator = model_evaluator(model)
    timeline = Timeline.of(model.calendar)
    paid = payments(
        evaluator.arrays,
        timeline,
        capacity,
        evaluator.commitment(capacity),
        evaluator.expected_later(capacity),
    )
    years = pd.RangeIndex(model.calendar.today, model.calendar.until + 1, name="year")
    table = pd.DataFrame(paid, index=years)
    table["total"] = table.sum(axis=1)
    table["present_value"] = table["total"] * timeline.worth
    return table
