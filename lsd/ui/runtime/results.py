"""How a page gets a result: from the cache, at once if it is cheap, or else from a worker with progress."""

import dataclasses
import hashlib
import json
import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn, TypeVar, TypeVarTuple

import streamlit as st
from cachetools import LRUCache, TTLCache

from lsd.analysis.optimum import Optimum, find_optimum
from lsd.editing.rows import on_screen
from lsd.model import Model, fingerprint
from lsd.support import limits, progress
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import workspace
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workers import POOL, Job
from lsd.ui.widgets import show_problems

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# Pickled, so that the size is known and no visitor can alter another's result.
_CACHE: LRUCache[str, bytes] = LRUCache(
    limits.CACHE_BYTES,
    getsizeof=lambda outcome: max(len(outcome), limits.CACHE_BYTES // limits.CACHE_ENTRIES),
)
_CACHE_LOCK = threading.Lock()
# A larger model's single steps can be too long to give up on in time.
_MOST_INLINE = 60
# Those who have needed something solved in the last few seconds.
_SOLVING: TTLCache[str, None] = TTLCache(10 * limits.CROWD, 5)


def need(
    function: Callable[[*Arguments], T],
    *arguments: *Arguments,
    ask: str = "",
    refused: Callable[[Sequence[str]], None] | None = None,
) -> T:
    """The function's result. Until there is one, the page shows why and ends here.

    With `ask`, a size estimate, nothing is started until the visitor presses a button. `refused` shows a
    ModelError's problems, in place of the usual message.
    """
    owner, key = workspace().visitor, _key(function, arguments)
    job = POOL.job_of(owner)
    job = job if job and job.key == key else None
    outcome = _cached(key)
    if outcome is None and job is None:
        if st.session_state.get("stopped") == key:
            _offer(key, "Stopped. Nothing was lost.", "Start again")
        if ask and st.session_state.get("started") != key:
            _offer(key, ask, "Solve")
        with _CACHE_LOCK:
            _SOLVING[owner] = None
        outcome = _at_once(key, function, arguments)
    if outcome is None:
        outcome = _awaited(job or POOL.submit(owner, key, function, arguments), owner)
    result = pickle.loads(outcome)
    if isinstance(result, ModelError):
        if refused:
            refused(result.problems)
        else:
            show_problems(on_screen(result.problems))
        st.stop()
    return result  # type: ignore[no-any-return]


def optimum_of(model: Model) -> Optimum:
    return need(find_optimum, model)


def deferred(function: Callable[[*Arguments], bytes], *arguments: *Arguments) -> Callable[[], bytes]:
    """For a download button: makes the file when it is asked for, within the same limits as any solve."""
    return partial(_file, f"{workspace().visitor}, download", function, arguments)


def _file(owner: str, function: Callable[..., bytes], arguments: tuple[Any, ...]) -> bytes:
    job = POOL.submit(owner, _key(function, arguments), function, arguments)
    while not job.done.wait(5):
        POOL.job_of(owner)
    POOL.release(owner)
    result: bytes | ModelError = pickle.loads(job.outcome) if job.outcome else ModelError(job.failure)
    if isinstance(result, ModelError):
        raise result
    return result


def _key(function: Callable[..., object], arguments: tuple[object, ...]) -> str:
    def identity(value: Any) -> object:
        if isinstance(value, Model):
            return fingerprint(value)
        if isinstance(value, Optimum):  # Not its solve time, which differs from run to run.
            return value.capacity
        if isinstance(value, bytes):
            return hashlib.sha256(value).hexdigest()
        return [getattr(value, field.name) for field in dataclasses.fields(value)]

    text = json.dumps([function.__module__, function.__qualname__, arguments], default=identity)
    return hashlib.sha256(text.encode()).hexdigest()


def _cached(key: str) -> bytes | None:
    with _CACHE_LOCK:
        return _CACHE.get(key)


def _keep(key: str, outcome: bytes) -> bytes:
    with _CACHE_LOCK, suppress(ValueError):  # Larger than the whole cache.
        _CACHE[key] = outcome
    return outcome


def _is_crowded() -> bool:
    """Pages share one interpreter, so in a crowd even quick solves go to the workers, on the other cores.

    A page then waits longer before it shows progress, since that costs more than the wait.
    """
    with _CACHE_LOCK:
        return len(_SOLVING) >= limits.CROWD


def _at_once(key: str, function: Callable[..., object], arguments: tuple[object, ...]) -> bytes | None:
    if any(isinstance(argument, Model) and len(argument.names) > _MOST_INLINE for argument in arguments):
        return None
    seconds = limits.CROWDED_INLINE_SECONDS if _is_crowded() else limits.INLINE_SECONDS
    with suppress(progress.TooSlow), progress.within(seconds):
        return _keep(key, outcome_of(function, arguments))
    return None


def _awaited(job: Job, owner: str) -> bytes:
    if not job.done.wait(3 if _is_crowded() else 0.3):
        _progress(job, owner)
        st.stop()
    if job.outcome is None:
        st.error(job.failure)
        st.button("Try again", on_click=POOL.release, args=(owner,))
        st.stop()
    return _keep(job.key, job.outcome)


def _offer(key: str, text: str, action: str) -> NoReturn:
    st.info(text)
    st.button(action, type="primary", on_click=lambda: st.session_state.update(started=key, stopped=None))
    st.stop()


@st.fragment(run_every=0.5)
def _progress(job: Job, owner: str) -> None:
    if job.done.is_set() or POOL.job_of(owner) is not job:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(min(max(job.fraction, 0.0), 1.0), f"{job.text}…")
        if st.button("Stop"):
            st.session_state["stopped"] = job.key
            POOL.release(owner)
            st.rerun()
