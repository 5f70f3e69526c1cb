"""Reads and writes one cell, which holds a value of a model or whatever was typed in its place."""

import re

from lsd.support import limits
from lsd.support.formatting import roughly
from lsd.support.numerals import plain, read_number

_LIST_SEPARATOR = re.compile("[;|\n]")
# A comma separates items only where nothing else does, and only before a space: it may be a decimal mark.
_COMMA_AND_SPACE = re.compile(r",\s+")
_GAP_BETWEEN_DIGITS = re.compile(r"\d[,\s]+\d")
# Nobody types more significant digits than the first. A number that has more is shown with the second.
_MOST_TYPED_DIGITS = 13
_SHOWN_DIGITS = 7


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def number_in(cell: object) -> float | None:
    """The number in a cell, if it holds one that a model could take."""
    try:
        value = read_number(cell) if isinstance(cell, str) else cell
    except ValueError:
        return None
    if isinstance(value, int | float) and abs(value) < limits.MAGNITUDE:
        return float(value)
    return None


def split_list(cell: object) -> object:
    """The items of a cell that holds a list. Text that could be one value or two is left for the model to refuse.

    >>> split_list("3000; 4400"), split_list(3000), split_list("1,500")
    (['3000', '4400'], [3000], '1,500')
    """
    if isinstance(cell, int | float):
        return [cell]
    if not isinstance(cell, str):
        return cell
    text = cell.strip().strip("[]")
    separator = _LIST_SEPARATOR if _LIST_SEPARATOR.search(text) else _COMMA_AND_SPACE
    items = [item.strip() for item in separator.split(text) if item.strip()]
    is_unclear = len(items) == 1 and _GAP_BETWEEN_DIGITS.search(items[0])
    return cell if is_unclear else items


def cell_text(cell: object, separator: str = "; ") -> str:
    """A cell as text that reads back as the same value."""
    if cell is None:
        return ""
    if isinstance(cell, tuple | list):
        return separator.join(map(cell_text, cell))
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return plain(cell) if isinstance(cell, float) else str(cell)


def cell_shown(cell: object) -> str:
    """A cell as text for editing: as it was typed, or shortened if only arithmetic gives so many digits."""
    if isinstance(cell, tuple | list):
        return "; ".join(map(cell_shown, cell))
    if isinstance(cell, float) and roughly(cell, _MOST_TYPED_DIGITS) != cell:
        is_large = abs(cell) >= 10 ** (_SHOWN_DIGITS - 1)
        return plain(round(cell) if is_large else roughly(cell, _SHOWN_DIGITS))
    return cell_text(cell)
