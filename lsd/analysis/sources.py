"""What a model states about each source, by name, for those who do not compute with arrays."""

import math
from dataclasses import dataclass

from lsd.model import Model, arrays_of


@dataclass(frozen=True)
class SourceFacts:
    """One source, and the limits on building it.

    `owner` is its subsystem's place in the model, and `unit` is that subsystem's. `ceiling` is infinite if there is
    none. `one_plant` is the capacity of a whole plant, or None if any amount can be built.
    """

    name: str
    owner: int
    unit: str
    existing: float
    ceiling: float
    can_expand: bool
    one_plant: float | None


def source_facts(model: Model) -> dict[str, SourceFacts]:
    """Every source, in the model's order. A subsystem without sources is its own."""
    arrays = arrays_of(model)
    facts = {}
    for at, name in enumerate(model.source_names):
        owner = int(arrays.owner[at])
        facts[name] = SourceFacts(
            name=name,
            owner=owner,
            unit=model.subsystems[owner].unit,
            existing=float(arrays.existing[at]),
            ceiling=float(arrays.ceiling[at]),
            can_expand=bool(arrays.can_expand[at]),
            one_plant=float(arrays.plant_size[at]) or None,
        )
    return facts


def has_several_sources(model: Model) -> bool:
    """Whether any subsystem has more than one source."""
    return arrays_of(model).has_several_sources


def has_limits_on_building(model: Model) -> bool:
    """Whether there is a budget, a ceiling, a source in whole plants, or one that cannot be added to later."""
    if model.budget is not None:
        return True
    return any(
        math.isfinite(source.ceiling) or source.one_plant or not source.can_expand
        for source in source_facts(model).values()
    )


def typical_amounts(model: Model) -> dict[str, float]:
    """For each subsystem, a rough measure of how much is needed of it. It is always above 0."""
    return dict(zip(model.names, arrays_of(model).sizes.tolist(), strict=True))
