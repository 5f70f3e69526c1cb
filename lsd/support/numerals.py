"""Reads numbers as people write them: 1,234.5, 1.234,5, 1 234, 5.7 %, (12), or a dash for zero."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import Literal

# The decimal mark of a file, which settles a number that could be read with either.
# With "usual", 1.234 is a decimal but 1,234 is not settled. With "unknown", neither is.
Mark = Literal[".", ",", "usual", "unknown"]

# A longer text is not taken for a number, which also keeps the patterns quick.
_LONGEST_NUMBER = 100
# East Asian keyboards type full-width forms of the ASCII characters.
_FULL_WIDTH_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
# Arabic has a decimal mark, a thousands mark, a comma and a percent sign of its own.
_ARABIC_DECIMAL_MARK = "\u066b"
_ARABIC_TO_ASCII = str.maketrans("\u066b\u066c\u060c\u066a", ".',%")
# Right-to-left keyboards put these invisible marks around a number.
_DIRECTION_MARKS = "\u200e\u200f\u061c"

_DASHES = re.compile("[-‐‑‒–—―−]{1,4}")
_NUMBER = re.compile(
    r"(?P<sign>[-+−–]?)\s*[$€£¥]?\s*"  # A sign and a currency.
    r"(?P<digits>[0-9.,][0-9.,'’\s]*?)"  # Digits, with any marks among them.
    r"(?:[eE](?P<exponent>[-+]?[0-9]{1,4}))?"
    r"\s*(?:(?P<percent>%)|[$€£¥])?"
)
_READS_BOTH_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def _grouped(separators: str) -> str:
    """A pattern for a whole number in groups: by threes as in 1,234,567, or the Indian way as in 12,34,567."""
    three = rf"[{separators}][0-9]{{3}}"
    two = rf"[{separators}][0-9]{{2}}"
    return rf"[1-9][0-9]{{0,2}}(?:(?:{three})+|(?:{two})+{three})"


def _digits_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    """A pattern for a number's digits with these marks. Spaces or apostrophes may part the thousands instead."""
    whole = "|".join(["[0-9]*", _grouped(thousands_mark), _grouped(r"'’\s")])
    return re.compile(rf"(?P<whole>{whole})(?:[{decimal_mark}](?P<fraction>[0-9]*))?")


_DIGITS_BY_MARK = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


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
    values = set(readings.values())
    if len(values) == 1:
        return values.pop()
    if mark in readings:
        return readings[mark]
    if mark == "usual" and "," not in _in_ascii(text):
        return readings["."]
    as_decimal, as_thousands = (f"{value:.10g}" for value in sorted(values, key=abs))
    clear_decimal = f"{as_decimal}0" if reads_both_ways(as_decimal) else as_decimal
    if "," in _in_ascii(text):  # A phone's keypad may have no other mark.
        clear_decimal = clear_decimal.replace(".", ",")
    raise Ambiguous(
        f"'{text.strip()}' could be {as_decimal} or {as_thousands}. Write {clear_decimal} or {as_thousands}."
    )


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of the texts can only be read with.

    >>> marks_shown(["12", "1,234", "2,5"])
    {','}
    """
    shown: set[str] = set()
    for text in set(texts):
        if "." in text or "," in text:
            possible_marks = _readings(text).keys()
            if len(possible_marks) == 1:
                shown.update(possible_marks)
    return shown


def reads_both_ways(text: str) -> bool:
    """Whether the text is like 1,234 or 1.234, whose mark may be a decimal one or separate thousands."""
    unsigned = text.strip().lstrip("-−")
    return bool(_READS_BOTH_WAYS.fullmatch(unsigned))


def plain(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")


def _in_ascii(text: str) -> str:
    """The text with the digits and marks of any script as their ASCII forms."""
    if text.isascii():
        return text
    text = text.translate(_FULL_WIDTH_TO_ASCII | _ARABIC_TO_ASCII)
    visible = (character for character in text if character not in _DIRECTION_MARKS)
    return "".join(str(unicodedata.decimal(character, character)) for character in visible)


def _readings(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that it is valid with."""
    marks = "." if _ARABIC_DECIMAL_MARK in text else ".,"
    text = _in_ascii(text).strip()
    if len(text) > _LONGEST_NUMBER:
        return {}
    is_bracketed = text.startswith("(") and text.endswith(")")  # An accountant's minus.
    number = _NUMBER.fullmatch(text[1:-1].strip() if is_bracketed else text)
    if number is None:
        return {}
    is_negative = is_bracketed or number["sign"] not in ("", "+")
    exponent = int(number["exponent"] or 0)
    if number["percent"]:
        exponent -= 2

    readings = {}
    for mark in marks:
        digits = _DIGITS_BY_MARK[mark].fullmatch(number["digits"])
        if digits is None:
            continue
        whole = re.sub("[^0-9]", "", digits["whole"])
        is_grouped = whole != digits["whole"]
        if is_grouped and number["exponent"]:  # Nobody groups the thousands before an exponent.
            continue
        try:
            size = float(Decimal(f"{whole}.{digits['fraction'] or ''}e{exponent}"))
        except InvalidOperation:  # A mark with no digit on either side.
            continue
        readings[mark] = -size if is_negative else size
    return readings
