"""The pinned cases, stored one to a key, so that all the tabs pool theirs and none undoes another's removal."""

import time

from lsd.analysis.variations.cases import Case
from lsd.files.models.case_sets import cases_document, cases_in, merged
from lsd.files.models.packed import pack, unpack
from lsd.support.errors import ModelError
from lsd.ui.keeping.storage import Storage, key_for
from lsd.ui.runtime.pinboard import Pinboard

_FOLDER = "cases"


class StoredCases:
    """Keeps the pinboard in step with the stored cases."""

    def __init__(self, storage: Storage, pinboard: Pinboard) -> None:
        self.storage = storage
        self.pinboard = pinboard
        # Each stored case that the pinboard has, by key. It may be shown with a number after its name.
        self._shown: dict[str, Case] = {}

    def store(self) -> None:
        """Store what the visitor has pinned, and drop what they have removed.

        It is one change, since a case that takes a lineage is both, and must not be lost in a full browser.
        """
        removed = [key for key, case in self._shown.items() if case not in self.pinboard.cases]
        for key in removed:
            del self._shown[key]
        pinned = [case for case in self.pinboard.cases if case not in self._shown.values()]
        items = {}
        for order, case in enumerate(pinned, start=time.time_ns()):
            key, text = case_item(case, order)
            items[key] = text
            self._shown[key] = case
        if items or removed:
            self.storage.write(items, drop=removed)

    def fetch(self) -> list[str]:
        """Show the stored cases. Returns why any are left out; those stay stored."""
        stored = self.storage.under(_FOLDER)
        # What another tab has removed goes, and then what it has pinned comes in.
        self._shown = {key: case for key, case in self._shown.items() if key in stored}
        self.pinboard.cases = [case for case in self.pinboard.cases if case in self._shown.values()]
        problems: list[str] = []
        for key in sorted(stored.keys() - self._shown.keys()):
            try:
                for case in read_set(stored[key]):
                    self._shown[key] = self._show(case)
            except ModelError as error:
                problems += error.problems
        return problems

    def _show(self, case: Case) -> Case:
        """Add the case to the pinboard, unless it is there. Returns it as it is shown, perhaps under a new name."""
        count_before = len(self.pinboard.cases)
        cases = merged(self.pinboard.cases, [case])
        self.pinboard.cases = cases
        if len(cases) > count_before:
            return cases[-1]
        alike = [other for other in cases if other.owner == case.owner and other.has_content_of(case)]
        return case if case in alike else alike[-1]


def case_item(case: Case, order: int) -> tuple[str, str]:
    """The key and the text to store a case as. Keys sort by `order`."""
    text = pack(cases_document([case]))
    return key_for(_FOLDER, text, prefix=f"{order:020}-"), text


def read_set(text: str) -> list[Case]:
    """The cases in a stored text. Raises ModelError if it is damaged."""
    return cases_in(unpack(text, "stored set of cases"), "The stored set")
