"""YAML and JSON text to plain lists and dictionaries, within the limits on nesting and aliases.

Every YAML scalar stays text, so that names such as NO or 01 survive. The model reads the numbers.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.emitter import Emitter
from ruamel.yaml.error import YAMLError
from ruamel.yaml.representer import SafeRepresenter

from lsd.files.models.json_syntax import TOO_DEEP
from lsd.support import limits
from lsd.support.errors import Location, ModelError

# Down to a source's or an effect's key: subsystems, 0, sources, 1, stage1_cost.
DEEPEST_LINE = 5
_OPENING = re.compile(r"^[- \xa0]*(?:\w+:[ \xa0]+)?")
# Outside double quotes, these would be read back as indentation, the end of a line, or the sign of a key.
_NEEDS_QUOTES = re.compile("[\xa0\x85\u2028\u2029?]|^:")


def parse_yaml(text: str, name: str) -> tuple[object, dict[Location, int]]:
    """The document, and the line of each of its top few levels."""
    text = "\n".join(_plain_spaces(line) for line in text.split("\n"))
    try:
        builder = _Builder(name, _yaml().parse(text))
        return builder.document(), builder.lines
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        raise ModelError(
            f"{name}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML ({problem}). Indent with "
            "spaces, close every bracket, and put quotes around text that holds a colon or starts with a symbol."
        ) from None
    except (AssertionError, OverflowError, ValueError):
        raise ModelError(
            f"{name}: this is not valid YAML. Remove any %YAML line, and check the backslashes in quoted text."
        ) from None


class _Representer(SafeRepresenter):
    def represent_scalar(self, tag: Any, value: Any, style: Any = None, anchor: Any = None) -> Any:
        return super().represent_scalar(tag, value, '"' if _NEEDS_QUOTES.search(value) else style, anchor)


class _Emitter(Emitter):
    def write_double_quoted(self, text: Any, split: Any = True) -> None:
        """On one line, because ruamel.yaml adds a space where it folds after an escape."""
        super().write_double_quoted(text, split=False)


def yaml_text(document: object) -> str:
    yaml = _yaml()
    yaml.Representer, yaml.Emitter = _Representer, _Emitter
    yaml.default_flow_style, yaml.width, yaml.allow_unicode = None, 110, True
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    stream = io.StringIO()
    yaml.dump(document, stream)
    return stream.getvalue().replace("\xa0", "\\_")


def _yaml() -> YAML:
    """Never the optional parser in C. It accepts other texts, and a file must read alike on every machine."""
    return YAML(typ="safe", pure=True)


def _plain_spaces(line: str) -> str:
    """Pasted text often has no-break spaces in its indent and after its key, and tabs after its indent."""
    content = line.lstrip()
    line = line.removesuffix(content) + content.replace("\t", " ")
    return _OPENING.sub(lambda opening: opening[0].replace("\xa0", " "), line)


class _Builder:
    def __init__(self, name: str, stream: Iterator[Any]) -> None:
        self.name, self.stream = name, stream
        self.lines: dict[Location, int] = {}
        self._anchors: dict[str, tuple[object, int]] = {}
        self._values = self._aliased = 0

    def document(self) -> object:
        found = [
            self._value(next(self.stream), ())
            for e in self.stream
            if isinstance(e, events.DocumentStartEvent)
        ]
        found = [document for document in found if document]
        if len(found) > 1:
            raise ModelError(f"{self.name} holds {len(found)} documents, divided by '---'. Keep one.")
        return found[0] if found else None

    def _error(self, event: Any, text: str) -> ModelError:
        return ModelError(f"{self.name}, line {event.start_mark.line + 1}: {text}")

    def _value(self, event: Any, at: Location) -> object:
        if len(at) > limits.NESTING:
            raise self._error(event, TOO_DEEP)
        if len(at) <= DEEPEST_LINE:
            self.lines[at] = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            return self._alias(event)
        before = self._values
        self._values += 1
        value: object
        if isinstance(event, events.ScalarEvent):
            value = event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(event, at)
        else:
            value = self._mapping(at)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _alias(self, event: Any) -> object:
        if event.anchor not in self._anchors:
            raise self._error(
                event, f"'*{event.anchor}' refers to nothing before it. Put quotes around text."
            )
        value, size = self._anchors[event.anchor]
        self._values, self._aliased = self._values + size, self._aliased + size
        if self._aliased > limits.ALIAS_VALUES:
            raise self._error(event, f"aliases repeat more than {limits.ALIAS_VALUES:,} values. Use fewer.")
        return value

    def _sequence(self, start: Any, at: Location) -> list[object]:
        items: list[object] = []
        tight, previous = [], None
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            items.append(self._value(event, (*at, len(items))))
            if previous is not None:
                tight.append(_split_number(previous, event))
            previous = event
        padded = any(
            is_tight and str(item)[:1] == "0" and str(item)[1:2].isdigit()
            for is_tight, item in zip(tight, items[1:], strict=True)
        )
        if start.flow_style and any(tight) and (padded or any(gap is False for gap in tight)):
            raise self._error(
                start,
                "in this list some commas seem to be inside numbers. Write decimals with a point, leave out "
                "thousands separators, and put a space after each comma between values.",
            )
        return items

    def _mapping(self, at: Location) -> dict[str, object]:
        entries: dict[str, object] = {}
        merged: dict[str, object] = {}
        key, previous = "", None
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self._error(event, "a key must be a plain word, followed by a colon and a space.")
            value_event = next(self.stream)
            if (
                previous is not None
                and _split_number(previous, event)
                and getattr(value_event, "value", 0) == ""
            ):
                entries[key], previous = f"{entries[key]},{event.value}", event  # As in {rate: 0,057}.
                continue
            key, previous = event.value, value_event
            if key in entries:
                raise self._error(event, f"the key '{key[:60]}' appears twice in one entry. Keep one.")
            entries[key] = self._value(value_event, (*at, key))
        shared = entries.pop("<<", [])
        for part in reversed(shared if isinstance(shared, list) else [shared]):
            merged |= part if isinstance(part, dict) else {"<<": part}
        return merged | entries


def _split_number(first: Any, second: Any) -> bool | None:
    """True if only a comma parts two runs of digits, False if a space follows it, None for anything else."""
    if not all(isinstance(event, events.ScalarEvent) and not event.style for event in (first, second)):
        return None
    if first.end_mark.line != second.start_mark.line:
        return None
    if second.start_mark.column - first.end_mark.column > 1:
        return False
    return True if first.value[-1:].isdigit() and second.value[:1].isdigit() else None
