"""A model's inputs as tables."""

from collections.abc import Iterable, Sequence
from functools import partial

import pandas as pd

from lsd.charts.tables import Cell, Shown, Table
from lsd.editing import Draft
from lsd.editing.cells import cell_text
from lsd.editing.columns import (
    CALENDAR_KEYS,
    COLUMNS,
    DEMAND_COLUMNS,
    POSITION_COLUMNS,
    SOURCE_COLUMNS,
    SUBSYSTEM_COLUMNS,
    demand_columns,
)
from lsd.editing.draft import DraftEffect
from lsd.editing.driver_table import MOST_STATES_LISTED, SHARE_TITLES, shares_in, spreads_of
from lsd.editing.drivers import target_words
from lsd.editing.rows import Row, is_stated, row_of
from lsd.model import Calendar, Model, sources_of
from lsd.model.driver import chances_of
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.formatting import counted, number, percent, typed_rate_text

# A driver with more states than this has them down the side of its table, unless it has even more effects.
_MOST_STATES_ACROSS = 8


def input_tables(model: Model) -> dict[str, Table]:
    """Tables by their titles: any calendar, what each subsystem needs, and what each source costs.

    A column that is at its default in every row is left out.
    """
    supply_title = f"Supply, with costs in {model.currency} for one unit" if model.currency else "Supply"
    if model.calendar is None:
        return {"Demand": _demand_table(model), supply_title: _supply_table(model)}
    demand_title = "Demand, with import prices for one year" if model.has_imports else "Demand"
    return {
        "Dates": _calendar_table(model.calendar),
        demand_title: _demand_table(model),
        f"{supply_title} (running and upkeep for one year; cost later not discounted)": _supply_table(model),
    }


def _calendar_table(calendar: Calendar) -> Table:
    years = [Shown(year, str(year)) for year in (calendar.today, calendar.later, calendar.until)]
    rate = Shown(calendar.discount_rate, typed_rate_text(calendar.discount_rate))
    return Table([COLUMNS[key].title for key in CALENDAR_KEYS], [[*years, rate]])


def _demand_table(model: Model) -> Table:
    rows = [row_of(subsystem) for subsystem in model.subsystems]
    left_out = (*SOURCE_KEYS, *DEMAND_COLUMNS, *POSITION_COLUMNS)
    columns: dict[str, Sequence[Cell]] = {}
    for key in SUBSYSTEM_COLUMNS:
        if key == "distribution":
            columns[COLUMNS["stage2_demand"].title] = [_later_demand_words(row) for row in rows]
        elif key not in left_out:
            columns |= _stated_columns(rows, [key])
    return Table.of_columns(columns)


def _supply_table(model: Model) -> Table:
    rows = [source.model_dump() for subsystem in model.subsystems for source in sources_of(subsystem)]
    columns: dict[str, Sequence[Cell]] = {}
    if model.source_names != model.names:
        columns["Subsystem"] = [model.subsystem(name).name for name in model.source_names]
    columns |= _stated_columns(rows, SOURCE_COLUMNS)
    return Table.of_columns(columns)


def _stated_columns(rows: Sequence[Row], keys: Iterable[str]) -> dict[str, Sequence[Cell]]:
    """By its title, the column of each of the keys that any row states."""
    columns: dict[str, Sequence[Cell]] = {}
    for key in keys:
        if any(is_stated(row, key) for row in rows):
            columns[COLUMNS[key].title] = [_number_or_text(row[key]) for row in rows]
    return columns


def _number_or_text(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell
    return cell_text(cell)


def _later_demand_words(row: Row) -> str:
    """Such as 'uniform: low 9, high 14, scenarios 4', or 'values 9; 14'."""
    distribution = row["distribution"]
    figures = []
    for key in demand_columns(distribution):
        if row[key] is not None:
            values = row[key] if isinstance(row[key], tuple) else (row[key],)
            figures.append(f"{key} {'; '.join(map(number, values))}")
    words = ", ".join(figures)
    return words if distribution == "values" else f"{distribution}: {words}"


def driver_table(model: Model, at: int) -> Table:
    """Each state's probability, and each input that the driver moves, as a share of its usual value.

    The first header says whether the driver recurs. Many states are summed up, in a row for each input.
    """
    draft = Draft.of(model)
    driver = model.drivers[at]
    kind = "it keeps varying" if driver.recurs else "it settles once"
    if len(driver.states) > MOST_STATES_LISTED:
        return _summary_table(draft, at, f"Over {counted(len(driver.states), 'state')} ({kind})")
    chances = chances_of(driver)
    chance_by_state = [chances.get(state, 0.0) for state in range(len(driver.states))]

    lines = [_line_of_shares(SHARE_TITLES[driver.recurs], chance_by_state)]
    for effect in draft.drivers[at].effects:
        lines.append(_line_of_shares(_effect_title(draft, effect), effect.factors))

    grid: list[Sequence[Cell]] = [[f"State ({kind})", *driver.states], *lines]
    if len(driver.states) > max(_MOST_STATES_ACROSS, len(lines)):
        grid = list(zip(*grid, strict=True))
    header, *body = grid
    return Table(list(map(str, header)), body)


def _summary_table(draft: Draft, at: int, title: str) -> Table:
    driver = draft.drivers[at]
    shares = shares_in(driver)
    of_one_state = (shares.min(), shares.mean(), shares.max())
    rows = [_line_of_shares(f"{SHARE_TITLES[driver.recurs]}, for one state", map(float, of_one_state))]
    for effect, spread in zip(driver.effects, spreads_of(driver), strict=True):
        rows.append(_line_of_shares(_effect_title(draft, effect), spread))
    return Table([title, "Lowest", "Average", "Highest"], rows)


def _effect_title(draft: Draft, effect: DraftEffect) -> str:
    return f"{target_words(draft, effect.target)}, against usual"


def _line_of_shares(title: str, shares: Iterable[float]) -> Sequence[Cell]:
    return [title, *(Shown(share, percent(share, 3)) for share in shares)]


def differences_table(differing: pd.DataFrame) -> Table:
    """The inputs in which some cases differ. They may do so in a late digit only, so more digits are shown."""
    return Table.of(differing, partial(number, digits=7))
