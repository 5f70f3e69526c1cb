"""A subsystem or a source as one flat row, which is how spreadsheets and the app's tables hold it."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, get_args

from lsd.model import Coupling, Driver, Effect, Model, Source, Subsystem
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support.errors import Location, located, location_of
from lsd.support.formatting import label_key
from lsd.support.numerals import is_dash, plain, read_number

Row = dict[str, Any]


@dataclass(frozen=True)
class Column:
    title: str
    description: str


def _is_text(annotation: object) -> bool:
    return annotation is str or isinstance(annotation, str) or any(map(_is_text, get_args(annotation)))


_FIELDS = {
    key: info
    for part in (Model, Driver, Effect, *DISTRIBUTIONS.values(), Coupling, Subsystem)
    for key, info in part.model_fields.items()
}
COLUMNS = {key: Column(info.title or key, info.description or "") for key, info in _FIELDS.items()} | {
    "distribution": Column("Distribution", f"The shape of later demand: {', '.join(DISTRIBUTIONS)}."),
    "x": Column("x", "Where it is drawn, to the right. May be empty."),
    "y": Column("y", "Where it is drawn, downward. May be empty."),
}
SETTINGS = tuple(key for key in Model.model_fields if key not in ("subsystems", "couplings", "drivers"))
DEMAND_COLUMNS = ("low", "mode", "high", "mean", "std", "scenarios", "values", "probabilities")
# A file in format 1 has exactly these, or an earlier release would refuse it.
FORMAT_1_SETTINGS = ("name", "description", "currency")
FORMAT_1_COLUMNS = (
    *("name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", "distribution", *DEMAND_COLUMNS),
    *("scale_exponent", "existing_capacity", "max_capacity", "import_price", "x", "y"),
)
SUBSYSTEM_COLUMNS = (
    *FORMAT_1_COLUMNS,
    *(
        key
        for key in Subsystem.model_fields
        if key not in (*FORMAT_1_COLUMNS, "stage2_demand", "position", "sources")
    ),
)
SOURCE_COLUMNS = tuple(Source.model_fields)
COUPLING_COLUMNS = tuple(Coupling.model_fields)
TEXT_KEYS = tuple(key for key, info in _FIELDS.items() if _is_text(info.annotation))
FLAG_KEYS = tuple(key for key, info in _FIELDS.items() if info.annotation is bool)
LIST_KEYS = ("values", "probabilities")
# Elsewhere a dash means 0. Here that would shut a subsystem down or make imports free, so it means none.
DASH_IS_NONE = ("max_capacity", "import_price", "scale_exponent", "plant_size", "budget", "x", "y")


_BY_SPELLING = {label_key(text): key for key, column in COLUMNS.items() for text in (column.title, key)}
_BY_SPELLING["format"] = "format"
_FIELD = re.compile(
    rf"\bstage2_demand ({'|'.join(DEMAND_COLUMNS)})\b|\b(?:{'|'.join(key for key in COLUMNS if '_' in key)})\b"
)


@lru_cache(maxsize=1000)
def key_spelled(text: str) -> str | None:
    """The key that a header means, whatever its case and spacing: 'Stage 1 cost' and 'Cost now' are one."""
    return _BY_SPELLING.get(label_key(text)) if len(text) < 80 else None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def demand_columns(distribution: object) -> tuple[str, ...]:
    """The columns that a distribution uses."""
    kind = DISTRIBUTIONS.get(str(distribution).strip().casefold())
    return tuple(key for key in kind.model_fields if key != "distribution") if kind else ()


def row_of(subsystem: Subsystem) -> Row:
    """Its cells, and under "sources" a row for each source. With sources, its own cells for them are empty."""
    fields = subsystem.model_dump()
    fields |= fields["stage2_demand"] | dict(zip("xy", subsystem.position or (), strict=False))
    if subsystem.sources:
        fields |= dict.fromkeys(SOURCE_KEYS)
    return {column: fields.get(column) for column in (*SUBSYSTEM_COLUMNS, "sources")}


def filled_cells(row: Mapping[str, Any], columns: Iterable[str]) -> Row:
    """Those of the cells that say something. They may still be text; the model reads and checks them."""
    return {
        column: split_list(cell) if column in LIST_KEYS else cell
        for column in columns
        if not is_blank(cell := row.get(column))
        and not (isinstance(cell, str) and is_dash(cell) and _may_be_dashed(row, column))
    }


def settings_of(head: Mapping[str, Any]) -> Row:
    """The model's own fields for its document. An empty name stays empty; other settings take their default."""
    return {key: head[key] for key in FORMAT_1_SETTINGS if key in head} | filled_cells(head, SETTINGS)


