"""A worker process: runs the tasks that arrive on its standard input, and ends when that closes.

A task is a function and its arguments, pickled. The worker answers with pickled tuples: any number of
("progress", fraction, text), and then ("done", outcome) or ("failed",).
"""

import math
import os
import pickle
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from lsd.support import progress
from lsd.support.errors import ModelError

_STDIN, _STDOUT, _STDERR = 0, 1, 2
# A worker runs at low priority, so that drawing pages comes first.
_NICENESS = 10
_SECONDS_BETWEEN_REPORTS = 0.2


def outcome_of(function: Callable[..., object], arguments: tuple[object, ...]) -> bytes:
    """The function's result, or the ModelError that it raised, pickled."""
    try:
        return pickle.dumps(function(*arguments))
    except ModelError as error:
        return pickle.dumps(error)


def main() -> None:
    from_app, to_app = _private_pipes()
    _lower_priority()
    tasks: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_receive, args=(from_app, tasks), daemon=True).start()
    sender = _Sender(to_app)
    while True:
        task = tasks.get()
        try:
            with progress.listen(sender.report_progress):
                function, arguments = pickle.loads(task)
                sender.send("done", outcome_of(function, arguments))
        except Exception:
            traceback.print_exc()
            sender.send("failed")


def _lower_priority() -> None:
    if sys.platform == "win32":
        import psutil

        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)


class _Sender:
    """The worker's end of the pipe to the app."""

    def __init__(self, to_app: BinaryIO) -> None:
        self._to_app = to_app
        self._last_report = -math.inf

    def send(self, *message: object) -> None:
        pickle.dump(message, self._to_app)
        self._to_app.flush()

    def report_progress(self, fraction: float, text: str) -> None:
        """Pass the report on, unless another has only just gone."""
        now = time.monotonic()
        if now - self._last_report > _SECONDS_BETWEEN_REPORTS:
            self._last_report = now
            self.send("progress", fraction, text)


def _receive(from_app: BinaryIO, tasks: queue.Queue[bytes]) -> None:
    """Queue the tasks as they arrive. Once the app is gone, end the process, even in the middle of a task."""
    with suppress(EOFError, OSError):
        while True:
            tasks.put(pickle.load(from_app))
    os._exit(0)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes from and to the app off the standard descriptors, which libraries take for their own.

    Solvers print. And SciPy's Fortran runtime inspects the standard input as it loads, which on Windows waits
    for as long as another thread is reading from it.
    """
    from_app = os.fdopen(os.dup(_STDIN), "rb")
    to_app = os.fdopen(os.dup(_STDOUT), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    return from_app, to_app


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
