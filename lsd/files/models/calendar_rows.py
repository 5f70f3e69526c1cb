"""Reads the calendar among a spreadsheet's settings.

A calendar changes what the prices mean, so one that is incomplete or out of place is refused.
"""

from lsd.editing.cells import is_blank
from lsd.editing.columns import CALENDAR_KEYS
from lsd.editing.rows import Row
from lsd.files.models.scanning import WHERE_SETTINGS_GO, Entry, Found
from lsd.support.formatting import typed_rate_text


def calendar_cells(found: Found) -> Row:
    """The calendar's filled cells by key. What is wrong with their places is added to the problems `found`."""
    entries = {key: found.head[key] for key in CALENDAR_KEYS if key in found.head}
    # A sheet of someone's own may well say First year or Discount rate. With all of its keys, a calendar was meant.
    if not entries and len(found.stray_dates) == len(CALENDAR_KEYS):
        place = next(iter(found.stray_dates.values()))
        found.problems.append(
            f"{place}: this calendar is not among the settings. Give each of its keys a row {WHERE_SETTINGS_GO}."
        )
    if rate := entries.get("discount_rate"):
        _check_rate(rate, found)
    return {key: entry.cells[key] for key, entry in entries.items() if not is_blank(entry.cells[key])}


def _check_rate(entry: Entry, found: Found) -> None:
    """Look at the cells around the rate for signs that it is not the share that it seems to be."""
    sheet = entry.sheet
    column = entry.columns["discount_rate"]
    written = sheet.text(entry.row, column)
    beside = sheet.text(entry.row, column + 1)
    place = entry.place("discount_rate")
    rate = entry.cells["discount_rate"]

    is_split = sheet.delimiter == "," and written.isdecimal() and beside.rstrip("% ").isdecimal()
    is_called_percent = "%" in entry.label or beside == "%"
    if is_split:
        found.problems.append(f"{place}: a comma splits the rate in two. Write {written}.{beside}.")
    elif is_called_percent and "%" not in written and isinstance(rate, float) and 0 < rate < 1:
        found.notes.append(
            f"{place}: {written} was read as {typed_rate_text(rate)}. For {written} %, write the sign in the cell."
        )
