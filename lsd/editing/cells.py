"""Reads and writes one cell, which holds a value of a model or whatever was typed in its place."""

import re
from contextlib import suppress

from lsd.support.numerals import plain, read_number


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def number_in(cell: object) -> float | None:
    """The number in a cell, if it holds one that a model could take."""
    with suppress(ValueError):
        value = read_number(cell) if isinstance(cell, str) else cell
        return float(value) if isinstance(value, int | float) and abs(value) < 1e30 else None
    return None


def split_list(cell: object) -> object:
    """The items of a cell such as '3000; 4400'. '1,500' and '1 500' stay text: one value, or two?"""
    if not isinstance(cell, str):
        return [cell] if isinstance(cell, int | float) else cell
    text = cell.strip().strip("[]")
    separator = "[;|\n]" if re.search("[;|\n]", text) else r",\s+"
    items = [item.strip() for item in re.split(separator, text) if item.strip()]
    return cell if len(items) == 1 and re.search(r"\d[,\s]+\d", items[0]) else items


def cell_text(cell: object, separator: str = "; ") -> str:
    """A cell as text that reads back as the same value."""
    if isinstance(cell, tuple | list):
        return separator.join(map(cell_text, cell))
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else plain(cell) if isinstance(cell, float) else str(cell)


def cell_shown(cell: object) -> str:
    """A cell for editing: as it was typed, or shortened if only arithmetic gives so many digits."""
    if isinstance(cell, tuple | list):
        return "; ".join(map(cell_shown, cell))
    if isinstance(cell, float) and float(f"{cell:.13g}") != cell:
        return plain(float(f"{cell:.7g}") if abs(cell) < 1e6 else round(cell))
    return cell_text(cell)
