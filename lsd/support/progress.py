"""Lets long computations say how far they are, and lets a caller give up on them, without knowing each other."""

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

    def both(fraction: float, text: str) -> None:
        check()
        if outer:
            outer(fraction, text)

    with listen(both):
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


def report(fraction: float, text: str) -> None:
    """Tell the listener, if there is one."""
    if (limit := _give_up_at.get()) is not None and time.thread_time() > limit:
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
    with listen(outer and (lambda fraction, _: outer((done + fraction) / total, text))):
        yield
