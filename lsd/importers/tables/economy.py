"""Reads a block as rates and final demand, or refuses to."""

from collections.abc import Sequence
from dataclasses import dataclass

from lsd.files.sheets.grid import Position
from lsd.importers.tables import kinds, words
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cells import addresses
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.groups import members_of
from lsd.importers.tables.ledger import Ledger, Terms
from lsd.importers.tables.long_tables import LaidOutSheet
from lsd.importers.tables.naming import names_of
from lsd.importers.tables.rates import from_flows, from_rates
from lsd.importers.tables.reading import AS_FLOWS, TRUST_OUTPUT, Findings, Reading, Refusal
from lsd.model.network import leontief_inverse, worst_loop
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing

# A note lists most members of a group that the user asked for, and only a few of the rest.
_MEMBERS_LISTED = 30
_REST_LISTED = 3


@dataclass(frozen=True, eq=False)
class Economy:
    """What a table says about the subsystems `names`, which are its sectors or groups of them."""

    names: list[str]
    # Indexed by supplier, and then by consumer.
    rates: Floats
    # Today's demand, or None if the table has none.
    demand: Floats | None
    demand_cells: list[Position]
    findings: Findings


def read_economy(block: Block, reading: Reading) -> Economy:
    """Raises Refusal where another reading might work, and ModelError where the file has to be mended."""
    if block.doubt:
        raise block.doubt
    findings = Findings(notes=list(block.notes), warnings=list(block.warnings))
    if isinstance(block.sheet, LaidOutSheet):
        findings.notes.insert(0, block.sheet.note)
    sectors = names_of(block, findings.notes)
    figures = Figures(block, reading, findings.notes)
    kinds.refuse_other_kinds(figures, reading)

    members = _subsystems(block, sectors, reading, findings)
    names = list(members)
    if reading.flows and not reading.inverse:
        rates, demand, demand_lines = from_flows(figures, sectors, members, reading, findings)
    else:
        rates, demand, demand_lines = from_rates(figures, sectors, reading, findings)
    _require_workable(block, names, rates, reading)

    _note_placeholders(figures, demand_lines, findings)
    _note_unused_lines(figures.inputs, demand_lines, findings)
    _note_unused_lines(figures.uses, demand_lines, findings)
    demand_cells = [cell for line in demand_lines for cell in line.cells]
    return Economy(names, rates, demand, demand_cells, findings)


def _subsystems(
    block: Block, sectors: list[str], reading: Reading, findings: Findings
) -> dict[str, list[int]]:
    """Each subsystem's name, with the sectors that it is made of."""
    if reading.groups:
        labels = [
            block.row_side.labels(row) + block.column_side.labels(column)
            for row, column in zip(block.rows, block.columns, strict=True)
        ]
        members = members_of(reading.groups, reading.rest, sectors, labels)
        _note_groups(members, sectors, reading, findings)
    else:
        members = {name: [sector] for sector, name in enumerate(sectors)}
    if len(members) > limits.SUBSYSTEMS:
        raise ModelError(
            f"{block.sheet.place()}: {len(members):,} sectors are more than the limit of {limits.SUBSYSTEMS:,}. "
            "Merge them into groups."
        )
    return members


def _note_groups(
    members: dict[str, list[int]], sectors: list[str], reading: Reading, findings: Findings
) -> None:
    most_listed = {group.name: _MEMBERS_LISTED for group in reading.groups}
    if reading.rest in members:
        most_listed.setdefault(reading.rest, _REST_LISTED)
    for name, most in most_listed.items():
        merged = [sectors[sector] for sector in members[name]]
        findings.notes.append(f"{name} merges {counted(len(merged), 'sector')}: {listing(merged, most)}.")


def _require_workable(block: Block, names: Sequence[str], rates: Floats, reading: Reading) -> None:
    """Raises ModelError if no model can have these rates."""
    if rates.max() > limits.MAGNITUDE:
        raise ModelError(f"{block.place}: a rate comes to more than {limits.MAGNITUDE:g}. Change the unit.")
    if leontief_inverse(rates) is not None:
        return
    loop = listing([names[at] for at in worst_loop(rates)])
    problem = f"{block.place}: at these rates {loop} would use up all that is made, or more."
    if reading.flows:
        raise Refusal(
            f"{problem} Final demand may be incomplete, or it may be a supply table.", [TRUST_OUTPUT]
        )
    raise Refusal(f"{problem} They may be flows or percentages.", [AS_FLOWS])


def _note_placeholders(figures: Figures, demand_lines: Terms, findings: Findings) -> None:
    """Says which signs were read as zero, and where."""
    cells = list(figures.block_numbers.placeholders)
    for line in [*figures.lines_beside, *demand_lines]:
        cells += line.numbers.placeholders
    cells = list(dict.fromkeys(cells))
    if cells:
        # A workbook's #N/A is an error value, which has no text.
        signs = dict.fromkeys(figures.sheet.text(*cell) or "#N/A" for cell in cells)
        quoted = listing([f"'{sign}'" for sign in signs])
        findings.notes.append(f"{quoted} was read as zero in {addresses(cells)}.")


def _note_unused_lines(ledger: Ledger, demand_lines: Terms, findings: Findings) -> None:
    """Names the lines that were not used and whose labels are not known, so that none is passed over in silence."""
    unused = [line for line in ledger.items if line not in demand_lines and any(line.labels)]
    unknown = [line for line in unused if not words.is_non_sector(line.labels, by_code=True)]
    if not unknown:
        return
    titles = listing([line.title for line in unknown], most=8)
    statement = f"{unknown[0].side.noun}s match no sector, and are not in the model: {titles}."
    # A line right after the block is the likeliest to be a sector, unless a subtotal takes it in.
    if unknown[0] is ledger.lines[0] and not ledger.subtotals:
        findings.warnings.append(f"these {statement}")
    else:
        findings.notes.append(f"These {statement}")
