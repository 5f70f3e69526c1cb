"""Models as YAML and JSON, read with the tolerance that hand-typed files need."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lsd.editing.assumed import KEY, AssumedFigure, document_of, draft_assuming, figures_listed
from lsd.editing.columns import DASH_IS_NONE, TEXT_KEYS, key_spelled
from lsd.editing.draft import Draft
from lsd.files.disk import File
from lsd.files.models.json_syntax import parse_json
from lsd.files.models.yaml_syntax import DEEPEST_LINE, parse_yaml, yaml_text
from lsd.files.text import decode
from lsd.model import Model
from lsd.support.errors import Location, ModelError, location_of
from lsd.support.numerals import is_dash, marks_shown, reads_both_ways

# Ways to leave out a value that is not a text.
_NOTHING = ("", "~", "null", "none")
# The texts that take their default when they are empty. Any other text may really be empty.
_EMPTY_IS_DEFAULT = ("today_draws_on", "supplier")
# The lines around a model that was copied from a Markdown page.
_FENCE = re.compile(r"\A```\w*(\n.*\n)```\s*\Z", re.DOTALL)


class Opened(NamedTuple):
    """A model, and the figures that its file or link says are only assumed."""

    model: Model
    assumed: Sequence[AssumedFigure] = ()

    @property
    def draft(self) -> Draft | None:
        """The model's draft with those figures marked, if there are any."""
        return draft_assuming(self.model, self.assumed) if self.assumed else None


def read_document(file: File, notes: list[str]) -> Opened:
    """The model in a JSON or YAML file. Problems in YAML are given with their line."""
    text = _FENCE.sub(r"\1", decode(file, notes))
    lines: dict[Location, int] = {}
    if file.suffix == "json":
        raw = parse_json(text, file.name)
    else:
        raw, lines = parse_yaml(text, file.name)
    if raw is None:
        raise ModelError(f"{file.name} is empty but for comments. Add a model, or start from an example.")

    def place(location: Location) -> str:
        """The file, with the line of the innermost entry around `location` that the file has."""
        for depth in range(min(len(location), DEEPEST_LINE), 0, -1):
            if location[:depth] in lines:
                return f"{file.name}, line {lines[location[:depth]]}"
        return file.name

    assumed = raw.pop(KEY, None) if isinstance(raw, dict) else None
    document = _tidied(raw, "", file.name)
    _check_decimal_marks(document, file.name)
    return Opened(model_from(document, place), figures_listed(assumed, place((KEY,))))


def model_from(document: object, place: Callable[[Location], str]) -> Model:
    """The model, or a ModelError whose problems each start with their place in the file."""
    try:
        return Model.from_dict(document)
    except ModelError as error:
        problems = [f"{place(location_of(problem))}: {problem}" for problem in error.problems]
        raise ModelError(*problems) from None


def yaml_bytes(model: Model, *, assumed: Sequence[AssumedFigure] = ()) -> bytes:
    return yaml_text(document_of(model, assumed)).encode()


def json_bytes(model: Model, *, assumed: Sequence[AssumedFigure] = ()) -> bytes:
    return json.dumps(document_of(model, assumed), indent=1, ensure_ascii=False).encode() + b"\n"


def _tidied(value: object, key: str, file_name: str) -> object:
    """The value that stands under `key`, with keys spelt as the model spells them and without empty entries."""
    if isinstance(value, list):
        return [_tidied(item, key, file_name) for item in value]
    if isinstance(value, dict):
        return _tidied_mapping(value, file_name)
    if key == "distribution" and isinstance(value, str):
        return value.strip().casefold()
    return value


def _tidied_mapping(mapping: dict[str, object], file_name: str) -> dict[str, object]:
    tidy: dict[str, object] = {}
    for spelling, value in mapping.items():
        known_key = key_spelled(spelling)
        key = known_key or spelling
        if key in tidy:
            raise ModelError(f"{file_name}: the key '{key}' appears twice in one entry. Keep one.")
        # An unknown key stays even if it is empty, so that the model reports it.
        if known_key is None or not _is_left_out(key, value):
            tidy[key] = _tidied(value, key, file_name)
    return tidy


def _is_left_out(key: str, value: object) -> bool:
    """Whether the value only says that the key has none, so that its default applies."""
    if not isinstance(value, str):
        return value is None
    if key in TEXT_KEYS:
        return value == "" and key in _EMPTY_IS_DEFAULT
    return value.strip().casefold() in _NOTHING or (key in DASH_IS_NONE and is_dash(value))


def _check_decimal_marks(document: object, file_name: str) -> None:
    """Raise ModelError if decimal commas elsewhere in the document leave a number such as 2.940 in doubt."""
    numbers = list(_number_texts(document, ""))
    if "," not in marks_shown(numbers):
        return
    for text in numbers:
        if reads_both_ways(text):
            raise ModelError(
                f"{file_name} has numbers with a decimal comma, so '{text}' could be a decimal or thousands. Write "
                "every decimal with a point, and leave out thousands separators."
            )


def _number_texts(value: object, key: str) -> Iterator[str]:
    """The texts that should be numbers, anywhere within the value that stands under `key`."""
    if isinstance(value, dict):
        for inner_key, item in value.items():
            yield from _number_texts(item, inner_key)
    elif isinstance(value, list):
        for item in value:
            yield from _number_texts(item, key)
    elif isinstance(value, str) and key not in TEXT_KEYS:
        yield value
