"""The versions of the file format: which one a model needs, and what a model looks like in it.

Each field declares the format that it first appeared in. A model is written, and its digest is taken, in the oldest
format that holds it. A field of a newer format that is left at its default therefore changes neither, so earlier
releases still open the file, and browsers still find the work that they keep under the digest.
"""

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

from lsd.model.driver import Driver
from lsd.model.fields import Over, declarations, keys_in_format, kinds_held
from lsd.model.subsystem import Subsystem, fields_over

# Format 1 fixed an order for a subsystem's keys that is not the order of their declarations. It starts like this.
_WRITTEN_FIRST = (
    "name",
    "unit",
    "stage1_cost",
    "stage2_cost",
    "scale_exponent",
    "existing_capacity",
    "stage1_demand",
    "stage2_demand",
)


@cache
def newest_format(kind: type[BaseModel]) -> int:
    """The newest format among the fields of a kind of part, and of the parts within it."""
    return max(_newest_format_by_key(kind).values())


@cache
def _newest_format_by_key(kind: type[BaseModel]) -> dict[str, int]:
    newest = {}
    for key, field in declarations(kind).items():
        within = [newest_format(inner) for inner in kinds_held(kind, key)]
        newest[key] = max([field.since, *within])
    return newest


def oldest_format(part: BaseModel, at_least: int = 1) -> int:
    """The oldest format that has every field which the part, or a part within it, sets to other than its default."""
    kind = type(part)
    version = at_least
    for key, newest in _newest_format_by_key(kind).items():
        if newest <= version:
            continue
        value = getattr(part, key)
        if value == _defaults(kind)[key]:
            continue
        version = max(version, declarations(kind)[key].since)
        if kinds_held(kind, key):
            inner_parts = value if isinstance(value, tuple) else (value,)
            for inner in inner_parts:
                version = oldest_format(inner, version)
    return version


@cache
def _defaults(kind: type[BaseModel]) -> dict[str, object]:
    return {key: field.default for key, field in kind.model_fields.items()}


def format_of_moved_fields(drivers: Sequence[Driver]) -> int:
    """The oldest format that has every field which an effect names, whether or not any part sets that field."""
    moved = {effect.input for driver in drivers for effect in driver.effects}
    versions = [field.since for key, field in fields_over(Over.STATES).items() if key in moved]
    return max(versions, default=1)


@cache
def ordered_keys(kind: type[BaseModel], first: tuple[str, ...]) -> tuple[str, ...]:
    """All keys of a kind of part: `first`, then the rest of format 1, and then those of newer formats."""
    return tuple(dict.fromkeys([*first, *keys_in_format(kind, 1), *declarations(kind)]))


def subsystem_entry(subsystem: Subsystem, version: int) -> dict[str, Any]:
    """A subsystem as a document holds it. Only its demand spells out the fields that are at their defaults."""
    demand = subsystem.stage2_demand
    demand_keys = set(keys_in_format(type(demand), version))
    fields = subsystem.model_dump(mode="json", exclude_defaults=True)
    fields["stage2_demand"] = demand.model_dump(mode="json", include=demand_keys, exclude_none=True)
    return {key: fields[key] for key in ordered_keys(type(subsystem), _WRITTEN_FIRST) if key in fields}


def digest(part: BaseModel, version: int) -> bytes:
    """A hash of every field that the part has in this version of the format."""
    return hashlib.sha256(to_json(_without_newer_fields(part, version))).digest()


def _without_newer_fields(value: object, version: int) -> object:
    """A part, or a tuple of parts, as the release that introduced this version of the format held it."""
    if isinstance(value, tuple):
        return [_without_newer_fields(item, version) for item in value]
    if not isinstance(value, BaseModel):
        return value
    kind = type(value)
    fields = {key: getattr(value, key) for key in _digested_keys(kind, version)}
    for key in _keys_with_newer_parts(kind, version):
        fields[key] = _without_newer_fields(fields[key], version)
    return fields


@cache
def _digested_keys(kind: type[BaseModel], version: int) -> tuple[str, ...]:
    keys = keys_in_format(kind, version)
    if version == 1 and issubclass(kind, Subsystem):
        return tuple(key for key in ordered_keys(kind, _WRITTEN_FIRST) if key in keys)
    return keys


@cache
def _keys_with_newer_parts(kind: type[BaseModel], version: int) -> tuple[str, ...]:
    """The keys of this version of the format whose parts have gained fields since."""
    newest = _newest_format_by_key(kind)
    return tuple(key for key in keys_in_format(kind, version) if newest[key] > version)
