"""Reads one yearly series from a file as its publisher saved it.

`layout` finds the table in a sheet. `choosing` and `columns` pick the series, or ask which one is meant. `adding`
leaves one figure for each period, `running` and `rates` make sure that those can be added up, and `yearly` makes whole
years of them. `ends` doubts the first and the last.

A figure is a number in the file. A label is a text, such as a country's name, that says which series a figure
belongs to. A step that leaves something out or assumes something appends a sentence to `notes`, for the user.
"""

import re
from collections.abc import Collection, Sequence

from lsd.files.disk import File
from lsd.files.sheets import decimal_mark, read_sheets
from lsd.forecast.history import History, year_ranges
from lsd.importers.histories import adding, choosing, columns, ends, rates, running, yearly
from lsd.importers.histories.figures import is_placeholder, read_figure, unflagged, unusable_reason
from lsd.importers.histories.layout import find_table
from lsd.importers.histories.selection import Question, Selection, Unclear
from lsd.importers.histories.steps import Series, Timed
from lsd.importers.histories.table import Table
from lsd.importers.histories.typed import typed_with_spaces
from lsd.support.errors import ModelError
from lsd.support.formatting import listing, shortened
from lsd.support.numerals import Ambiguous, Mark, reads_both_ways

__all__ = ["Question", "Selection", "Unclear", "find_tables", "read_history"]

_DECIMAL_MARKS = {".": "'.' as in 1,234.5", ",": "',' as in 1.234,5"}
# A heading that says nothing of what the figures are, and so is not worth recording.
_BLAND_HEADING = re.compile("(?i:value)|Column [A-Z]+")


def find_tables(file: File) -> list[Table]:
    """A table for each sheet that has times and figures. Raises ModelError if no sheet has."""
    notes: list[str] = []
    sheets = read_sheets(file, notes)
    is_text_file = bool(sheets and sheets[0].delimiter)
    if is_text_file:
        sheets = typed_with_spaces(file) or sheets

    found = [find_table(sheet, notes) for sheet in sheets]
    with_times = [table for table in found if table]
    if not with_times:
        raise ModelError(
            f"{file.name} has no years with values beside or below them. It needs a column or a row of years, "
            "such as 2015, or of dates, such as 2015-07-31."
        )
    with_figures = [table for table in with_times if columns.value_columns(table)]
    if not with_figures:
        raise _no_numbers_error(with_times[0])
    return with_figures


def read_history(tables: Sequence[Table], selection: Selection) -> History:
    """The selected series. Raises Unclear, with the choices, if the selection leaves several."""
    table = choosing.choose_table(tables, selection)
    labels = choosing.choose_labels(table, selection)
    value_heading = choosing.choose_value(table, selection, labels)
    records = choosing.choose_records(table, labels, selection)
    source = _source(table, labels, value_heading)
    notes = [*table.notes, *_unusable_cell_notes(table, records, value_heading)]

    texts = table.columns[value_heading]
    filled = [record for record in records if not is_placeholder(texts[record])]
    if not filled:
        raise ModelError(f"{source} has no figures. Choose another series, or other years.")
    series_headings = columns.series_columns(table, filled, value_heading)
    if series_headings and not selection.add_up:
        questions = [columns.label_question(table, filled, heading) for heading in series_headings]
        raise Unclear(*questions, Question("add_up", "Or they may be parts of one demand.", {}))

    blank_years = table.years_of(records) - table.years_of(filled)
    filled = ends.without_strays(table, filled, notes)
    mark = selection.decimal or _find_decimal_mark(table, filled, value_heading, notes)
    figures = _read_figures(table, filled, value_heading, mark)
    if series_headings:
        adding.check_units(table, filled)
        for heading in series_headings:
            if heading not in labels:  # Whoever names the labels to add has ruled out a total.
                adding.check_no_total(table, figures, heading)
        source += f", summed over {listing(series_headings)}"
    else:
        notes += columns.changing_label_notes(table, filled, value_heading)

    wording = columns.words_about_figures(table, filled, value_heading)
    parts = _parts_in_use(table, figures, series_headings, selection, wording, notes)
    series = ends.without_unreported(adding.sum_of(parts, notes), notes)
    series = rates.at_one_step(series, selection.figures, wording, notes)
    by_year = yearly.whole_years(series, notes)
    if by_year:
        by_year = ends.with_checked_ends(by_year, selection, notes)
    if not by_year:
        raise ModelError(f"{source} has no whole year. {' '.join(notes)} Add the missing months or days.")

    notes += _gap_notes(blank_years, by_year)
    return History(tuple(by_year), tuple(by_year.values()), source, tuple(notes))


