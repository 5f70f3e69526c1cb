"""Compares a sum with a printed figure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsd.importers.tables.ledger import Ledger, Line
from lsd.support.arrays import Floats
from lsd.support.formatting import number

ROWS = "the flows and final demand"


@dataclass(frozen=True, eq=False)
class StatedFigures:
    """A figure for each sector that the table gives, and what to call it in a sentence."""

    name: str
    values: Floats

    @classmethod
    def by(cls, line: Line) -> "StatedFigures":
        return cls(f"the {line.side.noun} {line.title}", line.values)


@dataclass(frozen=True, eq=False)
class Check:
    """One sum of the table against what it should equal. Only a `decisive` one can refuse a reading."""

    adding: str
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
        return [int(at) for at in off[np.argsort(-self.gaps[off])]]

    @property
    def mostly_holds(self) -> bool:
        return 2 * len(self.misses) <= len(self.found)

    def confirmation(self, names: Sequence[str]) -> str:
        gaps, rounding = self.gaps, ""
        if gaps.max() > 1e-9 * np.abs(self.stated.values).max():
            rounding = (
                f", to within rounding (at most {number(gaps.max(), 2)}, for {names[int(gaps.argmax())]})"
            )
        return f"{self.adding} add up to {self.stated.name}{rounding}."

    def disagreement(self, names: Sequence[str]) -> str:
        figures = "; ".join(
            f"{names[at]} comes to {number(self.found[at], 6)}, not {number(self.stated.values[at], 6)}"
            for at in self.misses[:3]
        )
        share = f"{len(self.misses)} of {len(names)} sectors"
        return f"{self.adding} do not add up to {self.stated.name} for {share}: {figures}."
