"""The values that new parts start with. They follow what is typed around them until they are typed over.

Such a value is called assumed. A row lists the columns that nobody has typed yet under "assumed".
"""

from collections.abc import Collection, Mapping
from typing import Any

from lsd.editing.cells import is_blank, number_in
from lsd.editing.columns import DEMAND_COLUMNS, FLAG_KEYS, demand_columns
from lsd.editing.rows import Row, entry_of, row_of
from lsd.model import Model, Subsystem, arrays_of
from lsd.model.demand import DISTRIBUTIONS, Scenarios, Uniform
from lsd.model.schema import is_off
from lsd.support.errors import ModelError
from lsd.support.formatting import roughly

# Later demand is assumed to reach from today's up to this multiple of it.
_GROWTH = 1.5
_MIDDLE_GROWTH = (1 + _GROWTH) / 2
# Each figure as a multiple of today's demand. The first of them that was typed sets the scale for the rest.
_MULTIPLES_OF_TODAY = {
    "stage1_demand": 1,
    "low": 1,
    "mode": _MIDDLE_GROWTH,
    "mean": _MIDDLE_GROWTH,
    "high": _GROWTH,
}
# The standard deviation as a share of the mean.
_RELATIVE_STD = 1 / 8
# Building later is assumed to cost this multiple of building now, once it is discounted.
MARKUP = 2
# A new coupling takes this share of its supplier.
_STARTING_SHARE = 0.1
# Enough significant digits to hide the noise of arithmetic, and few enough to read in a field.
_FOLLOWING_DIGITS = 12
_OFFERED_DIGITS = 6

COSTS = ("stage1_cost", "stage2_cost")
LATER_DEMAND = ("low", "mode", "high", "mean", "std", "values")
_ASSUMABLE = ("stage1_demand", *LATER_DEMAND, *COSTS)
_STARTER = Subsystem(
    name="Subsystem 1",
    stage1_cost=1,
    stage2_cost=MARKUP,
    stage1_demand=100,
    stage2_demand=Uniform(low=100, high=100 * _GROWTH),
)
_BLANK = Model(subsystems=(_STARTER,), today_draws_on="use")


def blank_model() -> Model:
    """The smallest valid model: one subsystem with starting values."""
    return _BLANK


def starting_row(markup: float = MARKUP) -> Row:
    """The row of a new subsystem, whose costs and demands are all assumed. `markup` is a draft's."""
    row = row_of(_STARTER)
    return row | {"stage2_cost": row["stage1_cost"] * markup, "assumed": _ASSUMABLE}


def starting_rate(model: Model, supplier: int, consumer: int) -> float:
    """A round rate for a new coupling: a tenth of the supplier's size, or less if a loop could not bear that."""
    if max(supplier, consumer) >= len(model.names):  # The subsystem is only in the draft so far.
        return _STARTING_SHARE
    arrays = arrays_of(model)
    rate = _STARTING_SHARE * arrays.sizes[supplier] / arrays.sizes[consumer]
    feedback = arrays.leontief[consumer, supplier]
    if feedback:
        rate = min(rate, _STARTING_SHARE / feedback)
    return roughly(rate, 1)


def assumed_in(row: Row) -> list[str]:
    """The columns in use whose values nobody has typed."""
    unused = ("stage2_cost",) if is_off(row.get("can_expand")) else ()
    return [key for key in row.get("assumed", ()) if row.get(key) is not None and key not in unused]


def assuming(row: Row, keys: Collection[str]) -> Row:
    """The row with these columns assumed. If they are all of its later demand, so would another distribution's be."""
    marked = set(keys)
    if row.get("distribution") and marked >= set(later_figures(row)):
        marked.update(LATER_DEMAND)
    in_order = dict.fromkeys([*_ASSUMABLE, *keys])
    return row | {"assumed": tuple(key for key in in_order if key in marked)}


def later_figures(row: Row) -> list[str]:
    """The columns that hold the amounts of a subsystem's later demand."""
    return [key for key in demand_columns(row["distribution"]) if key in LATER_DEMAND]


