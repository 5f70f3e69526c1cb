"""The real server, as a process on the loopback interface. The browser tests use it too."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Self

import psutil

from lsd.workshop.store import FOLDER_VARIABLE

ROOT = Path(__file__).parent.parent
_APP = (sys.executable, "-m", "lsd", "app", "--no-browser", "--port")
_START_SECONDS = 120


class Server:
    """Runs the app on a free port for the length of a `with` block.

    `command` ends with the option that takes the port, and `base` is the path that it serves under. The rooms and
    the `log` are kept in a temporary folder, `data`. To share another server's rooms, give its `data`.
    """

    def __init__(
        self,
        command: Sequence[object] = _APP,
        cwd: Path = ROOT,
        env: Mapping[str, str] | None = None,
        base: str = "",
        data: Path | None = None,
    ) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.command = [*map(str, command), str(self.port)]
        self.cwd = cwd
        self.env = env
        self.base = base
        self._shared_data = data
        self.url = f"http://127.0.0.1:{self.port}{base}"

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory()
        self.data = self._shared_data or Path(self._folder.name)
        self.log = Path(self._folder.name) / "server.log"
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._folder.cleanup()

    def start(self) -> None:
        """Start the process, and wait until it answers."""
        env = {**(self.env or os.environ), FOLDER_VARIABLE: str(self.data)}
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, cwd=self.cwd, env=env)
        give_up = time.monotonic() + _START_SECONDS
        while self.process.poll() is None and time.monotonic() < give_up:
            if self._is_healthy():
                return
            time.sleep(0.1)
        self.stop()
        raise RuntimeError(f"The server did not start: {self.log.read_text()}")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def workers(self) -> list[psutil.Process]:
        return list(psutil.Process(self.process.pid).children())

    def megabytes(self) -> float:
        """The memory of the server and its workers together."""
        processes = [psutil.Process(self.process.pid), *self.workers()]
        return float(sum(process.memory_info().rss for process in processes)) / 1e6

    def _is_healthy(self) -> bool:
        with suppress(OSError, HTTPException):
            connection = HTTPConnection("127.0.0.1", self.port, timeout=5)
            connection.request("GET", f"{self.base}/_stcore/health")
            return connection.getresponse().status == 200
        return False
