"""Keeps text in a CSV file from becoming a formula, and takes those guards off again when the file is read."""

import re

# Text that a spreadsheet would take for a formula, unless an apostrophe guards it. It may have apostrophes already.
_FORMULA = re.compile(r"'*\s*[=+\-@]")

# A spreadsheet that splits at semicolons or tabs does not see our quotes, so a cell can begin in the middle of a text.
# There the guard is an invisible word joiner. An apostrophe would show to everyone else, in each item of a list.
_JOINER = "\u2060"
_AFTER_A_SPLIT = r"(?<=[;\t\r\n])"
_BEFORE_A_FORMULA = rf'(?=[{_JOINER}\s"]*[=+\-@])'
_NEEDS_JOINER = re.compile(_AFTER_A_SPLIT + _BEFORE_A_FORMULA)
_HAS_JOINER = re.compile(_AFTER_A_SPLIT + _JOINER + _BEFORE_A_FORMULA)


def starts_like_a_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def guarded(text: str) -> str:
    """The text for a cell of a CSV file. No part of it is a formula, whichever usual delimiter the file is split at."""
    if starts_like_a_formula(text):
        text = f"'{text}"
    return _NEEDS_JOINER.sub(_JOINER, text)


def unguarded(text: str) -> str:
    """Undoes `guarded`."""
    if _JOINER in text:
        text = _HAS_JOINER.sub("", text)
    return text[1:] if text.startswith("'") and starts_like_a_formula(text) else text
