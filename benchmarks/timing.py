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

_MEMORY_SAMPLE_SECONDS = 0.005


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
    """As `timed`, in a new process, with that process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as alone:
        return alone.submit(_watched, solve, model.to_dict(), repeats).result()


def _watched(solve: Callable[[lsd.Model], T], document: object, repeats: int) -> tuple[float, T, float]:
    """The part of `timed_alone` that runs in the new process, with a thread that samples its memory."""
    threadpool_limits(1)
    process = psutil.Process()
    done = threading.Event()
    sizes = []

    def watch() -> None:
        while not done.wait(_MEMORY_SAMPLE_SECONDS):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    seconds, result = timed(solve, lsd.Model.from_dict(document), repeats)
    done.set()
    return seconds, result, max(sizes) / 1e6


def check(holds: bool, claim: str) -> None:
    """End the benchmark unless the claim holds, since a time means nothing beside a wrong answer."""
    if not holds:
        raise SystemExit(f"Failed: {claim}.")
