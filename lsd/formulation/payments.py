"""Spreads a plan's expected cost over the years of a calendar, by what it is paid for."""

from dataclasses import dataclass

import numpy as np

from lsd.formulation.commitment import Commitment
from lsd.model.arrays import Arrays
from lsd.model.calendar import Timeline
from lsd.support.arrays import Floats

KINDS = ("building", "renewal", "upkeep", "running", "imports", "credit")


@dataclass(frozen=True, eq=False)
class ExpectedLater:
    """Means over the futures. `spending` is the cash for each source's `additions`, and the costs are present values."""

    additions: Floats
    spending: Floats
    running_cost: float
    import_cost: float


def payments(
    arrays: Arrays, timeline: Timeline, capacity: Floats, commitment: Commitment, later: ExpectedLater
) -> dict[str, Floats]:
    """For each of the KINDS, what is expected to be paid at each time. A credit is negative."""
    assert commitment.before
    paid = {kind: np.zeros(timeline.horizon + 1) for kind in KINDS}
    for start, spent in ((0, commitment.spent), (timeline.later, later.spending)):
        paid["building"][start] = spent.sum()
        paid["renewal"] += spent @ timeline.renewals(start, arrays.lifetime)
        paid["credit"][-1] -= spent @ timeline.unused_share(start, arrays.lifetime)

    before = timeline.years_before
    paid["upkeep"][before] = arrays.upkeep @ capacity
    paid["running"][before] = commitment.before.running_costs.sum() / timeline.weight_before
    paid["imports"][before] = commitment.import_costs.sum() / timeline.weight_before

    after = timeline.years_after
    paid["upkeep"][after] = arrays.upkeep @ (capacity + later.additions)
    paid["running"][after] = later.running_cost / timeline.weight_after
    paid["imports"][after] = later.import_cost / timeline.weight_after
    return paid
