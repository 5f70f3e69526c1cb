"""Lets a long computation say how far it is, and lets its caller give up on it, without their knowing each other.

The computation calls `report`, `track` or `step`. The caller wraps it in `listen` to hear of its progress, or in
`within` to stop it at its first report after some time. With neither, reporting does nothing.
"""

import math
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[float, str], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_give_up_at: ContextVar[float | None] = ContextVar("give_up_at", default=None)


class TooSlow(Exception):
    """The work inside `within` needs more time than it was given."""


@contextmanager
def _holding(variable: ContextVar[T], value: T) -> Iterator[None]:
    """Give the variable that value for the length of the block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def listen(listener: Listener | None) -> Iterator[None]:
    """Call `listener(fraction done, what is under way)` for the work inside the block."""
    with _holding(_listener, listener):
        yield


@contextmanager
def checking(check: Callable[[], None]) -> Iterator[None]:
    """Call `check`, which may raise, whenever the work inside the block reports."""
    outer = _listener.get()

    def check_and_pass_on(fraction: float, text: str) -> None:
        check()
        if outer:
            outer(fraction, text)

    with listen(check_and_pass_on):
        yield


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Raise TooSlow from the work inside the block once it has used this much processor time."""
    with _holding(_give_up_at, time.thread_time() + seconds):
        yield


def slow_step() -> None:
    """Announce work that is slow or cannot be interrupted, which `within` gives up on at once."""
    if _give_up_at.get() is not None:
        raise TooSlow


def seconds_left() -> float:
    """How much of the time that `within` gave is left, for work that cannot report. Infinite outside of it."""
    give_up_at = _give_up_at.get()
    return math.inf if give_up_at is None else max(give_up_at - time.thread_time(), 0.0)


def report(fraction: float, text: str) -> None:
    """Tell the listener, if there is one. Raises TooSlow if the time that `within` gave is used up."""
    give_up_at = _give_up_at.get()
    if give_up_at is not None and time.thread_time() > give_up_at:
        raise TooSlow
    if listener := _listener.get():
        listener(fraction, text)


def track(items: Collection[T], text: str) -> Iterator[T]:
    """Yield the items, reporting the share that is done."""
    for done, item in enumerate(items):
        report(done / len(items), text)
        yield item


@contextmanager
def step(done: int, total: int, text: str) -> Iterator[None]:
    """One of `total` equal steps. What the work inside reports is scaled to the step's share."""
    report(done / total, text)
    outer = _listener.get()
    if outer is None:
        yield
        return

    def report_share(fraction: float, _inner_text: str) -> None:
        outer((done + fraction) / total, text)

    with listen(report_share):
        yield
