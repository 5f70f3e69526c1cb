"""A set of pinned cases as a JSON document."""

import json
from collections.abc import Sequence

from lsd.analysis.variations.cases import Case
from lsd.files.disk import File
from lsd.files.models.json_syntax import parse_json
from lsd.files.text import decode
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError, check_format

FORMAT = 1
# The characters that a name leaves free for a number such as " (12)".
_ROOM_FOR_NUMBER = 5


def cases_document(cases: Sequence[Case]) -> dict[str, object]:
    entries = [
        {"name": case.name, "stage1_capacity": case.capacity, "model": case.model.to_dict()} for case in cases
    ]
    return {"format": FORMAT, "cases": entries}


def cases_bytes(cases: Sequence[Case]) -> bytes:
    return json.dumps(cases_document(cases), indent=1, ensure_ascii=False).encode()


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
        fields = entry if isinstance(entry, dict) else {}
        try:
            model = Model.from_dict(fields.get("model"))
            cases.append(Case(fields.get("name", ""), model, fields.get("stage1_capacity", {})))
        except ModelError as error:
            problems += [f"{name}, case {number}: {problem}" for problem in error.problems]
    if problems:
        raise ModelError(*problems)
    return cases


def merged(cases: Sequence[Case], more: Sequence[Case]) -> list[Case]:
    """Both sets. A different case under a name that is taken gets a number, so that nothing is lost."""
    by_name = {case.name: case for case in cases}
    for case in more:
        name = case.name
        number = 1
        while name in by_name and not _have_same_content(by_name[name], case):
            number += 1
            name = f"{case.name[: limits.NAME_LENGTH - _ROOM_FOR_NUMBER]} ({number})"
        by_name[name] = Case(name, case.model, case.capacity)
    if len(by_name) > limits.CASES:
        raise ModelError(f"That would make more than {limits.CASES} cases. Save the set, then remove some.")
    return list(by_name.values())


def _have_same_content(first: Case, second: Case) -> bool:
    return first.model == second.model and first.capacity == second.capacity
