"""YAML text to plain lists and dictionaries and back, within the limits on nesting and aliases.

Every scalar that is read stays text, so that names such as NO or 01 survive. The model reads the numbers.
"""

import io
import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.emitter import Emitter
from ruamel.yaml.error import YAMLError
from ruamel.yaml.representer import SafeRepresenter

from lsd.files.models.json_syntax import TOO_DEEP
from lsd.support import limits
from lsd.support.errors import Location, ModelError

# Lines are recorded this many levels deep, down to a source's or an effect's key: subsystems, 0, sources, 1, stage1_cost.
DEEPEST_LINE = 5
# A line's indent, its dashes and its key.
_OPENING = re.compile(r"^[- \xa0]*(?:\w+:[ \xa0]+)?")
# Outside double quotes, these would be read back as indentation, the end of a line, or the sign of a key.
_NEEDS_QUOTES = re.compile("[\xa0\x85\u2028\u2029?]|^:")


def parse_yaml(text: str, name: str) -> tuple[object, dict[Location, int]]:
    """The document, and the line at which each value in its top levels starts. Messages call the text `name`."""
    text = "\n".join(_plain_spaces(line) for line in text.split("\n"))
    try:
        builder = _Builder(name, _yaml().parse(text))
        return builder.document(), builder.lines
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        place = f"{name}, line {mark.line + 1}" if mark else name
        raise ModelError(
            f"{place}: this is not valid YAML ({problem}). Indent with "
            "spaces, close every bracket, and put quotes around text that holds a colon or starts with a symbol."
        ) from None
    except (AssertionError, OverflowError, ValueError):
        raise ModelError(
            f"{name}: this is not valid YAML. Remove any %YAML line, and check the backslashes in quoted text."
        ) from None


class _Representer(SafeRepresenter):
    """Puts double quotes around any text that would not be read back as it was without them."""

    def represent_scalar(self, tag: Any, value: Any, style: Any = None, anchor: Any = None) -> Any:
        if _NEEDS_QUOTES.search(value):
            style = '"'
        return super().represent_scalar(tag, value, style, anchor)


class _Emitter(Emitter):
    def write_double_quoted(self, text: Any, split: Any = True) -> None:
        """Writes the text on one line, because ruamel.yaml adds a space where it folds after an escape."""
        super().write_double_quoted(text, split=False)


def yaml_text(document: object) -> str:
    yaml = _yaml()
    yaml.Representer = _Representer
    yaml.Emitter = _Emitter
    yaml.default_flow_style = None  # The innermost lists and mappings go in brackets.
    yaml.width = 110
    yaml.allow_unicode = True
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    stream = io.StringIO()
    yaml.dump(document, stream)
    # A no-break space is written as an escape, since reading takes a bare one for a pasted plain space.
    return stream.getvalue().replace("\xa0", "\\_")


def _yaml() -> YAML:
    """The pure Python parser. The optional one in C accepts other texts, and a file must read alike everywhere."""
    return YAML(typ="safe", pure=True)


def _plain_spaces(line: str) -> str:
    """The line with plain spaces where pasted text often has others, which YAML would refuse or misread.

    Those are no-break spaces in the indent and after the key, and tabs anywhere after the indent.
    """
    content = line.lstrip()
    indent = line.removesuffix(content)
    line = indent + content.replace("\t", " ")
    return _OPENING.sub(lambda opening: opening[0].replace("\xa0", " "), line)


