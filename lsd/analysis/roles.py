"""Which sources are decisions, and which only keep accounts: a cap on CO2, or a route from a plant to a load."""

from itertools import compress

from lsd.model import Model, arrays_of


def caps(model: Model) -> list[str]:
    """The free sources whose ceiling only limits what others draw."""
    return list(compress(model.source_names, arrays_of(model).is_cap))


def routes(model: Model) -> list[str]:
    """The sources other than caps that are free at any size, so that their capacity means nothing."""
    capped = set(caps(model))
    return [name for name in bookkeeping(model) if name not in capped]


def bookkeeping(model: Model) -> list[str]:
    """The sources of which nobody decides a capacity, because it is free: caps, and those free to add at any time.

    If that goes for every source, they all count as decisions, so that there is something to show.
    """
    arrays = arrays_of(model)
    is_free = arrays.is_cap | (arrays.is_free & arrays.can_expand)
    if is_free.all():
        return []
    return list(compress(model.source_names, is_free))


def decisions(model: Model) -> list[str]:
    """The sources that a planner decides on. There is always one."""
    free = set(bookkeeping(model))
    return [name for name in model.source_names if name not in free]
