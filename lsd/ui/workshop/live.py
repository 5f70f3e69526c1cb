"""This server's rooms, and the bell that tells waiting phones of a change."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from lsd.workshop.rooms import Rooms
from lsd.workshop.store import Store, default_path


class Bell:
    """Rung from any thread, and heard in the server's event loop."""

    def __init__(self) -> None:
        # For each listener, the function that wakes it and the code of its room.
        self._listeners: dict[Callable[[], object], str] = {}
        self._lock = threading.Lock()

    def ring(self, code: str) -> None:
        """Wake everyone who is listening to that room."""
        with self._lock:
            for wake, room in self._listeners.items():
                if room == code:
                    wake()

    @contextmanager
    def listening(self, code: str) -> Iterator[asyncio.Event]:
        """An event that is set whenever the bell rings for that room, for the length of the block."""
        rung = asyncio.Event()
        wake = partial(asyncio.get_running_loop().call_soon_threadsafe, rung.set)
        with self._lock:
            self._listeners[wake] = code
        try:
            yield rung
        finally:
            with self._lock:
                del self._listeners[wake]


BELL = Bell()


def rooms() -> Rooms:
    """This server's rooms. Their file is opened when it is first needed."""
    return _rooms_at(default_path())


@cache
def _rooms_at(path: Path) -> Rooms:
    return Rooms(Store(path), BELL.ring)
