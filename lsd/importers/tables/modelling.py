"""Makes a model of what a table says, with stated assumptions for the costs and the future that it leaves out."""

from dataclasses import dataclass

import numpy as np

from lsd.editing.assumed import AssumedFigure
from lsd.editing.rows import row_of
from lsd.editing.together import rising_together, uncertain_demands
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cures import with_working_cures
from lsd.importers.tables.economy import Economy, read_economy
from lsd.importers.tables.ledger import NOISE
from lsd.importers.tables.reading import Reading, Refusal
from lsd.model import Model
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import number, percent
from lsd.wording.model import coupling_sentence

# A model's description is limited in length. No one finding may fill it, and all of them together leave room for
# the sentences on the source and the assumptions.
_LONGEST_FINDING = 2000
_ROOM_FOR_FINDINGS = limits.DESCRIPTION_LENGTH - 2000
# A rate no larger than this is no coupling.
_SMALLEST_RATE = 1 / limits.MAGNITUDE


@dataclass(frozen=True)
class Assumptions:
    """What a table does not say, the same for every sector."""

    stage1_cost: float = 1.0
    stage2_cost: float = 1.7
    # Later demand is uniform from today's to this share more.
    growth: float = 0.4
    scenarios: int = 8
    # Today's demand, if the table has none.
    demand: float = 100.0
    # Whether one driver moves all demands. Otherwise each varies by itself.
    together: bool = False
    # Whether each sector already has the capacity for today's output. Otherwise all of it has yet to be built.
    already_built: bool = False


@dataclass(frozen=True, eq=False)
class Imported:
    """The model, and the reading of the table that it was made from."""

    model: Model
    economy: Economy

    @property
    def assumed(self) -> list[AssumedFigure]:
        """The model's figures that are not from the table."""
        fields = ["stage1_cost", "stage2_cost", "low", "high", "values"]
        if self.economy.demand is None:
            fields += ["stage1_demand", "existing_capacity"]
        figures = []
        for subsystem in self.model.subsystems:
            row = row_of(subsystem)
            figures += [
                AssumedFigure(part=subsystem.name, field=key, value=row[key]) for key in fields if row[key]
            ]
        for driver in self.model.drivers:
            figures += [
                AssumedFigure(part=driver.name, field="factors", value=each.factors)
                for each in driver.effects
            ]
        return figures


def import_block(block: Block, reading: Reading, assumptions: Assumptions) -> Imported:
    """Makes a model of a block. If this raises Refusal, each of its cures has been tried and leads to a reading."""
    try:
        economy = read_economy(block, reading)
    except Refusal as refusal:
        raise with_working_cures(refusal, block, reading) from None
    file_stem = block.sheet.file.rpartition(".")[0]
    document = {
        "name": file_stem[: limits.NAME_LENGTH] or "Imported table",
        "description": _description(block, reading, assumptions, economy),
        "subsystems": _subsystems(economy, assumptions),
        "couplings": _couplings(economy),
    }
    try:
        model = Model.from_dict(document)
    except ModelError as error:
        # The assumptions are the same for every sector, and so is what is wrong with them.
        first, *others = error.problems
        more = f" The same goes for {len(others)} more." if others else ""
        raise ModelError(f"{block.place}: {first}{more}") from None
    if assumptions.together and len(uncertain_demands(model)) > 1:
        model = rising_together(model)
    return Imported(model, economy)


def telling_coupling(model: Model) -> str:
    """A sentence by which to check the table's direction: its largest coupling, between two sectors if it has one."""
    if not model.couplings:
        return ""
    between_sectors = [coupling for coupling in model.couplings if coupling.supplier != coupling.consumer]
    largest = max(between_sectors or model.couplings, key=lambda coupling: coupling.rate)
    return f"For example, {coupling_sentence(model, largest)}"


def _subsystems(economy: Economy, assumptions: Assumptions) -> list[dict[str, object]]:
    demands = np.full(len(economy.names), assumptions.demand) if economy.demand is None else economy.demand
    built = _output_for(demands, economy.rates) if assumptions.already_built else np.zeros(len(demands))
    return [
        {
            "name": name,
            "stage1_cost": assumptions.stage1_cost,
            "stage2_cost": assumptions.stage2_cost,
            "stage1_demand": today,
            "stage2_demand": _later_demand(today, assumptions),
            "existing_capacity": existing,
        }
        for name, today, existing in zip(economy.names, demands.tolist(), built.tolist(), strict=True)
    ]


def _output_for(demands: Floats, rates: Floats) -> Floats:
    """What each sector makes to serve these demands. For a table of flows, that is the table's own output."""
    output = np.linalg.solve(np.eye(len(demands)) - rates, demands)
    return np.where(output > NOISE * np.abs(demands).max(), output, 0.0)


def _later_demand(today: float, assumptions: Assumptions) -> dict[str, object]:
    # A net import that grew could take a level below zero, so it stays as it is.
    grown = today * (1 + assumptions.growth) if today > 0 else today
    low, high = sorted([today, grown])
    scenarios = assumptions.scenarios if low < high else 1
    return {"distribution": "uniform", "low": low, "high": high, "scenarios": scenarios}


def _couplings(economy: Economy) -> list[dict[str, object]]:
    names = economy.names
    rates = economy.rates
    return [
        {"supplier": names[supplier], "consumer": names[consumer], "rate": float(rates[supplier, consumer])}
        for supplier, consumer in np.argwhere(rates > _SMALLEST_RATE).tolist()
    ]


def _description(block: Block, reading: Reading, assumptions: Assumptions, economy: Economy) -> str:
    """Says where the model came from, what was found in the table, and what was assumed."""
    findings = "\n".join(line[:_LONGEST_FINDING] for line in economy.findings.lines())
    paragraphs = [
        _source_sentence(block, reading),
        findings[:_ROOM_FOR_FINDINGS],
        _assumptions_sentence(assumptions, economy),
    ]
    return "\n".join(paragraph for paragraph in paragraphs if paragraph)


def _source_sentence(block: Block, reading: Reading) -> str:
    if reading.inverse:
        kind = "a Leontief inverse"
    elif reading.flows:
        kind = "flows"
    else:
        kind = "rates"
    direction = "columns supplying rows" if reading.transpose else "rows supplying columns"
    return f"Imported from {block.place}, read as {kind}, with {direction}."


def _assumptions_sentence(assumed: Assumptions, economy: Economy) -> str:
    facts = [
        f"a unit of capacity costs {number(assumed.stage1_cost)} now and {number(assumed.stage2_cost)} later",
        f"positive demand changes by between 0 and {percent(assumed.growth, 4)}, in {assumed.scenarios} even steps",
        "demands rise together" if assumed.together else "each demand varies by itself",
    ]
    if assumed.already_built:
        facts.append("the capacity for today's output is already built")
    if economy.demand is None:
        facts.insert(0, f"demand today is {number(assumed.demand)}")
    return f"Assumed for every sector: {'; '.join(facts)}."
