"""Tables that set the methods, their scenario counts and the partitions side by side."""

from collections.abc import Mapping, Sequence

import pandas as pd

from lsd.analysis.shortcuts.comparison import Comparison, Entry
from lsd.charts.tables import Cell, Shown, Table, cost_cell, gap_cell, money_title
from lsd.engines.plan import certainty
from lsd.model import Model
from lsd.partition import Partition
from lsd.scenarios.clusters import partition_label
from lsd.support.formatting import duration


def couplings_table(frame: pd.DataFrame) -> Table:
    """From lsd.dynamic_couplings."""
    rows = [[a, b, delta, count, wanted] for a, b, delta, count, wanted, _ in Table.of(frame).rows]
    header = ["Supplier", "Consumer", "Dynamic coupling δ", "Scenarios", "Wanted before the cap"]
    kept = 5 if (frame["scenarios"] != frame["wanted"]).any() else 4
    return Table(header[:kept], [row[:kept] for row in rows])


def methods_table(model: Model, entries: Mapping[str, Entry]) -> Table:
    header = [
        "Method",
        money_title("Expected cost", model),
        "Gap",
        "Variables",
        "Time",
        "Engine",
        "On its own scenarios",
    ]
    rows: list[list[Cell]] = []
    for label, entry in entries.items():
        plan = entry.plan
        time, standing = (
            Shown(plan.seconds, duration(plan.seconds)),
            certainty(plan),
        )
        rows.append(
            [
                label,
                cost_cell(entry.verdict),
                gap_cell(entry.verdict),
                plan.variables,
                time,
                plan.engine,
                standing,
            ]
        )
    return Table(header, rows)


def options_table(
    options: Sequence[Partition], entries: Sequence[Entry], others: Mapping[str, Entry]
) -> Table:
    """Each judged partition, below the methods that plan as one."""
    rows: list[list[Cell]] = [
        [label, "", e.plan.variables, cost_cell(e.verdict), gap_cell(e.verdict)]
        for label, e in others.items()
    ]
    for at, (option, entry) in enumerate(zip(options, entries, strict=True), 1):
        label = f"{at}. {partition_label(option.clusters)}"
        rows.append(
            [label, option.coordination, option.max_size, cost_cell(entry.verdict), gap_cell(entry.verdict)]
        )
    return Table(["Option", "Coordination, CS", "Largest problem, SSmax", "Expected cost", "Gap"], rows)


def by_scenarios_table(model: Model, results: Mapping[int, Comparison]) -> Table:
    tables = {count: methods_table(model, result.entries) for count, result in results.items()}
    rows = [[count, *row] for count, table in tables.items() for row in table.rows]
    return Table(["S", *next(iter(tables.values())).header], rows)
