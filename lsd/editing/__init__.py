"""Edits to a model. A Draft holds whatever was typed, valid or not, and each edit returns a new one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Self

from lsd.editing.rows import DEMAND_COLUMNS, Row, cell_text, demand_columns, entry_of, is_blank, row_of
from lsd.model import Model, Subsystem, arrays_of
from lsd.model.demand import DISTRIBUTIONS, Uniform, Values
from lsd.model.schema import one_line
from lsd.support.errors import ModelError

_STARTER = Subsystem(
    name="Subsystem 1",
    stage1_cost=1,
    stage2_cost=2,
    stage1_demand=100,
    stage2_demand=Uniform(low=100, high=150),
)


@dataclass(frozen=True)
class Link:
    """A coupling whose ends are subsystems' places in the list, so that it survives any renaming."""

    supplier: int | None
    consumer: int | None
    rate: Any


@dataclass(frozen=True)
class Draft:
    head: Row
    rows: tuple[Row, ...]
    links: tuple[Link, ...]

    @classmethod
    def of(cls, model: Model) -> Self:
        place = {name: at for at, name in enumerate(model.names)}
        return cls(
            {"name": model.name, "description": model.description, "currency": model.currency},
            tuple(map(row_of, model.subsystems)),
            tuple(Link(place[c.supplier], place[c.consumer], c.rate) for c in model.couplings),
        )

    @property
    def names(self) -> list[str]:
        return [one_line(cell_text(row.get("name"))) for row in self.rows]

    def model(self) -> Model:
        """The model that the draft describes. Raises ModelError with every problem."""
        names: dict[int | None, str] = {**dict(enumerate(self.names)), None: ""}
        couplings = [
            {"supplier": names[k.supplier], "consumer": names[k.consumer], "rate": k.rate} for k in self.links
        ]
        return Model.from_dict(
            {**self.head, "subsystems": list(map(entry_of, self.rows)), "couplings": couplings}
        )

    def with_head(self, **fields: str) -> Self:
        return replace(self, head=self.head | fields)

    def with_cells(self, at: int, cells: Mapping[str, Any]) -> Self:
        """Change a subsystem. Another distribution starts with about the same range as the one before."""
        row = self.rows[at]
        if cells.get("distribution", row["distribution"]) != row["distribution"]:
            row = row | _converted(row, cells["distribution"])
        return replace(self, rows=(*self.rows[:at], {**row, **cells}, *self.rows[at + 1 :]))

    def with_subsystem(self, position: tuple[float, float] | None = None) -> Self:
        """Add a subsystem with valid values and a name of its own, at the end."""
        taken = set(self.names)
        name = next(name for n in count(len(self.rows) + 1) if (name := f"Subsystem {n}") not in taken)
        return replace(self, rows=(*self.rows, row_of(_STARTER.replace(name=name, position=position))))

    def without_subsystem(self, at: int) -> Self:
        """Delete a subsystem with its couplings."""

        def moved(end: int | None) -> int | None:
            return end - 1 if end is not None and end > at else end

        kept = (link for link in self.links if at not in (link.supplier, link.consumer))
        links = tuple(Link(moved(link.supplier), moved(link.consumer), link.rate) for link in kept)
        return replace(self, rows=self.rows[:at] + self.rows[at + 1 :], links=links)

    def with_positions(self, positions: Sequence[Sequence[float]]) -> Self:
        pairs = zip(self.rows, positions, strict=True)
        return replace(
            self, rows=tuple(row | {"x": float(round(x)), "y": float(round(y))} for row, (x, y) in pairs)
        )

    def link_at(self, supplier: int, consumer: int) -> int | None:
        return next(
            (at for at, k in enumerate(self.links) if (k.supplier, k.consumer) == (supplier, consumer)), None
        )

    def with_rate(self, supplier: int, consumer: int, rate: Any) -> Self:
        """Add a coupling or change its rate."""
        at = self.link_at(supplier, consumer)
        at = len(self.links) if at is None else at
        return replace(self, links=(*self.links[:at], Link(supplier, consumer, rate), *self.links[at + 1 :]))

    def without_coupling(self, supplier: int, consumer: int) -> Self:
        return replace(
            self, links=tuple(k for k in self.links if (k.supplier, k.consumer) != (supplier, consumer))
        )


def blank_model() -> Model:
    """The smallest valid model: one subsystem with starting values."""
    return Model(subsystems=(_STARTER,))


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


def later_cost(cost_now: float, yearly_change: float, years: float) -> float:
    """The Stage-2 cost after `years` at a yearly change such as 0.06."""
    if yearly_change <= -1 or not 0 <= years <= 500 or yearly_change > 1:
        raise ModelError("Enter a yearly change above -100 % and up to 100 %, and from 0 to 500 years.")
    return float(cost_now * (1 + yearly_change) ** years)


def with_scenarios(model: Model, scenarios: int) -> Model:
    """The model with this many scenarios for each demand that is neither certain nor listed."""

    def changed(subsystem: Subsystem) -> Subsystem:
        demand = subsystem.stage2_demand
        if isinstance(demand, Values) or demand.replace(scenarios=2).discretize().std == 0:
            return subsystem
        return subsystem.replace(stage2_demand=demand.replace(scenarios=scenarios))

    return model.replace(subsystems=list(map(changed, model.subsystems)))


def essentials(model: Model) -> Model:
    """The model without its title, description and positions, on which no result depends."""
    subsystems = [s.replace(position=None) if s.position else s for s in model.subsystems]
    return model.replace(name="", description="", subsystems=subsystems)


def _converted(row: Row, distribution: object) -> Row:
    cells = entry_of(row)["stage2_demand"]
    try:
        before = DISTRIBUTIONS[cells["distribution"]](**cells).discretize()
    except (KeyError, ModelError):
        return {}
    numbers = {"low": before.values[0], "high": before.values[-1], "mode": before.mean, "mean": before.mean}
    offered: Row = {key: float(f"{value:.6g}") for key, value in (numbers | {"std": before.std}).items()}
    offered |= {"scenarios": len(before), "values": tuple(float(f"{value:.6g}") for value in before.values)}
    used = demand_columns(distribution)
    return {
        key: (offered.get(key) if is_blank(row.get(key)) else row[key]) if key in used else None
        for key in DEMAND_COLUMNS
    }
