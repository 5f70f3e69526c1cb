"""Turns an input-output table into a model: rates or flows from the table, stated assumptions for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsd.files.sheets import Sheet, address, decimal_mark
from lsd.files.tables.blocks import Block, block_in, find_blocks
from lsd.files.tables.final_demand import Margin
from lsd.model import Model
from lsd.model.schema import Floats
from lsd.model.wording import coupling_sentence
from lsd.support import limits
from lsd.support.errors import LoopError, ModelError, suggest
from lsd.support.formatting import listing, number, percent
from lsd.support.numerals import Mark


@dataclass(frozen=True)
class Assumptions:
    """What a table does not say, the same for every sector. `demand` is used where it has no final demand."""

    stage1_cost: float = 1.0
    stage2_cost: float = 1.7
    growth: float = 0.4
    scenarios: int = 8
    demand: float = 100.0


@dataclass(frozen=True)
class Reading:
    """How to read a block. Rows supply columns unless it is to be transposed."""

    flows: bool = False
    demand_range: str = ""
    transpose: bool = False
    decimal: Mark | None = None
    drop_negative: bool = False


@dataclass(frozen=True, eq=False)
class Imported:
    model: Model
    block: Block
    demand_cells: list[tuple[int, int]]
    notes: list[str] = field(default_factory=list)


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
        raise ModelError(
            f"{sheets[0].place() if len(sheets) == 1 else sheets[0].file}: no square block was found whose rows and "
            "columns have the same names. Give its cells as a range (--range), such as C10:N21."
        )
    return blocks


def only(blocks: Sequence[Block]) -> Block:
    """The one block. If there are several, raises ModelError that asks which."""
    if len(blocks) > 1:
        choices = [
            f"{f'--sheet {b.sheet.name!r} ' if b.sheet.name else ''}--range {b.range} ({len(b.rows)} sectors)"
            for b in blocks[:20]
        ]
        raise ModelError(
            "\n  ".join(
                [f"{blocks[0].sheet.file} holds {len(blocks)} blocks that fit. Choose one:", *choices]
            )
        )
    return blocks[0]


def looks_like_flows(block: Block) -> bool:
    """A first guess for the user to confirm.

    Rates between different units can be large too, but not on the diagonal, nor so that the rows add up to a total.
    """
    try:
        mark = _mark(block, None, [])
        matrix = _numbers(block, mark)
        if matrix.max() <= 2:
            return False
        if matrix.diagonal().max() > 2:
            return True
        _, total = Margin(block, transpose=False).final_demand(matrix, mark)
        return total is not None
    except ModelError:
        return False


def import_block(block: Block, reading: Reading, assumptions: Assumptions) -> Imported:
    sheet, notes = block.sheet, list[str]()
    if len(block.rows) > limits.SUBSYSTEMS:
        raise ModelError(
            f"{sheet.place()}: {len(block.rows):,} sectors are more than the limit of {limits.SUBSYSTEMS:,}. Merge some."
        )
    mark = _mark(block, reading.decimal, notes)
    names, matrix = block.names(notes), _without_negatives(block, _numbers(block, mark), reading, notes)
    matrix = matrix.T if reading.transpose else matrix
    margin = Margin(block, reading.transpose)
    if reading.demand_range:
        lines = margin.given(reading.demand_range)
    else:
        lines = margin.beside_flows(matrix, mark, notes) if reading.flows else margin.beside_rates(notes)
    if not reading.flows and looks_like_flows(block):
        notes.append("The cells were read as rates, but look like flows. If they are, say so (--flows).")
    demand = np.full(len(names), assumptions.demand)
    if lines:
        demand = np.array([[sheet.number(*cell, mark) for cell in line] for line in lines]).sum(axis=0)
    if reading.flows:
        output = demand + matrix.sum(axis=1)
        output[np.abs(output) <= 1e-9 * np.abs(demand)] = 0
        if len(negative := np.flatnonzero(output < 0)):
            cure = "Check the range of final demand (--demand-range)."
            raise ModelError(
                *(
                    f"{sheet.place()}: the output of {names[at]} comes to {number(output[at])}. {cure}"
                    for at in negative
                )
            )
        matrix = np.divide(matrix, output, out=np.zeros_like(matrix), where=output > 0)
    source = f"{sheet.place()}, cells {block.range}"
    document = {
        "name": sheet.file.rpartition(".")[0][: limits.NAME_LENGTH] or "Imported table",
        "description": _description(source, reading, assumptions, bool(lines), notes),
        "subsystems": [
            _sector(name, today, assumptions) for name, today in zip(names, demand.tolist(), strict=True)
        ],
        "couplings": [
            {"supplier": names[i], "consumer": names[j], "rate": float(matrix[i, j])}
            for i, j in np.argwhere(matrix > 1 / limits.MAGNITUDE).tolist()
        ],
    }
    try:
        return Imported(Model.from_dict(document), block, [cell for line in lines for cell in line], notes)
    except LoopError as error:
        hint = (
            "Check the range of final demand."
            if reading.flows
            else "If the cells are flows, not rates, say so (--flows)."
        )
        raise ModelError(f"{source}: {error.problems[-1]} {hint}") from None
    except ModelError as error:
        raise ModelError(*(f"{source}: {problem}" for problem in error.problems)) from None


def telling_coupling(model: Model) -> str:
    """The largest coupling between two sectors as a sentence, by which to check the table's direction."""
    largest = max(model.couplings, key=lambda c: (c.supplier != c.consumer, c.rate), default=None)
    return f"For example, {coupling_sentence(model, largest)}" if largest else ""


