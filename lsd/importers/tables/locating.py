"""Finds a sheet's blocks, or makes one of the range that the user gave."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lsd.files.sheets import Sheet
from lsd.importers.tables import words
from lsd.importers.tables.blocks import Block, Frame, Side
from lsd.importers.tables.frames import find_frames, frame_from
from lsd.importers.tables.matching import SerialCounts
from lsd.importers.tables.pairing import Lines, Pairing
from lsd.importers.tables.ranges import parse_area, range_of
from lsd.importers.tables.reading import Cure, Refusal
from lsd.importers.tables.scan import SheetScan
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing


def find_blocks(sheet: Sheet) -> list[Block]:
    """The sheet's square blocks of two or more sectors, from the top."""
    return _blocks_of(SheetScan(sheet))


def block_in(sheet: Sheet, text: str) -> Block:
    """The block in a range that the user gave. Lines that no label matches are paired in their order."""
    areas = [parse_area(part, sheet) for part in re.split("[,;]", text)]
    rows = sorted({row for area_rows, _ in areas for row in area_rows})
    columns = sorted({column for _, area_columns in areas for column in area_columns})
    scan = SheetScan(sheet)
    found = next((block for block in _blocks_of(scan) if _touches(block, rows, columns)), None)
    if found and not found.doubt and len(areas) == 1 and found.range == range_of(rows, columns):
        return found

    if found and rows[0] >= found.row_side.lines[0] and columns[0] >= found.column_side.lines[0]:
        frame = Frame(found.row_side, found.column_side)
    else:
        frame = frame_from(scan, rows, columns)
    square = _square_within(frame, rows, columns)
    if square is None:
        raise ModelError(
            f"{sheet.place()}: the range {text} has {len(rows)} rows and {len(columns)} columns. Give a square "
            "block: the numbers only, without names or totals."
        )
    block = _block_of_square(square, frame)
    is_part = found is not None and not found.doubt and set(block.rows) < set(found.rows)
    return replace(block, is_part=is_part)


def _blocks_of(scan: SheetScan) -> list[Block]:
    """The blocks on a sheet, without those that have at most half as many sectors as the largest."""
    by_frame = [_block_by_labels(frame) for frame in find_frames(scan)]
    blocks = [block for block in by_frame if block]
    if not blocks:
        unlabelled = _block_without_labels(scan)
        return [unlabelled] if unlabelled else []
    largest = max(len(block.rows) for block in blocks)
    blocks = [block for block in blocks if len(block.rows) > largest / 2]
    return sorted(blocks, key=lambda block: (block.rows[0], min(block.columns)))


def _touches(block: Block, rows: Sequence[int], columns: Sequence[int]) -> bool:
    return bool(set(block.rows) & set(rows) and set(block.columns) & set(columns))


# Blocks whose labels say which lines are sectors


def _block_by_labels(frame: Frame) -> Block | None:
    """The block within a table, or None if its labels do not show two sectors."""
    pairing = Pairing(frame)
    if pairing.doubtful_serials:
        block = pairing.block(frame)
        return replace(block, doubt=_only_numbers_match(pairing, block, pairing.doubtful_serials))
    if len(pairing.pairs) < 2:
        return None
    pairing.pair_alike()
    pairing.drop_accounts()
    pairing.pair_gaps()
    pairing.pair_leftover()
    pairing.pair_following()
    pairing.drop_subtotals()
    if len(pairing.pairs) < 2 or not pairing.holds_figures():
        return None
    return _noting_unmatched_lines(pairing.block(frame), pairing)


def _noting_unmatched_lines(block: Block, pairing: Pairing) -> Block:
    """The block, in doubt if both rows and columns found no partner, or with a warning if only one kind did."""
    after = pairing.possible_sectors_after()
    if len(after.rows) > 1 and len(after.columns) > 1:
        # Value added sells nothing to final demand, so rows with figures in those columns are more sectors.
        row_has_figures = pairing.matrix(after.rows, after.columns).any(axis=1)
        if row_has_figures.all():
            cure = Cure("leave them out", {"range": block.range})
            return replace(block, doubt=_no_labels_match(pairing, after, cure))

    inside = pairing.free_inside()
    if inside.rows and inside.columns:
        whole = range_of([*block.rows, *inside.rows], [*block.columns, *inside.columns])
        cure = Cure("pair them in their order", {"range": whole})
        return replace(block, doubt=_no_labels_match(pairing, inside, cure))
    if inside.rows:
        unmatched = f"no column matches {_titles(pairing.row_side, inside.rows)}"
    elif inside.columns:
        unmatched = f"no row matches {_titles(pairing.column_side, inside.columns)}"
    else:
        return block
    warning = f"{unmatched}. What is not both a row and a column is left out of the sectors."
    return replace(block, warnings=(*block.warnings, warning))


