"""What the table importer shows of a file. These functions run in a worker, so they draw nothing."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field

from lsd.editing.assumed import AssumedFigure
from lsd.files.disk import File
from lsd.files.sheets import Sheet, column_letters
from lsd.files.sheets.grid import Position
from lsd.importers.tables import Assumptions, candidates, import_block, looks_like_flows, table_sheets
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.naming import names_of
from lsd.importers.tables.reading import Cure, Findings, Reading, Refusal
from lsd.model import Model
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, number, shortened
from lsd.ui.editor.filing import keep_large_out_of_the_server

# The preview shows about this many of a sheet's rows and columns.
_ROWS_SHOWN = 40
_COLUMNS_SHOWN = 36
# It starts this many lines before the block, for the labels, and ends this many after, for demand and totals.
_LINES_BEFORE = 8
_LINES_AFTER = 16
# Where the middle of a table is left out, its end gets a few more lines than its start.
_MORE_AT_THE_END = 4
_CELL_LENGTH = 16


@dataclass(frozen=True)
class Choice:
    """A sheet, and a block found on it if there is one: its range, its size, and whether it seems to hold flows."""

    sheet: str
    cells: str = ""
    sectors: int = 0
    flows: bool = False

    def __str__(self) -> str:
        found = f"{self.cells}, {counted(self.sectors, 'sector')}" if self.cells else "no block found"
        return f"Sheet {self.sheet}: {found}" if self.sheet else found


@dataclass(frozen=True)
class Preview:
    """The sheet as HTML, and either a model with what was found, or problems with the cures that work."""

    grid: str
    model: Model | None = None
    findings: Findings = field(default_factory=Findings)
    problems: tuple[str, ...] = ()
    cures: tuple[Cure, ...] = ()
    assumed: Sequence[AssumedFigure] = ()


def choices_in(file: File) -> list[Choice]:
    """Every block in the file, and then the sheets that have none, on which the visitor may give a range."""
    with_block = []
    without_block = []
    for sheet in _sheets(file, notes=[]):
        try:
            blocks = candidates([sheet])
        except ModelError:
            without_block.append(Choice(sheet.name))
            continue
        for block in blocks:
            with_block.append(Choice(sheet.name, block.range, len(block.rows), looks_like_flows(block)))
    return with_block + without_block


def sector_names(file: File, choice: Choice, cells: str) -> list[str]:
    """The names of the block's sectors. There are none if it cannot be found, and then the preview says why."""
    try:
        sheet = _chosen_sheet(file, choice, notes=[])
        return names_of(_chosen_block(sheet, choice, cells), notes=[])
    except ModelError:
        return []


def preview(file: File, choice: Choice, cells: str, reading: Reading, assumptions: Assumptions) -> Preview:
    """Tries the import. `cells` is the block's range if the visitor gave one, and empty otherwise."""
    file_notes: list[str] = []
    sheet = _chosen_sheet(file, choice, file_notes)
    block = None
    try:
        block = _chosen_block(sheet, choice, cells)
        imported = import_block(block, reading, assumptions)
    except Refusal as refusal:
        return Preview(_grid(sheet, block), problems=(refusal.reason,), cures=refusal.cures)
    except ModelError as error:
        return Preview(_grid(sheet, block), problems=error.problems)
    economy = imported.economy
    findings = economy.findings
    findings.notes += [f"The block is {block.range}.", *file_notes]
    if economy.demand is None:
        findings.notes.append(f"No demand was found, so each sector gets {number(assumptions.demand)}.")
    return Preview(
        _grid(sheet, block, economy.demand_cells), imported.model, findings, assumed=imported.assumed
    )


def _sheets(file: File, notes: list[str]) -> list[Sheet]:
    keep_large_out_of_the_server([file])
    sheets = table_sheets(file, notes)
    if not sheets:
        raise ModelError(f"{file.name} has no sheet with cells. Choose another file.")
    return sheets


def _chosen_sheet(file: File, choice: Choice, notes: list[str]) -> Sheet:
    return next(sheet for sheet in _sheets(file, notes) if sheet.name == choice.sheet)


def _chosen_block(sheet: Sheet, choice: Choice, cells: str) -> Block:
    """The block in the visitor's own range, or else the one that they chose."""
    blocks = candidates([sheet], cells=cells)
    return next((block for block in blocks if block.range == choice.cells), blocks[0])


def _grid(sheet: Sheet, block: Block | None, demand_cells: Sequence[Position] = ()) -> str:
    """The sheet around the block as an HTML table, with the block and final demand marked."""
    sector_rows = set(block.rows if block else ())
    sector_columns = set(block.columns if block else ())
    demand = set(demand_cells)
    rows = _lines_shown(sector_rows, len(sheet.rows), _ROWS_SHOWN)
    columns = _lines_shown(sector_columns, sheet.width, _COLUMNS_SHOWN)

    def css_class(row: int, column: int) -> str:
        if (row, column) in demand:
            return "demand"
        return "block" if row in sector_rows and column in sector_columns else ""

    def cell_html(row: int, column: int) -> str:
        content = sheet.cell(row, column)
        text = (
            number(content)
            if isinstance(content, float)
            else shortened(sheet.text(row, column), _CELL_LENGTH)
        )
        return f'<td class="{css_class(row, column)}">{html.escape(text)}</td>'

    def row_html(row: int) -> str:
        cells = "".join(cell_html(row, column) for column in columns)
        return f"<tr><th>{row + 1}</th>{cells}</tr>"

    head = "".join(f"<th>{column_letters(column)}</th>" for column in columns)
    body = "".join(map(row_html, rows))
    return f'<table class="lsd sheet"><tr><th></th>{head}</tr>{body}</table>'


def _lines_shown(sector_lines: set[int], line_count: int, wanted: int) -> list[int]:
    """The rows, or the columns, around the sectors. Where those are too many, the middle ones are left out."""
    if sector_lines:
        start = max(min(sector_lines) - _LINES_BEFORE, 0)
        stop = min(max(sector_lines) + 1 + _LINES_AFTER, line_count)
        lines = range(start, stop)
    else:
        lines = range(min(line_count, wanted))
    half = wanted // 2
    return sorted({*lines[:half], *lines[-(half + _MORE_AT_THE_END) :]})
