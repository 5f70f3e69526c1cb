"""A bounded pool of worker processes, so that a long solve can be stopped and never holds up a page.

A ProcessPoolExecutor can neither stop one running job nor outlive a killed worker, hence this.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import lsd
from lsd.support import limits

# A job that nobody has asked about for this long belongs to a closed tab. Hidden tabs ask once a minute.
_ABANDONED_SECONDS = 75.0
# Starting a worker takes about as long as this, so an unwanted job gets that long to end by itself.
_GRACE_SECONDS = 1.5
_DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. Your model is safe."
_BUSY = "The server has too many solves waiting. Try again in a moment."


@dataclass(eq=False)
class Job:
    """When `done` is set, there is an `outcome` or else a `failure` to show."""

    key: str
    task: bytes
    done: threading.Event = field(default_factory=threading.Event)
    outcome: bytes | None = None
    failure: str = ""
    fraction: float = 0.0
    text: str = "Waiting for a free solver"
    started: float = 0.0
    wanted_until: float = 0.0

    def fail(self, failure: str) -> None:
        self.failure, self.task = self.failure or failure, b""
        self.done.set()


class Pool:
    """Each owner has at most one job, and owners who ask for the same thing share it."""

    def __init__(self, size: int, job_seconds: float = limits.JOB_SECONDS) -> None:
        self.size, self.job_seconds = size, job_seconds
        self._lock = threading.Lock()
        self._waiting: list[Job] = []
        self._owned: dict[str, Job] = {}
        self._running: dict[subprocess.Popen[bytes], Job | None] = {}
        self._watcher: threading.Thread | None = None

    def submit(
        self, owner: str, key: str, function: Callable[..., object], arguments: tuple[object, ...]
    ) -> Job:
        """Start the job, or join it if it is under way. The owner's earlier job is given up."""
        task = pickle.dumps((function, arguments))
        with self._lock:
            self._release(owner)
            active = [*self._waiting, *filter(None, self._running.values())]
            job = next((job for job in active if job.key == key and not job.failure), None) or Job(key, task)
            job.wanted_until = time.monotonic() + _ABANDONED_SECONDS
            if len(self._waiting) >= limits.WAITING_JOBS:
                job = Job(key, b"")
                job.fail(_BUSY)
            elif job not in active:
                self._waiting.append(job)
            self._owned[owner] = job
            self._dispatch()
        return job

    def job_of(self, owner: str) -> Job | None:
        """The owner's job. Asking shows that it is still wanted."""
        with self._lock:
            if job := self._owned.get(owner):
                job.wanted_until = time.monotonic() + _ABANDONED_SECONDS
            return job

    def release(self, owner: str) -> None:
        with self._lock:
            self._release(owner)

    def process_ids(self) -> list[int]:
        with self._lock:
            return [process.pid for process in self._running]

    def close(self) -> None:
        with self._lock:
            self._waiting.clear()
            for process in self._running:
                process.kill()

    def _release(self, owner: str) -> None:
        job = self._owned.pop(owner, None)
        if job and job not in self._owned.values():
            job.wanted_until = time.monotonic() + _GRACE_SECONDS
            if job in self._waiting:
                self._waiting.remove(job)
                job.fail("Stopped.")

    def _dispatch(self) -> None:
        while self._waiting and (None in self._running.values() or len(self._running) < self.size):
            process = next((p for p, job in self._running.items() if job is None), None) or self._start()
            job = self._running[process] = self._waiting.pop(0)
            job.started, job.text = time.monotonic(), "Starting the solver"
            # A new worker reads only once it has started, and nobody should wait for that.
            threading.Thread(target=_send, args=(process, job.task), daemon=True).start()

    def _start(self) -> "subprocess.Popen[bytes]":
        paths = [str(Path(lsd.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        settings = {"PYTHONPATH": os.pathsep.join(paths), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-m", "lsd.ui.runtime.worker"]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | settings
        )
        threading.Thread(target=self._listen, args=(process,), daemon=True).start()
        if self._watcher is None:
            self._watcher = threading.Thread(target=self._watch, daemon=True)
            self._watcher.start()
        return process

    def _listen(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), process:
            while True:
                kind, *content = pickle.load(process.stdout)
                with self._lock:
                    job = self._running[process]
                    if job is None or job.failure:  # It is being killed.
                        continue
                    if kind == "progress":
                        job.fraction, job.text = content
                        continue
                    job.outcome, job.task = content[0] if content else None, b""
                    job.fail("" if content else "The solver met a fault of ours. Your model is safe.")
                    self._running[process] = None
                    self._dispatch()
        with self._lock:
            if job := self._running.pop(process):
                job.fail(_DIED)
            self._dispatch()

    def _watch(self) -> None:
        while True:
            time.sleep(0.25)
            with self._lock:
                now = time.monotonic()
                for owner in [owner for owner, job in self._owned.items() if now > job.wanted_until]:
                    self._owned[owner].wanted_until = 0
                    self._release(owner)
                for process, job in self._running.items():
                    if job and (now > job.wanted_until or now - job.started > self.job_seconds):
                        job.failure = (
                            f"The solve was stopped at this server's limit of {self.job_seconds:g} s. Use fewer "
                            "scenarios, or the command line, which has no such limit."
                        )
                        process.kill()


def _send(process: "subprocess.Popen[bytes]", task: bytes) -> None:
    assert process.stdin
    with suppress(OSError, ValueError):  # The listener reports a dead worker.
        pickle.dump(task, process.stdin)
        process.stdin.flush()


# At least two, so that one long solve leaves room for everyone else's short ones.
POOL = Pool(min(max((os.cpu_count() or 2) - 1, 2), limits.WORKERS))
