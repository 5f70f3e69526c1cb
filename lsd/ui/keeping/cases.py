"""The pinned cases, stored one to a key, so that all the tabs pool theirs and none undoes another's removal."""

import time

from lsd.analysis.variations.cases import Case
from lsd.files.models.case_sets import cases_document, cases_in, merged
from lsd.files.models.packed import pack, unpack
from lsd.support.errors import ModelError
from lsd.ui.keeping.storage import Storage, key_for
from lsd.ui.runtime.workspace import Workspace

_FOLDER = "cases"


class StoredCases:
    def __init__(self, storage: Storage, work: Workspace) -> None:
        self.storage, self.work = storage, work
        self._shown: dict[str, Case] = {}  # By key. A case may be shown with a number after its name.

    def store(self) -> None:
        """Store what the visitor has pinned, and drop what they have removed."""
        if removed := [key for key, case in self._shown.items() if case not in self.work.cases]:
            self.storage.write({}, removed)
            self._shown = {key: case for key, case in self._shown.items() if key not in removed}
        for case in self.work.cases:
            if case not in self._shown.values():
                key, text = case_item(case, time.time_ns())
                self.storage.write({key: text})
                self._shown[key] = case

    def fetch(self) -> list[str]:
        """Show the stored cases. Returns why any are left out; those stay stored."""
        stored = self.storage.under(_FOLDER)
        problems: list[str] = []
        self._shown = {key: case for key, case in self._shown.items() if key in stored}
        cases = [case for case in self.work.cases if case in self._shown.values()]
        for key in sorted(stored.keys() - self._shown.keys()):
            try:
                for case in read_set(stored[key]):
                    known, cases = len(cases), merged(cases, [case])
                    self._shown[key] = cases[-1] if len(cases) > known else _twin(case, cases)
            except ModelError as error:
                problems += error.problems
        self.work.cases = cases
        return problems


def case_item(case: Case, order: int) -> tuple[str, str]:
    """A case's key and text. Keys sort by `order`."""
    text = pack(cases_document([case]))
    return key_for(_FOLDER, text, f"{order:020}-"), text


def read_set(text: str) -> list[Case]:
    return cases_in(unpack(text, "stored set of cases"), "The stored set")


def _twin(case: Case, cases: list[Case]) -> Case:
    """The case that `merged` took this one to be."""
    alike = [other for other in cases if (other.model, other.capacity) == (case.model, case.capacity)]
    return case if case in alike else alike[-1]
