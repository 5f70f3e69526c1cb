"""Reads a block as rates and final demand, or refuses to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsd.files.sheets.grid import Position
from lsd.importers.tables import kinds, words
from lsd.importers.tables.accounts import Check, StatedFigures
from lsd.importers.tables.blocks import Block
from lsd.importers.tables.cells import addresses, likewise, unreadable_error
from lsd.importers.tables.figures import Figures, ranges_of
from lsd.importers.tables.groups import members_of
from lsd.importers.tables.ledger import Terms
from lsd.importers.tables.long_tables import LaidOutSheet
from lsd.importers.tables.output import TRUST_OUTPUT, settle_output
from lsd.importers.tables.reading import Cure, Findings, Reading, Refusal
from lsd.model.network import leontief_inverse, worst_loop
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing, number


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
    sectors = block.names(findings.notes)
    figures = Figures(block, reading, findings.notes)
    kinds.refuse_other_kinds(figures, reading)
    members = _members(block, sectors, reading, findings)
    names = list(members)
    read = _from_flows if reading.flows and not reading.inverse else _from_rates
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


def _from_flows(
    figures: Figures,
    sectors: Sequence[str],
    members: dict[str, list[int]],
    reading: Reading,
    findings: Findings,
) -> tuple[Floats, Floats | None, Terms]:
    """Flows and outputs are added within groups. Demand is what the rates leave of output, which is so conserved."""
    adding = np.zeros((len(members), len(sectors)))
    for group, inside in enumerate(members.values()):
        adding[group, inside] = 1
    flows = figures.matrix
    if (adding @ flows @ adding.T).min() < 0:
        flows = _without_negatives(figures, reading, findings)
    found = settle_output(figures, sectors, reading, findings)
    flows, output = adding @ flows @ adding.T, adding @ found.output
    if idle := [name for at, name in enumerate(members) if not output[at] and flows[:, at].any()]:
        findings.notes.append(f"With no output, the inputs of {listing(idle)} count as final demand.")
    flows = flows * (output > 0)
    return flows / np.where(output > 0, output, 1), output - flows.sum(axis=1), found.demand


def _from_rates(
    figures: Figures,
    sectors: Sequence[str],
    members: dict[str, list[int]],
    reading: Reading,
    findings: Findings,
) -> tuple[Floats, Floats | None, Terms]:
    place = f"{figures.sheet.place()}, cells {figures.block.range}"
    if reading.groups:
        raise Refusal(
            f"{place}: only flows can be merged. Rates do not say how large each sector is.", [kinds.AS_FLOWS]
        )
    terms = figures.terms_in(reading.demand_range) if reading.demand_range else _demand_beside_rates(figures)
    figures.require_known(terms)
    _check_column_sums(figures, sectors, reading, findings)
    if reading.inverse:
        rates = _recovered(figures, place, findings)
    else:
        rates = _without_negatives(figures, reading, findings)
        if kinds.looks_like_flows(figures):
            raise Refusal(
                f"{place}: the cells look like flows, not rates: a sector would need more than 2 of itself.",
                [kinds.AS_FLOWS],
            )
    if not terms:
        return rates, None, terms
    findings.notes.append(f"Demand today is {ranges_of(terms)}: {listing([line.title for line in terms])}.")
    return rates, np.sum([sign * line.values for line, sign in terms.items()], axis=0), terms


def _demand_beside_rates(figures: Figures) -> Terms:
    """No total can confirm a demand beside rates, so it has to be the one line that is called so."""
    lines = [line for line in figures.beside if words.is_demand(line.labels)]
    lines = [line for line in lines if not words.is_total(line.labels)] or lines
    if len(lines) != 1:
        return {}
    if lines[0].numbers.unreadable:
        raise unreadable_error(figures.sheet, lines[0].numbers.unreadable, figures.mark)
    return {lines[0]: 1}


def _check_column_sums(figures: Figures, names: Sequence[str], reading: Reading, findings: Findings) -> None:
    """A table of rates may print each column's sum, with or without value added."""
    inputs = figures.inputs
    totals = [
        line for line in inputs.lines if words.is_total(line.labels) and not words.is_value_added(line.labels)
    ]
    checks = []
    for line in totals:
        terms = (
            {}
            if inputs.agrees(inputs.block_sums, line.values).all()
            else inputs.explain(line.values, inputs.before(line))
        )
        checks.append(Check("each sector's inputs", inputs.sum(terms or {}), StatedFigures.by(line), inputs))
    findings.confirmed += [check.confirmation(names) for check in checks if not check.misses][:1]
    for check in checks:
        # A total that most sectors miss is of something else, such as output in money.
        if check.misses and check.mostly_holds:
            if not reading.trust:
                reason = f"{figures.sheet.place()}: {check.disagreement(names)} A rate may be mistyped."
                raise Refusal(reason, [Cure("take the rates as they are", {"trust": "rows"})])
            findings.warnings.append(check.disagreement(names))


def _recovered(figures: Figures, place: str, findings: Findings) -> Floats:
    rates = kinds.rates_behind(figures.matrix)
    if rates is None or (not kinds.looks_like_inverse(figures) and rates.min() < -0.01):
        raise Refusal(
            f"{place}: no rates have this as their Leontief inverse.",
            [Cure("read it as it is", {"inverse": False})],
        )
    findings.notes.append(
        "The rates were recovered from the Leontief inverse, and are only as exact as its digits."
    )
    if rates.min() < -1e-9:
        findings.notes.append(
            f"Rates that came out below 0, down to {number(rates.min(), 2)}, were set to 0."
        )
    return np.where(rates > 1e-12, rates, 0)


def _without_negatives(figures: Figures, reading: Reading, findings: Findings) -> Floats:
    cells = [figures.position(i, j) for i, j in np.argwhere(figures.matrix < 0).tolist()]
    if cells and not reading.drop_negative:
        raise Refusal(
            f"{figures.sheet.place(*cells[0])}: it is negative, which a coupling cannot be.{likewise(cells[1:])}",
            [Cure("read negative cells as zero", {"drop_negative": True})],
        )
    if cells:
        findings.notes.append(f"Negative cells were read as zero: {addresses(cells)}.")
    return np.maximum(figures.matrix, 0)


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
