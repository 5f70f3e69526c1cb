"""The public interface for subsystems of your own.

Importing this module loads Pyomo. docs/custom-subsystems.md is a tutorial.
"""

from lsd.formulation.blocks import CapacitySubsystem, power
from lsd.model import Model, arrays_of
from lsd.model.system import CustomSubsystem, Stage, System
from lsd.support.errors import ModelError

__all__ = ["CustomSubsystem", "Stage", "System", "power", "subsystems_of"]


def subsystems_of(model: Model) -> dict[str, CustomSubsystem]:
    """A model's subsystems by name, ready to be mixed with your own in a System."""
    arrays = arrays_of(model)
    if model.drivers or arrays.budgets or arrays.source_names != model.names or arrays.has_whole_plants:
        raise ModelError(
            "A System has one capacity for each subsystem, and no sources, whole plants, budget or drivers. "
            "Take those out of the model, or solve it as it is."
        )
    if model.calendar:
        raise ModelError(
            "A System has two stages and no dates. Take the calendar out of the model, or solve it as it is."
        )
    parts: dict[str, CustomSubsystem] = {}
    for at, subsystem in enumerate(model.subsystems):
        part = parts[subsystem.name] = CapacitySubsystem(arrays, at, arrays.states[0])
        part.demand = subsystem.stage2_demand
    return parts
