"""Reads times as publishers write them: 2015, FY15, 2015/16, 201507, 2015-Q3, Jul 2015, 31.07.2015."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from lsd.support.formatting import label_key


class Period(NamedTuple):
    """A year, or the `number`th of its `per_year` equal parts."""

    year: int
    per_year: int = 1
    number: int = 1


class Part(NamedTuple):
    """A part of any year. July is Part(per_year=12, number=7)."""

    per_year: int
    number: int


Time = Period | datetime
WHOLE_YEAR = Part(1, 1)
# How many parts of each kind a year has.
HALVES, QUARTERS, MONTHS, WEEKS = 2, 4, 12, 52
# Stands for a part of any length, as in '2022 (to date)'. By itself it never makes up a year.
_SOME_OF_A_YEAR = Part(HALVES, 0)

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
# Each name in full, and cut to three and to four letters.
_MONTH_BY_NAME = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_WHOLE_YEAR_NAME = re.compile(
    r"(annual|year(ly)?)(total|average)?|total|sum|average|avg|mean|all(months)?|jahr|(ins)?gesamt|m13"
)
_PART_KIND = "(?P<kind>s|sem|semester|h|half|halfyear|q|qtr|quarter|quartal|t|trimestre|m|month|w|week)"
_NUMBERED_PARTS = (
    re.compile(rf"{_PART_KIND}(?P<number>\d\d?)"),  # q3
    re.compile(rf"(?P<number>\d\d?)(st|nd|rd|th|er|e)?{_PART_KIND}"),  # 3q, 3rd quarter
)
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4"}
# By the first letter of the kind, where s is for semester and t for trimestre.
_PER_YEAR = {"s": HALVES, "h": HALVES, "q": QUARTERS, "t": QUARTERS, "m": MONTHS, "w": WEEKS}
# Beside the name of a part, these words in a year's footnote say that the year is not whole.
_UNFINISHED = re.compile(
    r"ytd|to date|so far|\bpart(ial)?\b|incompl|half|quarter|\bqtr|\b(\d|1[01]) ?(m|mo|mos|mths?|months?)\b|weeks|days"
)
_ALL_MONTHS = re.compile(r"jan\w*\W+(to )?de[cz]")
# A footnote that more years share than the first and the last says how all years are counted, as (Jul-Jun) does.
_MOST_PARTIAL_YEARS = 2
# A financial year is named before it ends, and a budget looks further ahead still.
_FINANCIAL_YEARS_AHEAD = 20

# No time is spelt with fewer or with more characters.
_SHORTEST, _LONGEST = 4, 40

# The patterns below are matched against text in lower case. These are their pieces.
_YEAR = r"(?P<year>(?:1[89]|2[01])\d\d)"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_MONTH_NAME = r"(?P<name>[^\W\d_]{3,})\.?"
_CLOCK = r"(?:[t ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::[\d.]+)? ?(?P<half>[ap]m)? ?(?:z|utc|[-+][\d:]+)?)?"

# The end of 2015 [yr2015], 2015 (est.), 2015*, 2015p or 2015.0
_FOOTNOTE = re.compile(r"(?<=\w) ?(\[.*\]|\(.{1,12}\)|[*†‡¹²³⁴]+|(?<=\d{4}) ?[eprf]|(?<=\d{4})\.0*)$")
_PLAIN_YEAR = re.compile(rf"(?:fy|cy|yr?|x|f|year)?[ _]?{_YEAR}年?")  # 2015, fy 2015, y2015
_FINANCIAL_YEAR = re.compile(rf"(?:fy ?)?{_YEAR} ?[-–/] ?(?P<next>\d\d|\d{{4}})")  # 2015/16, fy 2015-2016
_SHORT_FINANCIAL_YEAR = re.compile(r"fy[ '’-]?(?P<year>\d\d)(?:[-–/]\d\d)?")  # fy15, fy 15/16
_YEAR_AND_DIGIT = re.compile(rf"{_YEAR}(?P<number>\d)")  # 20153
_NUMBERED_MONTHS = (
    re.compile(rf"{_YEAR}(?P<month>\d\d)"),  # 201507
    re.compile(rf"{_YEAR}[-/.](?P<month>\d\d?)"),  # 2015-07
    re.compile(rf"(?P<month>\d\d?)[-/.]{_YEAR}"),  # 07/2015
)
_NAMED_PARTS = (
    re.compile(
        rf"{_YEAR}[-/,: ]*(?P<part>\d?\.? ?[^\W\d_].*)"
    ),  # 2015-q3, 2015m07, 2015 july, 2015 3rd quarter
    re.compile(
        rf"(?P<part>.*?[^\W\d_] ?\d?)\.?(?: of)?[-/, ]+{_YEAR}"
    ),  # q3 2015, jul. 2015, third quarter 2015
    re.compile(r"(?P<part>[^\W\d_]{3,}|q\d)[- ](?P<year>\d\d)"),  # jul-15, q3-15
    re.compile(rf"(?P<part>\dq){_ANY_YEAR}"),  # 3q15
)
_CLEAR_DATES = (
    re.compile(rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_CLOCK}"),  # 2015-07-31
    re.compile(rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d){_CLOCK}"),  # 20150731
    re.compile(rf"(?P<day>\d\d?)\.?[- ]?{_MONTH_NAME}[-, ]*{_ANY_YEAR}{_CLOCK}"),  # 31-jul-15
    re.compile(rf"{_MONTH_NAME} (?P<day>\d\d?),? {_YEAR}{_CLOCK}"),  # july 31, 2015
    re.compile(rf"{_YEAR}[- ]{_MONTH_NAME}[- ](?P<day>\d\d?){_CLOCK}"),  # 2015-jul-31
)
# 01/02/2015, where either the day or the month may come first.
_UNCLEAR_DATE = re.compile(rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_ANY_YEAR}{_CLOCK}")


class _Habits(NamedTuple):
    """How a row or a column spells the times that could be read in two ways."""

    has_financial_years: bool
    has_bare_quarters: bool
    is_day_first: bool


def read_times(texts: Iterable[str]) -> dict[str, Time]:
    """The time of each text that spells one.

    They are read together, because only its neighbours tell whether 2011-12 is a month or a financial year, and
    whether 01/02/2015 is in January or February. A financial year counts as the year in which it starts.

    >>> read_times(["2011-12", "2012-13"])["2011-12"], read_times(["2011-11", "2011-12"])["2011-12"]
    (Period(year=2011, per_year=1, number=1), Period(year=2011, per_year=12, number=12))
    """
    candidates = [text for text in set(texts) if _SHORTEST <= len(text) <= _LONGEST]
    bare_texts = [_FOOTNOTE.sub("", text.casefold()) for text in candidates]
    habits = _Habits(
        _has_financial_years(bare_texts), _has_bare_quarters(bare_texts), _is_day_first(bare_texts)
    )
    times = {}
    for text, bare_text in zip(candidates, bare_texts, strict=True):
        if time := _read_time(bare_text, habits):
            times[text] = time
    return times | _partial_years(times)


def read_part(text: str) -> Part | None:
    """The part of a year that a word such as July, M07, Q3, Third quarter or Annual names."""
    key = label_key(text)
    if key in _MONTH_BY_NAME:
        return Part(MONTHS, _MONTH_BY_NAME[key])
    if _WHOLE_YEAR_NAME.fullmatch(key):
        return WHOLE_YEAR
    for word, digit in _ORDINALS.items():
        key = key.replace(word, digit)
    if match := _first_match(_NUMBERED_PARTS, key):
        initial = match["kind"][0]
        return numbered_part(_PER_YEAR[initial], int(match["number"]))
    return None


def numbered_part(per_year: int, number: int) -> Part | None:
    """The part with this number, if a year has one. Month 13 is the year's total, and some years have a week 53."""
    if per_year == MONTHS and number == 13:
        return WHOLE_YEAR
    last = 53 if per_year == WEEKS else per_year
    return Part(per_year, number) if 1 <= number <= last else None


