"""Which scenarios each subsystem has in an extensive form, and how one subsystem reads another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from lsd.model.demand import Scenarios
from lsd.model.schema import Floats, Ints
from lsd.scenarios.grids import Grid


@dataclass(frozen=True, eq=False)
class Layout:
    """`demands[i]` is subsystem i's demand and probability in each of its scenarios.

    Without `grids`, all subsystems share one list of scenarios. `held` replaces the couplings that it
    names, as (supplier, consumer), by fixed Stage-1 and Stage-2 loads.
    """

    demands: Sequence[Scenarios]
    grids: Sequence[Grid] | None = None
    mapping: str = "paper"
    held: Mapping[tuple[str, str], tuple[Any, Any]] = field(default_factory=dict)

    @property
    def highest(self) -> Floats:
        """Each subsystem's highest demand."""
        return np.array([demand.values.max() for demand in self.demands])

    @classmethod
    def shared(cls, demands: Floats, probabilities: Floats) -> Self:
        """One scenario for each row of `demands`."""
        return cls([Scenarios(column, probabilities) for column in demands.T])

    @classmethod
    def worst_case(cls, demands: Sequence[Scenarios]) -> Self:
        return cls([Scenarios.certain(demand.values[-1]) for demand in demands])

    @classmethod
    def local(cls, demands: Sequence[Scenarios], counts: Ints, mapping: str) -> Self:
        """Each subsystem on its own grid."""
        grids = [Grid.of(demands, row) for row in counts]
        own = [Scenarios(demands[i].values[g.positions(i)], g.probabilities) for i, g in enumerate(grids)]
        return cls(own, grids, mapping)


def every_combination(demands: Sequence[Scenarios]) -> tuple[Floats, Floats]:
    """The joint scenarios, one a row, and their probabilities."""
    grid = Grid.of(demands, np.array([len(demand) for demand in demands]))
    columns = [demand.values[grid.positions(i)] for i, demand in enumerate(demands)]
    return np.column_stack(columns), grid.probabilities
