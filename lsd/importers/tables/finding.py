"""Finds a sheet's blocks, or makes one of the range that the user gave."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lsd.files.sheets import Sheet
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Side, parse_area, range_of
from lsd.importers.tables.frames import Frame, Survey
from lsd.importers.tables.reading import Cure, Refusal
from lsd.importers.tables.sectors import Sectors
from lsd.support.errors import ModelError


def find_blocks(sheet: Sheet) -> list[Block]:
    """The sheet's square blocks of two or more sectors, from the top."""
    return _found(Survey(sheet))


def block_in(sheet: Sheet, text: str) -> Block:
    """The block in a range that the user gave. Lines that no label matches are paired in their order."""
    areas = [parse_area(part, sheet) for part in re.split("[,;]", text)]
    rows, columns = (sorted({line for area in areas for line in area[side]}) for side in (0, 1))
    survey = Survey(sheet)
    around = [b for b in _found(survey) if set(b.rows) & set(rows) and set(b.columns) & set(columns)]
    if around and len(areas) == 1 and around[0].range == range_of(rows, columns) and not around[0].doubt:
        return around[0]
    frame = survey.frame_from(rows, columns)
    if around and rows[0] >= around[0].down.lines[0] and columns[0] >= around[0].across.lines[0]:
        frame = around[0].down, around[0].across
    down, across = (_within(*each) for each in ((frame[0], rows, columns), (frame[1], columns, rows)))
    if len(down.lines) != len(across.lines):
        down, across = (replace(side, lines=tuple(_unless_total(side))) for side in (down, across))
    if len(rows) == len(columns) and not len(down.lines) == len(across.lines) > 0:
        down, across = replace(down, lines=tuple(rows)), replace(across, lines=tuple(columns))
    if not len(down.lines) == len(across.lines) > 0:
        raise ModelError(
            f"{sheet.place()}: the range {text} has {len(rows)} rows and {len(columns)} columns. Give a square "
            "block: the numbers only, without names or totals."
        )
    block = _in_full((down, across), frame)
    return replace(
        block, is_part=bool(around and not around[0].doubt and set(block.rows) < set(around[0].rows))
    )


def _found(survey: Survey) -> list[Block]:
    blocks = [block for frame in survey.frames() if (block := _by_labels(frame))]
    if not blocks:
        for rows, columns in survey.squares():
            frame = survey.frame_from(rows, columns)
            inner = (replace(frame[0], lines=tuple(rows)), replace(frame[1], lines=tuple(columns)))
            blocks.append(_in_full(inner, frame))
    largest = max((len(block.rows) for block in blocks), default=0)
    blocks = [block for block in blocks if 2 * len(block.rows) > largest]
    return sorted(blocks, key=lambda block: (block.rows[0], min(block.columns)))


def _within(side: Side, lines: Sequence[int], across: Sequence[int]) -> Side:
    """The side cut down to these lines, less spacers. A sector whose cells are all empty still has its labels."""

    def is_used(line: int) -> bool:
        return any(side.labels(line)) or any(
            side.sheet.cell(*side.position(line, at)) is not None for at in across
        )

    return replace(side, lines=tuple(filter(is_used, lines)))


def _unless_total(side: Side) -> list[int]:
    return [line for line in side.lines if not words.is_total(side.labels(line))]


def _in_full(inner: Frame, frame: Frame) -> Block:
    """Every line of the square `inner` as a sector, but for totals."""
    sectors = Sectors(*inner)
    if sectors.numbered:
        sectors.pairs.clear()
    by_position = not sectors.pairs
    sectors.pair_alike()
    sectors.guess(*sectors.free())
    sectors.drop_totals()
    block = sectors.block(frame)
    if by_position and inner[0].levels and inner[1].levels:
        warning = "no labels match the columns to the rows, so they were taken in the same order."
        block = replace(block, warnings=(warning,))
    return replace(block, by_position=by_position)


def _by_labels(frame: Frame) -> Block | None:
    sectors = Sectors(*frame)
    if sectors.numbered:
        return replace(sectors.block(frame), doubt=_only_numbered(sectors, *sectors.numbered))
    if len(sectors.pairs) < 2:
        return None
    sectors.pair_alike()
    sectors.drop_accounts()
    sectors.fill_gaps()
    sectors.pair_last()
    sectors.extend()
    sectors.drop_totals()
    return sectors.accounted_for(frame) if len(sectors.pairs) > 1 and sectors.holds_figures() else None


def _only_numbered(sectors: Sectors, rows: int, columns: int) -> Refusal:
    row, column = min(sectors.pairs.items())
    start = (
        f"{sectors.down.sheet.place()}: only serial numbers match the rows to the columns, as with "
        f"{sectors.down.title(row)} and {sectors.across.title(column)}."
    )
    if rows != columns:
        return Refusal(
            f"{start} With {rows} rows and {columns} columns it looks like a supply or use table of products by "
            "industries. Import the agency's symmetric table, product by product or industry by industry."
        )
    return Refusal(start, [Cure("take them as the same sectors", {"range": sectors.range()})])
