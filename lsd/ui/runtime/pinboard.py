"""The visitor's pinned cases, and which of them belong to the open model.

A model that has never been edited, such as an example, owns the cases that hold that very model. Its first edit gives
it a *lineage*, a random name that it keeps from then on, and those cases take that lineage too. So two models that
began as the same example never see each other's cases.
"""

from collections.abc import Sequence
from dataclasses import replace

from lsd.analysis.variations.cases import Case
from lsd.files.models.case_sets import cases_document, merged
from lsd.files.models.packed import pack
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import ModelError


class Pinboard:
    """`cases` are those of every model, oldest first. An *owner* is a lineage, or a model that has none."""

    def __init__(self) -> None:
        self.cases: list[Case] = []

    def of(self, owner: str | Model) -> list[Case]:
        return [case for case in self.cases if case.owner == owner]

    def of_others(self, owner: str | Model) -> list[Case]:
        return [case for case in self.cases if case.owner != owner]

    def add(self, more: Sequence[Case]) -> None:
        """Raises ModelError if that would be too many or too large to store."""
        cases = merged(self.cases, more)
        if len(pack(cases_document(cases))) > limits.CASES_BYTES:
            raise ModelError("These cases are too large to keep together. Save the set, then remove some.")
        self.cases = cases

    def remove(self, case: Case) -> None:
        self.cases = [other for other in self.cases if other != case]

    def hand_over(self, model: Model, lineage: str) -> None:
        """Give the lineage to the cases that the model has owned so far."""
        self.cases = [replace(case, lineage=lineage) if case.owner == model else case for case in self.cases]
