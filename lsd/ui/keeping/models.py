"""My models: every model of the visitor's own, and which one a tab has open.

The browser stores them under four kinds of key:

    models/DIGEST     one model in the list
    tab:models/DIGEST says that this tab has seen that model in the list. If it is gone, another tab has removed it
    SHELF/open        a copy of the model that was last open in any tab, for a new tab to start from
    tab:SHELF/open    a copy of the model that is open in this tab, for a refresh

There is a *shelf* for each model that the app has been started on, so that starting it on another file shows that
file. The list is the same on every shelf.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

from lsd.editing import Draft, blank_model
from lsd.editing.cells import cell_text
from lsd.editing.driver_problems import in_editors_words
from lsd.editing.problems import on_screen
from lsd.examples import EXAMPLES, example
from lsd.files.models.kept import Kept, Work
from lsd.model import Model, fingerprint
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.support.formatting import shortened
from lsd.ui.keeping.storage import TAB, Storage, key_for
from lsd.ui.runtime.workspace import Workspace

_FOLDER = "models"
_OPEN = "/open"
# A copy's name is cut to leave room for an ending such as " (copy 1000)".
_COPY_ENDING_LENGTH = 12


class Deleted(NamedTuple):
    """The model that was deleted last: its name as the list showed it, and its stored text."""

    name: str
    text: str


class Unfinished(NamedTuple):
    """What the list says of a model whose draft is not valid."""

    name: str
    problem: str


class MyModels:
    """Keeps the list in step with the workspace.

    `start` is the model that the app was started on, and `start_draft` has the marks of any figures that it assumes.
    """

    def __init__(
        self, storage: Storage, workspace: Workspace, start: Model, start_draft: Draft | None = None
    ) -> None:
        self.storage = storage
        self.workspace = workspace
        self.start = start
        self._start_draft = start_draft
        self.shelf = "start" if start == example() else fingerprint(start)[:16]
        self.deleted: Deleted | None = None
        # The workspace as it was last seen, to tell whether there is anything new to store.
        self._seen_identity = workspace.identity
        self._seen_contents = workspace.contents
        # The workspace gives each model that it opens a number, its identity, which edits keep. This has each one's key.
        self._keys: dict[int, str] = {}
        # A key's text never changes, and unpacking a large one is slow.
        self._unfinished: dict[str, Unfinished | None] = {}

    @property
    def open_key(self) -> str | None:
        """The key of the open model, if that is in the list."""
        return self._keys.get(self.workspace.identity)

    def listed(self) -> dict[str, Kept]:
        """The models by key, the latest edit first. Of two with one name, the younger is shown with a number."""
        models = {}
        for key in self.storage.under(_FOLDER):
            kept = self._read(key)
            unfinished = self.unfinished(key)
            models[key] = kept.model_copy(update={"name": unfinished.name}) if unfinished else kept
        models = _with_distinct_names(models)
        latest_first = sorted(models, key=lambda key: models[key].edited, reverse=True)
        return {key: models[key] for key in latest_first}

    def unfinished(self, key: str) -> Unfinished | None:
        """The name that was typed for a listed model and its first problem, if its draft is not valid."""
        if key not in self._unfinished:
            self._unfinished[key] = _unfinished_of(self._read(key))
        return self._unfinished[key]

    def resume(self) -> None:
        """Go on with what this tab had open; in a new tab, with the latest edit. Raises ModelError if it cannot."""
        in_any_tab = last_open_key(self.shelf)
        in_this_tab = TAB + in_any_tab
        text = self.storage.items.get(in_this_tab) or self.storage.items.get(in_any_tab)
        if not text:
            return
        kept = Kept.read(text)
        if self._is_outdated(text, is_this_tabs=in_this_tab in self.storage.items):
            seen_key = TAB + key_for(_FOLDER, text)
            latest = self._later_version_of(kept)
            if latest is None:
                self.deleted = Deleted(kept.name, text)
                self.storage.write({}, drop=[in_this_tab, seen_key])
                return
            self.storage.write({}, drop=[seen_key])
            kept = latest
        self.workspace.resume(*kept.opened())
        self._seen_identity = self.workspace.identity
        self._seen_contents = self.workspace.contents
        if self.is_own(self.workspace.contents):
            self._keys[self.workspace.identity] = self.add(kept)
        self.storage.write({in_this_tab: self._text_to_leave_open(kept)})

    def _is_outdated(self, text: str, is_this_tabs: bool) -> bool:
        """Whether another tab has edited or deleted the model that `text` is a copy of.

        A copy that is not in the list may also be an edit for which the browser had no room.
        """
        kept = Kept.read(text)
        if any(self._read(key).has_work_of(kept) for key in self.storage.under(_FOLDER)):
            return False
        if is_this_tabs:
            return TAB + key_for(_FOLDER, text) in self.storage.items
        return self._later_version_of(kept) is not None

    def _later_version_of(self, kept: Kept) -> Kept | None:
        """The latest listed model that was edited from this one. Edits keep the time at which a model was started."""
        listed = map(self._read, self.storage.under(_FOLDER))
        later = [other for other in listed if other.started == kept.started and other.edited > kept.edited]
        return max(later, key=lambda other: other.edited, default=None)

    def _text_to_leave_open(self, kept: Kept) -> str:
        """The open model's text as the list has it, or else that of `kept`. The tab notes that it has seen it listed."""
        key = self.open_key
        if key is None or key not in self.storage.items:
            return kept.text
        if TAB + key not in self.storage.items:
            self.storage.write({TAB + key: ""})
        return self.storage.items[key]

    def store(self) -> None:
        """Store the open model, if it has changed, in place of its earlier version."""
        identity = self.workspace.identity
        contents = self.workspace.contents
        is_same_model = identity == self._seen_identity
        if is_same_model and contents == self._seen_contents:
            return
        self._seen_identity = identity
        self._seen_contents = contents

        earlier_key = self._keys.pop(identity, "")
        earlier = self._read(earlier_key) if earlier_key in self.storage.items else None
        now = time.time()
        kept = Kept.of(contents, started=earlier.started if earlier else now, edited=now)
        if earlier and earlier.has_work_of(kept):
            # It was only opened, so it keeps its time of editing.
            kept = earlier
            self._keys[identity] = earlier_key
        elif earlier or (is_same_model and self.is_own(contents)):
            # It was edited. An edit can make it equal to another listed model. Both must stay, so `add` will not do.
            key = key_for(_FOLDER, kept.text)
            self.storage.write(
                _listing(key, kept), drop=[earlier_key, TAB + earlier_key] if earlier_key else []
            )
            self._keys[identity] = key
        elif self.is_own(contents):
            # It has just come in, as from a file or a link.
            self._keys[identity] = self.add(kept)
            # If the list had it already, it is that model, and has its cases.
            self.workspace.lineage = self._read(self._keys[identity]).lineage

        # Two changes, since one of the browser's stores may have room when the other has none.
        text = self._text_to_leave_open(kept)
        self.storage.write({TAB + last_open_key(self.shelf): text})
        self.storage.write({last_open_key(self.shelf): text})

    def add(self, kept: Kept, replacing: Sequence[str] = ()) -> str:
        """Put the model in the list, and drop the keys that it is `replacing` in the same change.

        Returns its key, which is another's if the list already holds the very same work.
        """
        same_work = (key for key in self.storage.under(_FOLDER) if self._read(key).has_work_of(kept))
        key = next(same_work, None) or key_for(_FOLDER, kept.text)
        put = {} if key in self.storage.items else _listing(key, kept)
        if put or replacing:
            self.storage.write(put, drop=replacing)
        return key

    def open(self, key: str) -> None:
        self.workspace.load(*self._contents_at(key))
        self._keys[self.workspace.identity] = key

    def copy(self, key: str) -> None:
        """Add a copy to the list, under a name that no other model has. The cases stay with the original."""
        model, draft, plan, _ = self._contents_at(key)
        unfinished = self.unfinished(key)
        name = _name_for_copy(
            unfinished.name if unfinished else model.name,
            taken={kept.name for kept in self.listed().values()},
        )
        renamed = Work(model.replace(name=name), draft.with_head(name=name) if draft else None, plan)
        now = time.time()
        self.add(Kept.of(renamed, started=now, edited=now))

    def delete(self, key: str) -> None:
        """Take the model out of the list. If it is open, the one that the app started on takes its place."""
        if key not in self.storage.items:
            return
        kept = self._read(key)
        self.deleted = Deleted(self.listed()[key].name, self.storage.items[key])
        if key == self.open_key:
            self.workspace.load(self.start, self._start_draft)
        self._keys = {identity: other for identity, other in self._keys.items() if other != key}
        # Its copies on the shelves go too, or the next new tab would start from one, and list it again.
        on_shelves = [other for other in self.storage.items if other.endswith(_OPEN)]
        copies = [other for other in on_shelves if self._read(other).has_work_of(kept)]
        self.storage.write({}, drop=[key, TAB + key, *copies])

    def bring_back(self) -> None:
        """Undo the last deletion."""
        if self.deleted:
            text = self.deleted.text
            self.storage.write({key_for(_FOLDER, text): text})
            self.deleted = None

    def is_own(self, contents: Work) -> bool:
        """Whether the work holds anything that the app cannot offer again."""
        if contents.plan or contents.lineage or not self.is_offered(contents.model):
            return True
        return contents.draft not in (None, self._start_draft, Draft.of(contents.model))

    def is_offered(self, model: Model) -> bool:
        """Whether it is an example, the blank model, or the one that the app was started on."""
        return model in (self.start, blank_model()) or model in map(example, EXAMPLES)

    def _read(self, key: str) -> Kept:
        """The record under the key, or a stand-in that says why it cannot be read."""
        try:
            return Kept.read(self.storage.items[key])
        except ModelError as error:
            return Kept.unreadable(error)

    def _contents_at(self, key: str) -> Work:
        """The work under the key, unpacked. Raises ModelError if it is gone or damaged."""
        if key not in self.storage.items:
            raise ModelError(
                "Another tab has just changed or deleted this model. Choose it again from the list."
            )
        return Kept.read(self.storage.items[key]).opened()


