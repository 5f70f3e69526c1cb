"""The one way numbers and lists are written for people."""

import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4, decimals: int = 0) -> str:
    """`value` to at least `digits` significant digits and `decimals` places, without trailing zeros.

    >>> number(99999.99999999), number(2058.42606, decimals=4), number(8**40)
    ('100,000', '2,058.4261', '1.3 × 10³⁶')
    """
    if not isinstance(value, int) and not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e12:
        # Scenario counts are integers that overflow a float, and only their size matters.
        exact, places = (Decimal(value), 1) if isinstance(value, int) else (Decimal(float(value)), digits - 1)
        mantissa, exponent = f"{exact:.{places}e}".split("e")
        return f"{_trimmed(mantissa)} × 10{str(int(exponent)).translate(_SUPERSCRIPT)}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), decimals if abs(value) < 1e6 else 0)
    return _trimmed(f"{value:,.{places}f}")


def rounded_up(value: float, digits: int = 4) -> float:
    """A least amount as `number` shows it, such that what is shown is enough.

    >>> rounded_up(12.3412), rounded_up(12.5)
    (12.35, 12.5)
    """
    places = max(digits - 1 - math.floor(math.log10(value)), 0) if value > 0 else 0
    return float(math.ceil(value * (1 - 1e-11) * 10**places) / 10**places)


def precise(value: float) -> str:
    """A number with four decimals, as the paper prints them."""
    return number(value, digits=5, decimals=4)


def quantity(value: float, unit: str = "") -> str:
    """A number with its unit, if it has one."""
    return f"{number(value)} {unit}".rstrip()


def percent(fraction: float, digits: int = 2) -> str:
    """A fraction as a percentage; rounding dust reads as zero.

    >>> percent(0.0000255), percent(1e-15)
    ('0.0026 %', '0 %')
    """
    if math.isnan(fraction):
        return "–"
    return f"{number(100 * fraction if abs(fraction) >= 1e-9 else 0, digits)} %"


def likelihood(chance: float) -> str:
    """A chance as a percentage, which reads as certain only if it is.

    >>> likelihood(0.424), likelihood(0.9991), likelihood(1.0)
    ('42 %', 'over 99 %', '100 %')
    """
    return "over 99 %" if 0.99 < chance < 1 - 1e-9 else percent(chance)


def roughly(value: float, digits: int = 3) -> float:
    """Rounded to the few digits that a person would say aloud."""
    return float(f"{value:.{digits}g}")


def duration(seconds: float) -> str:
    """A time in milliseconds or seconds."""
    return f"{number(1000 * seconds, 2)} ms" if seconds < 1 else f"{number(seconds, 2)} s"


def counted(count: int, noun: str) -> str:
    """'1 scenario' or '8 scenarios'."""
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def listing(words: Sequence[str], most: int = 6) -> str:
    """'A, B and C', cut short after `most` words."""
    shown = list(words) if len(words) <= most else [*words[:most], f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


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
    tail = length // 3
    return f"{text[: length - tail - 1].rstrip()}…{text[-tail:].lstrip()}"


def label_key(text: str) -> str:
    """What two spellings of one label have in common: its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
