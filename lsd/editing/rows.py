"""A subsystem as one flat row, which is how spreadsheets and the app's tables hold it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from lsd.model import Coupling, Model, Subsystem
from lsd.model.demand import DISTRIBUTIONS
from lsd.support.errors import Location, located, location_of
from lsd.support.formatting import label_key
from lsd.support.numerals import is_dash, plain

Row = dict[str, Any]


@dataclass(frozen=True)
class Column:
    title: str
    description: str


_DECLARED = {
    key: Column(info.title or key, info.description or "")
    for part in (Model, *DISTRIBUTIONS.values(), Coupling, Subsystem)
    for key, info in part.model_fields.items()
}
COLUMNS = _DECLARED | {
    "distribution": Column("Distribution", f"The shape of later demand: {', '.join(DISTRIBUTIONS)}."),
    "x": Column("x", "Where it is drawn, to the right. May be empty."),
    "y": Column("y", "Where it is drawn, downward. May be empty."),
}
DEMAND_COLUMNS = ("low", "mode", "high", "mean", "std", "scenarios", "values", "probabilities")
SUBSYSTEM_COLUMNS = (
    *("name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", "distribution", *DEMAND_COLUMNS),
    *("scale_exponent", "existing_capacity", "max_capacity", "import_price", "x", "y"),
)
COUPLING_COLUMNS = ("supplier", "consumer", "rate")
TEXT_KEYS = ("name", "description", "currency", "unit", "distribution", "supplier", "consumer")
LIST_KEYS = ("values", "probabilities")
# Elsewhere a dash means 0. Here that would shut a subsystem down or make imports free, so it means none.
DASH_IS_NONE = ("max_capacity", "import_price", "scale_exponent", "x", "y")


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
    fields = subsystem.model_dump()
    fields |= fields["stage2_demand"] | dict(zip("xy", subsystem.position or (), strict=False))
    return {column: fields.get(column) for column in SUBSYSTEM_COLUMNS}


def entry_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """The row as an entry of a model document. Cells may still be text; the model reads and checks them."""
    cells = {
        column: split_list(cell) if column in LIST_KEYS else cell
        for column, cell in row.items()
        if not is_blank(cell)
        and not (isinstance(cell, str) and is_dash(cell) and _may_be_dashed(row, column))
    }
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
    return unused or column in (*DASH_IS_NONE, "probabilities")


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

    return tuple(located(_FIELD.sub(label, problem), *location_of(problem)) for problem in problems)


def column_at(location: Location) -> str | None:
    """The column that a problem's location within a subsystem or a coupling points to."""
    fields = [step for step in location[2:] if isinstance(step, str)]
    if fields[:1] == ["stage2_demand"]:
        return fields[2] if len(fields) > 2 else "distribution"
    return "x" if fields[:1] == ["position"] else fields[0] if fields else None
