"""Settles each sector's output in a table of flows. A reading stands only if no printed figure contradicts it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.accounts import Accounts
from lsd.importers.tables.cells import unreadable_error
from lsd.importers.tables.checks import ROWS, Check
from lsd.importers.tables.figures import Figures, ranges_of
from lsd.importers.tables.ledger import Terms
from lsd.importers.tables.reading import Cure, Findings, Reading, Refusal
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, number

TRUST_OUTPUT = Cure("take the published output", {"trust": "output"})
_TRUST_ROWS = Cure("take the sums of the rows", {"trust": "rows"})
# Below this share of a sector's output, rounding changes no rate that anyone would notice.
_UNNOTICED = 1e-4
_MOST_UNKNOWN = 6
_USE_TABLE = (
    "this looks like a use table: a row adds up to all use of a product, with imports and trade margins, and a "
    "column to an industry's output. Each industry was taken to make only its own product. A symmetric table is "
    "better, if the agency has one."
)


@dataclass(frozen=True, eq=False)
class SettledOutput:
    """Each sector's output, and the lines of final demand that lead to it, unless it was taken as published."""

    output: Floats
    demand: Terms


def settle_output(
    figures: Figures, names: Sequence[str], reading: Reading, findings: Findings
) -> SettledOutput:
    """Raises Refusal if the table contradicts the reading, and the user has not said what to trust."""
    return _Audit(figures, Accounts(figures), names, reading, findings).result()


