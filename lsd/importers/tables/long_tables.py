"""Lays a long table, which has one row for each cell, out as the square that it stands for.

    from,to,value                   ,Grain,Steel
    Grain,Steel,40     becomes      Grain,,40
    Steel,Grain,20                  Steel,20,

The square is then found and checked like any other.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lsd.files.sheets import Cell, Sheet
from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.cells import is_figure
from lsd.importers.tables.keys import Labels
from lsd.importers.tables.long_columns import Column, has_direction, labels_in, read_column, sector_columns
from lsd.importers.tables.matching import match
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import listing

# A long table has a supplier, a consumer and a value. A much wider sheet is taken for a square.
_FEWEST_COLUMNS = 3
_MOST_COLUMNS = 30
# How many rows are searched for the header, and for its headings coming again down the side.
_HEADER_ROWS = 12
_ROWS_JUDGED = 2000
# A number between 0 and 1, as in 0.25, 25% or 2.5e-1.
_FRACTION = re.compile(r"0?[.,]\d*[1-9].*|.*%|.*[eE]-\d+")


@dataclass(eq=False)
class LaidOutSheet(Sheet):
    """A square made from a long table. Messages name the cells of the `source` that its figures came from."""

    source: Sheet | None = None
    origins: dict[Position, Position] = field(default_factory=dict)
    note: str = ""

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if self.source and row is not None and column is not None and (row, column) in self.origins:
            return self.source.place(*self.origins[row, column])
        return super().place(row, column)


class _Entry(NamedTuple):
    """Which cell of the square a row of the long table gives."""

    supplier: Labels
    consumer: Labels


def laid_out(sheet: Sheet) -> list[Sheet]:
    """The sheet itself, unless it is long. A long one gives a square for each year, country or unit that it holds."""
    body = _header_and_rows(sheet)
    if body is None:
        return [sheet]
    header, rows = body
    columns = [read_column(sheet, header, rows, at) for at in range(sheet.width) if sheet.text(header, at)]
    suppliers, consumers = sector_columns(columns)
    if not suppliers:
        return [sheet]
    others = [column for column in columns if column not in suppliers + consumers]
    values = _value_columns(others, suppliers)
    if not values:
        return [sheet]

    entries = list(map(_Entry, labels_in(suppliers), labels_in(consumers)))
    tables = _tables(
        entries, [column for column in others if column.tells_rows_apart and column not in values]
    )
    count = len(tables) * len(values)
    if count > limits.TABLES_IN_A_LONG_TABLE:
        raise ModelError(
            f"{sheet.place()} holds {count:,} tables, such as {listing(next(iter(tables)))}. "
            "Filter it down to the one that you need."
        )
    note = (
        f"The table has one row for each cell, and was laid out as a square in which '{suppliers[-1].heading}' "
        f"supplies '{consumers[-1].heading}'. Ranges refer to that square."
    )
    squares: list[Sheet] = []
    for table_labels, members in tables.items():
        for value in values:
            value_name = value.heading if len(values) > 1 else ""
            name = ", ".join(filter(None, [sheet.name, *table_labels, value_name]))
            entry_by_origin = {(rows[at], value.index): entries[at] for at in members}
            squares.append(_square(sheet, name, entry_by_origin, note))
    return squares


def _header_and_rows(sheet: Sheet) -> tuple[int, list[int]] | None:
    """The row of headings and the rows under it, or None if the sheet cannot be a long table."""
    if not _FEWEST_COLUMNS <= sheet.width <= _MOST_COLUMNS:
        return None
    filled = [sum(cell is not None for cell in cells) for cells in sheet.rows]
    full_rows = [row for row, count in enumerate(filled) if count >= _FEWEST_COLUMNS]
    text_rows = [row for row in full_rows[:_HEADER_ROWS] if not any(map(is_figure, sheet.rows[row]))]
    if len(full_rows) < 3 or not text_rows:
        return None
    # Titles are text alone too, but the header fills more cells.
    header = max(text_rows, key=lambda row: filled[row])
    rows = [row for row in range(header + 1, full_rows[-1] + 1) if filled[row] >= 2]

    headings = {sheet.text(header, column) for column in range(sheet.width)} - {""}
    down_the_side = {
        sheet.text(row, column) for row in rows[:_ROWS_JUDGED] for column in range(_FEWEST_COLUMNS)
    }
    is_square = len(headings & down_the_side) > 1
    return None if is_square else (header, rows)


def _value_columns(columns: Sequence[Column], suppliers: Sequence[Column]) -> list[Column]:
    """The columns that hold the cells' values. There are none if the table may not be a long one after all."""
    if headed := [column for column in columns if column.is_headed_as_value]:
        return headed
    numeric = [column for column in columns if column.is_numeric and not column.holds_years]
    # A square has many columns of numbers too, so it takes a heading such as 'from' to accept several.
    return numeric if len(numeric) == 1 or has_direction(suppliers) else []