def _mark(block: Block, given: Mark | None, notes: list[str]) -> Mark:
    """Judged from the numbers only: a code such as 10.1 beside them says nothing."""
    cells = (cell for row in block.sheet.rows[block.rows[0] :] for cell in row[block.columns[0] :])
    return given or decimal_mark(cells, block.sheet.delimiter, notes)


def _numbers(block: Block, mark: Mark) -> Floats:
    matrix, problems = np.zeros((len(block.rows), len(block.columns))), list[str]()
    for i, row in enumerate(block.rows):
        for j, column in enumerate(block.columns):
            try:
                matrix[i, j] = block.sheet.number(row, column, mark)
            except ModelError as error:
                problems += error.problems
    if any("could be" in problem for problem in problems):
        problems.insert(
            0, "The table does not show its decimal mark. Name it (--decimal), or mend these cells."
        )
    if not problems and not (np.abs(matrix) <= limits.MAGNITUDE).all():
        problems.append(
            f"{block.sheet.place()}: a number in {block.range} is above {limits.MAGNITUDE:g}. Change the unit."
        )
    if problems:
        raise ModelError(*problems)
    return matrix


def _without_negatives(block: Block, matrix: Floats, reading: Reading, notes: list[str]) -> Floats:
    cells = [(block.rows[i], block.columns[j]) for i, j in np.argwhere(matrix < 0).tolist()]
    if cells and not reading.drop_negative:
        cure = "A coupling cannot be: correct it, or read negative cells as zero (--drop-negative)."
        raise ModelError(*(f"{block.sheet.place(*cell)}: it is negative. {cure}" for cell in cells))
    if cells:
        notes.append(f"Negative cells were read as zero: {listing([address(*cell) for cell in cells])}.")
    return np.maximum(matrix, 0)


def _sector(name: str, today: float, assumptions: Assumptions) -> dict[str, object]:
    # A net import that grew could take a level below zero, so it stays as it is.
    low, high = sorted((today, today * (1 + assumptions.growth) if today > 0 else today))
    later = {
        "distribution": "uniform",
        "low": low,
        "high": high,
        "scenarios": assumptions.scenarios if low < high else 1,
    }
    costs = {"stage1_cost": assumptions.stage1_cost, "stage2_cost": assumptions.stage2_cost}
    return {"name": name, **costs, "stage1_demand": today, "stage2_demand": later}


def _description(
    source: str, reading: Reading, assumed: Assumptions, has_demand: bool, notes: Sequence[str]
) -> str:
    direction = "columns supplying rows" if reading.transpose else "rows supplying columns"
    how = f"{'flows' if reading.flows else 'rates'}, with {direction}"
    facts = [
        *([] if has_demand else [f"demand today is {number(assumed.demand)}"]),
        f"a unit of capacity costs {number(assumed.stage1_cost)} now and {number(assumed.stage2_cost)} later",
        f"positive demand changes by between 0 and {percent(assumed.growth, 4)}, in {assumed.scenarios} even steps",
    ]
    given = [f"Final demand is from {reading.demand_range}."] * bool(reading.demand_range)
    parts = [
        f"Imported from {source}, read as {how}.",
        *given,
        *notes,
        f"Assumed for every sector: {'; '.join(facts)}.",
    ]
    return " ".join(part[:2000] for part in parts)
