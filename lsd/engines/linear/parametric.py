"""Solves one small linear programme for many right-hand sides.

An optimal basis stays optimal wherever it stays feasible, so each solve settles a whole bunch of
right-hand sides with one matrix product (Wets's "bunching").
"""

import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus
from scipy import sparse

from lsd.engines.linear.highs import run_priced
from lsd.engines.solution import Deadline
from lsd.model.schema import Floats
from lsd.support import progress
from lsd.support.errors import Infeasible

_TOLERANCE = 1e-9


def solve_each(cost: Floats, upper: Floats, matrix: Floats, varying: Floats, fixed: Floats) -> Floats:
    """For each row b of `varying`, the z that minimises cost @ z with 0 <= z <= upper and matrix @ z = (b, fixed).

    The caller scales the problem to order 1.
    """
    count, moving = varying.shape
    highest = np.concatenate((varying[varying.sum(axis=1).argmax()], fixed))
    bounds = np.zeros(len(cost)), upper
    highs, _, _ = run_priced(cost, bounds, sparse.csr_array(matrix), (highest, highest), Deadline())
    # A row's own slack can be basic too. It is held at zero.
    columns, tops = np.hstack((matrix, np.eye(len(matrix)))), np.append(upper, np.zeros(len(matrix)))
    answers = np.zeros((count, len(tops)))
    waiting, solves = np.arange(count), 0
    while len(waiting):
        progress.report(1 - len(waiting) / count, "Deciding Stage 2 in each scenario")
        side = varying[waiting[0]].copy()
        highs.changeRowsBounds(moving, np.arange(moving, dtype=np.int32), side, side)  # type: ignore[attr-defined]
        highs.run()
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            raise Infeasible(
                "These demands cannot be served within the ceilings. Lower them or allow imports."
            )
        answers[waiting[0], : len(cost)] = highs.getSolution().col_value
        point, waiting, solves = answers[waiting[0]], waiting[1:], solves + 1
        # In a large system nearly every scenario has a basis of its own, and trying to share is waste.
        if solves > 30 and count - len(waiting) < 2 * solves:
            continue
        basis = highs.getBasis()
        basic = np.flatnonzero([s == HighsBasisStatus.kBasic for s in (*basis.col_status, *basis.row_status)])
        slopes = np.linalg.solve(columns[:, basic], np.eye(len(matrix), moving))
        values = point[basic] + (varying[waiting] - side) @ slopes.T
        fits = ((values >= -_TOLERANCE) & (values <= tops[basic] + _TOLERANCE)).all(axis=1)
        answers[waiting[fits]] = point
        answers[np.ix_(waiting[fits], basic)] = values[fits]
        waiting = waiting[~fits]
    answers = answers[:, : len(cost)]
    return np.where(answers < _TOLERANCE, 0.0, np.minimum(answers, upper))
