"""Reads one yearly series from a file as its publisher saved it.

`layout` finds the table, `choosing` picks the series or asks which is meant, `adding` leaves one figure for each
period, and `yearly` makes whole years of those.
"""

import re
from collections.abc import Sequence
from itertools import chain

from lsd.files.disk import File
from lsd.files.sheets import decimal_mark, read_sheets
from lsd.forecast.history import History, year_ranges
from lsd.importers.histories import adding, choosing, columns, yearly
from lsd.importers.histories.figures import UNUSABLE, is_placeholder, read_figure, unflagged
from lsd.importers.histories.layout import find_table
from lsd.importers.histories.selection import Question, Selection, Unclear
from lsd.importers.histories.table import Table
from lsd.importers.histories.typed import typed_with_spaces
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, shortened
from lsd.support.numerals import Ambiguous, reads_both_ways

__all__ = ["Question", "Selection", "Unclear", "find_tables", "read_history"]

_MARKS = {".": "'.' as in 1,234.5", ",": "',' as in 1.234,5"}


def find_tables(file: File) -> list[Table]:
    """A table for each sheet that has times and figures."""
    notes: list[str] = []
    sheets = read_sheets(file, notes)
    if sheets and sheets[0].delimiter:
        sheets = typed_with_spaces(file) or sheets
    found = [table for sheet in sheets if (table := find_table(sheet, notes))]
    if not found:
        raise ModelError(
            f"{file.name} has no years with values beside or below them. It needs a column or a row of years, "
            "such as 2015, or of dates, such as 2015-07-31."
        )
    tables = [table for table in found if columns.value_columns(table)]
    if not tables:
        seen = next((text for texts in found[0].columns.values() for text in texts if text), "")
        example = f" It has '{shortened(seen, 120)}'." if seen else ""
        raise ModelError(
            f"{found[0].sheet.place()} has years, but no column of numbers to go with them.{example}"
        )
    return tables


def read_history(tables: Sequence[Table], selection: Selection) -> History:
    """The selected series. Raises Unclear, with the choices, if the selection leaves several."""
    table = choosing.choose_table(tables, selection)
    labels = choosing.choose_labels(table, selection)
    value = choosing.choose_value(table, selection, labels)
    records = choosing.choose_records(table, labels, selection)
    source = ", ".join(filter(None, [table.sheet.place(), choosing.described(labels)]))
    if not re.fullmatch("(?i:value)|Column [A-Z]+", value):
        source += f", {value}"

    notes, texts = list(table.notes), table.columns[value]
    notes += [f"{table.place(at)}: {texts[at][2:]}" for at in records if texts[at].startswith(UNUSABLE)][:1]
    filled = [at for at in records if not is_placeholder(texts[at])]
    if not filled:
        raise ModelError(f"{source} has no figures. Choose another series, or other years.")
    parts = columns.series_columns(table, filled, value)
    if parts and not selection.add_up:
        questions = [columns.label_question(table, filled, heading) for heading in parts]
        raise Unclear(*questions, Question("add_up", "Or they may be parts of one demand.", {}))
    figures = _figures(table, filled, value, selection, notes)
    if parts:
        adding.check_units(table, filled)
        for heading in parts:
            if heading not in labels:
                adding.check_no_total(table, figures, heading)
        source += f", summed over {listing(parts)}"
    else:
        notes += columns.splices(table, filled, value)

    by_period = (
        adding.sums(table, figures, parts, notes)
        if selection.add_up
        else adding.singles(table, figures, notes)
    )
    years = yearly.without_strays(yearly.whole_years(by_period, notes), notes)
    if not years:
        raise ModelError(f"{source} has no whole year. {' '.join(notes)} Add the missing months or days.")
    blank = {table.times[at].year for at in records} - {table.times[at].year for at in filled}
    if gaps := [year for year in blank if min(years) < year < max(years)]:
        notes.append(f"There is no figure for {year_ranges(gaps)}.")
    return History(tuple(years), tuple(years.values()), source, tuple(notes))


def _figures(
    table: Table, records: Sequence[int], value: str, selection: Selection, notes: list[str]
) -> dict[int, float]:
    mark = selection.decimal or "usual"
    if not selection.decimal and any(reads_both_ways(unflagged(table.columns[value][at])) for at in records):
        others = (table.columns[heading] for heading in {value, *columns.value_columns(table)})
        mark = decimal_mark([unflagged(text) for text in chain(*others)], table.sheet.delimiter, notes)
    figures = {}
    for at in records:
        text = table.columns[value][at]
        try:
            figure = read_figure(text, mark)
        except Ambiguous:
            problem = f"{table.place(at)}: '{text}' depends on the decimal mark."
            raise Unclear(Question("decimal", problem, _MARKS)) from None
        except ValueError as error:
            raise ModelError(f"{table.place(at)}: {error}. Correct it, or empty the cell.") from None
        if figure is not None:
            figures[at] = figure
    return figures
