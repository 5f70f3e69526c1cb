"""The columns that a model's fields take up in tables and spreadsheets."""

from dataclasses import dataclass
from functools import lru_cache
from typing import get_args

from lsd.model import Coupling, Driver, Effect, Model, Source, Subsystem
from lsd.model.demand import DISTRIBUTIONS
from lsd.support.formatting import label_key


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


@lru_cache(maxsize=1000)
def key_spelled(text: str) -> str | None:
    """The key that a header means, whatever its case and spacing: 'Stage 1 cost' and 'Cost now' are one."""
    return _BY_SPELLING.get(label_key(text)) if len(text) < 80 else None


def demand_columns(distribution: object) -> tuple[str, ...]:
    """The columns that a distribution uses."""
    kind = DISTRIBUTIONS.get(str(distribution).strip().casefold())
    return tuple(key for key in kind.model_fields if key != "distribution") if kind else ()
