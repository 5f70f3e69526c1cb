"""The section on how the plant runs while the recurring drivers vary."""

from collections.abc import Sequence

from lsd.analysis.uncertainty.operation import Operation
from lsd.charts.what_if.operation import operation_bars, operation_table
from lsd.model import Model
from lsd.ui.widgets import chart, say, table
from lsd.wording.uncertainty.operation import operation_basis


def show_operation(model: Model, operation: Operation, names: Sequence[str], is_mean: bool) -> None:
    """Draw the chart and the table for these subsystems. If it `is_mean`, the operation is over all futures."""
    say(operation_basis(model, operation, is_mean), "small")
    chart(operation_bars(model, operation, names), "operation")
    table(operation_table(model, operation, names), "operation")
