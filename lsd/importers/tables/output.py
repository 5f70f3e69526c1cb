"""Settles each sector's output in a table of flows. A reading stands only if no printed figure contradicts it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.accounts import Accounts
from lsd.importers.tables.cells import addresses
from lsd.importers.tables.checks import Check, Sum
from lsd.importers.tables.figures import Figures, ranges_of
from lsd.importers.tables.ledger import NOISE, Terms
from lsd.importers.tables.reading import AS_RATES, TRUST_OUTPUT, TRUST_ROWS, Cure, Findings, Reading, Refusal
from lsd.support.arrays import Floats
from lsd.support.formatting import listing, number

# Below this share of a sector's output, rounding changes no rate that anyone would notice. The second share is
# of the largest output, and keeps floating-point noise from being noticed in a sector that has next to none.
_UNNOTICED = 1e-4
_UNNOTICED_OF_LARGEST = 1e-12
# If final demand has more columns than this with labels that are not known, some may be sectors.
_MOST_UNKNOWN_COLUMNS = 6
_NEARLY_ALL_SECTORS = 0.9

_USE_TABLE_WARNING = (
    "this looks like a use table: a row adds up to all use of a product, with imports and trade margins, and a "
    "column to an industry's output. Each industry was taken to make only its own product. A symmetric table is "
    "better, if the agency has one."
)


@dataclass(frozen=True, eq=False)
class SettledOutput:
    """Each sector's output, and the lines of final demand that were added up to give it.

    `demand` maps each such line to its sign. It is empty when the output was taken as the table publishes it.
    """

    output: Floats
    demand: Terms


def settle_output(
    figures: Figures, names: Sequence[str], reading: Reading, findings: Findings
) -> SettledOutput:
    """Each sector's output. What was confirmed, decided or left in doubt is added to `findings`.

    Raises Refusal if the table contradicts the reading, and the user has not said what to trust.
    """
    return _Audit(figures, Accounts(figures), names, reading, findings).settle()


@dataclass
class _Audit:
    """Takes output either as the table publishes it or as the sums of its rows, and reports on the checks."""

    figures: Figures
    accounts: Accounts
    names: Sequence[str]
    reading: Reading
    findings: Findings

    def settle(self) -> SettledOutput:
        """Sum the rows where the printed totals agree with that, or where the user says to trust the rows.

        Take the published output where the user says so, where there is no final demand, or in a use table. Otherwise
        raise Refusal.
        """
        block = self.figures.block
        demand_range = self.reading.demand_range
        demand = self.figures.terms_in(demand_range) if demand_range else self.accounts.final_demand
        if self.reading.trust == "output" or (not demand and self.accounts.has_line_called_output):
            return self._as_published(demand)
        if not demand:
            self._raise_for_bad_cells(demand)
            reason = f"flows need final demand, and none was found beside {block.range}."
            raise self._refusal(reason, [TRUST_OUTPUT, AS_RATES])
        if demand_range and block.is_part:
            # The printed totals include the sectors that were left out, so they cannot check this reading.
            self.findings.warnings.append(
                "the range leaves out some of the table's sectors, and their flows."
            )
            return self._as_summed(demand, checks=[])

        checks = self.accounts.row_checks(demand)
        if column_check := self.accounts.column_check(self.figures.uses.sum(demand)):
            checks.append(column_check)
        failed = [check for check in checks if check.decisive and not check.holds]
        if not failed or self.reading.trust == "rows":
            return self._as_summed(demand, checks)
        # Columns in the wrong order would look like a use table too, so the labels have to vouch for it.
        if self.accounts.is_use_table() and not demand_range and not block.by_position:
            self.findings.warnings.append(_USE_TABLE_WARNING)
            return self._as_published(demand)
        self._raise_for_unreadable_cells()
        self.figures.require_none_withheld(lines=())
        raise self._contradiction(failed, demand)

    def _as_published(self, demand: Terms) -> SettledOutput:
        """Output as the table states it. The lines of `demand` serve only to check it."""
        uses = self.figures.uses
        stated = self.accounts.stated_output()
        if stated is None:
            self._raise_for_bad_cells(demand)
            raise self._refusal("no published output was found.", [TRUST_ROWS])
        self.findings.notes.append(
            f"Output is from {stated.name}, and final demand is what the sectors leave of it."
        )
        checks = []
        if demand:
            checks.append(Check(Sum.FLOWS_AND_DEMAND, uses.sum(demand), stated, uses))
        # An output that was added up from the columns cannot be confirmed by them.
        is_printed = self.accounts.published_output or self.accounts.total_column
        column_check = self.accounts.column_check(stated.values) if is_printed else None
        if column_check:
            checks.append(column_check)
        self._report(checks, demand={})
        return SettledOutput(self._not_negative(stated.values), demand={})

    def _as_summed(self, demand: Terms, checks: Sequence[Check]) -> SettledOutput:
        """Output as each row's flows and final demand."""
        self.findings.notes.append(_demand_sentence(demand))
        self._report(checks, demand)
        if not self.reading.demand_range:
            self._warn_of_import_rows(demand)
            self._warn_of_unknown_columns(demand)
        output = self.figures.uses.sum(demand)
        confirming = [check for check in checks if check.summed is Sum.FLOWS_AND_DEMAND and check.holds]
        if confirming:
            output = self._without_rounding(output, confirming[0])
        return SettledOutput(self._not_negative(output), demand)

    def _without_rounding(self, summed: Floats, confirming: Check) -> Floats:
        """Puts the printed output in place of a row's sum where the rounding of its many cells would be noticed."""
        stated = confirming.stated.values
        unnoticed = _UNNOTICED * np.abs(stated) + _UNNOTICED_OF_LARGEST * np.abs(stated).max()
        is_noticed = confirming.gaps > unnoticed
        if is_noticed.any():
            names = listing([self.names[sector] for sector in np.flatnonzero(is_noticed).tolist()])
            self.findings.notes.append(
                f"The output of {names} is as published. Demand takes up the rounding."
            )
        return np.where(is_noticed | (stated == 0), stated, summed)

    def _not_negative(self, output: Floats) -> Floats:
        """The output, with 0 where it is only rounding. Raises Refusal where it is clearly below 0.

        That includes a positive output that is within rounding of 0 and no more than the sector's own use.
        """
        uses = self.figures.uses
        is_about_zero = uses.agrees(output, np.zeros_like(output))
        negative = np.flatnonzero((output < 0) & ~is_about_zero).tolist()
        if negative:
            sectors = listing([f"{self.names[sector]} ({number(output[sector])})" for sector in negative])
            raise self._refusal(
                f"output comes to less than nothing for {sectors}. Check which cells are final demand, and their signs.",
                [TRUST_OUTPUT],
            )
        noise = NOISE * np.abs(uses.block_sums)
        if rounded := [self.names[sector] for sector in np.flatnonzero(output < -noise).tolist()]:
            self.findings.notes.append(
                f"Rounding left the output of {listing(rounded)} below 0. It was set to 0."
            )
        # An output that is all rounding can come out below the sector's own use, which no model can hold.
        is_all_rounding = is_about_zero & (output <= self.figures.matrix.diagonal())
        return np.where((output > noise) & ~is_all_rounding, output, 0.0)

    # Telling the user

    def _report(self, checks: Sequence[Check], demand: Terms) -> None:
        """Adds each check's outcome to the findings. If none holds, every cell that is used has to be a number."""
        findings = self.findings
        passed = [check for check in checks if check.holds]
        if not passed:
            self._raise_for_bad_cells(demand)
        findings.confirmed += [check.confirmation(self.names) for check in passed]
        findings.warnings += [check.disagreement(self.names) for check in checks if not check.holds]
        if not checks:
            findings.warnings.append("no total confirms this reading.")
        if unreadable := [line.title for line in self.figures.lines if line.numbers.unreadable]:
            findings.warnings.append(
                f"{listing(unreadable)} could not be read, and was neither used nor checked."
            )

    def _warn_of_import_rows(self, demand: Terms) -> None:
        """Warns of a row of imports that was not subtracted. Unless a line is called output, the sums fit either way."""
        imports = [line for line in self.accounts.import_rows if line in self.figures.inputs.items]
        if not imports or self.accounts.has_line_called_output or any(line in demand for line in imports):
            return
        less_imports = ranges_of(demand | {line: line.sign for line in imports})
        self.findings.warnings.append(
            f"{imports[0].title} was read as what each sector buys abroad. If it is the imports of each "
            f"product, final demand is {less_imports}."
        )

    def _warn_of_unknown_columns(self, demand: Terms) -> None:
        unknown = [line.title for line in demand if not words.is_non_sector(line.labels, by_code=True)]
        if len(unknown) > _MOST_UNKNOWN_COLUMNS and not self.figures.block.is_part:
            self.findings.warnings.append(
                f"{listing(unknown, most=4)} count as final demand, but may be sectors without a row."
            )

    def _raise_for_bad_cells(self, demand: Terms) -> None:
        """Raises ModelError for unreadable or withheld cells, which are the likeliest cause of any doubt."""
        self._raise_for_unreadable_cells()
        self.figures.require_none_withheld(demand)

    def _raise_for_unreadable_cells(self) -> None:
        if not self.reading.demand_range:
            figures = self.figures
            figures.require_readable([cell for line in figures.lines for cell in line.numbers.unreadable])

    def _contradiction(self, failed: Sequence[Check], demand: Terms) -> Refusal:
        """The refusal for checks that failed, with their likeliest cause, and the cures that fit that cause.

        The sums of the rows are offered only for a slip in a few sectors. Where most rows fail, something is missing
        from them, or they are not what they were taken for.
        """
        first = failed[0]
        cures = [TRUST_OUTPUT]
        found_demand = self.accounts.final_demand
        withheld = [cell for line in demand for cell in line.numbers.withheld]
        if found_demand and demand != found_demand:
            cures.insert(
                0, Cure("take the final demand that was found", {"demand_range": ranges_of(found_demand)})
            )
            cause = "The range of final demand may miss a column, hold a subtotal, or need a minus before imports."
        elif self.figures.block.by_position:
            cures = []
            cause = "The columns may stand in another order than the rows. Give them the rows' names."
        elif withheld:
            cause = f"The table disagrees with itself, or the figures withheld in {addresses(withheld)} are not zero."
        elif all(check.mostly_holds for check in failed):
            cures.append(TRUST_ROWS)
            cause = "A figure may be mistyped or missing."
        elif first.summed is Sum.INPUTS_AND_VALUE_ADDED:
            cause = "A row of imports or taxes may be missing, or it may be a use table."
        elif (first.found >= first.stated.values).mean() > _NEARLY_ALL_SECTORS:
            cause = "The flows may include imports that the table does not list, or it may be a use table."
        else:
            cause = "A column of final demand may be missing, or it may be a use table."
        return self._refusal(f"{first.disagreement(self.names)} {cause}", cures)

    def _refusal(self, reason: str, cures: Sequence[Cure]) -> Refusal:
        return Refusal(f"{self.figures.sheet.place()}: {reason}", cures)


def _demand_sentence(demand: Terms) -> str:
    """Says which lines were taken for final demand."""
    lines = sorted(demand, key=lambda line: line.index)
    added = [line.title for line in lines if demand[line] > 0]
    subtracted = [line.title for line in lines if demand[line] < 0]
    less = f", less {listing(subtracted)}" if subtracted else ""
    return f"Final demand is {ranges_of(demand)}: {listing(added, most=12) or 'nothing'}{less}."
