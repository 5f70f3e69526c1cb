"""Models as YAML and JSON, read with the tolerance that hand-typed files need."""

import json
import re
from collections.abc import Callable, Iterator

from lsd.editing.rows import DASH_IS_NONE, TEXT_KEYS, key_spelled
from lsd.files.disk import File
from lsd.files.models.json_syntax import parse_json
from lsd.files.models.yaml_syntax import DEEPEST_LINE, parse_yaml, yaml_text
from lsd.files.text import decode
from lsd.model import Model
from lsd.support.errors import Location, ModelError, location_of
from lsd.support.numerals import is_dash, marks_shown, reads_both_ways

_NOTHING = ("", "~", "null", "none")
_EMPTY_IS_DEFAULT = ("today_draws_on", "supplier")
# The lines around a model that was copied from a Markdown page.
_FENCE = re.compile(r"\A```\w*(\n.*\n)```\s*\Z", re.DOTALL)


def read_document(file: File, notes: list[str]) -> Model:
    text = _FENCE.sub(r"\1", decode(file, notes))
    lines: dict[Location, int] = {}
    if file.suffix == "json":
        raw = parse_json(text, file.name)
    else:
        raw, lines = parse_yaml(text, file.name)
    if raw is None:
        raise ModelError(f"{file.name} is empty but for comments. Add a model, or start from an example.")

    def place(at: Location) -> str:
        known = (at[:depth] for depth in range(DEEPEST_LINE, 0, -1) if at and at[:depth] in lines)
        line = next(map(lines.get, known), None)
        return f"{file.name}, line {line}" if line else file.name

    document = _tidied(raw, "", file.name)
    numbers = list(_number_texts(document, ""))
    if "," in marks_shown(numbers) and (unclear := next((t for t in numbers if reads_both_ways(t)), None)):
        raise ModelError(
            f"{file.name} has numbers with a decimal comma, so '{unclear}' could be a decimal or thousands. Write "
            "every decimal with a point, and leave out thousands separators."
        )
    return model_from(document, place)


def model_from(document: object, place: Callable[[Location], str]) -> Model:
    """The model, or a ModelError whose problems each start with their place in the file."""
    try:
        return Model.from_dict(document)
    except ModelError as error:
        raise ModelError(
            *(f"{place(location_of(problem))}: {problem}" for problem in error.problems)
        ) from None


def yaml_bytes(model: Model) -> bytes:
    return yaml_text(model.to_dict()).encode()


def json_bytes(model: Model) -> bytes:
    return json.dumps(model.to_dict(), indent=1, ensure_ascii=False).encode() + b"\n"


def _tidied(value: object, key: str, name: str) -> object:
    """Keys in their own spelling, and no entry for a key whose value is left empty."""
    if isinstance(value, list):
        return [_tidied(item, key, name) for item in value]
    if not isinstance(value, dict):
        return value.strip().casefold() if key == "distribution" and isinstance(value, str) else value
    tidy: dict[str, object] = {}
    for spelling, item in value.items():
        known = key_spelled(spelling) or spelling
        if known in tidy:
            raise ModelError(f"{name}: the key '{known}' appears twice in one entry. Keep one.")
        if key_spelled(spelling) is None or not _is_nothing(known, item):
            tidy[known] = _tidied(item, known, name)
    return tidy


def _is_nothing(key: str, item: object) -> bool:
    if not isinstance(item, str) or key in TEXT_KEYS:
        return item is None or (item == "" and key in _EMPTY_IS_DEFAULT)
    return item.strip().casefold() in _NOTHING or (key in DASH_IS_NONE and is_dash(item))


def _number_texts(value: object, key: str) -> Iterator[str]:
    if isinstance(value, dict):
        for inner, item in value.items():
            yield from _number_texts(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from _number_texts(item, key)
    elif isinstance(value, str) and key not in TEXT_KEYS:
        yield value
