"""A worker process: runs the jobs that arrive on its standard input, and ends when that closes."""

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
from typing import Any, BinaryIO

from lsd.support import progress
from lsd.support.errors import ModelError


def outcome_of(function: Callable[..., object], arguments: tuple[object, ...]) -> bytes:
    """The function's result, or the ModelError that it raised, pickled."""
    try:
        return pickle.dumps(function(*arguments))
    except ModelError as error:
        return pickle.dumps(error)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes from and to the app off the standard descriptors, which libraries take for their own.

    Solvers print. And SciPy's Fortran runtime inspects the standard input as it loads, which on Windows waits
    for as long as another thread is reading from it.
    """
    from_app, to_app = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return from_app, to_app


def main() -> None:
    from_app, to_app = _private_pipes()
    if sys.platform != "win32":
        os.nice(10)  # Pages come first.
    jobs: queue.Queue[Any] = queue.Queue()
    last_report = 0.0

    def receive() -> None:
        with suppress(EOFError, OSError):
            while True:
                jobs.put(pickle.load(from_app))
        os._exit(0)  # The app is gone, however it ended.

    def send(*message: object) -> None:
        pickle.dump(message, to_app)
        to_app.flush()

    def tell(fraction: float, text: str) -> None:
        nonlocal last_report
        if time.monotonic() - last_report > 0.2:
            last_report = time.monotonic()
            send("progress", fraction, text)

    threading.Thread(target=receive, daemon=True).start()
    while True:
        job = jobs.get()
        try:
            with progress.listen(tell):
                send("done", outcome_of(*pickle.loads(job)))
        except Exception:
            traceback.print_exc()
            send("failed")


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
