"""The clock that a solve works against."""

import math
import time

from lsd.support import limits
from lsd.support.errors import ModelError, NoPlanInTime


class Deadline:
    """A time limit in seconds that starts now; None for no limit."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
            raise ModelError(f"time_limit is {seconds}. Give a number of seconds, 0 or more.")
        self.seconds = seconds
        self._start = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return math.inf if self.seconds is None else max(self.seconds - self.elapsed, 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    def for_search(self, seconds: float | None = None) -> "Deadline":
        """The same clock, limited to `seconds` or the default if it has no limit: a search could go on for years."""
        if self.seconds is not None:
            return self
        limited = Deadline(seconds or limits.SEARCH_SECONDS)
        limited._start = self._start
        return limited

    def check(self, when: str, grace: float = 0) -> None:
        """Raise SolveError if the time has been up for `grace` seconds."""
        if self.seconds is not None and self.elapsed >= self.seconds + grace:
            raise self.error(when)

    def error(self, when: str) -> NoPlanInTime:
        """The error for running out of time. `when` continues its sentence, as in "while it was being written out"."""
        return NoPlanInTime(
            f"The time limit of {self.seconds:g} s ran out {when}, so there is no plan. "
            "Allow more time, or use fewer scenarios."
        )
