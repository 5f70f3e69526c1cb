"""Costs as many partitions as there is time for, to find the cheapest. Low coordination is a poor guide to that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lsd.analysis.effort import seconds_for_a_split
from lsd.analysis.optimum import Optimum
from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.shortcuts.costing import Costing
from lsd.analysis.shortcuts.teams import team_options
from lsd.model import Model
from lsd.partition import Partition
from lsd.support import limits, progress
from lsd.support.formatting import roughly

# The list has so many of the cheapest options, and so many landmarks, which are costed however long that takes.
_CHEAPEST_LISTED = 4
_LANDMARKS = 4
# Costs that agree to so many digits are equal, and the option that needs less coordination goes first.
_COST_DIGITS = 9
# A chart gets so many of the options that need least coordination, and about so many spread over the rest.
_LOWEST_DRAWN = 50
_OTHERS_DRAWN = 400


@dataclass(frozen=True)
class Survey:
    """Of `count` options within `max_size`, so many were `costed`, and so many of those were `infeasible`.

    `drawn` are enough of them for a chart, lowest coordination first. `listed` are the cheapest and a few landmarks,
    cheapest first, and `entries` has each one's plan. An infeasible option is not listed.
    """

    mapping: str
    max_size: int | None
    count: int
    costed: int
    infeasible: int
    drawn: list[Partition]
    listed: list[Partition]
    entries: list[Entry]

    def entry_of(self, option: Partition) -> Entry | None:
        """The option's plan, if it is listed."""
        by_clusters = zip((listed.clusters for listed in self.listed), self.entries, strict=True)
        return dict(by_clusters).get(option.clusters)


def survey(model: Model, max_size: int | None, mapping: str, optimum: Optimum) -> Survey:
    """The ways to split the model into teams of at most `max_size` variables, and the cheapest of those costed."""
    with progress.step(0, 3, "Listing the splits"):
        options = team_options(model, max_size, mapping)
    landmarks = _landmarks(options)
    costing = Costing(model, mapping)
    with progress.step(1, 3, "Costing the splits"):
        costs = costing.expected_costs(_affordable(model, options, landmarks, mapping))

    feasible = [option for option in costs if math.isfinite(costs[option])]
    feasible.sort(key=lambda option: (roughly(costs[option], _COST_DIGITS), option.coordination))
    listed = [option for at, option in enumerate(feasible) if at < _CHEAPEST_LISTED or option in landmarks]
    with progress.step(2, 3, "Planning the cheapest splits"):
        entries = [costing.entry(option.clusters, optimum) for option in progress.track(listed, "Planning")]
    infeasible = len(costs) - len(feasible)
    drawn = _drawn(options, listed)
    return Survey(mapping, max_size, len(options), len(costs), infeasible, drawn, listed, entries)


def _affordable(
    model: Model, options: Sequence[Partition], landmarks: Sequence[Partition], mapping: str
) -> list[Partition]:
    """The landmarks, and then as many of the other options as the model's size leaves time for.

    Those of few clusters go first. They cut fewest couplings, and a solve of two clusters plans two new ones.
    """
    others = [option for option in options if option not in landmarks]
    others.sort(key=lambda option: len(option.clusters))
    to_solve, to_cost = seconds_for_a_split(model, mapping)
    chosen: list[Partition] = []
    planned: set[tuple[str, ...]] = set()
    seconds = 0.0
    for option in (*landmarks, *others):
        seconds += to_cost if planned.issuperset(option.clusters) else to_solve + to_cost
        if seconds > limits.SURVEY_SECONDS and len(chosen) >= _LANDMARKS:
            break
        chosen.append(option)
        planned.update(option.clusters)
    return chosen


def _landmarks(options: Sequence[Partition]) -> list[Partition]:
    """Options at even steps along the front, from the one that needs least coordination to the smallest."""
    front = [option for option in options if option.on_front]
    if len(front) <= _LANDMARKS:
        return front
    return [front[step * (len(front) - 1) // (_LANDMARKS - 1)] for step in range(_LANDMARKS)]


def _drawn(options: Sequence[Partition], listed: Sequence[Partition]) -> list[Partition]:
    """Those that need least coordination, the whole front, the listed ones, and some others."""
    stride = len(options) // _OTHERS_DRAWN + 1
    return [
        option
        for at, option in enumerate(options)
        if at < _LOWEST_DRAWN or option.on_front or option in listed or at % stride == 0
    ]
