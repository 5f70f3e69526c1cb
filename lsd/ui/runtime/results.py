"""How a page gets a result: from the cache, at once if it is cheap, or else from a worker with progress.

An *outcome* is a function's result, or the ModelError that it raised, pickled. A *key* identifies the call.
"""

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

from lsd.analysis.optimum import Optimum, optimum_from
from lsd.editing.problems import on_screen
from lsd.engines.plan import Plan
from lsd.methods import flexible_plan, is_quick
from lsd.model import Model, fingerprint
from lsd.support import limits, progress
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import workspace
from lsd.ui.runtime.worker import outcome_of
from lsd.ui.runtime.workers import POOL, Job
from lsd.ui.widgets import show_problems

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

# How long a page waits for a worker before it shows progress. In a crowd, showing it costs more than the wait.
_QUIET_WAIT_SECONDS = 0.3
_CROWDED_QUIET_WAIT_SECONDS = 3.0
# A visitor counts towards a crowd for this long after they have needed something solved.
_CROWD_SECONDS = 5.0
_PROGRESS_SECONDS = 0.5
_KEEP_ALIVE_SECONDS = 5.0


def _size_in_cache(outcome: bytes) -> int:
    """Its bytes, but no less than an equal share of the cache, so that the number of entries is bounded too."""
    return max(len(outcome), limits.CACHE_BYTES // limits.CACHE_ENTRIES)


# Outcomes stay pickled, so that their size is known and no visitor can alter another's result.
_CACHE: LRUCache[str, bytes] = LRUCache(limits.CACHE_BYTES, getsizeof=_size_in_cache)
# The visitors who have needed something solved in the last few seconds.
_SOLVING: TTLCache[str, None] = TTLCache(maxsize=10 * limits.CROWD, ttl=_CROWD_SECONDS)
# It guards both of the above.
_LOCK = threading.Lock()


class _NoResult(Exception):
    """There is no result for now, and the page shows why."""


def need(
    function: Callable[[*Arguments], T],
    *arguments: *Arguments,
    ask: str = "",
    refused: Callable[[Sequence[str]], None] | None = None,
    patience: float = _QUIET_WAIT_SECONDS,
) -> T:
    """The function's result. Until there is one, the page shows why and ends here.

    With `ask`, a size estimate, nothing is started until the visitor presses a button. `refused` shows a
    ModelError's problems, in place of the usual message. A worker's progress is shown after `patience` seconds.
    """
    try:
        return _result(function, arguments, ask, refused, patience)
    except _NoResult:
        st.stop()


class Extras:
    """Results that a page can be drawn without. While one is not there, it shows why in its place.

    A visitor has one job at a time, so those after it are not asked for until it is there.
    """

    def __init__(self) -> None:
        self._is_waiting = False

    def get(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T | None:
        if self._is_waiting:
            return None
        try:
            return _result(function, arguments, ask="", refused=None, patience=_QUIET_WAIT_SECONDS)
        except _NoResult:
            self._is_waiting = True
            return None


def _result(
    function: Callable[..., T],
    arguments: tuple[Any, ...],
    ask: str,
    refused: Callable[[Sequence[str]], None] | None,
    patience: float,
) -> T:
    key = _key(function, arguments)
    visitor = workspace().visitor
    job = POOL.job_of(visitor)
    if job and job.key != key:
        job = None
    outcome = _cached(key)
    if outcome is None and job is None:
        _wait_for_consent(key, ask)
        with _LOCK:
            _SOLVING[visitor] = None
        outcome = _at_once(key, function, arguments)
    if outcome is None:
        job = job or POOL.submit(visitor, key, function, arguments)
        outcome = _awaited(job, visitor, patience)

    result: T | ModelError = pickle.loads(outcome)
    if isinstance(result, ModelError):
        if refused:
            refused(result.problems)
        else:
            show_problems(on_screen(result.problems))
        raise _NoResult
    return result


def flexible_plan_of(model: Model) -> Plan | None:
    """The optimum's plan, without the work of playing it out in every future. None if that problem is too large."""
    return need(flexible_plan, model)


def optimum_of(model: Model) -> Optimum:
    return need(optimum_from, model, flexible_plan_of(model))


def deferred(function: Callable[[*Arguments], bytes], *arguments: *Arguments) -> Callable[[], bytes]:
    """For a download button: makes the file when it is asked for, within the same limits as any solve."""
    owner = f"{workspace().visitor}, download"  # Not the visitor, whose solve would be given up.
    return partial(from_worker, owner, function, arguments)


def from_worker(owner: str, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    """Wait for the function's result, outside any page's run. Raises ModelError if there is none."""
    job = POOL.submit(owner, _key(function, arguments), function, arguments)
    while not job.done.wait(_KEEP_ALIVE_SECONDS):
        POOL.job_of(owner)  # Asking keeps the job from being taken for abandoned.
    POOL.release(owner)
    if job.outcome is None:
        raise ModelError(job.failure)
    result: T | ModelError = pickle.loads(job.outcome)
    if isinstance(result, ModelError):
        raise result
    return result


def _key(function: Callable[..., object], arguments: tuple[object, ...]) -> str:
    """A digest that is the same for any two calls with the same result."""
    text = json.dumps([function.__module__, function.__qualname__, arguments], default=_identity)
    return hashlib.sha256(text.encode()).hexdigest()


def _identity(argument: Any) -> object:
    """What stands in a key for an argument that JSON cannot write."""
    if isinstance(argument, Model):
        return fingerprint(argument)
    if isinstance(argument, Optimum):  # Not its solve time, which differs from run to run.
        return argument.capacity
    if isinstance(argument, Plan):
        return [argument.stage1_capacity, argument.status]
    if isinstance(argument, frozenset):
        return sorted(argument)
    if isinstance(argument, bytes):
        return hashlib.sha256(argument).hexdigest()
    return [getattr(argument, field.name) for field in dataclasses.fields(argument)]


def _cached(key: str) -> bytes | None:
    with _LOCK:
        return _CACHE.get(key)


def _keep(key: str, outcome: bytes) -> bytes:
    """Put the outcome in the cache, and hand it back."""
    with _LOCK, suppress(ValueError):  # It is larger than the whole cache.
        _CACHE[key] = outcome
    return outcome


def _is_crowded() -> bool:
    """Whether many visitors are solving. Pages share one interpreter, so even quick solves then go to the workers."""
    with _LOCK:
        return len(_SOLVING) >= limits.CROWD


def _wait_for_consent(key: str, question: str) -> None:
    """Offer a button instead if the visitor has stopped this call, or has yet to agree to the `question`."""
    if st.session_state.get("stopped") == key:
        _offer_to_start(key, "Stopped. Nothing was lost.", "Start again")
    if question and st.session_state.get("started") != key:
        _offer_to_start(key, question, "Solve")


def _offer_to_start(key: str, text: str, label: str) -> NoReturn:
    st.info(text)
    st.button(label, type="primary", on_click=lambda: st.session_state.update(started=key, stopped=None))
    raise _NoResult


def _at_once(key: str, function: Callable[..., object], arguments: tuple[object, ...]) -> bytes | None:
    """The outcome, worked out in the server's own process, or None if that would take too long."""
    models = [argument for argument in arguments if isinstance(argument, Model)]
    if any(len(model.names) > limits.INLINE_SUBSYSTEMS for model in models):
        return None
    is_crowded = _is_crowded()
    # Only a closed form can be done in the time that a crowd leaves, so trying anything else would waste it.
    if is_crowded and not all(map(is_quick, models)):
        return None
    seconds = limits.CROWDED_INLINE_SECONDS if is_crowded else limits.INLINE_SECONDS
    with suppress(progress.TooSlow), progress.within(seconds):
        return _keep(key, outcome_of(function, arguments))
    return None


def _awaited(job: Job, visitor: str, patience: float) -> bytes:
    """The job's outcome, if it comes soon. Otherwise this shows the job's progress or its failure."""
    if _is_crowded():
        patience = max(patience, _CROWDED_QUIET_WAIT_SECONDS)
    if not job.done.wait(patience):
        _show_progress(job, visitor)
        raise _NoResult
    if job.outcome is None:
        st.error(job.failure)
        st.button("Try again", on_click=POOL.release, args=(visitor,))
        raise _NoResult
    return _keep(job.key, job.outcome)


@st.fragment(run_every=_PROGRESS_SECONDS)
def _show_progress(job: Job, visitor: str) -> None:
    """A progress bar with a Stop button. It redraws itself, and redraws the whole page when the job ends."""
    if job.done.is_set() or POOL.job_of(visitor) is not job:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(min(max(job.fraction, 0.0), 1.0), f"{job.text}…")
        if st.button("Stop"):
            st.session_state["stopped"] = job.key
            POOL.release(visitor)
            st.rerun()
