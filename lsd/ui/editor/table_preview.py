"""What the table importer shows of a file. These functions run in a worker, so they draw nothing."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field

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

_ROWS, _COLUMNS = 40, 36


@dataclass(frozen=True)
class Choice:
    """A sheet, and a block found on it if there is one."""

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


def choices_in(file: File) -> list[Choice]:
    found, others = [], []
    for sheet in _sheets(file, []):
        try:
            found += [
                Choice(sheet.name, b.range, len(b.rows), looks_like_flows(b)) for b in candidates([sheet])
            ]
        except ModelError:
            others.append(Choice(sheet.name))
    return found + others


def sector_names(file: File, choice: Choice, cells: str) -> list[str]:
    """Nothing if there is no block. The preview says why."""
    try:
        return names_of(_block(_sheet(file, choice, []), choice, cells), [])
    except ModelError:
        return []


def preview(file: File, choice: Choice, cells: str, reading: Reading, assumptions: Assumptions) -> Preview:
    """`cells` is the range that the visitor gave, if any."""
    notes: list[str] = []
    sheet, block = _sheet(file, choice, notes), None
    try:
        block = _block(sheet, choice, cells)
        imported = import_block(block, reading, assumptions)
    except Refusal as refusal:
        return Preview(_grid(sheet, block, []), problems=(refusal.reason,), cures=refusal.cures)
    except ModelError as error:
        return Preview(_grid(sheet, block, []), problems=error.problems)
    economy = imported.economy
    economy.findings.notes += [f"The block is {block.range}.", *notes]
    if economy.demand is None:
        economy.findings.notes.append(
            f"No demand was found, so each sector gets {number(assumptions.demand)}."
        )
    return Preview(_grid(sheet, block, economy.demand_cells), imported.model, economy.findings)


def _sheets(file: File, notes: list[str]) -> list[Sheet]:
    keep_large_out_of_the_server([file])
    if not (sheets := table_sheets(file, notes)):
        raise ModelError(f"{file.name} has no sheet with cells. Choose another file.")
    return sheets


def _sheet(file: File, choice: Choice, notes: list[str]) -> Sheet:
    return next(sheet for sheet in _sheets(file, notes) if sheet.name == choice.sheet)


def _block(sheet: Sheet, choice: Choice, cells: str) -> Block:
    blocks = candidates([sheet], cells=cells)
    return next((block for block in blocks if block.range == choice.cells), blocks[0])


def _grid(sheet: Sheet, block: Block | None, demand_cells: Sequence[Position]) -> str:
    """The sheet around the block. A large one is shown by its corners."""
    sector_rows, sector_columns = (set(block.rows), set(block.columns)) if block else (set(), set())
    rows, columns = (
        _around(sector_rows, len(sheet.rows), _ROWS),
        _around(sector_columns, sheet.width, _COLUMNS),
    )
    demand = set(demand_cells)

    def cell(row: int, column: int) -> str:
        in_block = row in sector_rows and column in sector_columns
        kind = "demand" if (row, column) in demand else "block" if in_block else ""
        content = sheet.cell(row, column)
        words = number(content) if isinstance(content, float) else shortened(sheet.text(row, column), 16)
        return f'<td class="{kind}">{html.escape(words)}</td>'

    head = "".join(f"<th>{column_letters(column)}</th>" for column in columns)
    body = "".join(
        f"<tr><th>{row + 1}</th>{''.join(cell(row, column) for column in columns)}</tr>" for row in rows
    )
    return f'<table class="lsd sheet"><tr><th></th>{head}</tr>{body}</table>'


def _around(lines: set[int], count: int, most: int) -> list[int]:
    start, end = (max(min(lines) - 8, 0), min(max(lines) + 17, count)) if lines else (0, min(count, most))
    return sorted({*range(start, min(start + most // 2, end)), *range(max(end - most // 2 - 4, start), end)})
