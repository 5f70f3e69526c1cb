"""Reads a history whose cells are parted only by spaces."""

import re

from lsd.files.disk import File
from lsd.files.sheets import Sheet
from lsd.files.text import decode

_TYPED_LINE = re.compile(r" *\d[\d/-]{3,9} +-?[\d.,]+( +[^\s,;]+)* *")
_AFTER_YEAR = re.compile(r"^( *\d{4})(?::| +[-–=]) +")


def typed_with_spaces(file: File) -> list[Sheet]:
    """Lines such as '2015 1,204', typed or copied from a page, where only spaces part the cells."""
    lines = [_AFTER_YEAR.sub(r"\1  ", line) for line in decode(file, []).splitlines()]
    typed = [line for line in lines[:200] if _TYPED_LINE.fullmatch(line)]
    if len(typed) <= sum(map(bool, lines[:200])) / 2:
        return []
    # Two spaces or more part the cells if they occur, so that a heading or a number may have single ones.
    gap = r" {2,}" if all("  " in line.strip() for line in typed) else r" +"
    # The fewest cells, so that 1 512 stays whole above 981.
    width = min(len(re.split(gap, line.strip())) for line in typed)
    return [Sheet(file.name, "", [[*re.split(gap, line.strip(), maxsplit=width - 1)] for line in lines], " ")]
