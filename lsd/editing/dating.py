"""Adds dates to a draft and removes them, converting the prices whose meaning that changes.

Without a calendar, a running cost and an import price are for all the years, and a cost later is already discounted.
With one, the first two are for one year, and the last is not discounted. So adding dates divides the first two by
A + B and the last by w(L), and removing them multiplies. A driver's factors are ratios, and hold on either basis.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import mul, truediv

from lsd.editing.calendar import calendar_in
from lsd.editing.cells import number_in
from lsd.editing.columns import COLUMNS, DATED_KEYS, DEFAULTS
from lsd.editing.draft import Draft
from lsd.editing.rows import Row, is_stated
from lsd.model import Calendar
from lsd.model.calendar import Timeline
from lsd.support.formatting import counted, listing, named, number, roughly, typed_rate_text

Operation = Callable[[float, float], float]

# Any figure of this many digits is still the nearest such figure after one division and one multiplication.
_SAFE_DIGITS = 15
_YEARLY_PRICES = {"running_cost": "running costs", "import_price": "import prices"}


def with_dates(draft: Draft, calendar: Calendar) -> Draft:
    """A valid draft without dates, restated on this calendar. What was assumed stays assumed."""
    converted = _with_prices_converted(draft, calendar, truediv, undo=mul)
    return replace(converted, calendar=calendar.model_dump())


def without_dates(draft: Draft) -> Draft:
    """A valid draft with dates, restated without them. Its upkeep and lifetimes are lost."""
    converted = _with_prices_converted(draft, _calendar_of(draft), mul, undo=truediv)
    for place in draft.parts:
        row = converted.parts[place]
        cleared = {key: DEFAULTS[key] for key in DATED_KEYS if is_stated(row, key)}
        if cleared:
            converted = converted.with_row(place, row | cleared)
    return replace(converted, calendar=None)


def _calendar_of(draft: Draft) -> Calendar:
    assert draft.calendar is not None
    return calendar_in(draft.calendar)


def _weights(calendar: Calendar) -> dict[str, float]:
    """For each price that a calendar restates, what 1 of it with dates is without them."""
    timeline = Timeline.of(calendar)
    return dict.fromkeys(_YEARLY_PRICES, timeline.weight_of_all_years) | {
        "stage2_cost": timeline.worth_of_later
    }


def _with_prices_converted(draft: Draft, calendar: Calendar, convert: Operation, undo: Operation) -> Draft:
    weights = _weights(calendar)

    def converted(row: Row) -> Row:
        prices = {}
        for key, weight in weights.items():
            if price := number_in(row.get(key)):
                prices[key] = _converted(price, weight, convert, undo)
        return row | prices

    rows = (converted(row) | {"sources": tuple(map(converted, row["sources"]))} for row in draft.rows)
    return replace(draft, rows=tuple(rows))


def _converted(price: float, weight: float, convert: Operation, undo: Operation) -> float:
    """The converted price. If `price` was itself converted from a typed figure, this is exactly that figure."""
    exact = convert(price, weight)
    typed = roughly(exact, _SAFE_DIGITS)
    return typed if undo(typed, weight) == price else exact


def preview_of_adding(draft: Draft, calendar: Calendar) -> list[str]:
    """Sentences on what `with_dates` would convert."""
    return list(_conversions_to_dates(draft, calendar, "will be")) or ["No price needs converting."]


def account_of_adding(draft: Draft, calendar: Calendar) -> str:
    """What `with_dates` converted in this draft."""
    return " ".join(["Dates were added.", *_conversions_to_dates(draft, calendar, "were")])


def _conversions_to_dates(draft: Draft, calendar: Calendar, verb: str) -> Iterator[str]:
    timeline = Timeline.of(calendar)
    if prices := _yearly_prices_in(draft):
        yield (
            f"{prices} {verb} divided by {number(timeline.weight_of_all_years)}, to be for one year and not for "
            f"{_all_years(calendar)}."
        )
    if _has_price(draft, "stage2_cost") and calendar.discount_rate:
        yield (
            f"Costs later {verb} divided by {number(timeline.worth_of_later)}, to be what is paid in "
            f"{calendar.later} and not what that is worth in {calendar.today}."
        )


def account_of_removing(draft: Draft) -> str:
    """What `without_dates` converted in this draft."""
    calendar = _calendar_of(draft)
    timeline = Timeline.of(calendar)
    sentences = ["Dates were removed."]
    if prices := _yearly_prices_in(draft):
        weight = number(timeline.weight_of_all_years)
        sentences.append(f"{prices} were multiplied by {weight}, to be for {_all_years(calendar)}.")
    if _has_price(draft, "stage2_cost") and calendar.discount_rate:
        worth = number(timeline.worth_of_later)
        sentences.append(
            f"Costs later were multiplied by {worth}, to be what they are worth in {calendar.today}."
        )
    return " ".join(sentences)


def lost_without_dates(draft: Draft) -> str:
    """A sentence that names the parts whose upkeep or lifetime `without_dates` drops. Empty if none has any."""
    losses = []
    for key in DATED_KEYS:
        names = [named(draft.part_names[place]) for place, row in draft.parts.items() if is_stated(row, key)]
        if names:
            losses.append(f"the {COLUMNS[key].title.lower()} of {listing(names)}")
    return f"Lost with the dates: {'; '.join(losses)}. Undo brings all of it back." if losses else ""


def _all_years(calendar: Calendar) -> str:
    years = counted(calendar.until - calendar.today, "year")
    return f"{years} at {typed_rate_text(calendar.discount_rate)}"


def _yearly_prices_in(draft: Draft) -> str:
    """Such as 'Running costs and import prices', of those that the draft has."""
    return listing([words for key, words in _YEARLY_PRICES.items() if _has_price(draft, key)]).capitalize()


def _has_price(draft: Draft, key: str) -> bool:
    return any(number_in(row.get(key)) for row in draft.parts.values())
