"""Lists the blocks in a file, and settles which one the user means."""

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

# A message names at most this many sheets or blocks to choose from.
_MOST_CHOICES = 20
# It gives a line to at most this many of the blocks, starting with those that can be read.
_MOST_LINES = 5


def table_sheets(file: File, notes: list[str]) -> list[Sheet]:
    """The file's sheets, with any long table laid out as squares."""
    return [square for sheet in read_sheets(file, notes) for square in laid_out(sheet)]


def candidates(sheets: Sequence[Sheet], sheet_name: str | None = None, cells: str = "") -> list[Block]:
    """The blocks that fit the sheet's name and the range, where the user gave them. Raises ModelError if none does."""
    # The one sheet of a text file has no name to be chosen by.
    if sheet_name is not None and any(sheet.name for sheet in sheets):
        sheets = _sheets_called(sheet_name, sheets)
    filled = [sheet for sheet in sheets if sheet.rows]
    if cells and filled:
        return [block_in(_sheet_for_range(filled, cells), cells)]
    if blocks := [block for sheet in filled for block in find_blocks(sheet)]:
        return blocks
    raise ModelError(
        f"{_place_of(sheets)}: no square block was found whose rows and columns have the same names or codes. If "
        "there is one, give the range of its numbers. A table of products by other industries cannot be imported."
    )


def only(blocks: Sequence[Block], reading: Reading) -> Block:
    """The one block among the candidates. If there are several, raises ModelError with the options that read each."""
    if len(blocks) == 1:
        return blocks[0]
    question = f"{blocks[0].sheet.file} holds {len(blocks)} blocks that fit. Choose one:"
    ways = {block: _way_to_read(block, reading) for block in blocks[:_MOST_CHOICES]}
    shown = sorted(ways, key=lambda block: not isinstance(ways[block], Cure))[:_MOST_LINES]
    lines = [str(ways[block]) for block in shown]
    if others := [
        repr(block.sheet.name) if block.sheet.name else block.range for block in blocks if block not in shown
    ]:
        lines.append(f"The others, for --sheet or --range, are {listing(others, _MOST_CHOICES)}.")
    raise ModelError("\n  ".join([question, *lines]))


def looks_like_flows(block: Block) -> bool:
    """A first guess at whether a block holds flows rather than rates, for the user to confirm."""
    try:
        return kinds.looks_like_flows(Figures(block, Reading(), notes=[]))
    except ModelError:
        return False


def _sheets_called(name: str, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets with exactly this name, or else those that differ from it only in case and outer spaces."""
    if exact := [sheet for sheet in sheets if sheet.name == name]:
        return exact
    if alike := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
        return alike
    raise ModelError(f"There is no sheet called '{name}'. {suggest(name, [sheet.name for sheet in sheets])}")


def _sheet_for_range(sheets: Sequence[Sheet], cells: str) -> Sheet:
    """The sheet that a range is meant for: the only one, or the only one on which a block is found."""
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if find_blocks(sheet)] or sheets
    if len(sheets) > 1:
        names = listing([repr(sheet.name) for sheet in sheets], _MOST_CHOICES)
        raise ModelError(f"{sheets[0].file}: say which sheet {cells} is on (--sheet): {names}.")
    return sheets[0]


def _place_of(sheets: Sequence[Sheet]) -> str:
    if not sheets:
        return "The workbook"
    return sheets[0].place() if len(sheets) == 1 else sheets[0].file


def _way_to_read(block: Block, reading: Reading) -> Cure | str:
    """The options that choose a block and read it, or why none do."""
    choice = {"sheet": block.sheet.name} if block.sheet.name else {}
    choice["range"] = block.range
    action = f"take {len(block.rows)} sectors"
    try:
        read_economy(block, reading)
    except ModelError as error:
        if cure := working_cure(block, reading, Cure(action, changes={})):
            return replace(cure, changes=choice | cure.changes)
        return error.reason if isinstance(error, Refusal) else error.problems[0]
    return Cure(action, choice)
