"""The control with which a team sets the capacity of one source."""

from dataclasses import dataclass

from lsd.model import Model, Source, Subsystem
from lsd.support.formatting import number, quantity


@dataclass(frozen=True)
class Control:
    """One capacity that a team sets, from what is `built` up to about `most`. `plant_size` is 0 for any amount."""

    name: str
    subsystem: str
    unit: str
    built: float
    most: float
    plant_size: float
    facts: str


def control_for(model: Model, subsystem: Subsystem, source: Source | Subsystem, useful: float) -> Control:
    built, size = source.existing_capacity, source.plant_size or 0.0
    return Control(source.name, subsystem.name, subsystem.unit, built, useful, size, _facts(model, source))


def _facts(model: Model, source: Source | Subsystem) -> str:
    now = f"Each unit costs {quantity(source.stage1_cost or 0, model.currency)} now"
    later = f", or {number(source.stage2_cost or 0)} later" if source.can_expand else ""
    running = f", plus {number(source.running_cost)} to run" if source.running_cost else ""
    facts = [f"{now}{later}{running}."]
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
