"""Works out rates and demand from a block."""

from collections.abc import Sequence

import numpy as np

from lsd.importers.tables import kinds, words
from lsd.importers.tables.cells import addresses, likewise, unreadable_error
from lsd.importers.tables.checks import Check, StatedFigures
from lsd.importers.tables.figures import Figures, ranges_of
from lsd.importers.tables.ledger import Terms
from lsd.importers.tables.output import settle_output
from lsd.importers.tables.reading import Cure, Findings, Reading, Refusal
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, number


def from_flows(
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


def from_rates(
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
