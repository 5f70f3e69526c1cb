"""Makes a model of what a table says and what is assumed."""

from dataclasses import dataclass

import numpy as np

from lsd.editing.drivers import rising_together, uncertain_demands
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cures import working_cure
from lsd.importers.tables.economy import Economy, read_economy
from lsd.importers.tables.reading import Reading, Refusal
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import number, percent
from lsd.wording.model import coupling_sentence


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


def import_block(block: Block, reading: Reading, assumptions: Assumptions) -> Imported:
    """The model. A Refusal comes only with cures that were tried, and led to a reading."""
    try:
        economy = read_economy(block, reading)
    except Refusal as refusal:
        cures = [found for cure in refusal.cures if (found := working_cure(block, reading, cure))]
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
