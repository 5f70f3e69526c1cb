"""Edits to a model, as plain functions. Most work on a Draft, which holds whatever was typed."""

from lsd.editing.draft import Draft, Link, Place, SourceAt
from lsd.editing.starting import blank_model
from lsd.model import Model, Subsystem, relabelled
from lsd.model.demand import has_density

__all__ = ["Draft", "Link", "Place", "SourceAt", "blank_model", "essentials", "with_scenarios"]


def with_scenarios(model: Model, scenarios: int) -> Model:
    """The model with this many scenarios for each demand that is neither certain nor listed."""

    def changed(subsystem: Subsystem) -> Subsystem:
        demand = subsystem.stage2_demand
        if not has_density(demand):
            return subsystem
        return subsystem.replace(stage2_demand=demand.replace(scenarios=scenarios))

    return model.replace(subsystems=list(map(changed, model.subsystems)))


def essentials(model: Model) -> Model:
    """The model without its title, description and positions, on which no result depends."""
    subsystems = [
        subsystem.replace(position=None) if subsystem.position else subsystem
        for subsystem in model.subsystems
    ]
    return relabelled(model, name="", description="", subsystems=tuple(subsystems))
