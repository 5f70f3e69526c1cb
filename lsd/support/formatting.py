"""The one way numbers and lists are written for people."""

import html
import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NO_VALUE = "–"
# Outside this range a number is written with a power of ten, since its zeros would be too many to count.
_SMALLEST_PLAIN = 1e-5
_LARGEST_PLAIN = 1e12
# From here on, decimals would only be clutter.
_LARGEST_WITH_DECIMALS = 1e6
# A fraction or a chance that is this near to 0 or 1 differs from it only by rounding.
_FRACTION_TOLERANCE = 1e-9
# An amount that is above a round number by less than this share is that number, and is not rounded further up.
_ROUNDING_TOLERANCE = 1e-11
# Enough for a rate such as 3.125 %.
_RATE_DIGITS = 4
# Enough to keep any share that was typed, without the noise of multiplying it by 100.
_TYPED_PERCENT_DIGITS = 12
# A figure that is written with spaces, such as "25 %" or "1.3 × 10³⁶", from its last ordinary digit on.
_SPACED_FIGURE = re.compile(r"\d × 10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+(?: %)?|\d %")
_NO_BREAK_SPACE = "\u00a0"


def number(value: float, digits: int = 4, decimals: int = 0) -> str:
    """`value` to at least `digits` significant digits and `decimals` places, without trailing zeros.

    >>> number(99999.99999999), number(2058.42606, decimals=4), number(8**40)
    ('100,000', '2,058.4261', '1.3 × 10³⁶')
    """
    # An integer is always finite, and a count of scenarios may be too large to be turned into a float.
    if not isinstance(value, int):
        if math.isnan(value):
            return _NO_VALUE
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not is_plain(value):
        return _with_power_of_ten(value, digits)
    places = _decimal_places(value, digits)
    if abs(value) < _LARGEST_WITH_DECIMALS:
        places = max(places, decimals)
    return _without_trailing_zeros(f"{value:,.{places}f}")


def is_plain(value: float) -> bool:
    """Whether a number other than 0 is written out in full, without a power of ten."""
    return _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN


def rounded_up(value: float, digits: int = 4) -> float:
    """`value` rounded up to the digits that `number` shows, so that a minimum is still enough as it is shown.

    >>> rounded_up(12.3412), rounded_up(12.5)
    (12.35, 12.5)
    """
    places = _decimal_places(value, digits) if value > 0 else 0
    scale = 10**places
    return float(math.ceil(value * (1 - _ROUNDING_TOLERANCE) * scale) / scale)


def precise(value: float) -> str:
    """A number with four decimals, as the paper prints them."""
    return number(value, digits=5, decimals=4)


def plus_or_minus(margin: float) -> str:
    """What follows an estimate. It is empty for an exact figure, whose margin is 0.

    >>> plus_or_minus(0.0123), plus_or_minus(0), plus_or_minus(math.inf)
    (' ± 0.012', '', ' (no interval)')
    """
    if math.isinf(margin):
        return " (no interval)"
    return f" ± {number(margin, 2)}" if margin else ""


def quantity(value: float, unit: str = "") -> str:
    """A number with its unit, if it has one."""
    return f"{number(value)} {unit}".rstrip()


def percent(fraction: float, digits: int = 2) -> str:
    """A fraction as a percentage. One that is only a rounding error reads as zero.

    >>> percent(0.0000255), percent(1e-15)
    ('0.0026 %', '0 %')
    """
    if math.isnan(fraction):
        return _NO_VALUE
    if abs(fraction) < _FRACTION_TOLERANCE:
        return "0 %"
    return f"{number(100 * fraction, digits)} %"


def rate_text(rate: float) -> str:
    """A discount rate with the digits that a person would say aloud, such as '3.25 %'."""
    return percent(rate, _RATE_DIGITS)


def typed_rate_text(rate: float) -> str:
    """The same with every digit that was typed, for telling people what their input was taken to be."""
    return percent(rate, _TYPED_PERCENT_DIGITS)


def in_percent(share: float) -> float:
    """A share as the number that is typed for it in a field of percentages.

    >>> in_percent(0.07)
    7.0
    """
    return roughly(100 * share, _TYPED_PERCENT_DIGITS)


def likelihood(chance: float) -> str:
    """A chance as a percentage, which reads as certain only if it is.

    >>> likelihood(0.424), likelihood(0.9991), likelihood(1.0)
    ('42 %', 'over 99 %', '100 %')
    """
    is_nearly_certain = 0.99 < chance < 1 - _FRACTION_TOLERANCE
    return "over 99 %" if is_nearly_certain else percent(chance)


def roughly(value: float, digits: int = 3) -> float:
    """Rounded to so many significant digits: by default, the few that a person would say aloud."""
    return float(f"{value:.{digits}g}")


def duration(seconds: float) -> str:
    """A time in milliseconds or seconds."""
    return f"{number(1000 * seconds, 2)} ms" if seconds < 1 else f"{number(seconds, 2)} s"


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 scenario' or '8 scenarios'. A `plural` is needed only where it is more than an added s."""
    return f"{number(count)} {noun if count == 1 else plural or f'{noun}s'}"


def listing(words: Sequence[str], most: int = 6) -> str:
    """'A, B and C', cut short after `most` words."""
    shown = list(words) if len(words) <= most else [*words[:most], f"{len(words) - most} more"]
    if not shown:
        return ""
    all_but_last = ", ".join(shown[:-1])
    return " and ".join(part for part in (all_but_last, shown[-1]) if part)


def named(name: str) -> str:
    """A name for a sentence. A code without letters gets quotes, or it would read as an amount.

    >>> named("Water"), named("3")
    ('Water', '“3”')
    """
    return name if any(map(str.isalpha, name)) else f"“{name}”"


def shortened(text: str, length: int) -> str:
    """`text` in at most `length` characters; the middle goes, since long names often differ at the end."""
    if len(text) <= length:
        return text
    tail_length = length // 3
    head = text[: length - tail_length - 1].rstrip()
    tail = text[-tail_length:].lstrip()
    return f"{head}…{tail}"


def unbroken(words: str) -> str:
    """The words for a screen or a printed page, where a line must not end inside a figure such as '25 %'.

    Only what draws text calls this. Terminals and downloads keep ordinary spaces.
    """
    return _SPACED_FIGURE.sub(lambda figure: figure[0].replace(" ", _NO_BREAK_SPACE), words)


def as_html(words: str) -> str:
    """The words as literal text in HTML, with their figures unbroken."""
    return html.escape(unbroken(words))


def label_key(text: str) -> str:
    """What two spellings of one label have in common: its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _decimal_places(value: float, digits: int) -> int:
    """How many places after the point it takes to show that many significant digits."""
    leading_power = math.floor(math.log10(abs(value)))
    return max(digits - 1 - leading_power, 0)


def _with_power_of_ten(value: float, digits: int) -> str:
    if isinstance(value, int):
        exact = Decimal(value)
        digits = 2  # It is a count of scenarios, of which only the size matters.
    else:
        exact = Decimal(float(value))
    mantissa, exponent = f"{exact:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(_SUPERSCRIPT)
    return f"{_without_trailing_zeros(mantissa)} × 10{power}"


def _without_trailing_zeros(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
