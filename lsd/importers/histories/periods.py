"""Reads times as publishers write them: 2015, FY2015, 2015/16, 201507, 2015-Q3, Jul 2015, 31.07.2015."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from lsd.support.formatting import label_key


class Period(NamedTuple):
    """A year, or the `number`th of its `per_year` equal parts."""

    year: int
    per_year: int = 1
    number: int = 1


Time = Period | datetime
# A part of any year, as (per_year, number).
Part = tuple[int, int]
WHOLE_YEAR = (1, 1)

# English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février fevrier febrero fevereiro febbraio februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_WHOLE = re.compile(
    r"(annual|year(ly)?)(total|average)?|total|sum|average|avg|mean|all(months)?|jahr|(ins)?gesamt|m13"
)
_PER_YEAR = {"s": 2, "h": 2, "q": 4, "m": 12, "w": 52}

_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = r"(?:[t ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::[\d.]+)? ?(?P<half>[ap]m)? ?(?:z|utc|[-+][\d:]+)?)?"
_NAME = r"(?P<name>[^\W\d_]{3,})\.?"
_FOOTNOTE = re.compile(r"(?<=\w) ?(\[.*\]|\(.{1,12}\)|[*†‡¹²³⁴]+|(?<=\d{4}) ?[eprf]|(?<=\d{4})\.0*)$")
_PLAIN_YEAR = re.compile(rf"(?:fy|cy|yr?|x|f|year)?[ _]?{_YEAR}年?")
_SPLIT_YEAR = re.compile(rf"(?:fy ?)?{_YEAR} ?[-–/] ?(?P<next>\d\d|\d{{4}})")
_NUMBERED_MONTHS = [re.compile(form) for form in (
    rf"{_YEAR}(?P<month>\d\d)", rf"{_YEAR}[-/.](?P<month>\d\d?)", rf"(?P<month>\d\d?)[-/.]{_YEAR}",
)]  # fmt: skip
_NAMED_PARTS = [re.compile(form) for form in (
    rf"{_YEAR}[-/ ]*(?P<part>[^\W\d_].*)", rf"(?P<part>[^\W\d_]+\d?)\.?[-/, ]+{_YEAR}",
    r"(?P<part>[^\W\d_]{3,})[- ](?P<year>\d\d)",
)]  # fmt: skip
_DATES = [re.compile(form + _CLOCK) for form in (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)", rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    rf"(?P<day>\d\d?)\.?[- ]?{_NAME}[-, ]*{_ANY_YEAR}", rf"{_NAME} (?P<day>\d\d?),? {_YEAR}",
    rf"{_YEAR}[- ]{_NAME}[- ](?P<day>\d\d?)",
)]  # fmt: skip
_YEAR_LAST = re.compile(rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_ANY_YEAR}{_CLOCK}")


def read_times(texts: Iterable[str]) -> dict[str, Time]:
    """The time of each text that spells one.

    They are read together, because only its neighbours tell whether 2011-12 is a month or a financial year, and
    whether 01/02/2015 is in January or February. A financial year counts as the year in which it starts.

    >>> read_times(["2011-12", "2012-13"])["2011-12"], read_times(["2011-11", "2011-12"])["2011-12"]
    (Period(year=2011, per_year=1, number=1), Period(year=2011, per_year=12, number=12))
    """
    bare = {text: _FOOTNOTE.sub("", text.casefold()) for text in set(texts) if 4 <= len(text) <= 40}
    pairs = [match for text in bare.values() if (match := _SPLIT_YEAR.fullmatch(text))]
    has_split_years = sum(map(_is_split_year, pairs)) > len(pairs) / 2
    is_day_first = _is_day_first([match for text in bare.values() if (match := _YEAR_LAST.fullmatch(text))])
    times = {text: _time(spelt, has_split_years, is_day_first) for text, spelt in bare.items()}
    return {text: time for text, time in times.items() if time}


def read_part(text: str) -> Part | None:
    """The part of a year that a word such as July, M07, Q3 or Annual names."""
    key = label_key(text)
    if key in _MONTHS:
        return 12, _MONTHS[key]
    if _WHOLE.fullmatch(key):
        return WHOLE_YEAR
    match = re.fullmatch(r"(s|h|q|qtr|quarter|m|month|w|week)(\d\d?)", key)
    return numbered_part(_PER_YEAR[match[1][0]], int(match[2])) if match else None


def numbered_part(per_year: int, number: int) -> Part | None:
    """Month 13 is the year's total, and some years have a week 53."""
    if (per_year, number) == (12, 13):
        return WHOLE_YEAR
    return (per_year, number) if 1 <= number <= (53 if per_year == 52 else per_year) else None


def _time(text: str, has_split_years: bool, is_day_first: bool) -> Time | None:
    if match := _PLAIN_YEAR.fullmatch(text):
        return Period(int(match["year"]))
    if has_split_years and (match := _SPLIT_YEAR.fullmatch(text)):
        return Period(int(match["year"])) if _is_split_year(match) else None
    if match := _first_match(_DATES, text):
        month = int(match["month"]) if "month" in match.groupdict() else _MONTHS.get(match["name"], 0)
        return _moment(match, month, int(match["day"]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match["first"]), int(match["second"])
        return _moment(match, second, first) if is_day_first else _moment(match, first, second)
    if match := _first_match(_NUMBERED_MONTHS, text):
        part = numbered_part(12, int(match["month"]))
    elif match := _first_match(_NAMED_PARTS, text):
        part = read_part(match["part"])
    else:
        return None
    return Period(_full_year(match["year"]), *part) if part else None


def _first_match(forms: list[re.Pattern[str]], text: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(text) for form in forms)), None)


def _is_split_year(match: re.Match[str]) -> bool:
    return str(int(match["year"]) + 1).endswith(match["next"])


def _is_day_first(dates: list[re.Match[str]]) -> bool:
    firsts, seconds = ({int(match[field]) for match in dates} for field in ("first", "second"))
    if max(firsts | seconds, default=0) > 12:
        return sum(first > 12 for first in firsts) > sum(second > 12 for second in seconds)
    # No day is above 12, so these are months or years, each dated on the same day.
    return len(firsts) <= len(seconds)


def _moment(match: re.Match[str], month: int, day: int) -> datetime | None:
    hour = int(match["hour"] or 0)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    try:
        return datetime(_full_year(match["year"]), month, day, hour, int(match["minute"] or 0))
    except ValueError:
        return None


def _full_year(digits: str) -> int:
    """Two digits stand for the latest such year that is not in the future."""
    this_year = date.today().year
    return int(digits) if len(digits) == 4 else this_year - (this_year - int(digits)) % 100
