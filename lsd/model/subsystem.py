"""Subsystems, the sources that supply them, and the couplings between them."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, field_validator, model_validator

from lsd.model.demand import Distribution
from lsd.model.fields import Basis, Declaration, Group, Over, Unit, declarations, declare
from lsd.model.schema import Amount, Flag, Frozen, Label, Name, Number, Years, is_off, validated_with
from lsd.support import limits

_INFINITY = re.compile(r"\+?(\.?inf|infinity|∞)", re.IGNORECASE)


class _Supply(Frozen):
    """The capacity and costs of one way to supply a subsystem."""

    name: Name = declare("Name", "Unique within the model.", since=1, group=Group.NAME)
    stage1_cost: Amount | None = declare(
        "Cost now",
        "Cost of one unit of capacity built now.",
        default=None,
        since=1,
        unit=Unit.PRICE,
        varies=Over.SOURCES,
        group=Group.BUILDING_COSTS,
        paid_for="built",
        dash_is_zero=True,
    )
    stage2_cost: Amount | None = declare(
        "Cost later",
        "Cost of one unit of capacity added later.",
        default=None,
        since=1,
        unit=Unit.PRICE,
        varies=Over.SOURCES | Over.STATES,
        if_empty=0,
        group=Group.BUILDING_COSTS,
        paid_for="added",
        with_calendar=Basis(
            "Cost of one unit of capacity added in the later year, at today's prices and not discounted.",
            "added, not discounted",
        ),
        dash_is_zero=True,
    )
    scale_exponent: Number = declare(
        "Scale exponent",
        "Cost grows as size to this power: 1 is proportional, below 1 favours big projects.",
        default=1.0,
        gt=0,
        le=2,
        since=1,
        varies=Over.SOURCES,
        array="exponent",
        group=Group.SCALE,
    )
    existing_capacity: Amount = declare(
        "Already built",
        "Capacity that is there today, at no cost.",
        default=0.0,
        since=1,
        unit=Unit.AMOUNT,
        varies=Over.SOURCES,
        array="existing",
        group=Group.BUILT,
    )
    max_capacity: Amount | None = declare(
        "Ceiling",
        "The most that can ever be built or run. Empty: no limit.",
        default=None,
        since=1,
        unit=Unit.AMOUNT,
        varies=Over.SOURCES,
        array="ceiling",
        group=Group.CEILING,
    )
    running_cost: Amount = declare(
        "Running cost",
        "Cost of one unit of later output over the years that count, on the basis of the other costs.",
        default=0.0,
        since=2,
        unit=Unit.PRICE,
        varies=Over.SOURCES | Over.STATES,
        group=Group.RUNNING_COSTS,
        paid_for="in use, over all the years",
        with_calendar=Basis("Cost of one unit of output for one year.", "in use, for one year"),
    )
    can_expand: Flag = declare(
        "Can expand later",
        "Whether more can be added once demand is known.",
        default=True,
        since=2,
        unit=Unit.YES_OR_NO,
        varies=Over.SOURCES,
        group=Group.EXPANSION,
    )
    plant_size: Number | None = declare(
        "Plant size",
        "What is built now comes in whole plants of this size. Empty: any amount.",
        default=None,
        gt=0,
        since=2,
        unit=Unit.AMOUNT,
        varies=Over.SOURCES,
        if_empty=0,
        group=Group.PLANTS,
    )
    upkeep: Amount = declare(
        "Upkeep",
        "Paid each year on each unit of capacity, old or new, used or not. It goes on while none is available.",
        default=0.0,
        since=3,
        unit=Unit.PRICE,
        varies=Over.SOURCES,
        group=Group.OWNING,
        paid_for="of capacity, for one year",
        needs_calendar=True,
    )
    lifetime: Years | None = declare(
        "Lifetime",
        "New capacity is bought again when it wears out, and the unused share of its last life is credited in the "
        "last year. Empty: it lasts to the end. What is already built always lasts.",
        default=None,
        since=3,
        unit=Unit.YEARS,
        varies=Over.SOURCES,
        group=Group.OWNING,
        needs_calendar=True,
    )

    @field_validator("max_capacity", mode="before")
    @classmethod
    def _infinite_is_none(cls, value: object) -> object:
        is_infinite = isinstance(value, str | float) and _INFINITY.fullmatch(str(value).strip())
        return None if is_infinite else value

    @field_validator("upkeep", mode="before")
    @classmethod
    def _refuse_percent(cls, value: object) -> object:
        # Upkeep is often published in percent of the cost of building, and 2 % would be read as a price of 0.02.
        if isinstance(value, str) and "%" in value:
            raise ValueError(
                "{field} is a price, not a percentage. Enter what one unit of capacity costs to keep for one year."
            )
        return value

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
    def _check_supply(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        faults = _supply_faults(given, cls) if isinstance(given, Mapping) else {}
        return validated_with(faults, given, validate, cls.__name__)


# What a source states, and a subsystem without sources states for itself.
SOURCE_KEYS = tuple(key for key in _Supply.model_fields if key != "name")


class Source(_Supply):
    """One way to supply a subsystem, such as wells or desalination for water."""


class Subsystem(_Supply):
    """Something in demand: water, power, a crop. Without `sources`, it is its own single source."""

    unit: Label = declare(
        "Unit", "Of demand and capacity, such as m3/yr.", default="", since=1, group=Group.NAME
    )
    stage1_demand: Number = declare(
        "Demand today",
        "Final demand now, without what other subsystems draw.",
        since=1,
        unit=Unit.AMOUNT,
        group=Group.DEMAND,
    )
    stage2_demand: Distribution = declare(
        "Demand later", "Final demand once it is known.", discriminator="distribution", since=1
    )
    import_price: Amount | None = declare(
        "Import price",
        "Price of one unit bought from outside later, or of going one unit short, on the same basis "
        "as the other costs. Empty: demand must be met here.",
        default=None,
        since=1,
        unit=Unit.PRICE,
        varies=Over.SUBSYSTEMS | Over.STATES,
        group=Group.IMPORTS,
        paid_for="bought in or gone without, over all the years",
        with_calendar=Basis(
            "Price of buying one unit from outside, or of going one unit short, for one year. Empty: demand must be "
            "met here.",
            "bought in or gone without, for one year",
        ),
    )
    position: tuple[Number, Number] | None = declare(
        "Position", "Where it is drawn: x to the right, y down.", default=None, since=1
    )
    sources: tuple[Source, ...] = declare(
        "Sources", "The ways to supply it.", default=(), max_length=limits.SOURCES, since=2
    )


class Coupling(Frozen):
    """One unit of `consumer` needs `rate` units of `supplier` (d_ij). Both may be one subsystem."""

    supplier: Name = declare("Supplier", "The subsystem that is drawn on.", since=1)
    consumer: Name = declare(
        "Consumer", "The source that needs it, or a subsystem for each of its sources.", since=1
    )
    rate: Amount = declare(
        "Rate", "Units of the supplier for one unit of the consumer.", since=1, unit=Unit.RATE
    )


@cache
def fields_over(axes: Over) -> dict[str, Declaration]:
    """The fields of sources and subsystems that vary over all of these axes, by key."""
    return {key: field for key, field in declarations(Subsystem).items() if axes in field.varies}


def sources_of(subsystem: Subsystem) -> tuple[Source | Subsystem, ...]:
    """The subsystem's sources, or the subsystem itself if it has none. Each has a name and the SOURCE_KEYS."""
    return subsystem.sources or (subsystem,)


def _supply_faults(given: Mapping[str, Any], kind: type[_Supply]) -> dict[str, str]:
    """A complaint, by its key, for each cost that is missing and each field that belongs to a subsystem's sources."""
    faults = {}
    if given.get("sources") and "sources" in kind.model_fields:
        for key in SOURCE_KEYS:
            if given.get(key) not in (None, kind.model_fields[key].default):
                faults[key] = "it has sources, so {field} belongs to each of them. Move it there."
        return faults
    if given.get("stage1_cost") is None:
        faults["stage1_cost"] = "{field} is missing. Add it."
    if given.get("stage2_cost") is None and not is_off(given.get("can_expand")):
        faults["stage2_cost"] = "{field} is missing. Add it, or turn can_expand off."
    return faults
