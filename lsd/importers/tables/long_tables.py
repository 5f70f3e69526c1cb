"""Lays a long table, which has one row for each cell, out as the square that it stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from lsd.files.sheets import Cell, Sheet
from lsd.files.sheets.grid import Position
from lsd.importers.tables import words
from lsd.importers.tables.cells import is_figure
from lsd.importers.tables.keys import Labels
from lsd.importers.tables.long_columns import (
    Column,
    labels_in,
    read_column,
    sector_columns,
)
from lsd.importers.tables.matching import match
from lsd.support.errors import ModelError
from lsd.support.formatting import listing

_MOST_COLUMNS, _MOST_TABLES, _MOST_TITLES = 30, 200, 12


@dataclass(eq=False)
class LaidOutSheet(Sheet):
    """A square made from a long table. Messages name the cells that its figures came from."""

    source: Sheet | None = None
    origins: dict[Position, Position] = field(default_factory=dict)
    note: str = ""

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if self.source and row is not None and column is not None and (row, column) in self.origins:
            return self.source.place(*self.origins[row, column])
        return super().place(row, column)


def laid_out(sheet: Sheet) -> list[Sheet]:
    """The sheet itself, unless it is long. Then a square for each year, country or unit that it holds."""
    if not 3 <= sheet.width <= _MOST_COLUMNS:
        return [sheet]
    counts = [sum(cell is not None for cell in cells) for cells in sheet.rows]
    full = [row for row, count in enumerate(counts) if count >= 3]
    # The header is the last row of text alone, after any titles.
    texts = [row for row in full[:_MOST_TITLES] if not any(map(is_figure, sheet.rows[row]))]
    if len(full) < 3 or not texts:
        return [sheet]
    header = max(texts, key=counts.__getitem__)
    rows = [row for row in range(header + 1, full[-1] + 1) if counts[row] >= 2]
    headings = {sheet.text(header, at) for at in range(sheet.width)} - {""}
    if len(headings & {sheet.text(row, at) for row in rows[:2000] for at in range(3)}) > 1:
        return [sheet]  # The headings come again down the side, as in a square.
    columns = [read_column(sheet, header, rows, at) for at in range(sheet.width) if sheet.text(header, at)]
    suppliers, consumers = sector_columns(columns)
    rest = [column for column in columns if column not in suppliers + consumers]
    named = [column for column in rest if column.is_value]
    values = named or [column for column in rest if column.is_numeric and not _are_years(column.distinct)]
    is_stated = bool(named) or any(column.side for column in suppliers)
    if not suppliers or not values or (len(values) > 1 and not is_stated):
        return [sheet]
    cells = list(zip(labels_in(suppliers), labels_in(consumers), strict=True))
    parts = _parts(cells, [column for column in rest if column.varies and column not in values])
    if len(parts) * len(values) > _MOST_TABLES:
        raise ModelError(
            f"{sheet.place()} holds {len(parts) * len(values):,} tables, such as {listing(next(iter(parts)))}. "
            "Filter it down to the one that you need."
        )
    note = (
        f"The table has one row for each cell, and was laid out as a square in which '{suppliers[-1].heading}' "
        f"supplies '{consumers[-1].heading}'. Ranges refer to that square."
    )
    squares: list[Sheet] = []
    for part, entries in parts.items():
        for value in values:
            name = ", ".join(filter(None, [sheet.name, *part, value.heading if values[1:] else ""]))
            squares.append(_square(sheet, name, {(rows[at], value.index): cells[at] for at in entries}, note))
    return squares


def _parts(cells: Sequence[tuple[Labels, Labels]], others: list[Column]) -> dict[Labels, list[int]]:
    """The entries of each table. Only the columns that tell two figures for one cell apart divide them."""

    def different(columns: Sequence[Column]) -> int:
        return len(set(zip(cells, *(column.texts for column in columns), strict=True)))

    count = different(others)
    for column in others[::-1]:
        fewer = [other for other in others if other is not column]
        others = fewer if different(fewer) == count else others
    parts: dict[Labels, list[int]] = defaultdict(list)
    for at in range(len(cells)):
        parts[tuple(column.texts[at] for column in others)].append(at)
    return parts


def _square(sheet: Sheet, name: str, cells: dict[Position, tuple[Labels, Labels]], note: str) -> LaidOutSheet:
    down, across = (list(dict.fromkeys(side)) for side in zip(*cells.values(), strict=True))
    down, across = _ordered(down, across, _are_small([sheet.cell(*origin) for origin in cells]))
    top, left = len(across[0]), len(down[0])
    rows: list[list[Cell]] = [[*[None] * left, *level] for level in zip(*across, strict=True)]
    rows += [[*labels, *[None] * len(across)] for labels in down]
    row_of = {labels: at for at, labels in enumerate(down, top)}
    column_of = {labels: at for at, labels in enumerate(across, left)}
    origins: dict[Position, Position] = {}
    for origin, (supplier, consumer) in cells.items():
        row, column = row_of[supplier], column_of[consumer]
        if (row, column) in origins:
            raise ModelError(
                f"{sheet.place(origin[0])}: {supplier[-1]} to {consumer[-1]} was already given in row "
                f"{origins[row, column][0] + 1}. Keep one figure for each pair."
            )
        origins[row, column] = origin
        rows[row][column] = sheet.cell(*origin)
    return LaidOutSheet(sheet.file, name, rows, sheet.delimiter, source=sheet, origins=origins, note=note)


def _are_small(values: Sequence[Cell]) -> bool:
    """Whether a quarter or more of the values lie between 0 and 1, as rates do."""
    texts = (f"{value:f}" if isinstance(value, float) else str(value).strip() for value in values)
    return (
        sum(bool(re.fullmatch(r"0?[.,]\d*[1-9].*|.*%|.*[eE]-\d+", text)) for text in texts) >= len(values) / 4
    )


def _ordered(down: list[Labels], across: list[Labels], are_rates: bool) -> tuple[list[Labels], list[Labels]]:
    """Sectors first. In a plain list of rates every name is a sector, on whichever side it stands."""
    if all(labels[0].isdecimal() for labels in down + across) and not are_rates:
        return sorted(down, key=_by_code), sorted(across, key=_by_code)  # As the agency prints them.
    pairs = [(down[row], across[column]) for row, column in sorted(match(down, across).pairs.items())]
    sectors = {row: column for row, column in pairs if not all(map(words.is_account, (row, column)))}
    columns = dict.fromkeys(sectors.values())
    lone_rows = sorted((labels for labels in down if labels not in sectors), key=_rank)
    lone_columns = sorted((labels for labels in across if labels not in columns), key=_rank)
    has_margins = any(words.is_non_sector(labels, by_code=True) for labels in lone_rows + lone_columns)
    if are_rates and list(sectors) == list(columns) and not has_margins and len(down[0]) == len(across[0]):
        everything = list(dict.fromkeys(down + across))
        return everything, everything
    return [*sectors, *lone_rows], [*columns, *lone_columns]


def _by_code(labels: Labels) -> tuple[int, str]:
    code = labels[0].lstrip("0")
    return len(code), code


def _rank(labels: Labels) -> int:
    """Downloads are sorted by code. This restores the order of a printed table, with totals after their parts."""
    return 3 if words.is_supply(labels) else 2 if words.is_output(labels) else int(words.is_total(labels))


def _are_years(texts: set[str]) -> bool:
    return all(re.fullmatch("(19|20)[0-9][0-9]", text) for text in texts)
