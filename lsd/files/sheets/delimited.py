"""Reads CSV and other delimited text, and judges the decimal mark of numbers that come as text."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from lsd.editing.rows import is_blank
from lsd.files.disk import File
from lsd.files.sheets.grid import Cell, Sheet, check_cells
from lsd.files.text import decode
from lsd.support.errors import ModelError
from lsd.support.numerals import Mark, is_number, marks_shown, reads_both_ways

# The apostrophe that keeps a spreadsheet from taking text for a formula, and the text that needs one.
NEEDS_GUARD = re.compile(r"'*\s*[=+\-@]")


def decimal_mark(cells: Iterable[object], delimiter: str, notes: list[str]) -> Mark:
    """The decimal mark that a file's numbers show, to settle those like 1,234 that do not show it."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    shown = marks_shown(texts)
    if shown:
        return "unknown" if len(shown) > 1 else "." if "." in shown else ","
    # Many values with exactly three digits after the mark, none below 1, among whole numbers: thousands.
    grouping = "." if delimiter == ";" else ","
    unclear = [text for text in texts if reads_both_ways(text)]
    whole = any(text.strip().isdecimal() and int(text[:20]) for text in texts)
    if whole and len(unclear) >= 8 and all(grouping in text for text in unclear):
        notes.append(f"Numbers such as {unclear[0].strip()} were read as thousands, not as decimals.")
        return "," if grouping == "." else "."
    return "unknown" if delimiter == ";" else "usual"


def read_delimited(file: File, notes: list[str]) -> Sheet:
    text = decode(file, notes)
    if text.lstrip()[:1] == "<" and re.search("<(html|table|workbook)", text[:2000], re.IGNORECASE):
        raise ModelError(f"{file.name} is a web page or XML. Open it in a spreadsheet and save it as .xlsx.")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    try:
        delimiter = declared[1] if declared else max("\t;,|", key=lambda tried: _fit(text[:50_000], tried))
        check_cells(file, text.count(delimiter) + text.count("\n"))
        lines = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
        return Sheet(file.name, "", [[_unguarded(cell) for cell in line] for line in lines], delimiter)
    except (csv.Error, ValueError) as error:
        raise ModelError(
            f"{file.name} is not a readable CSV file ({error}). Look for an unclosed quote."
        ) from None


def _fit(sample: str, delimiter: str) -> int:
    """How well the delimiter splits lines into numbers, leaving no other delimiter in a cell."""
    score = 0
    for line in islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 100):
        numbers = min(sum(map(is_number, line[:30])), 3) if len(line) > 1 else 0
        score += numbers + 2 * (len(line) > 2) - any(re.search(r"\t|;\S|\d,\d+,\D", cell) for cell in line)
    return score


def _unguarded(text: str) -> Cell:
    if literal := re.fullmatch(r'="([^"]*)"', text):  # How Excel users keep leading zeros.
        return literal[1]
    return None if is_blank(text) else text[1:] if text[0] == "'" and NEEDS_GUARD.match(text) else text