def _partial_years(times: dict[str, Time]) -> dict[str, Time]:
    """Those of the years whose footnote says that they are not whole, as in '2022 (Jan-Jun)'."""
    footnotes = {}
    for text, time in times.items():
        match = _FOOTNOTE.search(text.casefold())
        if match and time == Period(time.year):
            footnotes[text] = match[0]
    counts = Counter(footnotes.values())
    return {
        text: Period(times[text].year, *_SOME_OF_A_YEAR)
        for text, footnote in footnotes.items()
        if counts[footnote] <= _MOST_PARTIAL_YEARS and _speaks_of_a_part(footnote)
    }


def _speaks_of_a_part(footnote: str) -> bool:
    parts = {read_part(word) for word in re.findall(r"\w+", footnote)} - {None, WHOLE_YEAR}
    return bool(parts or _UNFINISHED.search(footnote)) and not _ALL_MONTHS.search(footnote)


def _has_bare_quarters(texts: Sequence[str]) -> bool:
    """Whether the texts that look like 20153 end in each of 1 to 4, and in nothing else."""
    return {match["number"] for match in _matches(_YEAR_AND_DIGIT, texts)} == set("1234")


def _has_financial_years(texts: Sequence[str]) -> bool:
    """Whether, in most of the texts that look like 2011-12, the second number is the following year."""
    matches = _matches(_FINANCIAL_YEAR, texts)
    return sum(map(_years_are_consecutive, matches)) > len(matches) / 2