def typed_over(row: Row, cells: Mapping[str, Any], markup: float) -> Row:
    """The row with these cells, and with its assumed values following them. `markup` is the draft's."""
    if "distribution" in cells and cells["distribution"] != row.get("distribution"):
        row = _with_distribution(row, cells["distribution"])
    today_before = number_in(row.get("stage1_demand"))
    still_assumed = tuple(key for key in row.get("assumed", ()) if key not in cells)
    row = {**row, **cells, "assumed": still_assumed}
    typed = _typed_figures(row)
    following: Row = {}
    if not cells.keys().isdisjoint(("stage1_demand", *LATER_DEMAND, "distribution")):
        only_today = cells.keys().isdisjoint((*LATER_DEMAND, "distribution")) and typed.keys().isdisjoint(
            LATER_DEMAND
        )
        demands = _scaled(row, today_before, typed.get("stage1_demand")) if only_today else {}
        demands = demands or _demands_from(typed, is_certain=_has_one_value(row))
        following = {key: _rounded(figure, _FOLLOWING_DIGITS) for key, figure in demands.items()}
    # The markup moves with the discount rate, so a cost would else jump when only a demand is typed.
    if not cells.keys().isdisjoint((*COSTS, *FLAG_KEYS)):
        following |= _costs_from(typed, markup)
    return row | {key: following[key] for key in assumed_in(row) if key in following}


def _typed_figures(row: Row) -> dict[str, float]:
    """The row's costs and demands that are numbers, and are not assumed."""
    figures = {key: number_in(row.get(key)) for key in _ASSUMABLE if key not in row["assumed"]}
    return {key: figure for key, figure in figures.items() if figure is not None}


def _costs_from(typed: Mapping[str, float], markup: float) -> Row:
    """The cost of building later from that of building now, or the other way round."""
    now = typed.get("stage1_cost")
    if now is not None and now >= 0:
        return {"stage2_cost": _rounded(now * markup, _FOLLOWING_DIGITS)}
    later = typed.get("stage2_cost")
    if later is not None and later >= 0:
        return {"stage1_cost": _rounded(later / markup, _FOLLOWING_DIGITS)}
    return {}


def _scaled(row: Row, today_before: float | None, today: float | None) -> Row:
    """The assumed later demand, with the growth that it had. Empty unless today's demand was and is above 0."""
    if today_before is None or today is None or min(today_before, today) <= 0:
        return {}
    factor = today / today_before
    return {
        key: tuple(factor * value for value in row[key]) if key == "values" else factor * row[key]
        for key in assumed_in(row)
        if key in LATER_DEMAND
    }


def _has_one_value(row: Row) -> bool:
    return isinstance(row.get("values"), tuple) and len(row["values"]) == 1


def _demands_from(typed: Mapping[str, float], is_certain: bool) -> Row:
    """Today's demand and later ones that agree with every figure typed. A list that `is_certain` gets no spread."""
    demands = {key: typed[key] for key in _MULTIPLES_OF_TODAY if key in typed}
    if not demands:
        return {}
    first = next(iter(demands))
    today = demands[first] / _MULTIPLES_OF_TODAY[first]
    low = demands.get("low", min(today, *demands.values()))
    grown = max(today, low) * _GROWTH
    high = demands.get("high", max(grown, *demands.values()))
    mean = demands.get("mean", (low + high) / 2)
    return {
        "stage1_demand": today,
        "low": low,
        "mode": mean,
        "high": high,
        "mean": mean,
        "std": abs(mean) * _RELATIVE_STD,
        "values": (mean,) if is_certain else (low, mean, high),
    }


def _rounded(value: float | tuple[float, ...], digits: int) -> float | tuple[float, ...]:
    if isinstance(value, tuple):
        return tuple(roughly(item, digits) for item in value)
    return roughly(value, digits)


def _with_distribution(row: Row, distribution: object) -> Row:
    """The row with the figures of another distribution, which start at about the range of the present one."""
    assumed = row.get("assumed", ())
    if any(key not in assumed for key in later_figures(row)):
        # The new figures stand for what was typed, so they must not follow today's demand.
        row = row | {"assumed": tuple(key for key in assumed if key not in LATER_DEMAND)}
    scenarios = _scenarios_in(row)
    if scenarios is None:
        return row
    offered = _figures_of(scenarios)
    cells: Row = dict.fromkeys(DEMAND_COLUMNS)
    for key in demand_columns(distribution):
        cells[key] = offered.get(key) if is_blank(row.get(key)) else row[key]
    return row | cells


def _scenarios_in(row: Row) -> Scenarios | None:
    """The scenarios of the row's later demand, or None if that is not valid as it stands."""
    demand = entry_of(row)["stage2_demand"]
    try:
        return DISTRIBUTIONS[demand["distribution"]](**demand).discretize()
    except (KeyError, ModelError):
        return None


def _figures_of(scenarios: Scenarios) -> Row:
    """The figures with which any distribution would be about like these scenarios."""
    figures = {
        "low": scenarios.values[0],
        "mode": scenarios.mean,
        "high": scenarios.values[-1],
        "mean": scenarios.mean,
        "std": scenarios.std,
        "values": tuple(scenarios.values),
    }
    rounded = {key: _rounded(figure, _OFFERED_DIGITS) for key, figure in figures.items()}
    return {**rounded, "scenarios": len(scenarios)}
