"""Keeps each period's program and solvers from one plan to the next, for a caller that plays many plans in a row.

A plan moves only bounds, so the dual vertices that one plan has met serve the next. Most plans then need no call to
HiGHS at all. Every cost stays as it is. But where two ways to serve a future cost exactly the same, the earlier plans
may decide which is taken.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lsd.engines.decomposed.pieces import Solvers
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.support.arrays import Floats

_Kept = dict[tuple[Arrays, Period], tuple[PeriodProgram, Solvers]]

# Evaluators are shared between threads, and a solver cannot be. So the solvers belong to the caller.
_kept: ContextVar[_Kept | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_solvers() -> Iterator[None]:
    """The plans that are played inside the block share their solvers."""
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def program_and_solvers(
    problem: LinearProblem, period: Period, capacity: Floats
) -> tuple[PeriodProgram, Solvers]:
    """The period's program under the plan, and any solvers that are kept for it."""
    kept = _kept.get()
    # A curved cost is made straight for each plan, so no two plans have the same program.
    if kept is None or not problem.arrays.is_linear:
        return PeriodProgram(problem, period, capacity), {}
    key = (problem.arrays, period)
    if key not in kept:
        kept[key] = PeriodProgram(problem, period), {}
    return kept[key]