@dataclass
class _Audit:
    figures: Figures
    accounts: Accounts
    names: Sequence[str]
    reading: Reading
    findings: Findings

    def result(self) -> SettledOutput:
        figures, accounts, reading = self.figures, self.accounts, self.reading
        demand = figures.terms_in(reading.demand_range) if reading.demand_range else accounts.demand
        if reading.trust == "output" or (not demand and accounts.names_output):
            return self._as_published(demand)
        if not demand:
            self._require_readable(demand)
            raise Refusal(
                f"{figures.sheet.place()}: flows need final demand, and none was found beside {figures.block.range}.",
                [TRUST_OUTPUT, Cure("read the cells as rates", {"flows": False})],
            )
        if reading.demand_range and figures.block.is_part:
            self.findings.warnings.append(
                "the range leaves out some of the table's sectors, and their flows."
            )
            return self._as_summed(demand, [])
        columns = accounts.column_check(figures.uses.sum(demand))
        checks = [*accounts.row_checks(demand), *filter(None, [columns])]
        failed = [check for check in checks if check.misses and check.decisive]
        if not failed or reading.trust == "rows":
            return self._as_summed(demand, checks)
        # Columns in the wrong order would look the same, so the labels have to vouch for it.
        if accounts.is_use_table() and not reading.demand_range and not figures.block.by_position:
            self.findings.warnings.append(_USE_TABLE)
            return self._as_published(demand)
        self._require_readable(demand)
        raise self._refusal(failed[0], demand)

    def _as_published(self, demand: Terms) -> SettledOutput:
        stated, uses = self.accounts.stated_output(), self.figures.uses
        if stated is None:
            self._require_readable(demand)
            raise Refusal(f"{self.figures.sheet.place()}: no published output was found.", [_TRUST_ROWS])
        self.findings.notes.append(
            f"Output is from {stated.name}, and final demand is what the sectors leave of it."
        )
        rows = [Check(ROWS, uses.sum(demand), stated, uses)] if demand else []
        columns = (
            self.accounts.column_check(stated.values)
            if self.accounts.published or self.accounts.total
            else None
        )
        self._report([*rows, *filter(None, [columns])], {})
        return SettledOutput(self._not_negative(stated.values), {})

    def _as_summed(self, demand: Terms, checks: Sequence[Check]) -> SettledOutput:
        ordered = sorted(demand, key=lambda line: line.index)
        added, subtracted = ([line.title for line in ordered if demand[line] == each] for each in (1, -1))
        less = f", less {listing(subtracted)}" if subtracted else ""
        self.findings.notes.append(
            f"Final demand is {ranges_of(demand)}: {listing(added, 12) or 'nothing'}{less}."
        )
        self._report(checks, demand)
        self._question(demand)
        output = self.figures.uses.sum(demand)
        if confirming := next((check for check in checks if check.adding == ROWS and not check.misses), None):
            # Rounding in many cells adds up, so a small sector's printed output is the better figure.
            stated = confirming.stated.values
            is_noticed = confirming.gaps > _UNNOTICED * np.abs(stated) + 1e-12 * np.abs(stated).max()
            if rounded := [self.names[at] for at in np.flatnonzero(is_noticed).tolist()]:
                self.findings.notes.append(
                    f"The output of {listing(rounded)} is as published. Demand takes up the rounding."
                )
            output = np.where(is_noticed | (stated == 0), stated, output)
        return SettledOutput(self._not_negative(output), demand)

    def _question(self, demand: Terms) -> None:
        """What the sums cannot tell apart."""
        accounts, warnings = self.accounts, self.findings.warnings
        if self.reading.demand_range:
            return
        imports = [line for line in accounts.import_rows if line in self.figures.inputs.items]
        if imports and not accounts.names_output and not any(line in demand for line in imports):
            other = ranges_of(demand | {line: line.sign for line in imports})
            warnings.append(
                f"{imports[0].title} was read as what each sector buys abroad. If it is the imports of each "
                f"product, final demand is {other}."
            )
        unknown = [line.title for line in demand if not words.is_non_sector(line.labels, by_code=True)]
        if len(unknown) > _MOST_UNKNOWN and not self.figures.block.is_part:
            warnings.append(f"{listing(unknown, 4)} count as final demand, but may be sectors without a row.")

    def _report(self, checks: Sequence[Check], demand: Terms) -> None:
        findings = self.findings
        passed = [check for check in checks if not check.misses]
        if not passed:
            self._require_readable(demand)
        findings.confirmed += [check.confirmation(self.names) for check in passed]
        findings.warnings += [check.disagreement(self.names) for check in checks if check.misses]
        if not checks:
            findings.warnings.append("no total confirms this reading.")
        if broken := [line.title for line in self.figures.lines if line.numbers.unreadable]:
            findings.warnings.append(
                f"{listing(broken)} could not be read, and was neither used nor checked."
            )

    def _require_readable(self, demand: Terms) -> None:
        """Cells that could not be read are the likeliest cause of any doubt, so they are named first."""
        figures = self.figures
        lines = [] if self.reading.demand_range else figures.lines
        if broken := [cell for line in lines for cell in line.numbers.unreadable]:
            raise unreadable_error(figures.sheet, broken, figures.mark)
        figures.require_known(demand)

    def _not_negative(self, output: Floats) -> Floats:
        uses, zero = self.figures.uses, np.zeros_like(output)
        below = np.flatnonzero((output < 0) & ~uses.agrees(output, zero)).tolist()
        if below:
            figures = listing([f"{self.names[at]} ({number(output[at])})" for at in below])
            raise Refusal(
                f"{self.figures.sheet.place()}: output comes to less than nothing for {figures}. Check which "
                "cells are final demand, and their signs.",
                [TRUST_OUTPUT],
            )
        dust = 1e-9 * np.abs(uses.block_sums)
        if rounded := [self.names[at] for at in np.flatnonzero(output < -dust).tolist()]:
            self.findings.notes.append(
                f"Rounding left the output of {listing(rounded)} below 0. It was set to 0."
            )
        # An output that is all rounding can come out below the sector's own use, which no model can hold.
        is_void = uses.agrees(output, zero) & (output <= self.figures.matrix.diagonal())
        return np.where((output > dust) & ~is_void, output, zero)

    def _refusal(self, check: Check, demand: Terms) -> Refusal:
        cures, found = [TRUST_OUTPUT, _TRUST_ROWS], self.accounts.demand
        if found and demand != found:
            cures.insert(0, Cure("take the final demand that was found", {"demand_range": ranges_of(found)}))
            cause = "The range of final demand may miss a column, hold a subtotal, or need a minus before imports."
        elif self.figures.block.by_position:
            cause = "The columns may stand in another order than the rows."
        elif check.mostly_holds:
            cause = "A figure may be mistyped or missing."
        elif check.ledger is self.figures.inputs:
            cause = "A row of imports or taxes may be missing, or it may be a use table."
        elif (check.found >= check.stated.values).mean() > 0.9:
            cause = "The flows may include imports that the table does not list, or it may be a use table."
        else:
            cause = "A column of final demand may be missing, or it may be a use table."
        return Refusal(f"{self.figures.sheet.place()}: {check.disagreement(self.names)} {cause}", cures)