def entry_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """A subsystem's row as an entry of a model document."""
    cells = filled_cells(row, SUBSYSTEM_COLUMNS)
    if sources := row.get("sources"):
        cells["sources"] = [{"name": "", **filled_cells(source, SOURCE_COLUMNS)} for source in sources]
    demand = {column: cells.pop(column) for column in DEMAND_COLUMNS if column in cells}
    implied = next((kind for key, kind in _IMPLIED.items() if key in demand), "uniform")
    kind = str(cells.pop("distribution", implied)).strip().casefold()
    entry: Row = {
        "name": "",
        **cells,
        "stage2_demand": {key: demand[key] for key in demand_columns(kind) if key in demand},
    }
    entry["stage2_demand"]["distribution"] = kind
    if "x" in cells or "y" in cells:
        entry["position"] = [entry.pop("x", None), entry.pop("y", None)]
    return entry


_IMPLIED = {"values": "values", "mode": "triangular", "mean": "normal"}


def _may_be_dashed(row: Mapping[str, Any], column: str) -> bool:
    unused = column in DEMAND_COLUMNS and column not in demand_columns(row.get("distribution"))
    left_to_sources = column in SOURCE_KEYS and bool(row.get("sources"))
    return unused or left_to_sources or column in (*DASH_IS_NONE, "probabilities")


def number_in(cell: object) -> float | None:
    """The number in a cell, if it holds one that a model could take."""
    with suppress(ValueError):
        value = read_number(cell) if isinstance(cell, str) else cell
        return float(value) if isinstance(value, int | float) and abs(value) < 1e30 else None
    return None


def is_stated(row: Mapping[str, Any], column: str) -> bool:
    """Whether the cell holds something other than its default."""
    return not is_blank(cell := row.get(column)) and cell != _FIELDS[column].default


def split_list(cell: object) -> object:
    """The items of a cell such as '3000; 4400'. '1,500' and '1 500' stay text: one value, or two?"""
    if not isinstance(cell, str):
        return [cell] if isinstance(cell, int | float) else cell
    text = cell.strip().strip("[]")
    separator = "[;|\n]" if re.search("[;|\n]", text) else r",\s+"
    items = [item.strip() for item in re.split(separator, text) if item.strip()]
    return cell if len(items) == 1 and re.search(r"\d[,\s]+\d", items[0]) else items


def cell_text(cell: object, separator: str = "; ") -> str:
    """A cell as text that reads back as the same value."""
    if isinstance(cell, tuple | list):
        return separator.join(map(cell_text, cell))
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else plain(cell) if isinstance(cell, float) else str(cell)


def cell_shown(cell: object) -> str:
    """A cell for editing: as it was typed, or shortened if only arithmetic gives so many digits."""
    if isinstance(cell, tuple | list):
        return "; ".join(map(cell_shown, cell))
    if isinstance(cell, float) and float(f"{cell:.13g}") != cell:
        return plain(float(f"{cell:.7g}") if abs(cell) < 1e6 else round(cell))
    return cell_text(cell)


def on_screen(problems: Iterable[str]) -> tuple[str, ...]:
    """The problems, with fields called by their labels in the app and not by their keys in a file."""

    def label(found: re.Match[str]) -> str:
        return COLUMNS[found[1] or found[0]].title

    def worded(problem: str) -> str:
        if location_of(problem)[:1] == ("drivers",):
            problem = _CHANCES.sub(_in_percent, problem)
        return _FIELD.sub(label, problem)

    return tuple(located(worded(problem), *location_of(problem)) for problem in problems)


_CHANCES = re.compile(r"its probabilities sum to (\S+)\. Make them sum to 1\.")


def _in_percent(found: re.Match[str]) -> str:
    return f"its chances add up to {100 * float(found[1]):.6g} %. Make them add up to 100 %."


def entry_at(location: Location) -> Location:
    """The innermost subsystem, source, coupling, driver or effect that a problem's location lies in."""
    is_nested = len(location) > 3 and location[2] in ("sources", "effects")
    return location[: 4 if is_nested else 2]


def column_at(location: Location) -> str | None:
    """The column that a problem's location within an entry of a list points to."""
    fields = [step for step in location[len(entry_at(location)) :] if isinstance(step, str)]
    if fields[:1] == ["stage2_demand"]:
        return fields[2] if len(fields) > 2 else "distribution"
    return "x" if fields[:1] == ["position"] else fields[0] if fields else None
