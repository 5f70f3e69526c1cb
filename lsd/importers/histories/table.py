"""A history's table, with one time to a record."""

from dataclasses import dataclass

from lsd.files.sheets import Sheet
from lsd.importers.histories.periods import (
    Time,
)

Columns = dict[str, list[str]]


@dataclass(frozen=True, eq=False)
class Table:
    """Records, as a list of times and a list of texts for each heading. `origins` has each one's row in the
    sheet, and its column too where time ran across."""

    sheet: Sheet
    times: list[Time]
    columns: Columns
    origins: list[tuple[int, int | None]]
    notes: tuple[str, ...] = ()

    def place(self, record: int) -> str:
        return self.sheet.place(*self.origins[record])
