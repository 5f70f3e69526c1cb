"""Turns an input-output table into a model: rates or flows from the table, stated assumptions for the rest.

A reading is a guess until the table's own sums confirm it. The steps are:

    long      a table with one row for each cell becomes a square
    frames    where tables stand on a sheet
    sectors   which rows and columns are sectors, by `matching` their labels
    finding   the `blocks` that result
    figures   the numbers in and around the block
    ledger    which lines add up others
    kinds     whether it is some other kind of table
    accounts  which lines are final demand and output, and the checks that they allow
    balance   each sector's output, or a refusal
    economy   rates and demand, with sectors merged into `groups`
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.editing.drivers import rising_together, uncertain_demands
from lsd.files.disk import File
from lsd.files.sheets import Sheet, read_sheets
from lsd.importers.tables import kinds
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.economy import Economy, read_economy
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.locating import block_in, find_blocks
from lsd.importers.tables.long_tables import laid_out
from lsd.importers.tables.reading import Cure, Reading, Refusal
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import listing, number, percent
from lsd.wording.model import coupling_sentence

__all__ = [
    "Assumptions",
    "Imported",
    "Reading",
    "Refusal",
    "candidates",
    "import_block",
    "looks_like_flows",
    "only",
    "table_sheets",
    "telling_coupling",
]

_MOST_CHOICES = 20


@dataclass(frozen=True)
class Assumptions:
    """What a table does not say, the same for every sector.

    `demand` is used where it has no final demand. With `together`, one driver moves all demands.
    """

    stage1_cost: float = 1.0
    stage2_cost: float = 1.7
    growth: float = 0.4
    scenarios: int = 8
    demand: float = 100.0
    together: bool = False


@dataclass(frozen=True, eq=False)
class Imported:
    model: Model
    economy: Economy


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
        if cure := _working(block, reading, Cure(f"take {len(block.rows)} sectors", {})):
            return str(replace(cure, changes=choice | cure.changes))
        return error.reason if isinstance(error, Refusal) else error.problems[0]
    return str(Cure(f"take {len(block.rows)} sectors", choice))


def looks_like_flows(block: Block) -> bool:
    """A first guess for the user to confirm."""
    try:
        return kinds.looks_like_flows(Figures(block, Reading(), []))
    except ModelError:
        return False


def import_block(block: Block, reading: Reading, assumptions: Assumptions) -> Imported:
    """The model. A Refusal comes only with cures that were tried, and led to a reading."""
    try:
        economy = read_economy(block, reading)
    except Refusal as refusal:
        cures = [found for cure in refusal.cures if (found := _working(block, reading, cure))]
        raise Refusal(refusal.reason, cures) from None
    sheet, names, rates = block.sheet, economy.names, economy.rates
    demand = np.full(len(names), assumptions.demand) if economy.demand is None else economy.demand
    source = f"{sheet.place()}, cells {block.range}"
    document = {
        "name": sheet.file.rpartition(".")[0][: limits.NAME_LENGTH] or "Imported table",
        "description": _description(source, reading, assumptions, economy),
        "subsystems": [
            _sector(name, today, assumptions) for name, today in zip(names, demand.tolist(), strict=True)
        ],
        "couplings": [
            {"supplier": names[i], "consumer": names[j], "rate": float(rates[i, j])}
            for i, j in np.argwhere(rates > 1 / limits.MAGNITUDE).tolist()
        ],
    }
    try:
        model = Model.from_dict(document)
    except ModelError as error:
        # The assumptions are the same for every sector, and so is what is wrong with them.
        more = f" The same goes for {len(error.problems) - 1} more." if error.problems[1:] else ""
        raise ModelError(f"{source}: {error.problems[0]}{more}") from None
    if assumptions.together and len(uncertain_demands(model)) > 1:
        model = rising_together(model)
    return Imported(model, economy)


def telling_coupling(model: Model) -> str:
    """The largest coupling between two sectors as a sentence, by which to check the table's direction."""
    largest = max(model.couplings, key=lambda c: (c.supplier != c.consumer, c.rate), default=None)
    return f"For example, {coupling_sentence(model, largest)}" if largest else ""


def _working(block: Block, reading: Reading, cure: Cure) -> Cure | None:
    """The cure if it leads to a reading. If it leads to another refusal, the two cures together, and so on."""
    changes = dict(cure.changes)
    try:
        cells = changes.pop("range", "")
        read_economy(block_in(block.sheet, cells) if cells else block, replace(reading, **changes))
    except Refusal as refusal:
        further = [then for then in refusal.cures if not then.changes.keys() & cure.changes.keys()]
        for then in further:
            both = Cure(f"{cure.action} and {then.action}", cure.changes | then.changes)
            if found := _working(block, reading, both):
                return found
        return None
    except ModelError:
        return None
    return cure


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


def _description(source: str, reading: Reading, assumed: Assumptions, economy: Economy) -> str:
    direction = "columns supplying rows" if reading.transpose else "rows supplying columns"
    kind = "a Leontief inverse" if reading.inverse else "flows" if reading.flows else "rates"
    facts = [
        *([f"demand today is {number(assumed.demand)}"] if economy.demand is None else []),
        f"a unit of capacity costs {number(assumed.stage1_cost)} now and {number(assumed.stage2_cost)} later",
        f"positive demand changes by between 0 and {percent(assumed.growth, 4)}, in {assumed.scenarios} even steps",
        "demands rise together" if assumed.together else "each demand varies by itself",
    ]
    findings = "\n".join(line[:2000] for line in economy.findings.lines())
    parts = [
        f"Imported from {source}, read as {kind}, with {direction}.",
        findings[: limits.DESCRIPTION_LENGTH - 2000],
        f"Assumed for every sector: {'; '.join(facts)}.",
    ]
    return "\n".join(filter(None, parts))
