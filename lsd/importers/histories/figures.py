"""Reads a history's cells: a number, perhaps with a statistician's flag, or a placeholder for none."""

import re
from functools import lru_cache

from lsd.support.numerals import Mark, is_dash, is_number, read_number

# A table holds only texts. A cell that cannot be used becomes this mark, followed by the reason. Like a spreadsheet's
# own errors it starts with #, which makes it a placeholder.
_UNUSABLE_MARK = "# it "

# Flags say that a figure is estimated, provisional and so on. K, M and B are no flags: they would change the number.
_LEADING_FLAG = r"^(\(?[EFPR]\)?|~) ?(?=\d)"  # E 12, (P)12, ~12
_FOOTNOTE_OR_LETTER = r" ?(\[[^\]]*\]|\(\w{1,4}\)|[*†‡¹²³⁴]+|[EFPR]|[epr])"  # 12[a], 12 (est), 12*, 12p
_EUROSTAT_FLAGS = r" [bcdefinprsuz]{1,3}"  # 12 bp
_FLAGS = re.compile(rf"{_LEADING_FLAG}|(?<=\d)({_FOOTNOTE_OR_LETTER}|{_EUROSTAT_FLAGS})+$")
_MISSING_VALUE_CODE = re.compile(r"-9{2,}([.,]0*|[.,]9+)?")  # -99, -999.0, -99.99


def unflagged(text: str) -> str:
    return _FLAGS.sub("", text)


@lru_cache(maxsize=4096)
def is_figure(text: str) -> bool:
    return not is_placeholder(text) and is_number(unflagged(text))


def is_placeholder(text: str) -> bool:
    """Whether the cell stands for no figure: blank, words such as 'Not Available', '..', a dash, or -999."""
    if text.startswith("#") or is_dash(text) or _MISSING_VALUE_CODE.fullmatch(text):
        return True
    return not has_digit(text)


def has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def read_figure(text: str, mark: Mark) -> float | None:
    """The cell's number, or None for a placeholder. Raises as `read_number` does.

    >>> read_figure("1 204.5 ep", "."), read_figure(": c", ".")
    (1204.5, None)
    """
    return None if is_placeholder(text) else read_number(unflagged(text), mark)


def unusable_placeholder(reason: str) -> str:
    """The text that stands in a table for a cell that cannot be used."""
    return _UNUSABLE_MARK + reason


def unusable_reason(text: str) -> str | None:
    """The reason that `unusable_placeholder` was given, or None for any other text."""
    return text.removeprefix(_UNUSABLE_MARK) if text.startswith(_UNUSABLE_MARK) else None
