"""My models: every model of the visitor's own, and which one a tab has open."""

import time
from collections import Counter
from collections.abc import Sequence
from itertools import count

from lsd.editing import Draft, blank_model
from lsd.examples import EXAMPLES, example
from lsd.files.models.kept import Kept, Work
from lsd.model import Model, fingerprint
from lsd.support import limits
from lsd.support.errors import ModelError
from lsd.ui.keeping.storage import TAB, Storage, key_for
from lsd.ui.runtime.workspace import Workspace

_FOLDER = "models"


class MyModels:
    """`start` is the model that the app was started on. Each start has a `shelf`, for the model last open there.

    Starting the app on another file thus shows that file. The list is the same on every shelf.
    """

    def __init__(self, storage: Storage, work: Workspace, start: Model) -> None:
        self.storage, self.work, self.start = storage, work, start
        self.shelf = "start" if start == example() else fingerprint(start)[:16]
        self.deleted: tuple[str, Kept] | None = None
        self._seen = work.identity, work.contents
        self._keys: dict[int, str] = {}  # For each of the workspace's identities, where it was stored last.

    @property
    def open_key(self) -> str | None:
        return self._keys.get(self.work.identity)

    def listed(self) -> dict[str, Kept]:
        """By key, the latest edit first. Of two with one name, the younger is shown with a number."""
        found = {key: self._read(key) for key in self.storage.under(_FOLDER)}
        taken, copies = {kept.name for kept in found.values()}, Counter[str]()
        for key, kept in sorted(found.items(), key=lambda item: (item[1].started, item[0])):
            copies[kept.name] += 1
            if copies[kept.name] > 1:
                name = next(name for n in count(2) if (name := f"{kept.name} ({n})") not in taken)
                taken.add(name)
                found[key] = kept.model_copy(update={"name": name})
        return dict(sorted(found.items(), key=lambda item: -item[1].edited))

    def resume(self) -> None:
        """Go on with what this tab had open; in a new tab, with the latest edit. Raises ModelError if it cannot."""
        items, latest = self.storage.items, open_on(self.shelf)
        if text := items.get(TAB + latest) or items.get(latest):
            kept = Kept.read(text)
            self.work.resume(*kept.opened())
            self._seen = self.work.identity, self.work.contents
            self.storage.write({TAB + latest: text})
            if self.is_own(self.work.contents):
                self._keys[self.work.identity] = self.add(kept)

    def store(self) -> None:
        """Store the open model, if it has changed, in place of its earlier version."""
        identity, contents = now = self.work.identity, self.work.contents
        if now == self._seen:
            return
        is_edit, self._seen = identity == self._seen[0], now
        earlier = self._keys.pop(identity, "")
        before = self._read(earlier) if earlier in self.storage.items else None
        moment = time.time()
        kept = Kept.of(contents, before.started if before else moment, moment)
        if before and before.has_work_of(kept):
            kept, self._keys[identity] = before, earlier
        elif before or (is_edit and self.is_own(contents)):
            # Not by `add`: on its way, an edit may match another model, and must stay apart from it.
            self._keys[identity] = key_for(_FOLDER, kept.text)
            self.storage.write({self._keys[identity]: kept.text}, [earlier] if earlier else [])
        elif self.is_own(contents):
            self._keys[identity] = self.add(kept)
        for key in (TAB + open_on(self.shelf), open_on(self.shelf)):
            self.storage.write({key: kept.text})

    def add(self, kept: Kept, replacing: Sequence[str] = ()) -> str:
        """Returns its key, which is another's if the list already holds the very same work."""
        twins = (key for key in self.storage.under(_FOLDER) if self._read(key).has_work_of(kept))
        key = next(twins, None) or key_for(_FOLDER, kept.text)
        put = {} if key in self.storage.items else {key: kept.text}
        if put or replacing:
            self.storage.write(put, replacing)
        return key

    def open(self, key: str) -> None:
        contents = self._opened(key)
        self.work.load(contents.model, contents.plan, contents.draft)
        self._keys[self.work.identity] = key

    def copy(self, key: str) -> None:
        model, draft, plan = self._opened(key)
        taken, stem = {kept.name for kept in self.listed().values()}, model.name[: limits.NAME_LENGTH - 12]
        names = (f"{stem} (copy {n})" if n > 1 else f"{stem} (copy)" for n in count(1))
        name, moment = next(name for name in names if name not in taken), time.time()
        self.add(
            Kept.of(
                Work(model.replace(name=name), draft and draft.with_head(name=name), plan), moment, moment
            )
        )

    def delete(self, key: str) -> None:
        """`bring_back` takes it back. If the model is open, the one that the app started on takes its place."""
        if key not in self.storage.items:
            return
        kept = self._read(key)
        self.deleted = self.storage.items[key], self.listed()[key]
        if key == self.open_key:
            self.work.load(self.start)
        self._keys = {identity: other for identity, other in self._keys.items() if other != key}
        # Or the next new tab would start from it, and list it again.
        shown = [
            at for at in self.storage.items if at.endswith(open_on("")) and self._read(at).has_work_of(kept)
        ]
        self.storage.write({}, [key, *shown])

    def bring_back(self) -> None:
        if self.deleted:
            text, self.deleted = self.deleted[0], None
            self.storage.write({key_for(_FOLDER, text): text})

    def is_own(self, contents: Work) -> bool:
        """Whether it differs from every model that the app can offer again."""
        model = contents.model
        is_offered = model in (self.start, blank_model()) or model in map(example, EXAMPLES)
        return not is_offered or contents.draft not in (None, Draft.of(model))

    def _read(self, key: str) -> Kept:
        try:
            return Kept.read(self.storage.items[key])
        except ModelError as error:
            return Kept.unreadable(error)

    def _opened(self, key: str) -> Work:
        if key not in self.storage.items:
            raise ModelError(
                "Another tab has just changed or deleted this model. Choose it again from the list."
            )
        return Kept.read(self.storage.items[key]).opened()


def open_on(shelf: str) -> str:
    """The key of the model that was last open on a shelf."""
    return f"{shelf}/open"
