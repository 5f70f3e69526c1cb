"""One visitor's work: the draft being edited, the last valid model, its history, and pinned cases."""

import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from lsd.analysis.variations.cases import Case
from lsd.editing import Draft, Place, essentials
from lsd.editing.draft import location_for
from lsd.editing.driver_problems import in_editors_words
from lsd.editing.problems import column_at, entry_at, on_screen
from lsd.files.models.kept import Work
from lsd.files.models.packed import pack, unpack
from lsd.forecast.adopting import with_forecasts_following
from lsd.formulation.servable import check_servable
from lsd.model import Model
from lsd.support import limits, progress
from lsd.support.errors import LoopError, ModelError, location_of
from lsd.ui.runtime.pinboard import Pinboard

_FIRST_SUBSYSTEM = (0,)
# A model of more subsystems than this opens on its tables.
_MOST_FOR_GRAPH = 15
# Roughly what a draft's subsystems, couplings, and drivers' cells take in memory.
_BYTES_PER_ROW = 1000
_BYTES_PER_LINK = 100
_BYTES_PER_CELL = 30
# The history holds only models that were accepted once, and one may have grown well beyond the largest file.
_UNPACKED_BYTES = 10 * limits.FILE_BYTES


@dataclass(frozen=True)
class _Snapshot:
    """The workspace at one moment, as the history keeps it.

    The model is `packed` small. `draft` is there only if it held more than the model, and `own_plan` only if
    going back to this moment should bring that plan back. A draft that `is_applied` is kept without the drivers
    that assume nothing, which may be large, and which the model has too.
    """

    identity: int
    packed: str
    draft: Draft | None
    is_applied: bool
    own_plan: dict[str, float] | None = None

    @property
    def model(self) -> Model:
        return Model.from_dict(unpack(self.packed, "earlier model", _UNPACKED_BYTES))

    @property
    def size(self) -> int:
        """Roughly its bytes."""
        if self.draft is None:
            return len(self.packed)
        draft_size = _BYTES_PER_ROW * len(self.draft.rows) + _BYTES_PER_LINK * len(self.draft.links)
        cells = sum(len(driver.states) * (1 + len(driver.effects)) for driver in self.draft.drivers)
        return len(self.packed) + draft_size + _BYTES_PER_CELL * cells


class _DistributionTrial(NamedTuple):
    """The draft before the visitor began to try kinds of distribution on a subsystem, and after the latest."""

    subsystem: int
    before: Draft
    after: Draft


