"""Says which lines of a table of flows are final demand and output, and by which sums that can be checked.

A sector's row, with final demand and less imports, adds up to its output. So does its column, with value added.
A table may print either sum, and the output itself. Labels propose which lines to add and with which sign, and
the proposal is changed if that makes it reach the printed output.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.checks import Check, StatedFigures, Sum
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.ledger import Line, Terms
from lsd.support.arrays import Floats


class Accounts:
    """The lines of a table that bear on its sectors' output.

    `total_column` is the column that the rows add up to, and `published_output` is the output printed below the
    block. Either is None if the table has none. `final_demand` is the likeliest reading, and may be empty.
    """

    def __init__(self, figures: Figures) -> None:
        self._uses = figures.uses
        self._inputs = figures.inputs
        self._is_part = figures.block.is_part
        self._value_added_rows = _called(words.is_value_added, self._inputs.lines)
        self.import_rows = _called(words.is_imports, self._inputs.lines)
        self.total_column = self._find_total_column()
        self.published_output = self._find_published_output()
        self.final_demand = self._find_final_demand()

    @property
    def has_line_called_output(self) -> bool:
        """Whether a total is labelled as output, or as supply."""
        totals = self._uses.totals + self._inputs.totals
        return any(words.is_output(line.labels) or words.is_supply(line.labels) for line in totals)

    def stated_output(self) -> StatedFigures | None:
        """The table's best figures for output that do not depend on which lines are final demand."""
        if self.published_output:
            return self.published_output
        if self.total_column:
            return StatedFigures.by(self.total_column)
        if self._value_added_rows:
            return StatedFigures("the inputs and value added", self._inputs.sum(self._primary_inputs()))
        return None

    # Checking a reading

    def row_checks(self, demand: Terms) -> list[Check]:
        """The checks of the rows against every total that the table prints, if `demand` is its final demand.

        Once the published output confirms a reading, a total that most sectors miss is taken to be the total of
        something else, and is not decisive.
        """
        uses = self._uses
        checks = []
        is_confirmed = False
        if self.published_output:
            check = Check(Sum.FLOWS_AND_DEMAND, uses.sum(demand), self.published_output, uses)
            checks.append(check)
            is_confirmed = check.holds
        if self.total_column:
            checks.append(self._total_column_check(self.total_column, demand, is_confirmed=is_confirmed))
        if not self._is_part:
            for line in uses.block_totals:
                check = Check(Sum.FLOWS, uses.block_sums, StatedFigures.by(line), uses)
                if not check.holds:
                    checks.append(replace(check, decisive=check.mostly_holds or not is_confirmed))
        return checks

    def _total_column_check(self, total: Line, demand: Terms, *, is_confirmed: bool) -> Check:
        """The column of totals may stand before imports are taken off, or after. This takes what fits better."""
        uses = self._uses
        check = Check(Sum.FLOWS_AND_DEMAND, uses.sum(demand), StatedFigures.by(total), uses)
        without_import_rows = {line: sign for line, sign in demand.items() if line not in self.import_rows}
        # The second way ignores `demand`, so it must not vouch for a range that the user got wrong.
        is_plausible = is_confirmed or self.final_demand in (demand, without_import_rows)
        if not check.holds and is_plausible:
            all_uses = replace(check, summed=Sum.USES_BEFORE_IMPORTS, found=uses.sum(self._terms_of(total)))
            if len(all_uses.misses) < len(check.misses):
                check = all_uses
        return replace(
            check, decisive=words.is_output(total.labels) or check.mostly_holds or not is_confirmed
        )

    def column_check(self, output: Floats) -> Check | None:
        """The check of each column, with value added, against `output`. It is None if the table allows none.

        Value added changes no rate, so this check is decisive only where no output is published.
        """
        proposed = self._primary_inputs()
        if not proposed:
            return None
        reaching = self._inputs.terms_reaching(output, proposed)
        if not reaching and not self._value_added_rows:
            return None  # Rows such as wages alone are not all of value added, so they contradict nothing.
        return Check(
            Sum.INPUTS_AND_VALUE_ADDED,
            self._inputs.sum(reaching or proposed),
            StatedFigures("its output", output),
            self._inputs,
            decisive=not self.published_output,
        )

    def rows_add_up(self) -> bool:
        """Whether the rows lead, with final demand, to a printed total that they would not reach without the block."""
        if not self.final_demand:
            return False
        for check in self.row_checks(self.final_demand):
            without_block = check.found - self._uses.block_sums
            if check.holds and not self._uses.agrees(without_block, check.stated.values).all():
                return True
        return False

    def is_use_table(self) -> bool:
        """Whether the rows and the columns each add up to their own total, and the two are different things."""
        if not self.published_output or not self.total_column:
            return False
        uses = self._uses
        output = self.published_output.values
        total_use = self.total_column.values
        columns = self.column_check(output)
        columns_hold = columns is not None and columns.holds
        rows_hold = uses.agrees(uses.sum(self._terms_of(self.total_column)), total_use).all()
        is_same_in_another_order = uses.agrees(np.sort(total_use), np.sort(output)).all()
        return bool(columns_hold and rows_hold and not is_same_in_another_order)

    # Finding the lines

    def _find_total_column(self) -> Line | None:
        """The last total that is called output, or else the last that is called a total, or else the last."""
        totals = self._uses.totals
        likeliest = _called(words.is_output, totals) or _called(words.is_total, totals) or totals
        return likeliest[-1] if likeliest else None

    def _find_published_output(self) -> StatedFigures | None:
        """The row called output, or else supply less imports, or else a total of the columns that the rows reach too."""
        inputs = self._inputs
        outputs = _called(words.is_output, inputs.totals)
        supplies = [line for line in _called(words.is_supply, inputs.lines) if line not in inputs.subtotals]
        if not outputs and supplies and self.import_rows:
            supply = supplies[-1]
            # Imports may be given by origin too. The largest row is their total.
            imports = max(self.import_rows, key=lambda line: np.abs(line.values).sum())
            values = supply.values + imports.sign * imports.values
            return StatedFigures(f"{supply.title} less {imports.title}", values)
        for line in outputs or inputs.totals:
            if self._demand_reaching(line.values):
                return StatedFigures.by(line)
        return StatedFigures.by(outputs[0]) if outputs else None

    def _find_final_demand(self) -> Terms:
        """The lines that lead to the published output, or to the columns' sums. Failing that, labels decide."""
        by_labels = self._demand_by_labels()
        if self.published_output:
            return self._demand_reaching(self.published_output.values) or by_labels
        if not self.total_column:
            columns = self.column_check(self._uses.sum(by_labels))
            if columns and not columns.holds:
                return self._demand_reaching(columns.found) or by_labels
        return by_labels

    def _demand_reaching(self, output: Floats) -> Terms | None:
        """A final demand with which the rows add up to `output`, if one is found."""
        every_item = self._uses.signed(self._uses.items)
        for start in (self._demand_by_labels(), every_item):
            if demand := self._uses.terms_reaching(output, start, optional=self.import_rows):
                return demand
        return None

    def _demand_by_labels(self) -> Terms:
        """What adds up to the column of totals, and then any imports or exports that stand after it."""
        uses = self._uses
        total = self.total_column
        if total is None:
            return uses.signed(uses.items)
        if words.is_output(total.labels):
            return self._terms_of(total)
        later = [line for line in uses.items if line not in uses.items_under(total)]
        trade = [line for line in later if words.is_imports(line.labels) or words.is_spending(line.labels)]
        return self._terms_of(total) | uses.signed(trade)

    def _terms_of(self, total: Line) -> Terms:
        """The lines that a column of totals adds up, or those that it should if none fit."""
        proposed = self._uses.items_under(total)
        return self._uses.terms_reaching(total.values, proposed) or proposed

    def _primary_inputs(self) -> Terms:
        """The rows that complete a column, without the jobs, emissions or imports that may follow its total."""
        inputs = self._inputs
        costs = [line for line in inputs.lines if words.is_primary_input(line.labels)]
        if not costs:
            return {}
        last_cost = costs[-1]
        value_added = self._value_added_rows[0] if self._value_added_rows else last_cost
        closing_totals = [line for line in inputs.totals if line.index > value_added.index]
        if closing_totals:
            rows = [line for line in inputs.items if line.index < closing_totals[0].index]
        else:
            rows = [
                line for line in inputs.items if line.index <= last_cost.index or line in self.import_rows
            ]
        return inputs.signed(rows)


def _called(vocabulary: words.Vocabulary, lines: Sequence[Line]) -> list[Line]:
    """Those of the lines whose labels are in a vocabulary."""
    return [line for line in lines if vocabulary(line.labels)]
