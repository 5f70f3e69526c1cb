"""The paper's Tables 1 to 3 recomputed, each figure beside the published one.

The published figures are from Ho, Isaji, Patel and Garoust. They are shown, never used in a computation.
"""

import pandas as pd

from lsd.analysis.shortcuts.comparison import (
    DETERMINISTIC,
    FULLY_FLEXIBLE,
    LSD,
    Comparison,
    Entry,
    compare_by_scenarios,
    compare_methods,
)
from lsd.analysis.shortcuts.options import solve_partitions
from lsd.model import Model
from lsd.partition import measure

# Each row of a table as it was printed, with spaces between the columns. A dash is an empty cell.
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


def table_1(model: Model) -> pd.DataFrame:
    """The illustrative example, `paper-two`, with 2, 4, 8 and 16 scenarios."""
    columns = {}
    for count, comparison in compare_by_scenarios(model, (2, 4, 8, 16)).items():
        assert not isinstance(comparison, str)
        deterministic = comparison.entries[DETERMINISTIC]
        flexible = comparison.entries[FULLY_FLEXIBLE]
        local = comparison.entries[LSD["paper"]]
        columns[f"S = {count}"] = [
            deterministic.plan.objective,
            *_objective_capacities_and_size(flexible),
            *_objective_capacities_and_size(local),
            local.verdict.evaluation.expected_cost,
            100 * local.verdict.gap,
        ]
    return _beside_published(_TABLE_1, columns)


def table_2(model: Model) -> pd.DataFrame:
    """The water-energy-food example, `nexus`."""
    return _beside_published(_TABLE_2, _method_columns(compare_methods(model)))


def table_3(model: Model) -> pd.DataFrame:
    """The partitioning example, `paper-three`."""
    comparison = compare_methods(model)
    columns = _method_columns(comparison)
    for clusters in (("AB", "C"), ("BC", "A"), ("AC", "B"), ("A", "B", "C")):
        option = measure(model, [list(letters) for letters in clusters])
        (entry,) = solve_partitions(model, [option.clusters], comparison.optimum, "paper")
        columns["-".join(clusters)] = [*_capacities_and_gap(entry), option.coordination, option.max_size]
    return _beside_published(_TABLE_3, columns)


def _method_columns(comparison: Comparison) -> dict[str, list[float]]:
    """The two columns that Tables 2 and 3 begin with."""
    return {
        "Fully flexible": _capacities_and_gap(comparison.entries[FULLY_FLEXIBLE]),
        "LSD": _capacities_and_gap(comparison.entries[LSD["paper"]]),
    }


def _objective_capacities_and_size(entry: Entry) -> list[float]:
    return [entry.plan.objective, *entry.plan.stage1_capacity.values(), entry.plan.variables]


def _capacities_and_gap(entry: Entry) -> list[float]:
    return [*entry.plan.stage1_capacity.values(), 100 * entry.verdict.gap]


def _beside_published(published: dict[str, str], columns: dict[str, list[float]]) -> pd.DataFrame:
    """A table of our `columns`, with the rows of the `published` one."""
    rows = []
    for row, (label, line) in enumerate(published.items()):
        cells = [
            "" if printed == "-" else _cell(column[row], printed)
            for printed, column in zip(line.split(), columns.values(), strict=True)
        ]
        rows.append([label, *cells])
    return pd.DataFrame(rows, columns=["Figure", *columns])


def _cell(ours: float, printed: str) -> str:
    """Our figure with as many decimals as the printed one, which follows it if the two differ."""
    _, _, decimals = printed.partition(".")
    text = f"{ours:.{len(decimals)}f}"
    return text if text == printed else f"{text} (paper: {printed})"
