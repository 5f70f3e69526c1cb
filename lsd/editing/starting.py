"""The values that new parts start with. They follow what is typed around them until they are typed over.

A row lists the columns that nobody has typed yet under "assumed".
"""

from collections.abc import Mapping
from typing import Any

from lsd.editing.cells import is_blank, number_in
from lsd.editing.columns import DEMAND_COLUMNS, FLAG_KEYS, demand_columns
from lsd.editing.rows import Row, entry_of, row_of
from lsd.model import Model, Subsystem, arrays_of
from lsd.model.demand import DISTRIBUTIONS, Uniform
from lsd.model.schema import is_off
from lsd.support.errors import ModelError

# Later demand reaches up to this multiple of today's, and building later costs this multiple of building now.
_GROWTH, _MARKUP = 1.5, 2
_SPREAD = ("low", "mode", "high", "mean", "std", "values")
COSTS = ("stage1_cost", "stage2_cost")
ASSUMABLE = ("stage1_demand", *_SPREAD, *COSTS)
_STARTER = Subsystem(
    name="Subsystem 1",
    stage1_cost=1,
    stage2_cost=_MARKUP,
    stage1_demand=100,
    stage2_demand=Uniform(low=100, high=100 * _GROWTH),
)
_BLANK = Model(subsystems=(_STARTER,), today_draws_on="use")


def blank_model() -> Model:
    """The smallest valid model: one subsystem with starting values."""
    return _BLANK


def starting_row() -> Row:
    return row_of(_STARTER) | {"assumed": ASSUMABLE}


def assumed_in(row: Row) -> list[str]:
    """The columns in use whose values nobody has typed."""
    unused = ("stage2_cost",) if is_off(row.get("can_expand")) else ()
    return [key for key in row.get("assumed", ()) if row.get(key) is not None and key not in unused]


def typed_over(row: Row, cells: Mapping[str, Any]) -> Row:
    """The row with these cells, and with its assumed values following them."""
    if cells.get("distribution", row.get("distribution")) != row.get("distribution"):
        row = _with_distribution(row, cells["distribution"])
    assumed = tuple(key for key in row.get("assumed", ()) if key not in cells)
    row = {**row, **cells, "assumed": assumed}
    if cells.keys().isdisjoint((*ASSUMABLE, "distribution", *FLAG_KEYS)):
        return row
    typed = {
        key: value
        for key in ASSUMABLE
        if key not in assumed and (value := number_in(row.get(key))) is not None
    }
    following = _costs_from(typed) | _demands_from(typed)
    return row | {key: _rounded(following[key]) for key in assumed_in(row) if key in following}


def starting_rate(model: Model, supplier: int, consumer: int) -> float:
    """A rate for a new coupling: a tenth of the supplier's size, or less if a loop could not bear that."""
    arrays = arrays_of(model)
    if max(supplier, consumer) >= len(model.names):
        return 0.1
    feedback = arrays.leontief[consumer, supplier]
    rate = min(
        0.1 * arrays.sizes[supplier] / arrays.sizes[consumer], 0.1 / feedback if feedback else float("inf")
    )
    return float(f"{rate:.1g}")


def _costs_from(typed: Mapping[str, float]) -> Row:
    if typed.get("stage1_cost", -1) >= 0:
        return {"stage2_cost": typed["stage1_cost"] * _MARKUP}
    if typed.get("stage2_cost", -1) >= 0:
        return {"stage1_cost": typed["stage2_cost"] / _MARKUP}
    return {}


def _demands_from(typed: Mapping[str, float]) -> Row:
    """Today's demand and a spread of later ones that agree with every figure typed."""
    middle = (1 + _GROWTH) / 2
    multiples = {"stage1_demand": 1, "low": 1, "mode": middle, "mean": middle, "high": _GROWTH}
    figures = [typed[key] for key in multiples if key in typed]
    if not figures:
        return {}
    today = next(typed[key] / multiple for key, multiple in multiples.items() if key in typed)
    low = typed.get("low", min(today, *figures))
    high = typed.get("high", max(max(today, low) * _GROWTH, *figures))
    mean = typed.get("mean", (low + high) / 2)
    spread = {"low": low, "mode": mean, "high": high, "mean": mean, "values": (low, mean, high)}
    return {"stage1_demand": today, "std": abs(mean) / 8, **spread}


def _rounded(value: float | tuple[float, ...], digits: int = 12) -> Any:
    if isinstance(value, tuple):
        return tuple(_rounded(item, digits) for item in value)
    return float(f"{value:.{digits}g}")


def _with_distribution(row: Row, distribution: object) -> Row:
    """Another distribution starts with about the same range as the one before."""
    assumed = row.get("assumed", ())
    if any(key in _SPREAD and key not in assumed for key in demand_columns(row["distribution"])):
        row = row | {"assumed": tuple(key for key in assumed if key not in _SPREAD)}
    cells = entry_of(row)["stage2_demand"]
    try:
        before = DISTRIBUTIONS[cells["distribution"]](**cells).discretize()
    except (KeyError, ModelError):
        return row
    numbers = {"low": before.values[0], "high": before.values[-1], "mode": before.mean, "mean": before.mean}
    numbers |= {"std": before.std, "values": tuple(before.values)}
    offered = {key: _rounded(value, 6) for key, value in numbers.items()} | {"scenarios": len(before)}
    used = demand_columns(distribution)
    return row | {
        key: (offered.get(key) if is_blank(row.get(key)) else row[key]) if key in used else None
        for key in DEMAND_COLUMNS
    }