def _parts_in_use(
    table: Table,
    figures: dict[int, float],
    series_headings: Sequence[str],
    selection: Selection,
    wording: str,
    notes: list[str],
) -> dict[str, Series]:
    """Each part's use in each period. Raises Unclear if the figures may be running totals, and the user has not said."""

    def with_figures(parts: dict[str, Timed], notes: list[str]) -> dict[str, Series]:
        return {
            part: adding.series_of(table, figures, times, selection.add_up, notes)
            for part, times in parts.items()
        }

    # A meter may be read twice in a month, so its dates stay as they are.
    as_dated = adding.records_by_part(table, figures, series_headings)
    if selection.figures == "running":
        parts = {part: running.yearly_use(series) for part, series in with_figures(as_dated, notes).items()}
        notes.append("The figures were taken as running totals, and their differences as the use.")
        if unknown := table.years_of(figures) - {time.year for series in parts.values() for time in series}:
            notes.append(
                f"Left out, for want of one total that runs from its start to its end: {year_ranges(unknown)}."
            )
        return parts
    if selection.figures is None:
        running.check_not_running(with_figures(as_dated, notes=[]).values(), wording)
    return with_figures(adding.in_periods(as_dated), notes)


def _no_numbers_error(table: Table) -> ModelError:
    texts = (text for column in table.columns.values() for text in column)
    first_text = next(filter(None, texts), "")
    example = f" It has '{shortened(first_text, 120)}'." if first_text else ""
    return ModelError(f"{table.sheet.place()} has years, but no column of numbers to go with them.{example}")


def _source(table: Table, labels: choosing.Labels, value_heading: str) -> str:
    """Where the series is from, as in 'use.csv, Town = Oakby, Use (ML)'."""
    source = table.sheet.place()
    if labels:
        source += f", {choosing.described(labels)}"
    if not _BLAND_HEADING.fullmatch(value_heading):
        source += f", {value_heading}"
    return source


def _unusable_cell_notes(table: Table, records: Sequence[int], value_heading: str) -> list[str]:
    """A note on the first cell that cannot be used, such as a formula that was never calculated."""
    for record in records:
        if reason := unusable_reason(table.columns[value_heading][record]):
            return [f"{table.place(record)}: it {reason}"]
    return []


def _gap_notes(blank_years: Collection[int], known_years: Collection[int]) -> list[str]:
    """A note on the blank years that lie between known ones."""
    gaps = [year for year in blank_years if min(known_years) < year < max(known_years)]
    return [f"There is no figure for {year_ranges(gaps)}."] if gaps else []


def _find_decimal_mark(table: Table, records: Sequence[int], value_heading: str, notes: list[str]) -> Mark:
    """The mark that the table's figures show. It is looked for only if one of the records depends on it."""
    own_texts = table.texts(value_heading, records)
    if not any(reads_both_ways(unflagged(text)) for text in own_texts):
        return "usual"
    headings = {value_heading, *columns.value_columns(table)}
    all_texts = [unflagged(text) for heading in headings for text in table.columns[heading]]
    return decimal_mark(all_texts, table.sheet.delimiter, notes)


def _read_figures(table: Table, records: Sequence[int], value_heading: str, mark: Mark) -> dict[int, float]:
    """Each record's figure. Raises Unclear if `mark` does not settle one, and ModelError if one is no number."""
    figures = {}
    for record in records:
        text = table.columns[value_heading][record]
        try:
            figure = read_figure(text, mark)
        except Ambiguous:
            problem = f"{table.place(record)}: '{text}' depends on the decimal mark."
            raise Unclear(Question("decimal", problem, _DECIMAL_MARKS)) from None
        except ValueError as error:
            raise ModelError(f"{table.place(record)}: {error}. Correct it, or empty the cell.") from None
        if figure is not None:
            figures[record] = figure
    return figures