def _tables(entries: Sequence[_Entry], columns: Sequence[Column]) -> dict[Labels, list[int]]:
    """Divides the entries into tables, such as one for each year, and gives their places in the list.

    Of the `columns`, only those divide them that are needed to tell two figures for one cell apart.
    """

    def distinct_with(some: Sequence[Column]) -> int:
        return len(set(zip(entries, *(column.texts for column in some), strict=True)))

    distinct = distinct_with(columns)
    dividing = list(columns)
    for column in reversed(columns):
        without = [other for other in dividing if other is not column]
        if distinct_with(without) == distinct:
            dividing = without
    tables: dict[Labels, list[int]] = defaultdict(list)
    for at in range(len(entries)):
        table_labels = tuple(column.texts[at] for column in dividing)
        tables[table_labels].append(at)
    return tables


def _square(sheet: Sheet, name: str, entry_by_origin: dict[Position, _Entry], note: str) -> LaidOutSheet:
    """A sheet with the suppliers down its side, the consumers along its top, and each value where they cross."""
    suppliers, consumers = _in_printed_order(
        list(dict.fromkeys(entry.supplier for entry in entry_by_origin.values())),
        list(dict.fromkeys(entry.consumer for entry in entry_by_origin.values())),
        are_rates=_look_like_rates([sheet.cell(*origin) for origin in entry_by_origin]),
    )
    header_height = len(consumers[0])
    label_width = len(suppliers[0])
    corner = [None] * label_width
    blanks = [None] * len(consumers)
    rows: list[list[Cell]] = [[*corner, *level] for level in zip(*consumers, strict=True)]
    rows += [[*labels, *blanks] for labels in suppliers]

    row_of = {labels: row for row, labels in enumerate(suppliers, header_height)}
    column_of = {labels: column for column, labels in enumerate(consumers, label_width)}
    origins: dict[Position, Position] = {}
    for origin, (supplier, consumer) in entry_by_origin.items():
        row = row_of[supplier]
        column = column_of[consumer]
        if (row, column) in origins:
            earlier_row, _ = origins[row, column]
            raise ModelError(
                f"{sheet.place(origin[0])}: {supplier[-1]} to {consumer[-1]} was already given in row "
                f"{earlier_row + 1}. Keep one figure for each pair."
            )
        origins[row, column] = origin
        rows[row][column] = sheet.cell(*origin)
    return LaidOutSheet(
        sheet.file,
        name,
        rows,
        sheet.delimiter,
        is_hidden=sheet.is_hidden,
        source=sheet,
        origins=origins,
        note=note,
    )


def _look_like_rates(values: Sequence[Cell]) -> bool:
    """Whether a quarter or more of the values lie between 0 and 1."""
    texts = (f"{value:f}" if isinstance(value, float) else str(value).strip() for value in values)
    fractions = sum(1 for text in texts if _FRACTION.fullmatch(text))
    return fractions >= len(values) / 4


def _in_printed_order(
    suppliers: list[Labels], consumers: list[Labels], *, are_rates: bool
) -> tuple[list[Labels], list[Labels]]:
    """The rows and the columns of the square as an agency would print them, with the sectors first."""
    if not are_rates and all(labels[0].isdecimal() for labels in suppliers + consumers):
        return sorted(suppliers, key=_by_code), sorted(consumers, key=_by_code)

    sector_rows = []
    sector_columns = []
    for row, column in sorted(match(suppliers, consumers).pairs.items()):
        if not (words.is_account(suppliers[row]) and words.is_account(consumers[column])):
            sector_rows.append(suppliers[row])
            sector_columns.append(consumers[column])
    other_rows = _totals_last(suppliers, without=set(sector_rows))
    other_columns = _totals_last(consumers, without=set(sector_columns))

    labelled_alike = sector_rows == sector_columns and len(suppliers[0]) == len(consumers[0])
    has_non_sectors = any(words.is_non_sector(labels, by_code=True) for labels in other_rows + other_columns)
    if are_rates and labelled_alike and not has_non_sectors:
        # In a plain list of rates every name is a sector, on whichever side it stands.
        everything = list(dict.fromkeys(suppliers + consumers))
        return everything, everything
    return sector_rows + other_rows, sector_columns + other_columns


def _by_code(labels: Labels) -> tuple[int, str]:
    """Sorts codes of digits by their value, however long they are."""
    code = labels[0].lstrip("0")
    return len(code), code


def _totals_last(lines: Sequence[Labels], without: set[Labels]) -> list[Labels]:
    """Downloads are sorted by code. This puts totals after their parts again, then output, and supply last."""

    def rank(labels: Labels) -> int:
        if words.is_supply(labels):
            return 3
        if words.is_output(labels):
            return 2
        return 1 if words.is_total(labels) else 0

    return sorted((labels for labels in lines if labels not in without), key=rank)
