"""Offers the blocks of a file to choose from."""

from collections.abc import Sequence
from dataclasses import replace

from lsd.files.disk import File
from lsd.files.sheets import Sheet, read_sheets
from lsd.importers.tables import kinds
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cures import working_cure
from lsd.importers.tables.economy import read_economy
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.locating import block_in, find_blocks
from lsd.importers.tables.long_tables import laid_out
from lsd.importers.tables.reading import Cure, Reading, Refusal
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import listing

_MOST_CHOICES = 20


def table_sheets(file: File, notes: list[str]) -> list[Sheet]:
    """The file's sheets, with any long table laid out as squares."""
    return [square for sheet in read_sheets(file, notes) for square in laid_out(sheet)]


def candidates(sheets: Sequence[Sheet], sheet_name: str | None = None, cells: str = "") -> list[Block]:
    """The blocks that fit what the user has said so far. Raises ModelError if there is none."""
    if sheet_name is not None and any(sheet.name for sheet in sheets):
        names = [sheet.name for sheet in sheets]
        chosen = [s for s in sheets if s.name == sheet_name]
        sheets = chosen or [s for s in sheets if s.name.strip().casefold() == sheet_name.strip().casefold()]
        if not sheets:
            raise ModelError(f"There is no sheet called '{sheet_name}'. {suggest(sheet_name, names)}")
    filled = [sheet for sheet in sheets if sheet.rows]
    if cells and len(filled) > 1:
        filled = [sheet for sheet in filled if find_blocks(sheet)] or filled
        if len(filled) > 1:
            names = [repr(sheet.name) for sheet in filled]
            raise ModelError(
                f"{filled[0].file}: say which sheet {cells} is on (--sheet): {listing(names, 20)}."
            )
    blocks = [
        block for sheet in filled for block in ([block_in(sheet, cells)] if cells else find_blocks(sheet))
    ]
    if not blocks:
        where = sheets[0].place() if len(sheets) == 1 else sheets[0].file if sheets else "The workbook"
        raise ModelError(
            f"{where}: no square block was found whose rows and columns have the same names or codes. If there is "
            "one, give the range of its numbers. A table of products by other industries cannot be imported."
        )
    return blocks


def only(blocks: Sequence[Block], reading: Reading) -> Block:
    """The one block. If there are several, raises ModelError with the options that read each."""
    if len(blocks) == 1:
        return blocks[0]
    lines = [_way_to_read(block, reading) for block in blocks[:_MOST_CHOICES]]
    raise ModelError(
        "\n  ".join([f"{blocks[0].sheet.file} holds {len(blocks)} blocks that fit. Choose one:", *lines])
    )


def _way_to_read(block: Block, reading: Reading) -> str:
    """The options that read the block, or why none do."""
    choice = ({"sheet": block.sheet.name} if block.sheet.name else {}) | {"range": block.range}
    try:
        read_economy(block, reading)
    except ModelError as error:
        if cure := working_cure(block, reading, Cure(f"take {len(block.rows)} sectors", {})):
            return str(replace(cure, changes=choice | cure.changes))
        return error.reason if isinstance(error, Refusal) else error.problems[0]
    return str(Cure(f"take {len(block.rows)} sectors", choice))


def looks_like_flows(block: Block) -> bool:
    """A first guess for the user to confirm."""
    try:
        return kinds.looks_like_flows(Figures(block, Reading(), []))
    except ModelError:
        return False
