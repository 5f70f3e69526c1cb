"""The server's copy of the browser's storage, and the changes that the browser has yet to make to it.

A stored model or case is never overwritten. An edit goes under a new key, made from its text, and drops the key
that it was made from. So two tabs that edit one model end with one each, and need no lock.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from typing import TypedDict

# Keys that start with this belong to one tab. All the tabs share the others.
TAB = "tab:"


class Change(TypedDict):
    """Texts to `put` under their keys, and keys to `drop`. The browser does all of it or, with no room, none."""

    serial: int
    put: dict[str, str]
    drop: list[str]


class Storage:
    """`items` is what the browser will hold, by key, once it has made all the pending changes."""

    def __init__(self) -> None:
        self.items: dict[str, str] = {}
        self.is_full = False
        self._pending: list[Change] = []
        self._serials = count(1)

    @property
    def changes(self) -> list[Change]:
        """The pending changes, with those that only make room first.

        They are sent on every run of a page, since any run may be cut short.
        """
        return sorted(self._pending, key=lambda change: bool(change["put"]))

    def under(self, folder: str) -> dict[str, str]:
        """The items whose keys are in that folder."""
        return {key: text for key, text in self.items.items() if key.startswith(f"{folder}/")}

    def write(self, put: Mapping[str, str], drop: Iterable[str] = ()) -> None:
        """Make one change. Pending changes to the same keys, which may have found no room, become part of it."""
        puts = dict(put)
        drops = set(drop) - put.keys()
        touched = drops | put.keys()
        overlapping = [earlier for earlier in self._pending if touched & _keys_of(earlier)]
        for earlier in overlapping:
            self._pending.remove(earlier)
            puts |= {key: text for key, text in earlier["put"].items() if key not in touched}
            drops |= set(earlier["drop"]) - touched
        change = Change(serial=next(self._serials), put=puts, drop=sorted(drops))
        self._pending.append(change)
        self._apply(change)

    def take_report(self, items: Mapping[str, str], done: Collection[int], is_full: bool) -> None:
        """Take the browser's word for what it holds, after the changes whose serials are `done`."""
        self.items = dict(items)
        self.is_full = is_full
        self._pending = [change for change in self._pending if change["serial"] not in done]
        for change in self._pending:
            self._apply(change)

    def _apply(self, change: Change) -> None:
        for key in change["drop"]:
            self.items.pop(key, None)
        self.items |= change["put"]


def key_for(folder: str, text: str, prefix: str = "") -> str:
    """The key to store the text under: the folder, any prefix to sort by, and a digest of the text."""
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
    return f"{folder}/{prefix}{digest[:16]}"


def _keys_of(change: Change) -> set[str]:
    return {*change["put"], *change["drop"]}
