"""Reads numbers as people write them: 1,234.5, 1.234,5, 1 234, 5.7 %, (12), or a dash for zero."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import Literal

# The decimal mark of a file. "usual" is a point where nothing speaks against it; "unknown" assumes nothing.
Mark = Literal[".", ",", "usual", "unknown"]

_DASHES = re.compile("[-‐‑‒–—―−]{1,4}")
_NUMBER = re.compile(
    r"(?P<sign>[-+−–]?)\s*[$€£¥]?\s*(?P<digits>[0-9.,][0-9.,'’\s]*?)(?:[eE](?P<power>[-+]?[0-9]{1,4}))?"
    r"\s*(?:(?P<percent>%)|[$€£¥])?"
)
# East Asian keyboards type full-width forms of the ASCII characters.
_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPS = r"[1-9][0-9]{{0,2}}(?:(?:[{0}][0-9]{{3}})+|(?:[{0}][0-9]{{2}})+[{0}][0-9]{{3}})"
_SPELLINGS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|{_GROUPS.format(other)}|{_GROUPS.format(spaces)})(?:[{mark}](?P<part>[0-9]*))?"
    )
    for mark, other, spaces in ((".", ",", r"'’\s"), (",", ".", r"'’\s"))
}


class Ambiguous(ValueError):
    """A number such as 1,234, whose mark may be a decimal one or separate thousands."""


def is_dash(text: str) -> bool:
    return bool(_DASHES.fullmatch(text.strip()))


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return is_dash(text) or bool(_readings(text))


def read_number(text: str, mark: Mark = "usual") -> float:
    """The number that `text` spells. Raises Ambiguous if `mark` does not settle it, ValueError if it is none.

    >>> read_number("23,4"), read_number(".07"), read_number("5.7 %"), read_number("1,234", ".")
    (23.4, 0.07, 0.057, 1234.0)
    """
    if is_dash(text):
        return 0.0
    readings = _readings(text)
    if not readings:
        raise ValueError(f"'{text[:60]}' is not a number")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if mark in readings:
        return readings[mark]
    if mark == "usual" and "," not in text:
        return readings["."]
    small, large = sorted(readings.values(), key=abs)
    clear = f"{small:.10g}{'0' * reads_both_ways(f'{small:.10g}')}"
    raise Ambiguous(f"'{text.strip()}' could be {small:.10g} or {large:.10g}. Write {clear} or {large:.10g}.")


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of the texts can only be read with."""
    readings = (_readings(text) for text in set(texts) if "." in text or "," in text)
    return {next(iter(found)) for found in readings if len(found) == 1}


def reads_both_ways(text: str) -> bool:
    return bool(_EITHER_WAY.fullmatch(text.strip().lstrip("-−")))


def plain(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the text is valid with."""
    text = (text if text.isascii() else text.translate(_NARROW)).strip()
    bracketed = text[:1] == "(" and text[-1:] == ")"
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text) if len(text) <= 100 else None
    if match is None:
        return {}
    negative = bracketed or match["sign"] not in ("", "+")
    power = int(match["power"] or 0) - (2 if match["percent"] else 0)
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        parts = spelling.fullmatch(match["digits"])
        if parts is None or (match["power"] and not parts["whole"].isdecimal() and parts["whole"]):
            continue
        try:
            value = Decimal(f"{re.sub('[^0-9]', '', parts['whole'])}.{parts['part'] or ''}e{power}")
        except InvalidOperation:
            continue
        readings[mark] = -float(value) if negative else float(value)
    return readings
