"""JSON text to plain lists and dictionaries, within the limit on nesting."""

import json

from lsd.support import limits
from lsd.support.errors import ModelError

TOO_DEEP = f"it is nested more than {limits.NESTING} levels deep, which no model is. Check the brackets."


def parse_json(text: str, name: str) -> object:
    """The document. Raises ModelError, which calls the text `name`, if it is not valid or repeats a key."""

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        mapping: dict[str, object] = {}
        for key, value in pairs:
            if key in mapping:
                raise ModelError(f"{name}: the key '{key[:60]}' appears twice in one entry. Keep one.")
            mapping[key] = value
        return mapping

    try:
        document: object = json.loads(text, object_pairs_hook=without_repeats, strict=False)
    except json.JSONDecodeError as error:
        raise ModelError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}). Look for a "
            "missing or extra comma, quote or bracket, a comment, or a decimal comma."
        ) from None
    except RecursionError:
        raise ModelError(f"{name}: {TOO_DEEP}") from None
    except ValueError:
        raise ModelError(f"{name}: a number has thousands of digits. Shorten it.") from None
    if _is_too_deep(document):
        raise ModelError(f"{name}: {TOO_DEEP}")
    return document


def _is_too_deep(document: object) -> bool:
    """Goes down level by level, and sees whether anything is left below the deepest that is allowed."""
    level = [document]
    for _ in range(limits.NESTING + 1):
        below: list[object] = []
        for value in level:
            if isinstance(value, dict):
                below += value.values()
            elif isinstance(value, list):
                below += value
        level = below
    return bool(level)
