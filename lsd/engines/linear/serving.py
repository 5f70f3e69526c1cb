"""Checks that a model's ceilings leave room to serve today and every scenario."""

import numpy as np

from lsd.model import Model, arrays_of
from lsd.model.network import least_levels
from lsd.support.errors import ModelError, located
from lsd.support.formatting import number, quantity


def check_ceilings(model: Model) -> None:
    """Raise ModelError for each ceiling that is too low, with the shortfall and the cures."""
    arrays = arrays_of(model)
    if np.isinf(arrays.ceiling).all() or arrays.has_rivals:
        return
    today = arrays.today
    # The least that must run: whoever can import makes nothing, and the rest face their highest demand.
    makers = np.isinf(arrays.import_price)
    later = least_levels(arrays.rates * makers[:, None], arrays.worst_demand * makers, np.zeros(len(today)))
    problems = []
    for needed, when, cures in (
        (today, "today", "Raise the ceiling or lower demand; imports are possible only in Stage 2."),
        (
            later,
            "in the scenario where every demand is highest",
            "Raise the ceiling, lower the highest demand, or give it or its consumers an import_price.",
        ),
    ):
        for at in np.flatnonzero(needed > arrays.ceiling * (1 + 1e-12)):
            subsystem, ceiling = model.subsystems[at], arrays.ceiling[at]
            problems.append(
                located(
                    f"{subsystem.name}: it needs {quantity(needed[at], subsystem.unit)} {when}, but its "
                    f"max_capacity is {number(ceiling)}: a shortfall of {number(needed[at] - ceiling)}. {cures}",
                    "subsystems",
                    int(at),
                    "max_capacity",
                )
            )
    if problems:
        raise ModelError(*problems)
