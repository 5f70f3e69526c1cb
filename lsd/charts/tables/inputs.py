"""A model's inputs as tables."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from lsd.charts.tables import Cell, Shown, Table
from lsd.editing import Draft
from lsd.editing.cells import cell_text
from lsd.editing.columns import COLUMNS, demand_columns
from lsd.editing.drivers import target_words
from lsd.editing.rows import Row, is_stated, row_of
from lsd.model import Model, sources_of
from lsd.model.driver import chances_of
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.formatting import number, percent

_MOST_STATES_ACROSS = 8


def input_tables(model: Model) -> dict[str, Table]:
    """By title: what each subsystem needs, and what each source costs. Columns that nobody filled are left out."""
    rows = list(map(row_of, model.subsystems))
    demand = _columns(rows, ("name", "unit", "stage1_demand"))
    demand["Demand later"] = list(map(_later, rows))
    demand |= _columns(rows, ("import_price",))
    sources = [source.model_dump() for subsystem in model.subsystems for source in sources_of(subsystem)]
    supply = _columns(sources, ("name", *SOURCE_KEYS))
    if model.source_names != model.names:
        supply = {"Subsystem": [model.subsystem(name).name for name in model.source_names], **supply}
    title = f"Supply, with costs in {model.currency} for one unit" if model.currency else "Supply"
    return {"Demand": Table.of_columns(demand), title: Table.of_columns(supply)}


def driver_table(model: Model, at: int) -> Table:
    """Each state's chance, and each input that the driver moves, as a share of its usual value."""
    draft, driver = Draft.of(model), model.drivers[at]
    chances = chances_of(driver)
    lines = [("Chance", [chances.get(state, 0.0) for state in range(len(driver.states))])]
    lines += [
        (f"{target_words(draft, effect.target)}, against usual", list(effect.factors))
        for effect in draft.drivers[at].effects
    ]
    grid: list[Sequence[Cell]] = [["State", *driver.states]]
    grid += [[title, *(Shown(share, percent(share, 3)) for share in shares)] for title, shares in lines]
    if len(driver.states) > max(_MOST_STATES_ACROSS, len(lines)):
        grid = list(zip(*grid, strict=True))
    return Table(list(map(str, grid[0])), grid[1:])


def differences_table(differing: pd.DataFrame) -> Table:
    """From `differences`. Inputs may differ in a late digit only, so more digits are shown."""
    return Table.of(differing, partial(number, digits=7))


def _columns(rows: Sequence[Row], keys: Sequence[str]) -> dict[str, Sequence[Cell]]:
    def shown(cell: object) -> Cell:
        return cell if isinstance(cell, float) else cell_text(cell)

    stated = [key for key in keys if any(is_stated(row, key) for row in rows)]
    return {COLUMNS[key].title: [shown(row[key]) for row in rows] for key in stated}


def _later(row: Row) -> str:
    cells = {key: row[key] for key in demand_columns(row["distribution"]) if row[key] is not None}
    lists = {key: cell if isinstance(cell, tuple) else (cell,) for key, cell in cells.items()}
    parts = [f"{key} {'; '.join(map(number, values))}" for key, values in lists.items()]
    return f"{row['distribution']}: {', '.join(parts)}".removeprefix("values: ")
