"""Reads a history that was typed, or copied from a page, so that only spaces part its cells."""

import re

from lsd.files.disk import File
from lsd.files.sheets import Cell, Sheet
from lsd.files.text import decode

# A year or a date, a number, and perhaps further words, as in '2015 1,204 GWh'.
_TYPED_LINE = re.compile(r" *\d[\d/-]{3,9} +-?[\d.,]+( +[^\s,;]+)* *")
# A year with a sign after it, as in '2015: 1,204' or '2015 - 1,204'.
_YEAR_AND_SIGN = re.compile(r"^( *\d{4})(?::| +[-–=]) +")
_LINES_SAMPLED = 200


def typed_with_spaces(file: File) -> list[Sheet]:
    """The file's one sheet, if most of its lines are like '2015 1,204'. Otherwise the list is empty."""
    lines = [_YEAR_AND_SIGN.sub(r"\1  ", line) for line in decode(file, []).splitlines()]
    sample = [line for line in lines[:_LINES_SAMPLED] if line]
    typed = [line.strip() for line in sample if _TYPED_LINE.fullmatch(line)]
    if len(typed) <= len(sample) / 2:
        return []
    # Where every line has a double space, only those part the cells. A heading or a number may then have single ones.
    gap = r" {2,}" if all("  " in line for line in typed) else r" +"
    # No line gets more cells than the shortest has, so that 1 512 stays whole above 981.
    width = min(len(re.split(gap, line)) for line in typed)
    rows: list[list[Cell]] = [[*re.split(gap, line.strip(), maxsplit=width - 1)] for line in lines]
    return [Sheet(file.name, "", rows, delimiter=" ")]
