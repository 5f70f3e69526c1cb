"""Finds final demand among the lines beside a table's square block."""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lsd.files.sheets import address
from lsd.files.tables.blocks import Block, is_numeric, is_total, parse_areas
from lsd.model.schema import Floats
from lsd.support.errors import ModelError
from lsd.support.numerals import Mark

# One category of final demand, as a cell for each sector.
Cells = list[tuple[int, int]]

_DEMAND = re.compile(r"^(?!.*interm).*(demand|final use|nachfrage)", re.IGNORECASE)


@dataclass(frozen=True)
class Margin:
    """The columns to the right of a block; or the rows below it, if columns supply rows."""

    block: Block
    transpose: bool

    def given(self, areas: str) -> list[Cells]:
        lines: list[int] = []
        for area in parse_areas(areas, self.block.sheet):
            along, chosen = area[::-1] if self.transpose else area
            if not set(self._sectors) <= set(along) or set(chosen) & {*self._across, *lines}:
                raise ModelError(
                    f"{self.block.sheet.place()}: each area of the final demand {areas} must run along all of the "
                    f"block {self.block.range}, and overlap neither it nor another area. Correct the range."
                )
            lines += chosen
        return list(map(self._cells, lines))

    def beside_rates(self, notes: list[str]) -> list[Cells]:
        """No total can confirm a demand beside rates, so it has to be the one line that is called so."""
        lines = [line for line in self._numeric() if _DEMAND.search(self._heading(line))]
        if len(lines) != 1:
            return []
        notes.append(f"Demand today was taken from {self._areas(lines)}, '{self._heading(lines[0])}'.")
        return [self._cells(lines[0])]

    def beside_flows(self, flows: Floats, mark: Mark, notes: list[str]) -> list[Cells]:
        lines, total = self.final_demand(flows, mark)
        if not lines:
            raise ModelError(
                f"{self.block.sheet.place()}: flows need final demand, and none was found beside {self.block.range}. "
                "Give its cells (--demand-range)."
            )
        checked = (
            "No total confirms that, so check it."
            if total is None
            else f"With the flows it adds up to '{self._heading(total)}'."
        )
        notes.append(f"Final demand was taken from {self._areas(lines)}. {checked}")
        return list(map(self._cells, lines))

    def final_demand(self, flows: Floats, mark: Mark) -> tuple[list[int], int | None]:
        """The lines of final demand, and the line of total output that they add up to, if there is one."""
        values = {
            line: np.array([self.block.sheet.number(*cell, mark) for cell in self._cells(line)])
            for line in self._numeric()
        }
        return _adding_up(
            values, {line for line in values if is_total(self._heading(line))}, flows.sum(axis=1)
        )

    @property
    def _sectors(self) -> tuple[int, ...]:
        return self.block.columns if self.transpose else self.block.rows

    @property
    def _across(self) -> tuple[int, ...]:
        return self.block.rows if self.transpose else self.block.columns

    def _cells(self, line: int) -> Cells:
        return [(line, sector) if self.transpose else (sector, line) for sector in self._sectors]

    def _heading(self, line: int) -> str:
        return self.block.caption(line) if self.transpose else self.block.heading(line)

    def _areas(self, lines: list[int]) -> str:
        return ", ".join(f"{address(*cells[0])}:{address(*cells[-1])}" for cells in map(self._cells, lines))

    def _numeric(self) -> list[int]:
        sheet = self.block.sheet
        beyond = range(self._across[-1] + 1, len(sheet.rows) if self.transpose else sheet.width)
        filled = {
            line: [c for at in self._cells(line) if (c := sheet.cell(*at)) is not None] for line in beyond
        }
        return [line for line, content in filled.items() if sum(map(is_numeric, content)) > len(content) / 2]


def _adding_up(values: dict[int, Floats], totals: set[int], used: Floats) -> tuple[list[int], int | None]:
    def miss(found: Floats, wanted: Floats) -> float:
        return float(np.abs(found - wanted).sum() / (np.abs(wanted).sum() or 1e-300))

    subtotals = totals | {line for line, column in values.items() if miss(column, used) < 1e-3}
    fits = []
    for total in list(values)[-40:]:
        before = [line for line in values if line < total]
        parts = [line for line in before if line not in subtotals]
        # Up to two lines may repeat what others hold. A subtotal may also be all that there is.
        dropped = (out for count in range(3 if len(parts) <= 25 else 1) for out in combinations(parts, count))
        for lines in [
            *([line for line in parts if line not in out] for out in dropped),
            *([line] for line in before),
        ]:
            if lines and (error := miss(used + sum(values[line] for line in lines), values[total])) < 2e-3:
                fits.append((-total, round(error, 9), -len(lines), lines))
    if fits:
        best = min(fits)
        return best[3], -best[0]
    return [line for line in values if line not in subtotals], None