def _no_labels_match(pairing: Pairing, unmatched: Lines, cure: Cure) -> Refusal:
    rows = _titles(pairing.row_side, unmatched.rows)
    columns = _titles(pairing.column_side, unmatched.columns)
    return Refusal(
        f"{pairing.sheet.place()}: no column matches {rows}, and no row matches {columns}. Give each sector "
        "the same name or code both ways. If the rows are products and the columns industries, import the "
        "agency's symmetric table instead.",
        [cure],
    )


def _only_numbers_match(pairing: Pairing, block: Block, counts: SerialCounts) -> Refusal:
    reason = (
        f"{block.sheet.place()}: only serial numbers match the rows to the columns, as with "
        f"{pairing.row_side.title(block.rows[0])} and {pairing.column_side.title(block.columns[0])}."
    )
    if counts.rows == counts.columns:
        return Refusal(reason, [Cure("take them as the same sectors", {"range": block.range})])
    return Refusal(
        f"{reason} With {counted(counts.rows, 'row')} and {counted(counts.columns, 'column')} it looks like a supply "
        "or use table of products by industries. Import the agency's symmetric table, product by product or industry "
        "by industry."
    )


def _titles(side: Side, lines: Sequence[int]) -> str:
    return listing([side.title(line) for line in lines], most=4)


# Blocks in which every line is a sector


def _block_without_labels(scan: SheetScan) -> Block | None:
    """With no labels to go by, a sheet's figures are a block only if they form one square."""
    rows = [row for row, columns in enumerate(scan.figures) if len(columns) > 1]
    columns = sorted({column for row in rows for column in scan.figures[row]})
    if len(rows) != len(columns) or len(rows) < 2:
        return None
    frame = frame_from(scan, rows, columns)
    return _block_of_square(frame.with_lines(rows, columns), frame)


def _square_within(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> Frame | None:
    """The part of a table that lies in these rows and columns, or None if no square can be made of it.

    It is tried without blank lines, then without totals too, and last just as it was given.
    """
    part = frame.with_lines(
        [row for row in rows if not _is_blank(frame.row_side, row, columns)],
        [column for column in columns if not _is_blank(frame.column_side, column, rows)],
    )
    if not _is_square(part):
        part = part.with_lines(_other_than_totals(part.row_side), _other_than_totals(part.column_side))
    if not _is_square(part):
        part = part.with_lines(rows, columns)
    return part if _is_square(part) else None


def _is_square(frame: Frame) -> bool:
    return len(frame.row_side.lines) == len(frame.column_side.lines) > 0


def _is_blank(side: Side, line: int, crossing: Sequence[int]) -> bool:
    """Whether a line is only a spacer. A sector whose cells are all empty still has its labels."""
    return not any(side.labels(line)) and all(side.cell(line, other) is None for other in crossing)


def _other_than_totals(side: Side) -> list[int]:
    return [line for line in side.lines if not words.is_total(side.labels(line))]


def _block_of_square(square: Frame, frame: Frame) -> Block:
    """Takes every line of a square within a table for a sector, except for subtotals."""
    pairing = Pairing(square)
    if pairing.doubtful_serials:
        pairing.pairs.clear()
    by_position = not pairing.pairs
    pairing.pair_alike()
    free = pairing.free()
    pairing.pair_in_order(free.rows, free.columns)
    pairing.drop_subtotals()
    block = replace(pairing.block(frame), by_position=by_position)
    if by_position and square.row_side.levels and square.column_side.levels:
        warning = "no labels match the columns to the rows, so they were taken in the same order."
        return replace(block, warnings=(warning,))
    return block
