"""One visitor's work: the draft being edited, the last valid model, its history, and pinned cases."""

import uuid
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Self

from lsd.analysis.variations.cases import Case
from lsd.editing import Draft, Place, essentials
from lsd.editing.draft import location_for
from lsd.editing.rows import column_at, entry_at, on_screen
from lsd.files.models.case_sets import cases_document
from lsd.files.models.kept import Work
from lsd.files.models.packed import pack, unpack
from lsd.formulation.servable import check_servable
from lsd.model import Model
from lsd.support import limits
from lsd.support.errors import LoopError, ModelError, location_of


@dataclass(frozen=True)
class _Step:
    """A model packed small, the draft if that held more, and the visitor's plan if the step replaced it."""

    identity: int
    packed: str
    draft: Draft | None
    is_applied: bool
    own_plan: dict[str, float] | None

    @classmethod
    def of(cls, work: "Workspace", with_plan: bool = False) -> Self:
        _, draft, plan = work.contents
        return cls(work.identity, work.packed, draft, work.is_applied, plan if with_plan else None)

    @property
    def size(self) -> int:
        return len(self.packed) + (
            100 * len(self.draft.links) + 1000 * len(self.draft.rows) if self.draft else 0
        )


class Workspace:
    """`selected` is (), (subsystem or source,) or (supplier, consumer). `epoch` changes whenever those places may have.

    `model_to_solve` is the model as it is solved, which stays equal when a box is moved or the title changes.
    `own_plan` outlasts edits, so that one plan can be tried under other inputs. `identity` tells which of the
    visitor's models this is: edits keep it, and `load` changes it.
    """

    def __init__(self, model: Model) -> None:
        self.visitor = uuid.uuid4().hex
        self.epoch = 0
        self.selected: tuple[Place, ...] = (0,)
        self.cases: list[Case] = []
        self.own_plan: dict[str, float] = {}
        self._identities = count()
        self.identity = next(self._identities)
        self.problems: tuple[str, ...] = ()
        self.loop: tuple[tuple[str, str], ...] = ()
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._browsed: tuple[int, Draft, Draft] | None = None
        self.model_to_solve = essentials(model)
        self.resume(model)

    @property
    def contents(self) -> Work:
        """All that has to be stored to go on later."""
        has_more = not self.is_applied or self.draft.assumed
        return Work(self.model, self.draft if has_more else None, dict(self.own_plan))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    @property
    def has_no_plan(self) -> bool:
        """Whether the model is valid, but no plan can serve it within its ceilings and budget."""
        return self.is_applied and bool(self.problems)

    @property
    def steps_since_valid(self) -> int:
        """How many changes `revert` takes back."""
        invalid = takewhile(
            lambda step: step.identity == self.identity and not step.is_applied, reversed(self._undo)
        )
        return 1 if self.is_applied else 1 + len(list(invalid))

    def edit(self, draft: Draft) -> None:
        """Take the draft. It becomes the model if it is valid; if not, `problems` says why."""
        if draft == self.draft:
            return
        before, was_applied, model = _Step.of(self), self.is_applied, self.model
        if not self.draft.parts.keys() <= draft.parts.keys():
            self.epoch, self.selected = self.epoch + 1, ()
        self._try(draft)
        if not (was_applied and self.is_applied and self.model == model):
            self._remember(before)

    def change_distribution(self, at: int, kind: str) -> None:
        """Kinds that are tried in a row all start from the first, so that returning to it changes nothing."""
        start = self._browsed[2] if self._browsed and self._browsed[:2] == (at, self.draft) else self.draft
        self.edit(start.with_cells(at, {"distribution": kind}))
        self._browsed = at, self.draft, start

    def load(
        self, model: Model, own_plan: dict[str, float] | None = None, draft: Draft | None = None
    ) -> None:
        """Turn to another model and plan, as one step that can be undone. My models keeps the present one."""
        if Work(model, draft, own_plan or {}) == self.contents:
            return
        self._remember(_Step.of(self, with_plan=True))
        self.resume(model, draft, own_plan)
        self.identity = next(self._identities)
        self.epoch, self.selected = self.epoch + 1, (0,)

    def resume(
        self, model: Model, draft: Draft | None = None, own_plan: dict[str, float] | None = None
    ) -> None:
        """Go on with this work, without a step in the history."""
        self.opened_large = len(model.names) > 15
        self._restore(model, draft)
        self.own_plan = dict(own_plan or {})

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def revert(self) -> None:
        """Undo a change, and any before it that left no valid model."""
        for _ in range(self.steps_since_valid):
            if self.is_applied or (self._undo and self._undo[-1].identity == self.identity):
                self.undo()
        if not self.is_applied:  # The history does not reach back that far, as after a refresh.
            self._remember(_Step.of(self))
            self._accept(self.model)
            self.epoch, self.selected = self.epoch + 1, (0,)

    def set_cases(self, cases: list[Case]) -> None:
        if len(pack(cases_document(cases))) > limits.CASES_BYTES:
            raise ModelError("These cases are too large to keep together. Save the set, then remove some.")
        self.cases = cases

    def problems_at(self, kind: str, at: Place, column: str | None) -> list[str]:
        """The problems with one cell of 'subsystems', with their sources, or of 'couplings'."""
        cell = location_for(kind, at), column
        return [p for p in self.problems if (entry_at(location_of(p)), column_at(location_of(p))) == cell]

    def _restore(self, model: Model, draft: Draft | None) -> None:
        self._accept(model)
        if draft:
            self._try(draft)

    def _try(self, draft: Draft) -> None:
        try:
            self._accept(draft.model(), draft)
        except ModelError as error:
            self.draft, self.is_applied, self.problems = draft, False, on_screen(error.problems)
            self.loop = error.loop if isinstance(error, LoopError) else ()

    def _accept(self, model: Model, typed: Draft | None = None) -> None:
        self.model, self.draft, self.packed = model, Draft.of(model, like=typed), pack(model.to_dict())
        self.is_applied = True
        self.problems, self.loop = (), ()
        if (subject := essentials(model)) != self.model_to_solve:
            # The plan follows a source that was renamed, and forgets one that was deleted.
            old, now = self.model_to_solve.source_names, model.source_names
            is_renamed = len(old) == len(now) and set(old) != set(now)
            kept = zip(old if is_renamed else now, now, strict=True)
            self.own_plan = {new: self.own_plan[name] for name, new in kept if name in self.own_plan}
            self.model_to_solve = subject
        try:
            check_servable(model)
        except ModelError as error:
            self.problems = on_screen(error.problems)

    def _remember(self, step: _Step) -> None:
        self._undo.append(step)
        self._redo.clear()
        while len(self._undo) > limits.UNDO_STEPS or (
            len(self._undo) > 1 and sum(step.size for step in self._undo) > limits.UNDO_BYTES
        ):
            del self._undo[0]

    def _travel(self, source: list[_Step], target: list[_Step]) -> None:
        if not source:
            return
        step, places = source.pop(), self.draft.parts.keys()
        target.append(_Step.of(self, with_plan=step.own_plan is not None))
        self._restore(
            Model.from_dict(unpack(step.packed, "earlier model", 10 * limits.FILE_BYTES)), step.draft
        )
        self.identity = step.identity
        if step.own_plan is not None:
            self.own_plan = step.own_plan
        self.epoch += 1
        self.selected = self.selected if self.draft.parts.keys() == places else ()
