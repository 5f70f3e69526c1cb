"""A history's table in one standard shape, whichever way its sheet was laid out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from lsd.files.sheets import Sheet
from lsd.importers.histories.periods import Time
from lsd.support.formatting import label_key

# For each heading, the text of each record.
Columns = dict[str, list[str]]


class Origin(NamedTuple):
    """Where in the sheet a record is from: a whole row, or one cell if the row holds several times."""

    row: int
    column: int | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """A list of records, each with one time, and with a text under each heading.

    A record is known by its index, which is the same in `times`, in `origins` and in each of the `columns`. A heading
    that is made of two rows also goes by its lower row alone, as `short_headings` says: programs name columns so.
    """

    sheet: Sheet
    times: list[Time]
    columns: Columns
    origins: list[Origin]
    notes: tuple[str, ...] = ()
    short_headings: dict[str, str] = field(default_factory=dict)

    def in_full(self, heading: str) -> str:
        """The heading that this one is short for, or else itself."""
        return self.short_headings.get(label_key(heading), heading)

    def texts(self, heading: str, records: Iterable[int]) -> list[str]:
        column = self.columns[heading]
        return [column[record] for record in records]

    def years_of(self, records: Iterable[int]) -> set[int]:
        return {self.times[record].year for record in records}

    def place(self, record: int) -> str:
        """The record's file, sheet and row or cell, for a message."""
        return self.sheet.place(*self.origins[record])
