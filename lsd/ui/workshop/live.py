"""This server's rooms, and the bell that tells waiting phones of a change."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path

from lsd.support.errors import ModelError
from lsd.workshop.rooms import Rooms
from lsd.workshop.store import Store, default_path

# How often the bell looks for a change that another server has made to the same file.
_LOOK_SECONDS = 1.0


class Bell:
    """Rings for a room when its count of `announcements` changes, and is heard in the server's event loop.

    The counts are in the file of rooms, so it does not matter which server the facilitator is on.
    """

    def __init__(self, announcements: Callable[[], Mapping[str, int]]) -> None:
        self._announcements = announcements
        self._last_seen: Mapping[str, int] = {}
        self._looking = threading.Lock()
        # For each listener, the function that wakes it and the code of its room.
        self._listeners: dict[Callable[[], object], str] = {}
        self._is_watching = False
        self._lock = threading.Lock()

    def look(self) -> None:
        """Wake everyone whose room has changed or ended since the last look. Any thread may call this."""
        with self._looking:
            before = self._last_seen
            now = self._announcements()
            self._last_seen = now
        with self._lock:
            for wake, code in self._listeners.items():
                if now.get(code) != before.get(code):
                    wake()

    @contextmanager
    def listening(self, code: str) -> Iterator[asyncio.Event]:
        """An event that is set whenever the bell rings for that room, for the length of the block."""
        rung = asyncio.Event()
        wake = partial(asyncio.get_running_loop().call_soon_threadsafe, rung.set)
        with self._lock:
            self._listeners[wake] = code
            if not self._is_watching:
                self._is_watching = True
                threading.Thread(target=self._watch, daemon=True).start()
        try:
            yield rung
        finally:
            with self._lock:
                del self._listeners[wake]

    def _watch(self) -> None:
        """Look at intervals, for as long as anyone listens."""
        while True:
            with suppress(ModelError):  # A phone is told of a damaged file when it asks for something.
                self.look()
            time.sleep(_LOOK_SECONDS)
            with self._lock:
                if not self._listeners:
                    self._is_watching = False
                    return


def rooms() -> Rooms:
    """This server's rooms. Their file is opened when it is first needed."""
    return _rooms_at(default_path())


BELL = Bell(lambda: rooms().store.announcements())


@cache
def _rooms_at(path: Path) -> Rooms:
    return Rooms(Store(path), BELL.look)
