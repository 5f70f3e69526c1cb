"""The server's picture of the browser's storage, and the changes that the browser has yet to make to it.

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
    """The browser makes all of it or, if it has no room, none of it."""

    serial: int
    put: dict[str, str]
    drop: list[str]


class Storage:
    def __init__(self) -> None:
        self.items: dict[str, str] = {}
        self.is_full = False
        self._changes: list[Change] = []
        self._serials = count(1)

    @property
    def changes(self) -> list[Change]:
        """Sent on every run, since any run may be cut short. Those that only make room come first."""
        return sorted(self._changes, key=lambda change: bool(change["put"]))

    def under(self, folder: str) -> dict[str, str]:
        return {key: text for key, text in self.items.items() if key.startswith(f"{folder}/")}

    def write(self, put: Mapping[str, str], drop: Iterable[str] = ()) -> None:
        """Earlier changes to the same keys, which may have found no room, become part of this one."""
        puts, drops = dict(put), set(drop) - put.keys()
        touched = drops | put.keys()
        for earlier in [c for c in self._changes if not touched.isdisjoint([*c["put"], *c["drop"]])]:
            self._changes.remove(earlier)
            puts |= {key: text for key, text in earlier["put"].items() if key not in touched}
            drops |= set(earlier["drop"]) - touched
        change = Change(serial=next(self._serials), put=puts, drop=sorted(drops))
        self._changes.append(change)
        self._picture(change)

    def hear(self, items: Mapping[str, str], done: Collection[int], is_full: bool) -> None:
        """Take the browser's word for what it holds, after the changes whose serials are `done`."""
        self.items, self.is_full = dict(items), is_full
        self._changes = [change for change in self._changes if change["serial"] not in done]
        for change in self._changes:
            self._picture(change)

    def _picture(self, change: Change) -> None:
        for key in change["drop"]:
            self.items.pop(key, None)
        self.items |= change["put"]


def key_for(folder: str, text: str, order: str = "") -> str:
    return f"{folder}/{order}{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:16]}"
