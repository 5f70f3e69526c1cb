"""The real server, as a process on the loopback interface."""

import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.models import ROOT


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    def __init__(self, command=(sys.executable, "-m", "lsd", "app", "--no-browser", "--port"), **settings):
        self.port, self.settings = free_port(), {"cwd": ROOT} | settings
        self.command, self.url = [*map(str, command), str(self.port)], f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.log = Path(self.folder.name) / "server.log"
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self.folder.cleanup()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self.settings)
        for _ in range(1200):
            assert self.process.poll() is None, self.log.read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0 and self._is_listening():
                    return
            time.sleep(0.1)
        raise AssertionError(f"The server did not start: {self.log.read_text()}")

    def _is_listening(self):
        """Not the command line's own brief test of the port."""
        time.sleep(0.1)
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        self.process.kill()
        self.process.wait()

    def workers(self):
        return psutil.Process(self.process.pid).children()
