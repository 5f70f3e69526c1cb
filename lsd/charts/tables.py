"""Results as tables for people. A cell keeps its exact value for downloads beside the text that is shown."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from lsd.analysis.cases import Case, Standing
from lsd.analysis.comparison import Comparison, Entry
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.needs import needs_of
from lsd.analysis.optimum import Verdict
from lsd.editing.rows import COLUMNS, Row, demand_columns, row_of
from lsd.engines.plan import certainty
from lsd.model import Model, arrays_of
from lsd.partition import Partition
from lsd.scenarios.clusters import partition_label
from lsd.support.formatting import duration, number, percent, precise

TABLE_CSS = Path(__file__).with_name("tables.css").read_text(encoding="utf-8")


class Shown(NamedTuple):
    value: float
    text: str


Cell = str | float | Shown


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> Self:
        return cls(list(map(str, frame.columns)), frame.astype(object).to_numpy().tolist())

    def values(self) -> list[Sequence[object]]:
        """The header and the exact values."""
        rows = [[cell.value if isinstance(cell, Shown) else cell for cell in row] for row in self.rows]
        return [self.header, *rows]

    def texts(self, most: int | None = None) -> list[list[str]]:
        return [
            [c if isinstance(c, str) else c.text if isinstance(c, Shown) else precise(c) for c in row]
            for row in self.rows[:most]
        ]

    def numeric(self) -> list[bool]:
        """Which columns hold numbers, and so align to the right."""
        return [
            any(not isinstance(row[at], str) for row in self.rows[:100]) for at in range(len(self.header))
        ]

    def html(self, most: int | None = None) -> str:
        kinds = [' class="number"' if is_number else "" for is_number in self.numeric()]

        def line(cells: Sequence[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}{k}>{html.escape(c)}</{tag}>' for k, c in zip(kinds, cells, strict=True))}</tr>"

        body = "".join(line(row, "td") for row in self.texts(most))
        return f'<table class="lsd"><thead>{line(self.header, "th")}</thead><tbody>{body}</tbody></table>'


def money_title(title: str, model: Model) -> str:
    return f"{title} ({model.currency})" if model.currency else title


def share_cell(fraction: float) -> Shown:
    return Shown(fraction, percent(fraction))


def about_cell(value: float, margin: float = 0.0) -> Shown:
    return Shown(value, f"{number(value, 5)} ± {number(margin, 2)}" if margin else number(value, 6))


def short_cell(value: float) -> Shown:
    return Shown(value, number(value))


def cost_cell(verdict: Verdict) -> Shown:
    return about_cell(verdict.evaluation.expected_cost, verdict.evaluation.margin)


def gap_cell(verdict: Verdict) -> Cell:
    evaluation = verdict.evaluation
    return Shown(verdict.gap, verdict.gap_text) if evaluation.feasible else f"infeasible: {evaluation.fault}"


def plan_table(model: Model, capacity: Mapping[str, float], evaluation: Evaluation) -> Table:
    """What each source builds now and can expect later. A subsystem's own figures stand in its first row."""
    arrays, needs, outlooks = arrays_of(model), needs_of(model), list(evaluation.outlook.values())
    owners = [model.subsystems[at] for at in arrays.owner]

    def once(cells: Sequence[Cell]) -> list[Cell]:
        return [cells[at] if k == 0 or arrays.owner[k - 1] != at else "" for k, at in enumerate(arrays.owner)]

    columns: dict[str, Sequence[Cell]] = {"Subsystem": once(model.names)}
    if model.source_names != model.names:
        columns["Source"] = model.source_names
    if any(owner.unit for owner in owners):
        columns["Unit"] = [owner.unit for owner in owners]
    if arrays.existing.any():
        columns["Already built"] = list(map(short_cell, arrays.existing.tolist()))
    columns["Today's need"] = once(list(map(short_cell, needs.today.tolist())))
    columns["Capacity to have now"] = [capacity[name] for name in model.source_names]
    columns["Worst-case need"] = once(list(map(short_cell, needs.worst.tolist())))
    columns["Chance of expanding later"] = [share_cell(outlook.expansion_chance) for outlook in outlooks]
    columns["Expected expansion"] = [short_cell(outlook.expansion) for outlook in outlooks]
    if shortages := evaluation.shortage:
        columns["Expected imports"] = once(
            [short_cell(shortages[n].amount) if n in shortages else "" for n in model.names]
        )
    if any(limited := list(map(math.isfinite, arrays.ceiling))):
        columns["Ceiling reached"] = [
            share_cell(o.ceiling_chance) if has else "" for has, o in zip(limited, outlooks, strict=True)
        ]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def capacities_table(model: Model, plans: Mapping[str, Mapping[str, float]]) -> Table:
    """A column for each plan. A plan for another model may lack a subsystem, or have others."""
    units = {name: model.subsystem(name).unit for name in model.source_names}
    names = dict.fromkeys(name for plan in plans.values() for name in plan)
    rows = [
        [f"{n} ({units[n]})" if units.get(n) else n, *(plan.get(n, "–") for plan in plans.values())]
        for n in names
    ]
    return Table(["Subsystem", *plans], rows)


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


def couplings_table(frame: pd.DataFrame) -> Table:
    """From lsd.dynamic_couplings."""
    rows = [
        [a, b, short_cell(delta), count, wanted] for a, b, delta, count, wanted, _ in Table.of(frame).rows
    ]  # type: ignore[arg-type]
    header = ["Supplier", "Consumer", "Dynamic coupling δ", "Scenarios", "Wanted before the cap"]
    kept = 5 if (frame["scenarios"] != frame["wanted"]).any() else 4
    return Table(header[:kept], [row[:kept] for row in rows])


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


def ranking_table(standings: Sequence[Standing], cases: Sequence[Case]) -> Table:
    models = {case.name: case.model for case in cases}
    rows: list[list[Cell]] = [
        [s.rank or "–", s.name, cost_cell(s.verdict), models[s.name].currency, gap_cell(s.verdict)]
        for s in standings
    ]
    best = "optimum" if all(standing.is_proven for standing in standings) else "best plan found"
    return Table(["Rank", "Case", "Expected cost", "Currency", f"Gap to its own model's {best}"], rows)


def inputs_table(model: Model) -> Table:
    """The subsystems' inputs, without the optional columns that none of them uses."""
    rows = list(map(row_of, model.subsystems))
    optional = {
        "scale_exponent": 1,
        "existing_capacity": 0,
        "max_capacity": None,
        "import_price": None,
        "unit": "",
    }
    keys = ["name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", *list(optional)[:-1]]
    keys = [key for key in keys if key not in optional or any(row[key] != optional[key] for row in rows)]

    def later(row: Row) -> str:
        cells = {key: row[key] for key in demand_columns(row["distribution"]) if row[key] is not None}
        lists = {key: cell if isinstance(cell, tuple) else (cell,) for key, cell in cells.items()}
        parts = [f"{key} {'; '.join(map(number, values))}" for key, values in lists.items()]
        return f"{row['distribution']}: {', '.join(parts)}".removeprefix("values: ")

    body = [[*("" if row[key] is None else row[key] for key in keys), later(row)] for row in rows]
    return Table([*(COLUMNS[key].title for key in keys), "Demand later"], body)