def last_open_key(shelf: str) -> str:
    """The key of the model that was last open on a shelf."""
    return shelf + _OPEN


def _unfinished_of(kept: Kept) -> Unfinished | None:
    try:
        draft = kept.opened().draft if kept.draft else None
    except ModelError:  # Opening it says why.
        return None
    if draft is None:
        return None
    try:
        draft.model()
    except ModelError as error:
        name = shortened(cell_text(draft.head["name"]).strip(), limits.NAME_LENGTH)
        return Unfinished(name or kept.name, in_editors_words(on_screen(error.problems)[0], draft))
    return None


def _listing(key: str, kept: Kept) -> dict[str, str]:
    """What to put in one change to list a model, so that the tab notes having seen it only if there was room."""
    return {key: kept.text, TAB + key: ""}


def _with_distinct_names(models: dict[str, Kept]) -> dict[str, Kept]:
    """The oldest model of each name keeps it, and the others get a number after it."""
    distinct = dict(models)
    taken = {kept.name for kept in models.values()}
    seen = set()
    for key in sorted(models, key=lambda key: (models[key].started, key)):
        name = models[key].name
        if name in seen:
            numbered = _numbered(name, taken)
            taken.add(numbered)
            distinct[key] = models[key].model_copy(update={"name": numbered})
        seen.add(name)
    return distinct


def _numbered(name: str, taken: set[str]) -> str:
    """The first of 'Name (2)', 'Name (3)' and so on that is not taken."""
    number = 2
    while f"{name} ({number})" in taken:
        number += 1
    return f"{name} ({number})"


def _name_for_copy(original: str, taken: set[str]) -> str:
    """The first of 'Name (copy)', 'Name (copy 2)' and so on that is not taken."""
    stem = original[: limits.NAME_LENGTH - _COPY_ENDING_LENGTH]
    name = f"{stem} (copy)"
    number = 1
    while name in taken:
        number += 1
        name = f"{stem} (copy {number})"
    return name
