"""Reads a block as rates and final demand, or refuses to."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.files.sheets.grid import Position
from lsd.importers.tables import kinds, words
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cells import addresses
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.groups import members_of
from lsd.importers.tables.ledger import Terms
from lsd.importers.tables.long_tables import LaidOutSheet
from lsd.importers.tables.naming import names_of
from lsd.importers.tables.output import TRUST_OUTPUT
from lsd.importers.tables.rates import (
    from_flows,
    from_rates,
)
from lsd.importers.tables.reading import Findings, Reading, Refusal
from lsd.model.network import leontief_inverse, worst_loop
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing


@dataclass(frozen=True, eq=False)
class Economy:
    """What a table says. `rates[supplier, consumer]`; `demand` is None if it has none."""

    names: list[str]
    rates: Floats
    demand: Floats | None
    demand_cells: list[Position]
    findings: Findings


def read_economy(block: Block, reading: Reading) -> Economy:
    if block.doubt:
        raise block.doubt
    findings = Findings(notes=list(block.notes), warnings=list(block.warnings))
    if isinstance(block.sheet, LaidOutSheet):
        findings.notes.insert(0, block.sheet.note)
    sectors = names_of(block, findings.notes)
    figures = Figures(block, reading, findings.notes)
    kinds.refuse_other_kinds(figures, reading)
    members = _members(block, sectors, reading, findings)
    names = list(members)
    read = from_flows if reading.flows and not reading.inverse else from_rates
    rates, demand, terms = read(figures, sectors, members, reading, findings)
    _require_workable(figures, names, rates, reading)
    _note_the_rest(figures, terms, findings)
    return Economy(names, rates, demand, [cell for line in terms for cell in line.cells], findings)


def _members(block: Block, sectors: list[str], reading: Reading, findings: Findings) -> dict[str, list[int]]:
    members = {name: [at] for at, name in enumerate(sectors)}
    if reading.groups:
        labels = [
            block.row_side.labels(r) + block.column_side.labels(c)
            for r, c in zip(block.rows, block.columns, strict=True)
        ]
        members = members_of(reading.groups, reading.rest, sectors, labels)
        chosen = {group.name for group in reading.groups}
        for name in filter(
            members.__contains__, dict.fromkeys([*(g.name for g in reading.groups), reading.rest])
        ):
            inside = listing([sectors[at] for at in members[name]], 30 if name in chosen else 3)
            findings.notes.append(f"{name} merges {counted(len(members[name]), 'sector')}: {inside}.")
    if len(members) > limits.SUBSYSTEMS:
        raise ModelError(
            f"{block.sheet.place()}: {len(members):,} sectors are more than the limit of {limits.SUBSYSTEMS:,}. "
            "Merge them into groups."
        )
    return members


def _require_workable(figures: Figures, names: Sequence[str], rates: Floats, reading: Reading) -> None:
    place = f"{figures.sheet.place()}, cells {figures.block.range}"
    if rates.max() > limits.MAGNITUDE:
        raise ModelError(f"{place}: a rate comes to more than {limits.MAGNITUDE:g}. Change the unit.")
    if leontief_inverse(rates) is None:
        loop = listing([names[at] for at in worst_loop(rates)])
        cause = (
            "Final demand may be incomplete, or it may be a supply table."
            if reading.flows
            else "They may be flows or percentages."
        )
        cures = [TRUST_OUTPUT if reading.flows else kinds.AS_FLOWS]
        raise Refusal(
            f"{place}: at these rates {loop} would use up all that is made, or more. {cause}", cures
        )


def _note_the_rest(figures: Figures, terms: Terms, findings: Findings) -> None:
    """Placeholders, and the lines that were not used, so that nothing is passed over in silence."""
    parts = [figures.numbers, *(line.numbers for line in figures.beside), *(line.numbers for line in terms)]
    if cells := list(dict.fromkeys(cell for part in parts for cell in part.placeholders)):
        signs = dict.fromkeys(f"'{figures.sheet.text(*cell) or '#N/A'}'" for cell in cells)
        findings.notes.append(f"{listing(list(signs))} was read as zero in {addresses(cells)}.")
    for ledger in (figures.inputs, figures.uses):
        unused = [line for line in ledger.items if line not in terms and any(line.labels)]
        unknown = [line for line in unused if not words.is_non_sector(line.labels, by_code=True)]
        if unknown:
            rest = f"{unknown[0].side.noun}s match no sector, and are not in the model: "
            rest += f"{listing([line.title for line in unknown], 8)}."
            # A line right after the block is the likeliest to be a sector, unless a subtotal takes it in.
            if unknown[0] is ledger.lines[0] and not ledger.subtotals:
                findings.warnings.append(f"these {rest}")
            else:
                findings.notes.append(f"These {rest}")
