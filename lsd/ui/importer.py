"""The guided import of an input-output table: what was found, how it is read, and then the new model."""

import html
from dataclasses import dataclass

import streamlit as st

from lsd.files.disk import File
from lsd.files.sheets import SUFFIXES, column_letters, read_sheets
from lsd.files.tables import (
    Assumptions,
    Reading,
    candidates,
    import_block,
    looks_like_flows,
    only,
    telling_coupling,
)
from lsd.files.tables.blocks import Block
from lsd.model import Model
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, number, shortened
from lsd.support.numerals import Mark
from lsd.ui.filing import keep_large_out_of_the_server, replace_model, uploads
from lsd.ui.results import need
from lsd.ui.widgets import number_field, say, scoped, show_problems

_MARKS: dict[str, Mark | None] = {"Find it": None, "Point: 1,234.5": ".", "Comma: 1.234,5": ","}
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 40, 36
# What stands here for the command line's options, which the messages name.
_CONTROLS = {
    "--range": "Block",
    "--flows": "Flows",
    "--demand-range": "Final demand",
    "--decimal": "Decimal mark",
    "--drop-negative": "Read negatives as 0",
}


@dataclass(frozen=True)
class _Choice:
    """A sheet, and a block found on it if there is one."""

    sheet: str
    cells: str = ""
    sectors: int = 0
    flows: bool = False

    def __str__(self) -> str:
        found = f"{self.cells}, {counted(self.sectors, 'sector')}" if self.cells else "no block found"
        return f"Sheet {self.sheet}: {found}" if self.sheet else found


@dataclass(frozen=True)
class _Preview:
    grid: str
    model: Model | None
    notes: list[str]
    problems: tuple[str, ...]


def import_table() -> None:
    files = uploads(
        "An input-output table or a matrix of rates, as its publisher saved it.", SUFFIXES, "import"
    )
    if not files:
        return
    file = files[0]
    choices = need(_survey, file)
    found = [choice for choice in choices if choice.cells]
    choice: _Choice | None = choices[0]
    if len(choices) > 1:
        question = "Several blocks fit. Which one holds the table?" if len(found) > 1 else "Sheet"
        choice = st.selectbox(
            question, choices, index=None if len(found) > 1 else 0, key=scoped("block", file)
        )
    if choice is None:
        return
    cells, reading = _reading(file, choice)
    preview = need(_preview, file, choice, cells, reading, _assumptions())
    if preview.model is None:
        show_problems(list(map(_with_controls, preview.problems)))
    else:
        model = preview.model
        say(
            f"Found {counted(len(model.names), 'sector')} and {counted(len(model.couplings), 'coupling')}. "
            f"{telling_coupling(model)}",
            "lead",
        )
        say(
            " ".join(
                [
                    "If that is the wrong way round, tick 'Columns supply rows'.",
                    *map(_with_controls, preview.notes),
                ]
            ),
            "small",
        )
        if st.button("Replace the model with this table", type="primary"):
            replace_model(
                model, f"Imported {file.name}. Its assumed costs and growth are noted under Details."
            )
    say("The block is marked in blue, and final demand in orange.", "small")
    st.html(preview.grid)


def _reading(file: File, choice: _Choice) -> tuple[str, Reading]:
    def key(name: str) -> str:
        return scoped(name, file, choice)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        cells = st.text_input("Block", choice.cells, key=key("cells"), placeholder="C10:N21", width=150)
        kind = st.segmented_control(
            "Its cells are",
            ("Rates", "Flows"),
            default="Flows" if choice.flows else "Rates",
            required=True,
            key=key("kind"),
        )
        demand = st.text_input(
            "Final demand", key=key("demand"), placeholder="Find it, or I2:I7,K2:M7", width=200
        )
        mark = st.selectbox("Decimal mark", _MARKS, key=key("mark"), width=160)
        transpose = st.checkbox("Columns supply rows", key=key("transpose"))
        drop = st.checkbox("Read negatives as 0", key=key("drop"))
    return cells.strip(), Reading(kind == "Flows", demand.strip(), transpose, _MARKS[mark], drop)


