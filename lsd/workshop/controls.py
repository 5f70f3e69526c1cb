"""The control with which a team sets the capacity of one source."""

from dataclasses import dataclass

from lsd.model import Model, Source, Subsystem
from lsd.support.formatting import number, quantity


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
        facts=_facts(source, model.currency),
    )


def _facts(source: Source | Subsystem, currency: str) -> str:
    """A few sentences on the source's prices and limits."""
    prices = f"Each unit costs {quantity(source.stage1_cost or 0, currency)} now"
    if source.can_expand:
        prices += f", or {number(source.stage2_cost or 0)} later"
    if source.running_cost:
        prices += f", plus {number(source.running_cost)} to run"
    facts = [f"{prices}."]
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
