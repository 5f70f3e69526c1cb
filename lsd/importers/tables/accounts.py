"""Which lines of a table of flows are final demand and output, and the sums by which that can be checked.

A sector's row, with final demand and less imports, adds up to its output. So does its column, with value added.
A table may print either sum, and the output itself. Labels propose which lines to add and with which sign, and
the proposal is changed if that makes it reach the printed output.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.checks import ROWS, Check, StatedFigures
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.ledger import Line, Terms
from lsd.support.arrays import Floats


class Accounts:
    """`published` is the row of output, `total` the column that the rows add up to, and `demand` the best reading."""

    def __init__(self, figures: Figures) -> None:
        self.uses, self.inputs = figures.uses, figures.inputs
        self._is_part = figures.block.is_part
        self.import_rows = [line for line in self.inputs.lines if words.is_imports(line.labels)]
        self._value_added = [line for line in self.inputs.lines if words.is_value_added(line.labels)]
        outputs = [line for line in self.uses.totals if words.is_output(line.labels)]
        named = [line for line in self.uses.totals if words.is_total(line.labels)]
        self.total = next(reversed(outputs or named or self.uses.totals), None)
        self.published = self._published()
        self.demand = self._final_demand()

    @property
    def names_output(self) -> bool:
        lines = [*self.uses.totals, *self.inputs.totals]
        return any(words.is_output(line.labels) or words.is_supply(line.labels) for line in lines)

    def stated_output(self) -> StatedFigures | None:
        """The table's best word on output that does not depend on final demand."""
        if self.published or self.total:
            return self.published or (StatedFigures.by(self.total) if self.total else None)
        by_columns = StatedFigures("the inputs and value added", self.inputs.sum(self._primary_inputs()))
        return by_columns if self._value_added else None

    def rows_add_up(self) -> bool:
        """Whether the rows lead, with final demand, to a printed total that they would not reach without the block."""
        passed = [check for check in self.row_checks(self.demand) if not check.misses]
        needs_block = (
            not self.uses.agrees(c.found - self.uses.block_sums, c.stated.values).all() for c in passed
        )
        return bool(self.demand) and any(needs_block)

    def row_checks(self, demand: Terms) -> Iterator[Check]:
        """Once the row of output confirms a reading, a total that most sectors miss is taken to be of something else."""
        uses, total, summed = self.uses, self.total, self.uses.sum(demand)
        is_confirmed = False
        if self.published:
            yield (check := Check(ROWS, summed, self.published, uses))
            is_confirmed = not check.misses
        if total:
            check = Check(ROWS, summed, StatedFigures.by(total), uses)
            beside = {line: sign for line, sign in demand.items() if line not in self.import_rows}
            if check.misses and (is_confirmed or self.demand in (demand, beside)):
                before_imports = replace(check, adding="all uses", found=uses.sum(self._within(total)))
                check = min(check, before_imports, key=lambda each: len(each.misses))
            yield replace(
                check, decisive=words.is_output(total.labels) or check.mostly_holds or not is_confirmed
            )
        for line in () if self._is_part else uses.block_totals:
            if (check := Check("the flows", uses.block_sums, StatedFigures.by(line), uses)).misses:
                yield replace(check, decisive=check.mostly_holds or not is_confirmed)

    def column_check(self, output: Floats) -> Check | None:
        """Value added changes no rate, so it decides only where no row of output does."""
        start = self._primary_inputs()
        terms = self.inputs.explain(output, start) if start else None
        if not terms and not (start and self._value_added):
            return None
        found, stated = self.inputs.sum(terms or start), StatedFigures("its output", output)
        return Check("each sector's inputs and value added", found, stated, self.inputs, not self.published)

    def is_use_table(self) -> bool:
        """Whether the rows and the columns each add up to their own total, and the two are different things."""
        if not self.published or not self.total:
            return False
        uses, output, total = self.uses, self.published.values, self.total
        columns = self.column_check(output)
        rows_hold = uses.agrees(uses.sum(self._within(total)), total.values).all()
        is_shuffled = uses.agrees(np.sort(total.values), np.sort(output)).all()
        return bool(columns and not columns.misses and rows_hold and not is_shuffled)

    def _published(self) -> StatedFigures | None:
        """The row called output; or supply less imports; or a total of the columns that the rows reach too."""
        inputs = self.inputs
        outputs = [line for line in inputs.totals if words.is_output(line.labels)]
        supplies = [
            line for line in inputs.lines if words.is_supply(line.labels) and line not in inputs.subtotals
        ]
        if not outputs and supplies and self.import_rows:
            supply, imports = supplies[-1], max(self.import_rows, key=lambda line: np.abs(line.values).sum())
            return StatedFigures(
                f"{supply.title} less {imports.title}", supply.values + imports.sign * imports.values
            )
        reached = [line for line in outputs or inputs.totals if self._leading_to(line.values)]
        return StatedFigures.by((reached or outputs)[0]) if reached or outputs else None

    def _final_demand(self) -> Terms:
        if self.published:
            return self._leading_to(self.published.values) or self._by_labels()
        demand = self._by_labels()
        columns = self.column_check(self.uses.sum(demand))
        if columns and columns.misses and self.total is None:
            return self._leading_to(columns.found) or demand
        return demand

    def _leading_to(self, output: Floats) -> Terms | None:
        starts = [self._by_labels(), self.uses.signed(self.uses.items)]
        return next(
            filter(None, (self.uses.explain(output, start, self.import_rows) for start in starts)), None
        )

    def _within(self, total: Line) -> Terms:
        proposed = self.uses.before(total)
        return self.uses.explain(total.values, proposed) or proposed

    def _by_labels(self) -> Terms:
        """What adds up to the column of totals, and then any imports or exports that stand after it."""
        uses, total = self.uses, self.total
        if total is None:
            return uses.signed(uses.items)
        if words.is_output(total.labels):
            return self._within(total)
        later = [line for line in uses.items if line not in uses.before(total)]
        trade = [line for line in later if words.is_imports(line.labels) or words.is_spending(line.labels)]
        return self._within(total) | uses.signed(trade)

    def _primary_inputs(self) -> Terms:
        """The rows that complete a column, without the jobs, emissions or imports that may follow its total."""
        inputs = self.inputs
        costs = [
            line.index for line in inputs.lines if line in self._value_added or words.is_income(line.labels)
        ]
        if not costs:
            return {}
        after = self._value_added[0].index if self._value_added else costs[-1]
        if ends := [line.index for line in inputs.totals if line.index > after]:
            return inputs.signed([line for line in inputs.items if line.index < ends[0]])
        return inputs.signed(
            [line for line in inputs.items if line.index <= costs[-1] or line in self.import_rows]
        )
