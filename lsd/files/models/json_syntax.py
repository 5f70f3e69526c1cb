"""JSON text to plain lists and dictionaries, within the limit on nesting."""

import json

from lsd.support import limits
from lsd.support.errors import ModelError

TOO_DEEP = f"it is nested more than {limits.NESTING} levels deep, which no model is. Check the brackets."


def parse_json(text: str, name: str) -> object:
    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(found := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key, first in zip(keys, [*found, None], strict=False) if key != first)
            raise ModelError(f"{name}: the key '{twice[:60]}' appears twice in one entry. Keep one.")
        return found

    try:
        document: object = json.loads(text, object_pairs_hook=unique, strict=False)
    except json.JSONDecodeError as error:
        raise ModelError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}). Look for a "
            "missing or extra comma, quote or bracket, a comment, or a decimal comma."
        ) from None
    except RecursionError:
        raise ModelError(f"{name}: {TOO_DEEP}") from None
    except ValueError:
        raise ModelError(f"{name}: a number has thousands of digits. Shorten it.") from None
    level = [document]
    for _ in range(limits.NESTING + 1):
        level = [
            i for v in level if isinstance(v, list | dict) for i in (v.values() if isinstance(v, dict) else v)
        ]
    if level:
        raise ModelError(f"{name}: {TOO_DEEP}")
    return document
