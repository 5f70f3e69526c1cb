"""The paper's Tables 1 to 3 recomputed, each figure beside the published one.

The published figures are from Ho, Isaji, Patel and Garoust. They are shown, never used in a computation.
"""

from collections.abc import Sequence

import pandas as pd

from lsd.analysis.shortcuts.comparison import (
    DETERMINISTIC,
    FULLY_FLEXIBLE,
    LSD,
    Entry,
    compare_by_scenarios,
    compare_methods,
)
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.model import Model
from lsd.partition import measure

_TABLE_1 = {
    "Deterministic: cost": "15.4510 15.4510 15.4510 15.4510",
    "Fully flexible: cost": "13.5294 12.9712 12.7853 12.6979",
    "Fully flexible: A": "2.2680 2.0275 2.1503 2.1518",
    "Fully flexible: B": "4.2268 3.2303 2.9750 3.0319",
    "Fully flexible: variables": "18 66 258 1026",
    "LSD: own objective": "13.5683 13.0756 12.8430 12.7255",
    "LSD: A": "2.2990 1.9895 2.1399 2.1485",
    "LSD: B": "4.3299 3.1987 2.9750 3.0457",
    "LSD: variables": "14 34 114 418",
    "LSD: expected cost": "13.5683 12.9793 12.7857 12.6926",
    "LSD: gap, %": "0.29 0.06 0.00 0.04",
}
_TABLE_2 = {
    "Water": "2058.4261 2061.8483",
    "Electricity": "4933.1405 4923.3329",
    "Rice": "98.2857 98.2857",
    "Gap, %": "- 0.0026",
}
_TABLE_3 = {
    "A": "2.2110 2.2159 2.2129 2.8005 2.7828 2.8005",
    "B": "3.0070 2.9989 3.0037 3.0685 3.0729 3.0729",
    "C": "1.5496 1.5404 1.5733 1.5561 1.5557 1.5733",
    "Gap, %": "- 0.42 0.39 3.85 3.69 3.87",
    "CS": "- - 0.1099 0.8208 0.7653 0.8480",
    "SSmax": "- - 114 34 34 17",
}


def table_1(two: Model) -> pd.DataFrame:
    """The illustrative example with 2, 4, 8 and 16 scenarios."""
    columns = {}
    for count, comparison in compare_by_scenarios(two, (2, 4, 8, 16)).items():
        assert not isinstance(comparison, str)
        cautious, flexible, local = (
            comparison.entries[label] for label in (DETERMINISTIC, FULLY_FLEXIBLE, LSD["paper"])
        )
        columns[f"S = {count}"] = [
            cautious.plan.objective,
            *(
                x
                for e in (flexible, local)
                for x in (e.plan.objective, *e.plan.stage1_capacity.values(), e.plan.variables)
            ),
            local.verdict.evaluation.expected_cost,
            100 * local.verdict.gap,
        ]
    return _beside(_TABLE_1, columns)


def table_2(nexus: Model) -> pd.DataFrame:
    """The water-energy-food example."""
    entries = compare_methods(nexus).entries
    return _beside(
        _TABLE_2, {"Fully flexible": _plan(entries[FULLY_FLEXIBLE]), "LSD": _plan(entries[LSD["paper"]])}
    )


def table_3(three: Model) -> pd.DataFrame:
    """The partitioning example."""
    comparison = compare_methods(three)
    columns = {
        "Fully flexible": _plan(comparison.entries[FULLY_FLEXIBLE]),
        "LSD": _plan(comparison.entries[LSD["paper"]]),
    }
    for label in ("AB-C", "BC-A", "AC-B", "A-B-C"):
        option = measure(three, [list(cluster) for cluster in label.split("-")])
        (entry,) = solve_partitions(three, [option.clusters], comparison.optimum, "paper")
        columns[label] = [*_plan(entry), option.coordination, option.max_size]
    return _beside(_TABLE_3, columns)


def _plan(entry: Entry) -> list[float]:
    return [*entry.plan.stage1_capacity.values(), 100 * entry.verdict.gap]


def _beside(published: dict[str, str], columns: dict[str, list[float]]) -> pd.DataFrame:
    """Ours to the printed digits, followed by the printed figure wherever that differs."""

    def cell(printed: str, ours: Sequence[float], row: int) -> str:
        if printed == "-":
            return ""
        text = f"{ours[row]:.{len(printed.partition('.')[2])}f}"
        return text if text == printed else f"{text} (paper: {printed})"

    rows = [
        [
            label,
            *(cell(printed, ours, row) for printed, ours in zip(line.split(), columns.values(), strict=True)),
        ]
        for row, (label, line) in enumerate(published.items())
    ]
    return pd.DataFrame(rows, columns=["Figure", *columns])
