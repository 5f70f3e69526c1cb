"""Works out rates and today's demand from a block of flows, of rates, or of a Leontief inverse."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsd.importers.tables import kinds, words
from lsd.importers.tables.cells import addresses, likewise
from lsd.importers.tables.checks import Check, StatedFigures, Sum
from lsd.importers.tables.figures import Figures, ranges_of
from lsd.importers.tables.ledger import NOISE, Ledger, Line, Terms
from lsd.importers.tables.output import settle_output
from lsd.importers.tables.reading import AS_FLOWS, Cure, Findings, Reading, Refusal
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, number

# The rounded digits of an inverse can put a rate a little below 0, but hardly as far as this.
_LOWEST_RECOVERED_RATE = -0.01
# Inverting a matrix leaves traces of this size where a rate is really 0.
_SMALLEST_RECOVERED_RATE = 1e-12


class RatesAndDemand(NamedTuple):
    """`rates[supplier, consumer]`, today's demand if the table has one, and the lines that it was read from."""

    rates: Floats
    demand: Floats | None
    demand_lines: Terms


def from_flows(
    figures: Figures,
    sectors: Sequence[str],
    members: dict[str, list[int]],
    reading: Reading,
    findings: Findings,
) -> RatesAndDemand:
    """Divides each flow by its consumer's output. `members` gives the sectors that each subsystem is made of.

    Demand is what the subsystems leave of each output, so that the model needs exactly the table's output.
    """
    membership = np.zeros((len(members), len(sectors)))
    for subsystem, its_sectors in enumerate(members.values()):
        membership[subsystem, its_sectors] = 1
    flows = membership @ figures.matrix @ membership.T
    # A negative cell does no harm if the others in its group outweigh it.
    if flows.min() < 0:
        flows = membership @ _without_negatives(figures, reading, findings) @ membership.T
    settled = settle_output(figures, sectors, reading, findings)
    output = membership @ settled.output

    if idle := [name for at, name in enumerate(members) if output[at] == 0 and flows[:, at].any()]:
        findings.notes.append(f"With no output, the inputs of {listing(idle)} count as final demand.")
    produces = output > 0
    flows = flows * produces
    rates = flows / np.where(produces, output, 1)
    demand = output - flows.sum(axis=1)
    return RatesAndDemand(rates, demand, settled.demand)


def from_rates(
    figures: Figures, sectors: Sequence[str], reading: Reading, findings: Findings
) -> RatesAndDemand:
    """Takes the block as the rates, or as their Leontief inverse."""
    place = figures.block.place
    if reading.groups:
        raise Refusal(
            f"{place}: only flows can be merged. Rates do not say how large each sector is.", [AS_FLOWS]
        )
    demand_lines = (
        figures.terms_in(reading.demand_range) if reading.demand_range else _demand_beside_rates(figures)
    )
    figures.require_none_withheld(demand_lines)
    _check_column_totals(figures, sectors, reading, findings)
    if reading.inverse:
        rates = _recovered_from_inverse(figures, findings)
    else:
        rates = _without_negatives(figures, reading, findings)
        if kinds.looks_like_flows(figures):
            raise Refusal(
                f"{place}: the cells look like flows, not rates: a sector would need more than 2 of itself.",
                [AS_FLOWS],
            )
    if not demand_lines:
        return RatesAndDemand(rates, None, demand_lines)
    titles = listing([line.title for line in demand_lines])
    findings.notes.append(f"Demand today is {ranges_of(demand_lines)}: {titles}.")
    demand = np.sum([sign * line.values for line, sign in demand_lines.items()], axis=0)
    return RatesAndDemand(rates, demand, demand_lines)


def _demand_beside_rates(figures: Figures) -> Terms:
    """The one line that is called demand, or none. Beside rates, no total could confirm a choice among several."""
    called_demand = [line for line in figures.lines_beside if words.is_demand(line.labels)]
    other_than_totals = [line for line in called_demand if not words.is_total(line.labels)]
    lines = other_than_totals or called_demand
    if len(lines) != 1:
        return {}
    figures.require_readable(lines[0].numbers.unreadable)
    return {lines[0]: 1}


def _check_column_totals(
    figures: Figures, names: Sequence[str], reading: Reading, findings: Findings
) -> None:
    """Checks the rates against any totals below them. Raises Refusal if a few sectors miss one."""
    checks = [
        _column_total_check(figures.inputs, line)
        for line in figures.inputs.lines
        if words.is_total(line.labels) and not words.is_value_added(line.labels)
    ]
    if passed := [check for check in checks if check.holds]:
        findings.confirmed.append(passed[0].confirmation(names))
    # A total that most sectors miss is of something else, such as output in money.
    failed = [check for check in checks if not check.holds and check.mostly_holds]
    if failed and not reading.trust:
        raise Refusal(
            f"{figures.sheet.place()}: {failed[0].disagreement(names)} A rate may be mistyped.",
            [Cure("take the rates as they are", {"trust": "rows"})],
        )
    findings.warnings += [check.disagreement(names) for check in failed]


def _column_total_check(inputs: Ledger, total: Line) -> Check:
    """A total below rates may add up the rates alone, or value added and the like too."""
    further_rows = None
    if not inputs.agrees(inputs.block_sums, total.values).all():
        further_rows = inputs.terms_reaching(total.values, inputs.items_under(total))
    return Check(Sum.INPUTS, inputs.sum(further_rows or {}), StatedFigures.by(total), inputs)


def _recovered_from_inverse(figures: Figures, findings: Findings) -> Floats:
    rates = kinds.rates_behind(figures.matrix)
    if rates is None or (rates.min() < _LOWEST_RECOVERED_RATE and not kinds.looks_like_inverse(figures)):
        raise Refusal(
            f"{figures.block.place}: no rates have this as their Leontief inverse.",
            [Cure("read it as it is", {"inverse": False})],
        )
    findings.notes.append(
        "The rates were recovered from the Leontief inverse, and are only as exact as its digits."
    )
    if rates.min() < -NOISE:
        findings.notes.append(
            f"Rates that came out below 0, down to {number(rates.min(), 2)}, were set to 0."
        )
    return np.where(rates > _SMALLEST_RECOVERED_RATE, rates, 0)


def _without_negatives(figures: Figures, reading: Reading, findings: Findings) -> Floats:
    """The block with 0 for each negative cell. Raises Refusal if there are some, and the user has not allowed that."""
    negative = np.argwhere(figures.matrix < 0).tolist()
    cells = [figures.position(supplier, consumer) for supplier, consumer in negative]
    if cells and not reading.drop_negative:
        raise Refusal(
            f"{figures.sheet.place(*cells[0])}: it is negative, which a coupling cannot be.{likewise(cells[1:])}",
            [Cure("read negative cells as zero", {"drop_negative": True})],
        )
    if cells:
        findings.notes.append(f"Negative cells were read as zero: {addresses(cells)}.")
    return np.maximum(figures.matrix, 0)