def _assumptions() -> Assumptions:
    usual = Assumptions()
    with st.container(horizontal=True):
        now = number_field("Assumed cost now", usual.stage1_cost, "assumed-now")
        later = number_field("Assumed cost later", usual.stage2_cost, "assumed-later")
        growth = number_field(
            "Assumed highest growth", usual.growth, "assumed-growth", help="0.4 or 40 % is 40 %."
        )
        scenarios = st.number_input("Scenarios", 1, 100, usual.scenarios, key="assumed-scenarios")
        demand = number_field("Demand, if the table has none", usual.demand, "assumed-demand")
    return Assumptions(now, later, growth, scenarios, demand)


def _survey(file: File) -> list[_Choice]:
    keep_large_out_of_the_server([file])
    found, others = [], []
    for sheet in read_sheets(file, []):
        try:
            found += [
                _Choice(sheet.name, b.range, len(b.rows), looks_like_flows(b)) for b in candidates([sheet])
            ]
        except ModelError:
            others.append(_Choice(sheet.name))
    return found + others or [_Choice("")]


def _preview(file: File, choice: _Choice, cells: str, reading: Reading, assumptions: Assumptions) -> _Preview:
    keep_large_out_of_the_server([file])
    notes: list[str] = []
    sheets = [sheet for sheet in read_sheets(file, notes) if sheet.name == choice.sheet]
    if not sheets:
        raise ModelError(f"{file.name} has no sheet with cells. Choose another file.")
    block = Block(sheets[0], (), ())
    try:
        # The block as it was found may skip subtotals that its range includes.
        blocks = (
            [b for b in candidates(sheets) if b.range == cells] if cells and cells == choice.cells else []
        )
        block = only(blocks or candidates(sheets, cells=cells))
        imported = import_block(block, reading, assumptions)
    except ModelError as error:
        return _Preview(_grid(block, []), None, notes, error.problems)
    notes += imported.notes
    if not imported.demand_cells:
        notes.append(f"No demand was found, so each sector gets {number(assumptions.demand)}.")
    return _Preview(_grid(block, imported.demand_cells), imported.model, notes, ())


def _with_controls(message: str) -> str:
    for option, control in _CONTROLS.items():
        message = message.replace(f"({option})", f"with “{control}”")
    return message


def _grid(block: Block, demand_cells: list[tuple[int, int]]) -> str:
    """The sheet around the block. A large one is shown by its corners."""
    sheet, demand = block.sheet, set(demand_cells)

    def around(lines: tuple[int, ...], count: int, most: int) -> list[int]:
        start, end = (max(lines[0] - 8, 0), min(lines[-1] + 17, count)) if lines else (0, min(count, most))
        return sorted(
            {*range(start, min(start + most // 2, end)), *range(max(end - most // 2 - 4, start), end)}
        )

    rows, columns = (
        around(block.rows, len(sheet.rows), _PREVIEW_ROWS),
        around(block.columns, sheet.width, _PREVIEW_COLUMNS),
    )

    def cell(row: int, column: int) -> str:
        kind = (
            "demand" if (row, column) in demand else "block" * (row in block.rows and column in block.columns)
        )
        content = sheet.cell(row, column)
        words = number(content) if isinstance(content, float) else shortened(sheet.text(row, column), 16)
        return f'<td class="{kind}">{html.escape(words)}</td>'

    head = "".join(f"<th>{column_letters(column)}</th>" for column in columns)
    body = "".join(
        f"<tr><th>{row + 1}</th>{''.join(cell(row, column) for column in columns)}</tr>" for row in rows
    )
    return f'<div class="lsd-scroll"><table class="lsd sheet"><tr><th></th>{head}</tr>{body}</table></div>'
