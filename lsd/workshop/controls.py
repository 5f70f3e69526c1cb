"""The control with which a team sets the capacity of one source."""

from dataclasses import dataclass

from lsd.model import Calendar, Model, Source, Subsystem
from lsd.support.formatting import counted, number, quantity


@dataclass(frozen=True)
class Control:
    """One capacity that a team sets, from what is `built` up to about `most`. `plant_size` is 0 for any amount.

    `facts` tells the team what it costs. Rooms store these fields, and phone.js reads them, under these names.
    """

    name: str
    subsystem: str
    unit: str
    built: float
    most: float
    plant_size: float
    facts: str


def control_for(model: Model, subsystem: Subsystem, source: Source | Subsystem, most: float) -> Control:
    """The control for one of the subsystem's sources. A subsystem that lists no sources is its own."""
    return Control(
        name=source.name,
        subsystem=subsystem.name,
        unit=subsystem.unit,
        built=source.existing_capacity,
        most=most,
        plant_size=source.plant_size or 0.0,
        facts=_facts(model, source),
    )


def _facts(model: Model, source: Source | Subsystem) -> str:
    """A few sentences on the source's prices and limits."""
    calendar = model.calendar
    currency = model.currency
    facts = _dated_prices(source, currency, calendar) if calendar else [_prices(source, currency)]
    if not source.can_expand:
        facts.append("None can be added later.")
    if source.scale_exponent != 1:
        trend = "less" if source.scale_exponent < 1 else "more"
        facts.append(
            f"Big projects cost {trend} a unit: cost grows as size to the power {number(source.scale_exponent)}."
        )
    if source.plant_size:
        facts.append(f"It comes in plants of {number(source.plant_size)}.")
    if source.max_capacity is not None:
        facts.append(f"At most {number(source.max_capacity)}.")
    return " ".join(facts)


def _prices(source: Source | Subsystem, currency: str) -> str:
    prices = f"Each unit costs {quantity(source.stage1_cost or 0, currency)} now"
    if source.can_expand:
        prices += f", or {number(source.stage2_cost or 0)} later"
    if source.running_cost:
        prices += f", plus {number(source.running_cost)} to run"
    return f"{prices}."


def _dated_prices(source: Source | Subsystem, currency: str, calendar: Calendar) -> list[str]:
    """Sentences on what the source costs to build, what it costs each year, and how long it lasts."""
    building = f"A unit costs {quantity(source.stage1_cost or 0, currency)} to build in {calendar.today}"
    if source.can_expand:
        building += f", or {number(source.stage2_cost or 0)} in {calendar.later}"
    facts = [f"{building}."]
    yearly = []
    if source.upkeep:
        yearly.append(f"{number(source.upkeep)} in upkeep")
    if source.running_cost:
        yearly.append(f"{number(source.running_cost)} if it runs")
    if yearly:
        facts.append(f"Each year it costs {', plus '.join(yearly)}.")
    if source.lifetime:
        facts.append(f"What you build lasts {counted(source.lifetime, 'year')}.")
    return facts
