"""Reads a history's cells: a number, perhaps with a statistician's flag, or a placeholder for none."""

import re
from functools import lru_cache

from lsd.support.numerals import Mark, is_dash, is_number, read_number

# Before the reason why a workbook's cell has no value.
UNUSABLE = "# it "
# Flags such as 'e' (estimated) or 'bp'. K, M and B are left out: they would change the number.
_FLAGS = re.compile(
    r"^(\(?[EFPR]\)?|~) ?(?=\d)|(?<=\d)( ?(\[[^\]]*\]|\(\w{1,4}\)|[*†‡¹²³⁴]+|[EFPR]|[epr])| [bcdefinprsuz]{1,3})+$"
)
_NO_FIGURE = re.compile(r"-9{2,}([.,]0*|[.,]9+)?")


def unflagged(text: str) -> str:
    return _FLAGS.sub("", text)


@lru_cache(maxsize=4096)
def is_figure(text: str) -> bool:
    return not is_placeholder(text) and is_number(unflagged(text))


def is_placeholder(text: str) -> bool:
    """Whether the cell stands for no figure: blank, words such as 'Not Available', '..', a dash, or -999."""
    if text.startswith("#") or is_dash(text) or _NO_FIGURE.fullmatch(text):
        return True
    return not any(map(str.isdecimal, text))


def read_figure(text: str, mark: Mark) -> float | None:
    """None for a placeholder. Raises as `read_number` does.

    >>> read_figure("1 204.5 ep", "."), read_figure(": c", ".")
    (1204.5, None)
    """
    return None if is_placeholder(text) else read_number(unflagged(text), mark)