class Workspace:
    """What one visitor is working on. Every change to the model goes through here, so that it can be undone."""

    # What the visitor has typed, valid or not, and the last model that it made.
    draft: Draft
    model: Model
    # The draft of that model, which knows its assumed figures. It is `draft` unless that has a problem.
    valid_draft: Draft
    # Whether the draft is valid, so that `model` is made from it.
    is_applied: bool
    # What is wrong with the draft, or why no plan can serve the model.
    problems: tuple[str, ...]
    # The (supplier, consumer) pairs to blame, if the draft's couplings consume more than they make.
    loop: tuple[tuple[str, str], ...]
    # The model without its title, description and layout. It stays the same object when only those change.
    model_to_solve: Model
    # The visitor's capacities by source. They outlast edits, so that one plan can be tried under other inputs.
    own_plan: dict[str, float]
    # Which of the visitor's models this is. Edits keep it, and `load` changes it.
    identity: int
    # Nothing, one subsystem or source, or the supplier and the consumer of a coupling.
    selected: tuple[Place, ...]
    # It rises whenever places may have shifted, so that widgets drawn for the old places can be ignored.
    epoch: int
    # Whether the model had too many subsystems for the graph when it was opened.
    opened_large: bool

    def __init__(self, model: Model, draft: Draft | None = None) -> None:
        self.visitor = uuid.uuid4().hex
        self.pinboard = Pinboard()
        self._lineages: dict[int, str] = {}
        self._identities = count()
        self._undo: list[_Snapshot] = []
        self._redo: list[_Snapshot] = []
        self._trial: _DistributionTrial | None = None
        self.model_to_solve = essentials(model)
        self.own_plan = {}
        self.identity = next(self._identities)
        self.selected = _FIRST_SUBSYSTEM
        self.epoch = 0
        self.resume(model, draft)

    @property
    def contents(self) -> Work:
        """All that has to be stored to go on later."""
        draft_holds_more = not self.is_applied or self.draft.assumed or self.draft.assuming_drivers
        return Work(self.model, self.draft if draft_holds_more else None, dict(self.own_plan), self.lineage)

    @property
    def lineage(self) -> str:
        """The name by which the model's cases know it through all its edits. It is empty until it needs one."""
        return self._lineages.get(self.identity, "")

    @lineage.setter
    def lineage(self, lineage: str) -> None:
        self._lineages[self.identity] = lineage

    @property
    def cases(self) -> list[Case]:
        """The cases that belong to this model."""
        return self.pinboard.of(self.lineage or self.model)

    @property
    def other_cases(self) -> list[Case]:
        return self.pinboard.of_others(self.lineage or self.model)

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
        if self.is_applied:
            return 1
        steps = 1
        for snapshot in reversed(self._undo):
            if snapshot.is_applied or snapshot.identity != self.identity:
                break
            steps += 1
        return steps

    def edit(self, draft: Draft) -> None:
        """Take the draft. It becomes the model if it is valid; if not, `problems` says why."""
        if draft == self.draft:
            return
        before = self._snapshot()
        model_before = self.model
        has_lost_parts = not self.draft.parts.keys() <= draft.parts.keys()
        if has_lost_parts:
            self._start_epoch(selected=())
        self._try(draft, edited_from=model_before)
        changes_nothing = before.is_applied and self.is_applied and self.model == model_before
        if not changes_nothing:
            self._start_lineage(model_before)
            self._remember(before)

    def change_distribution(self, at: int, kind: str) -> None:
        """Give the later demand of the subsystem at that position another kind of distribution.

        Kinds that are tried in a row all start from the first, so that returning to it changes nothing.
        """
        start = self.draft
        trial = self._trial
        if trial and trial.subsystem == at and trial.after == self.draft:
            start = trial.before
        self.edit(start.with_cells(at, {"distribution": kind}))
        self._trial = _DistributionTrial(at, before=start, after=self.draft)

    def load(
        self,
        model: Model,
        draft: Draft | None = None,
        own_plan: dict[str, float] | None = None,
        lineage: str = "",
    ) -> None:
        """Turn to another model and plan, as one step that can be undone. My models keeps the present one."""
        if Work(model, draft, own_plan or {}, lineage) == self.contents:
            return
        self._remember(self._snapshot_with_plan())
        self.identity = next(self._identities)
        self.resume(model, draft, own_plan, lineage)
        self._start_epoch(selected=_FIRST_SUBSYSTEM)

    def resume(
        self,
        model: Model,
        draft: Draft | None = None,
        own_plan: dict[str, float] | None = None,
        lineage: str = "",
    ) -> None:
        """Go on with this work, without a step in the history."""
        self.opened_large = len(model.names) > _MOST_FOR_GRAPH
        self._restore(model, draft)
        self.own_plan = dict(own_plan or {})
        self.lineage = lineage

    def undo(self) -> None:
        self._step_through_history(take_from=self._undo, leave_on=self._redo)

    def redo(self) -> None:
        self._step_through_history(take_from=self._redo, leave_on=self._undo)

    def revert(self) -> None:
        """Undo a change, and any before it that left no valid model."""
        for _ in range(self.steps_since_valid):
            stays_with_this_model = self.can_undo and self._undo[-1].identity == self.identity
            if self.is_applied or stays_with_this_model:
                self.undo()
        if not self.is_applied:  # The history does not reach back that far, as after a refresh.
            self._remember(self._snapshot())
            self._accept(self.model, self.valid_draft)
            self._start_epoch(selected=_FIRST_SUBSYSTEM)

    def pin(self, cases: Sequence[Case]) -> None:
        """Add copies of these cases to this model's. Raises ModelError if there is no room for them."""
        if any(case.model != self.model for case in cases):
            self._start_lineage(self.model)
        self.pinboard.add([replace(case, lineage=self.lineage) for case in cases])

    def problems_at(self, kind: str, at: Place, column: str | None) -> list[str]:
        """The problems with one cell of a table. `kind` is 'couplings', or 'subsystems', which includes sources."""
        entry = location_for(kind, at)
        found = []
        for problem in self.problems:
            location = location_of(problem)
            if entry_at(location) == entry and column_at(location) == column:
                found.append(problem)
        return found

    def _start_lineage(self, unedited: Model) -> None:
        if not self.lineage:
            self.lineage = uuid.uuid4().hex
            self.pinboard.hand_over(unedited, self.lineage)

    def _start_epoch(self, selected: tuple[Place, ...]) -> None:
        self.epoch += 1
        self.selected = selected

    def _restore(self, model: Model, draft: Draft | None) -> None:
        """Take a model, and then whatever had been typed over it."""
        self._accept(model, draft)
        if draft:
            self._try(draft)

    def _try(self, draft: Draft, edited_from: Model | None = None) -> None:
        """Accept the draft's model. If it makes none, keep the draft with its problems, and the last model."""
        try:
            model = draft.model()
            self._accept(with_forecasts_following(edited_from, model) if edited_from else model, draft)
        except ModelError as error:
            self.draft = draft
            self.is_applied = False
            self.problems = tuple(in_editors_words(problem, draft) for problem in on_screen(error.problems))
            self.loop = error.loop if isinstance(error, LoopError) else ()

    def _accept(self, model: Model, typed: Draft | None = None) -> None:
        """Make a valid model the current one. `typed` is the draft that it came from, if there is one."""
        self.model = model
        self.draft = self.valid_draft = Draft.of(model, like=typed)
        self._packed = pack(model.to_dict())
        self.is_applied = True
        self.loop = ()
        to_solve = essentials(model)
        if to_solve != self.model_to_solve:
            self.own_plan = _carried_over(self.own_plan, self.model_to_solve, model)
            self.model_to_solve = to_solve
        self.problems = ()
        try:
            # A check that takes long is left to the worker that solves the model, which tells the same problems.
            with suppress(progress.TooSlow), progress.within(limits.INLINE_SECONDS):
                # The solve asks the same of this very object, and finds the answer kept.
                check_servable(self.model_to_solve)
        except ModelError as error:
            self.problems = on_screen(error.problems)

    def _snapshot(self) -> _Snapshot:
        draft = self.contents.draft
        if draft and self.is_applied:
            draft = replace(draft, drivers=draft.assuming_drivers)
        return _Snapshot(self.identity, self._packed, draft, self.is_applied)

    def _snapshot_with_plan(self) -> _Snapshot:
        return replace(self._snapshot(), own_plan=dict(self.own_plan))

    def _remember(self, snapshot: _Snapshot) -> None:
        """Add a step that can be undone, and forget the oldest ones that no longer fit."""
        self._undo.append(snapshot)
        self._redo.clear()
        del self._undo[: -limits.UNDO_STEPS]
        while len(self._undo) > 1 and sum(kept.size for kept in self._undo) > limits.UNDO_BYTES:
            del self._undo[0]

    def _step_through_history(self, take_from: list[_Snapshot], leave_on: list[_Snapshot]) -> None:
        """Go to the last snapshot of one stack, and leave the present on the other."""
        if not take_from:
            return
        snapshot = take_from.pop()
        leave_on.append(self._snapshot() if snapshot.own_plan is None else self._snapshot_with_plan())
        places_before = self.draft.parts.keys()
        if snapshot.is_applied:
            self._accept(snapshot.model, snapshot.draft)
        else:
            self._restore(snapshot.model, snapshot.draft)
        self.identity = snapshot.identity
        if snapshot.own_plan is not None:
            self.own_plan = snapshot.own_plan
        has_same_places = self.draft.parts.keys() == places_before
        self._start_epoch(selected=self.selected if has_same_places else ())


def _carried_over(plan: dict[str, float], before: Model, after: Model) -> dict[str, float]:
    """The plan for an edited model: it follows a source that was renamed, and forgets one that was deleted."""
    old_names = before.source_names
    new_names = after.source_names
    is_renaming = len(old_names) == len(new_names) and set(old_names) != set(new_names)
    if is_renaming:
        return {new: plan[old] for old, new in zip(old_names, new_names, strict=True) if old in plan}
    return {name: plan[name] for name in new_names if name in plan}
