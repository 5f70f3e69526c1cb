"""Tables that set the methods, their scenario counts and the partitions side by side."""

from collections.abc import Callable, Mapping, Sequence

from lsd.analysis.shortcuts.allocation import Couplings
from lsd.analysis.shortcuts.comparison import Comparison, Entry
from lsd.analysis.shortcuts.timing import Times
from lsd.charts.tables import Cell, Shown, Table, cost_cell, gap_cell, money_title
from lsd.engines.plan import certainty
from lsd.model import Model
from lsd.partition import Partition
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.formatting import duration


def couplings_table(couplings: Couplings) -> Table:
    """A row for each coupling. What was wanted is shown only if a cap took some of it away."""
    frame = couplings.table()
    titles = {
        "supplier": "Supplier",
        "consumer": "Consumer",
        "delta": "Dynamic coupling δ",
        "scenarios": f"Scenarios, {couplings.mapping} mapping",
    }
    if (frame["scenarios"] != frame["wanted"]).any():
        titles["wanted"] = "Wanted before the cap"
    return Table.of(frame[list(titles)].rename(columns=titles))


def methods_table(model: Model, entries: Mapping[str, Entry], times: Times | None = None) -> Table:
    """A row for each method: what its plan costs, and what it took to find. Only `times` on one engine are shown."""
    plans = [entry.plan for entry in entries.values()]
    columns: dict[str, Sequence[Cell]] = {
        "Method": list(entries),
        "Gap": [gap_cell(entry.verdict) for entry in entries.values()],
        money_title("Expected cost", model): [cost_cell(entry.verdict) for entry in entries.values()],
        "Variables": [plan.variables for plan in plans],
    }
    if times:
        columns[f"Time, {times.engine} engine"] = [_time_cell(times, label) for label in entries]
    columns["On its own scenarios"] = [certainty(plan) for plan in plans]
    return Table.of_columns(columns)


def _time_cell(times: Times, label: str) -> Cell:
    seconds = times.seconds.get(label)
    return "not timed" if seconds is None else Shown(seconds, duration(seconds))


def options_table(
    model: Model,
    options: Sequence[Partition],
    entries: Sequence[Entry],
    methods: Mapping[str, Entry],
    label_of: Callable[[Clusters], str] = partition_label,
) -> Table:
    """A row for each of the `methods` that plan as one, and then for each partition, whose plan is in `entries`."""
    rows: list[list[Cell]] = []
    for label, entry in methods.items():
        rows.append([f"Together: {label}", *_gap_and_cost(entry), "", entry.plan.variables])
    for at, (option, entry) in enumerate(zip(options, entries, strict=True), 1):
        label = f"{at}. {label_of(option.clusters)}"
        rows.append([label, *_gap_and_cost(entry), option.coordination, option.max_size])
    gap = f"Gap, {entries[0].plan.mapping} mapping" if entries else "Gap"
    header = ["Split", gap, money_title("Expected cost", model), "Coordination, CS", "Largest problem, SSmax"]
    return Table(header, rows)


def by_scenarios_table(model: Model, results: Mapping[int, Comparison], times: Mapping[int, Times]) -> Table:
    """The methods' tables for several numbers of scenarios, one below another. `times` has all of those, or none."""
    tables = {
        count: methods_table(model, result.entries, times.get(count)) for count, result in results.items()
    }
    header = next(iter(tables.values())).header
    rows = [[count, *row] for count, table in tables.items() for row in table.rows]
    return Table(["S", *header], rows)


def _gap_and_cost(entry: Entry) -> list[Cell]:
    return [gap_cell(entry.verdict), cost_cell(entry.verdict)]
