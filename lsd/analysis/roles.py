"""Which sources are decisions, and which only keep accounts: a cap on CO2, or a route from a plant to a load."""

from itertools import compress

from lsd.model import Model, arrays_of


def caps(model: Model) -> list[str]:
    """The free sources whose ceiling only limits what others draw."""
    return list(compress(model.source_names, arrays_of(model).is_cap))


def bookkeeping(model: Model) -> list[str]:
    """The sources of which nobody decides a capacity, because it is free: caps, and those free to add at any time."""
    arrays = arrays_of(model)
    is_free = arrays.is_cap | (arrays.is_free & arrays.can_expand)
    return [] if is_free.all() else list(compress(model.source_names, is_free))


def decisions(model: Model) -> list[str]:
    """The sources that a planner decides on. There is always one."""
    free = set(bookkeeping(model))
    return [name for name in model.source_names if name not in free]
