"""A bounded pool of worker processes, so that a long solve can be stopped and never holds up a page.

The standard ProcessPoolExecutor will not do: it can neither stop one running job nor outlive a killed worker.
worker.py is the program that each process runs, and describes the messages that it sends.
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
from typing import Any

import lsd
from lsd.support import limits

_Worker = subprocess.Popen[bytes]

# Starting a worker takes about as long as this, so an unwanted job gets that long to end by itself.
_GRACE_SECONDS = 1.5
_WATCH_SECONDS = 0.25
# With two, one long solve leaves room for everyone else's short ones.
_FEWEST_WORKERS = 2

_DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. Your model is safe."
_FAULT = "The solver met a fault of ours. Your model is safe."
_BUSY = "The server has too many solves waiting. Try again in a moment."


@dataclass(eq=False)
class Job:
    """One call of a function in a worker. When `done` is set, there is an `outcome` or else a `failure` to show.

    `key` identifies the call, and `task` is the call itself, pickled. `fraction` and `text` are its progress.
    `kill_reason` is set while its worker is being killed. Times are those of `time.monotonic`.
    """

    key: str
    task: bytes
    done: threading.Event = field(default_factory=threading.Event)
    outcome: bytes | None = None
    failure: str = ""
    fraction: float = 0.0
    text: str = "Waiting for a free solver"
    started: float = 0.0
    wanted_until: float = 0.0
    kill_reason: str = ""

    def want_for(self, seconds: float) -> None:
        """Let the job go on for that long from now, after which the pool stops it."""
        self.wanted_until = time.monotonic() + seconds

    def finish(self, outcome: bytes) -> None:
        self.outcome = outcome
        self._end()

    def fail(self, failure: str) -> None:
        self.failure = failure
        self._end()

    def _end(self) -> None:
        self.task = b""  # It may hold a large model.
        self.done.set()


class Pool:
    """Runs jobs on up to `size` workers, which start when they are first needed.

    An owner is any name, such as a visitor's. Each owner has at most one job, and owners who ask for the same
    thing share it. The public methods and the two threads take the lock; the other methods expect it to be held.
    """

    def __init__(self, size: int, job_seconds: float = limits.JOB_SECONDS) -> None:
        self.size = size
        self.job_seconds = job_seconds
        self._lock = threading.Lock()
        self._waiting: list[Job] = []
        self._owned: dict[str, Job] = {}
        self._workers: dict[_Worker, Job | None] = {}  # An idle worker has None.
        self._watcher: threading.Thread | None = None

    def submit(
        self, owner: str, key: str, function: Callable[..., object], arguments: tuple[object, ...]
    ) -> Job:
        """Start the job, or join it if it is under way. The owner's earlier job is given up."""
        job = Job(key, task=pickle.dumps((function, arguments)))
        with self._lock:
            self._release(owner)
            if len(self._waiting) >= limits.WAITING_JOBS:
                job.fail(_BUSY)
            elif same_job := self._under_way(key):
                job = same_job
            else:
                self._waiting.append(job)
            job.want_for(limits.ABANDONED_JOB_SECONDS)
            self._owned[owner] = job
            self._dispatch()
        return job

    def job_of(self, owner: str) -> Job | None:
        """The owner's job. Asking shows that it is still wanted."""
        with self._lock:
            if job := self._owned.get(owner):
                job.want_for(limits.ABANDONED_JOB_SECONDS)
            return job

    def release(self, owner: str) -> None:
        """Give up the owner's job. It is stopped unless another owner shares it."""
        with self._lock:
            self._release(owner)

    def process_ids(self) -> list[int]:
        with self._lock:
            return [worker.pid for worker in self._workers]

    def close(self) -> None:
        """Drop the waiting jobs and kill every worker."""
        with self._lock:
            self._waiting.clear()
            for worker in self._workers:
                worker.kill()

    def _under_way(self, key: str) -> Job | None:
        """The waiting or running job with that key, unless it is being killed."""
        for job in [*self._waiting, *self._workers.values()]:
            if job and job.key == key and not job.kill_reason:
                return job
        return None

    def _release(self, owner: str) -> None:
        job = self._owned.pop(owner, None)
        if job is None or job in self._owned.values():
            return
        job.want_for(_GRACE_SECONDS)
        if job in self._waiting:
            self._waiting.remove(job)
            job.fail("Stopped.")

    def _dispatch(self) -> None:
        """Hand out the waiting jobs, oldest first, for as long as there is a worker to take one."""
        while self._waiting:
            worker = self._free_worker()
            if worker is None:
                return
            job = self._waiting.pop(0)
            job.started = time.monotonic()
            job.text = "Starting the solver"
            self._workers[worker] = job
            # A new worker reads only once it has started, and nobody should wait for that.
            _in_background(_send, worker, job.task)

    def _free_worker(self) -> _Worker | None:
        """An idle worker, or else a new one if the pool has room for it."""
        for worker, job in self._workers.items():
            if job is None:
                return worker
        if len(self._workers) >= self.size:
            return None
        worker = _start_worker()
        _in_background(self._listen, worker)
        if self._watcher is None:
            self._watcher = _in_background(self._watch)
        return worker

    def _listen(self, worker: _Worker) -> None:
        """A thread for each worker: takes its messages until it ends, and then fails any job that it had."""
        assert worker.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), worker:
            while True:
                kind, *content = pickle.load(worker.stdout)
                with self._lock:
                    self._take_message(worker, kind, content)
        with self._lock:
            if job := self._workers.pop(worker):
                job.fail(job.kill_reason or _DIED)
            self._dispatch()

    def _take_message(self, worker: _Worker, kind: str, content: list[Any]) -> None:
        job = self._workers[worker]
        if job is None or job.kill_reason:
            return
        if kind == "progress":
            job.fraction, job.text = content
            return
        if kind == "done":
            job.finish(outcome=content[0])
        else:
            job.fail(_FAULT)
        self._workers[worker] = None
        self._dispatch()

    def _watch(self) -> None:
        """One thread for the pool: ends the jobs that nobody wants any more, and those that take too long."""
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                now = time.monotonic()
                self._release_abandoned(now)
                self._kill_overdue(now)

    def _release_abandoned(self, now: float) -> None:
        gone = [owner for owner, job in self._owned.items() if now > job.wanted_until]
        for owner in gone:
            self._release(owner)

    def _kill_overdue(self, now: float) -> None:
        for worker, job in self._workers.items():
            if job is None:
                continue
            if now > job.wanted_until or now - job.started > self.job_seconds:
                # A job that nobody wants has nobody to read its reason, so one wording serves both.
                job.kill_reason = (
                    f"The solve was stopped at this server's limit of {self.job_seconds:g} s. Use fewer "
                    "scenarios, or the command line, which has no such limit."
                )
                worker.kill()


def _start_worker() -> _Worker:
    """A new process that imports this very copy of the package, and computes on one thread."""
    import_paths = [str(Path(lsd.__file__).parent.parent)]
    if inherited := os.environ.get("PYTHONPATH"):
        import_paths.append(inherited)
    settings = {
        "PYTHONPATH": os.pathsep.join(import_paths),
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    # -P keeps the working directory off the import path.
    command = [sys.executable, "-P", "-m", "lsd.ui.runtime.worker"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | settings)


def _send(worker: _Worker, task: bytes) -> None:
    assert worker.stdin
    with suppress(OSError, ValueError):  # The listener reports a dead worker.
        pickle.dump(task, worker.stdin)
        worker.stdin.flush()


def _in_background(function: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread


def _pool_size() -> int:
    """A worker for each core but the one that draws the pages, within bounds."""
    spare_cores = (os.cpu_count() or 1) - 1
    return min(max(spare_cores, _FEWEST_WORKERS), limits.WORKERS)


POOL = Pool(_pool_size())
