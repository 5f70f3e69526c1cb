"""The pool of worker processes: how a job ends, and that none outlives its use."""

import os
import pickle
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import lsd
from lsd.support import limits, progress
from lsd.ui.runtime.worker import _lower_priority
from lsd.ui.runtime.workers import Pool
from tests.models import ROOT

PATIENCE = 90


@pytest.fixture
def pool():
    pool = Pool(2)
    yield pool
    pool.close()


def result_of(job):
    assert job.done.wait(PATIENCE) and job.outcome, job.failure
    return pickle.loads(job.outcome)


def test_a_long_job_does_not_hold_up_another_and_can_be_stopped(pool):
    long = pool.submit("ann", "long", time.sleep, (600,))
    assert result_of(pool.submit("bo", "short", lsd.solve, (lsd.example(),))).variables == 99
    assert not long.done.is_set()
    pool.release("ann")
    assert long.done.wait(PATIENCE) and long.outcome is None


def test_the_same_job_is_shared_and_workers_are_bounded(pool):
    assert pool.submit("ann", "same", time.sleep, (600,)) is pool.submit("bo", "same", time.sleep, (600,))
    jobs = [pool.submit(f"visitor {n}", str(n), abs, (-n,)) for n in range(8)]
    assert len(pool.process_ids()) == 2
    assert list(map(result_of, jobs)) == list(range(8))


def test_a_job_finds_the_null_device_as_its_standard_input(pool):
    """On Windows, importing SciPy hangs while a thread is reading a pipe there."""
    with Path(os.devnull).open("rb") as nothing:
        assert os.path.samestat(
            result_of(pool.submit("ann", "stat", os.fstat, (0,))), os.fstat(nothing.fileno())
        )
    assert result_of(pool.submit("ann", "read", os.read, (0, 1))) == b""


def test_bad_input_comes_back_as_its_error(pool):
    assert "Did you mean 'nexus'?" in str(result_of(pool.submit("ann", "bad", lsd.example, ("nexsu",))))


def test_a_fault_of_ours_fails_the_job_and_spares_the_worker(pool):
    job = pool.submit("ann", "fault", divmod, (1, 0))
    workers = pool.process_ids()
    assert job.done.wait(PATIENCE) and job.outcome is None and "fault of ours" in job.failure
    assert result_of(pool.submit("ann", "next", abs, (-1,))) == 1
    assert pool.process_ids() == workers


def test_a_job_is_refused_when_too_many_are_waiting(monkeypatch):
    monkeypatch.setattr(limits, "WAITING_JOBS", 1)
    no_workers = Pool(0)
    waiting = no_workers.submit("ann", "first", abs, (1,))
    refused = no_workers.submit("bo", "second", abs, (2,))
    assert not waiting.done.is_set()
    assert refused.done.is_set() and "too many solves" in refused.failure


def test_a_killed_worker_gives_a_message_and_is_replaced(pool):
    job = pool.submit("ann", "long", time.sleep, (600,))
    psutil.Process(pool.process_ids()[0]).kill()
    assert job.done.wait(PATIENCE) and "ended unexpectedly" in job.failure
    assert result_of(pool.submit("ann", "next", abs, (-1,))) == 1


def test_a_worker_has_a_lower_priority_than_the_app(pool):
    result_of(pool.submit("ann", "any", abs, (1,)))
    (process_id,) = pool.process_ids()
    assert psutil.Process(process_id).nice() == min(psutil.Process().nice() + 10, 19)


def test_on_windows_a_worker_asks_for_a_lower_priority_class(monkeypatch):
    asked = []
    monkeypatch.setattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", "below normal", raising=False)
    monkeypatch.setattr(psutil.Process, "nice", lambda process, value: asked.append((process.pid, value)))
    monkeypatch.setattr(sys, "platform", "win32")
    _lower_priority()
    assert asked == [(os.getpid(), "below normal")]


def test_solve_time_is_bounded(pool):
    pool.job_seconds = 0.5
    job = pool.submit("ann", "long", time.sleep, (600,))
    assert job.done.wait(PATIENCE) and "limit of 0.5 s" in job.failure


def test_no_worker_outlives_a_killed_app():
    code = (
        "import time; from lsd.ui.runtime.workers import POOL; POOL.submit('a', 'b', abs, (1,)).done.wait(); "
        "POOL.submit('a', 'c', time.sleep, (600,)); print(POOL.process_ids()[0], flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as app:
        worker = psutil.Process(int(app.stdout.readline()))
        app.kill()
    for _ in range(10 * PATIENCE):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    pytest.fail("the worker is still running")


def test_slow_work_leaves_the_server():
    with pytest.raises(progress.TooSlow), progress.within(1000):
        lsd.solve(lsd.example(), engine="extensive")
    with pytest.raises(progress.TooSlow), progress.within(-1):
        lsd.solve(lsd.example())
