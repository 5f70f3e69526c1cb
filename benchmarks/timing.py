"""Times a solve so that nothing computed earlier can help it."""

import statistics
import time
from collections.abc import Callable
from typing import TypeVar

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


def check(holds: bool, claim: str) -> None:
    """A time means nothing beside a wrong answer."""
    if not holds:
        raise SystemExit(f"Failed: {claim}.")
