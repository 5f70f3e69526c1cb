"""Times a solve so that nothing computed earlier can help it."""

import multiprocessing
import statistics
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

import psutil
from threadpoolctl import threadpool_limits

import lsd

T = TypeVar("T")


def timed(solve: Callable[[lsd.Model], T], model: lsd.Model, repeats: int = 1) -> tuple[float, T]:
    """The median seconds, and the result. Each run gets a new model, without the arrays kept for the last."""
    seconds = []
    for repeat in range(repeats):
        fresh = lsd.Model.from_dict(model.to_dict() | {"name": f"{time.time_ns()} {repeat}"})
        start = time.perf_counter()
        result = solve(fresh)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def timed_alone(
    solve: Callable[[lsd.Model], T], model: lsd.Model, repeats: int = 1
) -> tuple[float, T, float]:
    """As `timed`, in a new process, with that process's peak memory in MB, sampled every 5 ms."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as alone:
        return alone.submit(_watched, solve, model.to_dict(), repeats).result()


def _watched(solve: Callable[[lsd.Model], T], document: object, repeats: int) -> tuple[float, T, float]:
    threadpool_limits(1)
    process, done, sizes = psutil.Process(), threading.Event(), []

    def watch() -> None:
        while not done.wait(0.005):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    seconds, result = timed(solve, lsd.Model.from_dict(document), repeats)
    done.set()
    return seconds, result, max(sizes) / 1e6


def check(holds: bool, claim: str) -> None:
    """A time means nothing beside a wrong answer."""
    if not holds:
        raise SystemExit(f"Failed: {claim}.")