class _Builder:
    """Builds a document from the parser's events, which unlike its own loader tell where each value stands."""

    def __init__(self, name: str, stream: Iterator[Any]) -> None:
        self._name = name
        self._stream = stream
        self.lines: dict[Location, int] = {}
        # For each anchor, its value and how many values that holds.
        self._anchors: dict[str, tuple[object, int]] = {}
        # How many values there are so far, and how many of those an alias repeated.
        self._value_count = 0
        self._aliased_count = 0

    def document(self) -> object:
        """The only document that is not empty, or None if there is none."""
        documents = []
        for event in self._stream:
            if isinstance(event, events.DocumentStartEvent):
                document = self._value(next(self._stream), ())
                if document:
                    documents.append(document)
        if len(documents) > 1:
            raise ModelError(f"{self._name} holds {len(documents)} documents, divided by '---'. Keep one.")
        return documents[0] if documents else None

    def _error(self, event: Any, text: str) -> ModelError:
        return ModelError(f"{self._name}, line {event.start_mark.line + 1}: {text}")

    def _events_until(self, end: type) -> Iterator[Any]:
        """The next events, up to one of the class `end`. The caller may take events from the stream in between."""
        for event in self._stream:
            if isinstance(event, end):
                return
            yield event

    def _value(self, event: Any, location: Location) -> object:
        """The value that starts with this event. All of its further events are taken from the stream."""
        if len(location) > limits.NESTING:
            raise self._error(event, TOO_DEEP)
        if len(location) <= DEEPEST_LINE:
            self.lines[location] = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            return self._alias(event)
        count_before = self._value_count
        self._value_count += 1
        value: object
        if isinstance(event, events.ScalarEvent):
            value = event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(event, location)
        else:
            value = self._mapping(location)
        if event.anchor:
            self._anchors[event.anchor] = value, self._value_count - count_before
        return value

    def _alias(self, event: Any) -> object:
        """The value that the alias repeats. Repeats are counted, since a few lines of them can stand for billions."""
        if event.anchor not in self._anchors:
            raise self._error(
                event, f"'*{event.anchor}' refers to nothing before it. Put quotes around text."
            )
        value, size = self._anchors[event.anchor]
        self._value_count += size
        self._aliased_count += size
        if self._aliased_count > limits.ALIAS_VALUES:
            raise self._error(event, f"aliases repeat more than {limits.ALIAS_VALUES:,} values. Use fewer.")
        return value

    def _sequence(self, start: Any, location: Location) -> list[object]:
        items = []
        item_events = []
        for index, event in enumerate(self._events_until(events.SequenceEndEvent)):
            items.append(self._value(event, (*location, index)))
            item_events.append(event)
        if start.flow_style and _has_commas_in_numbers(item_events):
            raise self._error(
                start,
                "in this list some commas seem to be inside numbers. Write decimals with a point, leave out "
                "thousands separators, and put a space after each comma between values.",
            )
        return items

    def _mapping(self, location: Location) -> dict[str, object]:
        entries: dict[str, object] = {}
        key = ""
        previous_event = None
        for key_event in self._events_until(events.MappingEndEvent):
            if not isinstance(key_event, events.ScalarEvent):
                raise self._error(key_event, "a key must be a plain word, followed by a colon and a space.")
            value_event = next(self._stream)
            has_no_value = isinstance(value_event, events.ScalarEvent) and value_event.value == ""
            if has_no_value and _comma_between(previous_event, key_event) is _Comma.BETWEEN_DIGITS:
                # YAML reads {rate: 0,057} as a rate of 0, and a key 057 with no value.
                entries[key] = f"{entries[key]},{key_event.value}"
                previous_event = key_event
                continue
            key = key_event.value
            if key in entries:
                raise self._error(key_event, f"the key '{key[:60]}' appears twice in one entry. Keep one.")
            entries[key] = self._value(value_event, (*location, key))
            previous_event = value_event
        return _with_merge_key_applied(entries)


def _with_merge_key_applied(entries: dict[str, object]) -> dict[str, object]:
    """The entries, with those of the mappings under YAML's merge key << as defaults. Earlier mappings prevail."""
    under_merge_key = entries.pop("<<", [])
    sources = under_merge_key if isinstance(under_merge_key, list) else [under_merge_key]
    defaults: dict[str, object] = {}
    for source in reversed(sources):
        if isinstance(source, dict):
            defaults |= source
        else:
            defaults["<<"] = source  # The model reports it as an unknown key.
    return defaults | entries


class _Comma(Enum):
    """How a comma parts two unquoted scalars on one line."""

    BETWEEN_DIGITS = auto()  # 3,000
    BEFORE_SPACE = auto()  # 3, 4


def _comma_between(first: Any, second: Any) -> _Comma | None:
    """How the scalars of two events are parted. None if it is in neither way, or if they are no such scalars."""
    if not (_is_unquoted_scalar(first) and _is_unquoted_scalar(second)):
        return None
    if first.end_mark.line != second.start_mark.line:
        return None
    if second.start_mark.column - first.end_mark.column > 1:
        return _Comma.BEFORE_SPACE
    if first.value[-1:].isdigit() and second.value[:1].isdigit():
        return _Comma.BETWEEN_DIGITS
    return None


def _is_unquoted_scalar(event: Any) -> bool:
    return isinstance(event, events.ScalarEvent) and not event.style


def _has_commas_in_numbers(item_events: list[Any]) -> bool:
    """Whether a list in brackets seems to have commas within its numbers.

    [3000,4400] is clear. But [2,5, 3,5] mixes two kinds of comma, and in [3,000] a "value" has a leading zero.
    """
    commas = set()
    for first, second in pairwise(item_events):
        comma = _comma_between(first, second)
        if comma is _Comma.BETWEEN_DIGITS and second.value[0] == "0" and second.value[1:2].isdigit():
            return True
        commas.add(comma)
    return {_Comma.BETWEEN_DIGITS, _Comma.BEFORE_SPACE} <= commas
