"""A set of pinned cases as a JSON document. Format 2 adds a case's hold and lineage to format 1."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lsd.analysis.variations.cases import Case
from lsd.files.disk import File
from lsd.files.models.json_syntax import parse_json
from lsd.files.text import decode
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError, check_format

FORMAT = 2
# The characters that a name leaves free for a number such as " (12)".
_ROOM_FOR_NUMBER = 5


def cases_document(cases: Sequence[Case]) -> dict[str, object]:
    """The document, in the oldest format that holds it."""
    needs_newest = any(case.hold or case.lineage for case in cases)
    return {"format": FORMAT if needs_newest else 1, "cases": list(map(_entry, cases))}


def _entry(case: Case) -> dict[str, object]:
    entry = {"name": case.name, "stage1_capacity": case.capacity, "model": case.model.to_dict()}
    optional = {"hold": case.hold, "lineage": case.lineage}
    return entry | {key: value for key, value in optional.items() if value}


def cases_bytes(cases: Sequence[Case]) -> bytes:
    """The file of a set. Lineages mean nothing in another browser, and are left out."""
    document = cases_document([replace(case, lineage="") for case in cases])
    return json.dumps(document, indent=1, ensure_ascii=False).encode()


def read_cases(file: File) -> list[Case]:
    document = parse_json(decode(file, []), file.name)
    return cases_in(document, file.name)


def cases_in(document: object, name: str) -> list[Case]:
    """The cases in a parsed document. `name` is what messages call it. Raises ModelError with every problem."""
    if not isinstance(document, dict) or not isinstance(document.get("cases"), list):
        raise ModelError(
            f"{name} is not a set of cases. Choose a file that was saved under Alternatives, Cases."
        )
    check_format("case set", document.get("format"), FORMAT)
    entries = document["cases"]
    if len(entries) > limits.CASES:
        raise ModelError(f"{name} has {len(entries)} cases; the limit is {limits.CASES}. Split it.")
    cases = []
    problems = []
    for number, entry in enumerate(entries, 1):
        try:
            cases.append(_case_in(entry if isinstance(entry, dict) else {}))
        except ModelError as error:
            problems += [f"{name}, case {number}: {problem}" for problem in error.problems]
    if problems:
        raise ModelError(*problems)
    return cases


def _case_in(entry: dict[str, Any]) -> Case:
    return Case(
        entry.get("name", ""),
        Model.from_dict(entry.get("model")),
        entry.get("stage1_capacity", {}),
        entry.get("hold", {}),
        entry.get("lineage", ""),
    )


def merged(cases: Sequence[Case], more: Sequence[Case]) -> list[Case]:
    """Both sets. A different case under a name that its model has already gets a number, so that nothing is lost."""
    known = {(case.owner, case.name): case for case in cases}
    for case in more:
        name = case.name
        number = 1
        while not known.get((case.owner, name), case).has_content_of(case):
            number += 1
            name = f"{case.name[: limits.NAME_LENGTH - _ROOM_FOR_NUMBER]} ({number})"
        known[case.owner, name] = replace(case, name=name)
    if len(known) > limits.CASES:
        raise ModelError(
            f"That would make more than {limits.CASES} cases, with those of other models. Save the set, then remove "
            "some."
        )
    return list(known.values())
