"""A calendar as the app's four fields hold it.

A cell holds a model's own value, or the text that was typed in its place. The discount rate is typed in percent.
"""

from lsd.editing.cells import cell_shown, is_blank, number_in
from lsd.editing.columns import CALENDAR_KEYS, COLUMNS
from lsd.editing.rows import Row
from lsd.editing.starting import blank_model
from lsd.model import Calendar
from lsd.model.calendar import Timeline
from lsd.model.complaints import excerpt
from lsd.support.errors import ModelError, located
from lsd.support.formatting import in_percent

RATE = "discount_rate"
_USUAL_YEARS_TO_LATER = 10
_USUAL_HORIZON = 30
_USUAL_RATE = 0.05
_ONE_PERCENT = 0.01


def starting_calendar(this_year: int) -> Calendar:
    return Calendar(
        today=this_year,
        later=this_year + _USUAL_YEARS_TO_LATER,
        until=this_year + _USUAL_HORIZON,
        discount_rate=_USUAL_RATE,
    )


def calendar_entry(cells: Row) -> Row:
    """The cells as a model's document holds them. Raises ModelError if the rate's text is no clear percentage."""
    entry = {key: cells[key] for key in CALENDAR_KEYS if not is_blank(cells[key])}
    if isinstance(entry.get(RATE), str):
        entry[RATE] = _read_rate(entry[RATE].strip())
    return entry


def calendar_in(cells: Row) -> Calendar:
    """The calendar that the cells describe. Raises ModelError, with the problems that a model would have with it."""
    calendar = blank_model().replace(calendar=calendar_entry(cells)).calendar
    assert calendar is not None
    return calendar


def worth_of_later(cells: Row | None) -> float:
    """w(L): what a cost later of 1 is worth today. That is 1 without a calendar, and while its cells make none."""
    if cells is None:
        return 1.0
    try:
        timeline = Timeline.of(Calendar(**calendar_entry(cells)))
    except ModelError:
        return 1.0
    return timeline.worth_of_later


def calendar_cell_shown(cells: Row, key: str) -> str:
    """A cell as text that reads back as the same value.

    >>> calendar_cell_shown({RATE: 0.07}, RATE), calendar_cell_shown({RATE: 0.005}, RATE)
    ('7', '0.5 %')
    """
    cell = cells[key]
    if key != RATE or not isinstance(cell, float):
        return cell_shown(cell)
    typed = cell_shown(in_percent(cell))
    return f"{typed} %" if _needs_its_sign(cell) else typed


def _needs_its_sign(rate: float) -> bool:
    """Whether the rate in percent, such as 0.05, could be taken for the share that a file would hold."""
    return 0 < rate < _ONE_PERCENT


def _read_rate(text: str) -> float:
    has_sign = text.endswith(("%", "％"))
    rate = number_in(text if has_sign else f"{text} %")
    if rate is None:
        raise _rate_error(f"is '{excerpt(text)}'. Enter it in percent, such as 5.")
    if _needs_its_sign(rate) and not has_sign:
        as_share = cell_shown(in_percent(100 * rate))
        raise _rate_error(f"is in percent. For {as_share} %, enter {as_share}. For {text} %, add the sign %.")
    return rate


def _rate_error(complaint: str) -> ModelError:
    return ModelError(located(f"Calendar: {COLUMNS[RATE].title} {complaint}", "calendar", RATE))
