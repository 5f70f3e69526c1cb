"""Subsystems, the sources that supply them, and the couplings between them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import Field, ModelWrapValidatorHandler, field_validator, model_validator

from lsd.model.demand import Distribution
from lsd.model.schema import Amount, Flag, Frozen, Label, Name, Number, is_off, validated_with
from lsd.support import limits

_INFINITY = re.compile(r"\+?(\.?inf|infinity|∞)", re.IGNORECASE)


class _Supply(Frozen):
    """The capacity and costs of one way to supply a subsystem."""

    name: Name = Field(title="Name", description="Unique within the model.")
    stage1_cost: Amount | None = Field(
        default=None, title="Cost now", description="Cost of one unit of capacity built now."
    )
    stage2_cost: Amount | None = Field(
        default=None, title="Cost later", description="Cost of one unit of capacity added later."
    )
    scale_exponent: Number = Field(
        default=1.0,
        gt=0,
        le=2,
        title="Scale exponent",
        description="Cost grows as size to this power: 1 is proportional, below 1 favours big projects.",
    )
    existing_capacity: Amount = Field(
        default=0.0, title="Already built", description="Capacity that is there today, at no cost."
    )
    max_capacity: Amount | None = Field(
        default=None, title="Ceiling", description="The most that can ever be built or run. Empty: no limit."
    )
    running_cost: Amount = Field(
        default=0.0,
        title="Running cost",
        description="Cost of one unit of later output over the years that count, on the basis of the other costs.",
    )
    can_expand: Flag = Field(
        default=True, title="Can expand later", description="Whether more can be added once demand is known."
    )
    plant_size: Number | None = Field(
        default=None,
        gt=0,
        title="Plant size",
        description="What is built now comes in whole plants of this size. Empty: any amount.",
    )

    @field_validator("max_capacity", mode="before")
    @classmethod
    def _infinite_is_none(cls, value: object) -> object:
        is_infinite = isinstance(value, str | float) and _INFINITY.fullmatch(str(value).strip())
        return None if is_infinite else value

    @model_validator(mode="after")
    def _check_ceiling(self) -> Self:
        if self.max_capacity is not None and self.existing_capacity > self.max_capacity:
            raise ValueError(
                f"existing_capacity ({self.existing_capacity:.10g}) is above max_capacity "
                f"({self.max_capacity:.10g}). Raise the ceiling or lower what is already built."
            )
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _check_costs(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        faults = dict(_cost_faults(given, cls)) if isinstance(given, Mapping) else {}
        return validated_with(faults, given, validate, cls.__name__)


# What a source states, and a subsystem without sources states for itself.
SOURCE_KEYS = tuple(key for key in _Supply.model_fields if key != "name")


class Source(_Supply):
    """One way to supply a subsystem, such as wells or desalination for water."""


class Subsystem(_Supply):
    """Something in demand: water, power, a crop. Without `sources`, it is its own single source."""

    unit: Label = Field(default="", title="Unit", description="Of demand and capacity, such as m3/yr.")
    stage1_demand: Number = Field(
        title="Demand today", description="Final demand now, without what other subsystems draw."
    )
    stage2_demand: Distribution = Field(
        discriminator="distribution", title="Demand later", description="Final demand once it is known."
    )
    import_price: Amount | None = Field(
        default=None,
        title="Import price",
        description="Price of one unit bought from outside later, or of going one unit short, on the same basis "
        "as the other costs. Empty: demand must be met here.",
    )
    position: tuple[Number, Number] | None = Field(
        default=None, title="Position", description="Where it is drawn: x to the right, y down."
    )
    sources: tuple[Source, ...] = Field(
        default=(), max_length=limits.SOURCES, title="Sources", description="The ways to supply it."
    )


class Coupling(Frozen):
    """One unit of `consumer` needs `rate` units of `supplier` (d_ij). Both may be one subsystem."""

    supplier: Name = Field(title="Supplier", description="The subsystem that is drawn on.")
    consumer: Name = Field(
        title="Consumer", description="The source that needs it, or a subsystem for each of its sources."
    )
    rate: Amount = Field(title="Rate", description="Units of the supplier for one unit of the consumer.")


def sources_of(subsystem: Subsystem) -> tuple[Source | Subsystem, ...]:
    """Its sources, or else itself. Each has a name and the SOURCE_KEYS."""
    return subsystem.sources or (subsystem,)


def _cost_faults(given: Mapping[str, Any], kind: type[_Supply]) -> Iterator[tuple[str, str]]:
    if given.get("sources") and "sources" in kind.model_fields:
        for key in SOURCE_KEYS:
            if given.get(key) not in (None, kind.model_fields[key].default):
                yield key, "it has sources, so {field} belongs to each of them. Move it there."
        return
    if given.get("stage1_cost") is None:
        yield "stage1_cost", "{field} is missing. Add it."
    if given.get("stage2_cost") is None and not is_off(given.get("can_expand")):
        yield "stage2_cost", "{field} is missing. Add it, or turn can_expand off."
