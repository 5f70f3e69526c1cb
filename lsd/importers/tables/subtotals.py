"""Recognises a subtotal among the sectors by its figures, whatever it is called."""

from collections.abc import Sequence

import numpy as np

from lsd.support.arrays import Floats

# The share by which a printed subtotal may differ from the sum of its rounded parts.
_TOLERANCE = 0.005
# Where many sectors have nothing in the cell that is tested first, many runs pass. Only some are tried in full.
_SHORTEST_RUNS_TRIED = 5
_LONGEST_RUNS_TRIED = 2


def is_sum_of_neighbours(matrix: Floats, sector: int, neighbours: Sequence[int]) -> bool:
    """Whether a sector is the sum of the first two or more of `neighbours`, both as a row and as a column.

    The cell where it crosses itself is often left empty, and does not count.
    """
    is_other = np.arange(len(matrix)) != sector
    largest = int(np.argmax(matrix[sector] * is_other))
    if len(neighbours) < 2 or largest == sector or matrix[sector, largest] <= 0:
        return False

    # The sector's largest cell alone rules out nearly every run of neighbours.
    running_sums = np.cumsum(matrix[neighbours, largest])
    fits = np.abs(running_sums / matrix[sector, largest] - 1) <= _TOLERANCE
    lengths = [int(last) + 1 for last in np.flatnonzero(fits) if last > 0]

    def adds_up(lines: Floats, run: Sequence[int]) -> bool:
        total = lines[sector, is_other]
        parts = lines[run][:, is_other]
        is_equal = np.abs(parts.sum(axis=0) - total).sum() <= _TOLERANCE * np.abs(total).sum()
        has_several_parts = np.count_nonzero(parts.any(axis=1)) > 1
        return bool(is_equal and has_several_parts)

    tried = {*lengths[:_SHORTEST_RUNS_TRIED], *lengths[-_LONGEST_RUNS_TRIED:]}
    runs = [neighbours[:length] for length in tried]
    return any(adds_up(matrix, run) and adds_up(matrix.T, run) for run in runs)
