"""Finds a sheet's blocks, or makes one of the range that the user gave."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lsd.files.sheets import Sheet
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Side
from lsd.importers.tables.frames import Frame, SheetScan
from lsd.importers.tables.pairing import Pairing
from lsd.importers.tables.ranges import parse_area, range_of
from lsd.importers.tables.reading import Cure, Refusal
from lsd.support.errors import ModelError


def find_blocks(sheet: Sheet) -> list[Block]:
    """The sheet's square blocks of two or more sectors, from the top."""
    return _found(SheetScan(sheet))


def block_in(sheet: Sheet, text: str) -> Block:
    """The block in a range that the user gave. Lines that no label matches are paired in their order."""
    areas = [parse_area(part, sheet) for part in re.split("[,;]", text)]
    rows, columns = (sorted({line for area in areas for line in area[side]}) for side in (0, 1))
    scan = SheetScan(sheet)
    around = [b for b in _found(scan) if set(b.rows) & set(rows) and set(b.columns) & set(columns)]
    if around and len(areas) == 1 and around[0].range == range_of(rows, columns) and not around[0].doubt:
        return around[0]
    frame = scan.frame_from(rows, columns)
    if around and rows[0] >= around[0].row_side.lines[0] and columns[0] >= around[0].column_side.lines[0]:
        frame = around[0].row_side, around[0].column_side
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


def _found(scan: SheetScan) -> list[Block]:
    blocks = [block for frame in scan.frames() if (block := _by_labels(frame))]
    if not blocks:
        for rows, columns in scan.squares():
            frame = scan.frame_from(rows, columns)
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
    pairing = Pairing(*inner)
    if pairing.numbered:
        pairing.pairs.clear()
    by_position = not pairing.pairs
    pairing.pair_alike()
    pairing.guess(*pairing.free())
    pairing.drop_totals()
    block = pairing.block(frame)
    if by_position and inner[0].levels and inner[1].levels:
        warning = "no labels match the columns to the rows, so they were taken in the same order."
        block = replace(block, warnings=(warning,))
    return replace(block, by_position=by_position)


def _by_labels(frame: Frame) -> Block | None:
    pairing = Pairing(*frame)
    if pairing.numbered:
        return replace(pairing.block(frame), doubt=_only_numbered(pairing, *pairing.numbered))
    if len(pairing.pairs) < 2:
        return None
    pairing.pair_alike()
    pairing.drop_accounts()
    pairing.fill_gaps()
    pairing.pair_last()
    pairing.extend()
    pairing.drop_totals()
    return pairing.accounted_for(frame) if len(pairing.pairs) > 1 and pairing.holds_figures() else None


def _only_numbered(pairing: Pairing, rows: int, columns: int) -> Refusal:
    row, column = min(pairing.pairs.items())
    start = (
        f"{pairing.row_side.sheet.place()}: only serial numbers match the rows to the columns, as with "
        f"{pairing.row_side.title(row)} and {pairing.column_side.title(column)}."
    )
    if rows != columns:
        return Refusal(
            f"{start} With {rows} rows and {columns} columns it looks like a supply or use table of products by "
            "industries. Import the agency's symmetric table, product by product or industry by industry."
        )
    return Refusal(start, [Cure("take them as the same sectors", {"range": pairing.range()})])
