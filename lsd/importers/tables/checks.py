"""Compares a sum of a table's figures with what the table says that it should be, and words the outcome."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from lsd.importers.tables.ledger import NOISE, Ledger, Line
from lsd.support.arrays import Floats
from lsd.support.formatting import number

_SECTORS_QUOTED = 3


class Sum(Enum):
    """What a check adds up for each sector. The value is what a sentence calls it."""

    FLOWS = "the flows"
    FLOWS_AND_DEMAND = "the flows and final demand"
    USES_BEFORE_IMPORTS = "all uses"
    INPUTS = "each sector's inputs"
    INPUTS_AND_VALUE_ADDED = "each sector's inputs and value added"


@dataclass(frozen=True, eq=False)
class StatedFigures:
    """A figure for each sector that the table gives, and what a sentence calls them."""

    name: str
    values: Floats

    @classmethod
    def by(cls, line: Line) -> "StatedFigures":
        return cls(f"the {line.side.noun} {line.title}", line.values)


@dataclass(frozen=True, eq=False)
class Check:
    """What one sum was `found` to be, and what the table has `stated`. The `ledger` says how close they must be.

    Only a `decisive` check can refuse a reading. Any other gives a warning when it fails.
    """

    summed: Sum
    found: Floats
    stated: StatedFigures
    ledger: Ledger
    decisive: bool = True

    @property
    def gaps(self) -> Floats:
        return np.abs(self.found - self.stated.values)

    @property
    def misses(self) -> list[int]:
        """The sectors that are off by more than rounding, worst first."""
        off = np.flatnonzero(~self.ledger.agrees(self.found, self.stated.values))
        worst_first = np.argsort(-self.gaps[off])
        return [int(sector) for sector in off[worst_first]]

    @property
    def holds(self) -> bool:
        return not self.misses

    @property
    def mostly_holds(self) -> bool:
        """Whether it holds for at least half of the sectors."""
        return len(self.misses) <= len(self.found) / 2

    def confirmation(self, names: Sequence[str]) -> str:
        """The sentence for a check that holds."""
        statement = f"{self.summed.value} add up to {self.stated.name}"
        worst = int(self.gaps.argmax())
        gap = self.gaps[worst]
        if gap > NOISE * np.abs(self.stated.values).max():
            return f"{statement}, to within rounding (at most {number(gap, 2)}, for {names[worst]})."
        return f"{statement}."

    def disagreement(self, names: Sequence[str]) -> str:
        """The sentence for a check that fails."""
        examples = "; ".join(
            f"{names[sector]} comes to {number(self.found[sector], 6)}, not {number(self.stated.values[sector], 6)}"
            for sector in self.misses[:_SECTORS_QUOTED]
        )
        share = f"{len(self.misses)} of {len(names)} sectors"
        return f"{self.summed.value} do not add up to {self.stated.name} for {share}: {examples}."