def _years_are_consecutive(match: re.Match[str]) -> bool:
    following_year = int(match["year"]) + 1
    return str(following_year).endswith(match["next"])


def _is_day_first(texts: Sequence[str]) -> bool:
    """Whether the texts that look like 01/02/2015 give the day before the month."""
    dates = _matches(_UNCLEAR_DATE, texts)
    firsts = {int(match["first"]) for match in dates}
    seconds = {int(match["second"]) for match in dates}
    days_in_first = sum(number > MONTHS for number in firsts)
    days_in_second = sum(number > MONTHS for number in seconds)
    if days_in_first or days_in_second:
        return days_in_first > days_in_second
    # With no day above 12, these are months or years that are dated on a fixed day. So the day varies less.
    return len(firsts) <= len(seconds)


def _read_time(text: str, habits: _Habits) -> Time | None:
    """The time that a text spells, once it is in lower case and without its footnote."""
    if match := _PLAIN_YEAR.fullmatch(text):
        return Period(int(match["year"]))
    match = _FINANCIAL_YEAR.fullmatch(text)
    if match and habits.has_financial_years:
        return Period(int(match["year"])) if _years_are_consecutive(match) else None
    if match := _SHORT_FINANCIAL_YEAR.fullmatch(text):
        return Period(_full_year(match["year"], _FINANCIAL_YEARS_AHEAD))
    match = _YEAR_AND_DIGIT.fullmatch(text)
    if match and habits.has_bare_quarters:
        return _period(match, Part(QUARTERS, int(match["number"])))
    if match := _first_match(_CLEAR_DATES, text):
        is_numbered = "month" in match.groupdict()
        month = int(match["month"]) if is_numbered else _MONTH_BY_NAME.get(match["name"])
        if month:
            return _moment(match, month=month, day=int(match["day"]))
    if match := _UNCLEAR_DATE.fullmatch(text):
        if habits.is_day_first:
            return _moment(match, day=int(match["first"]), month=int(match["second"]))
        return _moment(match, month=int(match["first"]), day=int(match["second"]))
    if match := _first_match(_NUMBERED_MONTHS, text):
        return _period(match, numbered_part(MONTHS, int(match["month"])))
    if match := _first_match(_NAMED_PARTS, text):
        return _period(match, read_part(match["part"]))
    return None


def _matches(pattern: re.Pattern[str], texts: Iterable[str]) -> list[re.Match[str]]:
    return [match for match in map(pattern.fullmatch, texts) if match]


def _first_match(patterns: Sequence[re.Pattern[str]], text: str) -> re.Match[str] | None:
    for pattern in patterns:
        if match := pattern.fullmatch(text):
            return match
    return None


def _period(match: re.Match[str], part: Part | None) -> Period | None:
    """That part of the matched year."""
    return Period(_full_year(match["year"]), *part) if part else None


def _moment(match: re.Match[str], month: int, day: int) -> datetime | None:
    """That day of the matched year, at the matched time of day. None if the calendar has no such moment."""
    hour = int(match["hour"] or 0)
    minute = int(match["minute"] or 0)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    try:
        return datetime(_full_year(match["year"]), month, day, hour, minute)
    except ValueError:
        return None


def _full_year(digits: str, years_ahead: int = 0) -> int:
    """The year, where two digits stand for the latest such year that is at most so many years from now."""
    if len(digits) == 4:
        return int(digits)
    latest = date.today().year + years_ahead
    return latest - (latest - int(digits)) % 100
