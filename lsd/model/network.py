"""Linear algebra of the coupling matrix d, where d[supplier, consumer] is a rate."""

import numpy as np
from scipy.linalg import matrix_balance
from scipy.sparse.csgraph import connected_components

from lsd.support.arrays import Floats, Ints

# A loop that keeps less than this share of its output is rounding error away from keeping none.
_MARGIN = 1e-9
# A level that is short by less than this share is short only by rounding.
_LEVEL_ROUNDING = 1e-14
# A price beyond that of any workable source, which is still far from overflow.
_ABSURD_PRICE = 1e150
# Keeps a coupling visible where its weight in an eigenvector has underflowed to 0.
_TINY = 1e-300
_DAMPING = 0.9


def leontief_inverse(rates: Floats) -> Floats | None:
    """L = (I - d)^-1, or None unless the spectral radius of d is below 1.

    I - d is then an M-matrix: elimination needs no pivoting and subtracts only on the diagonal, so
    every entry keeps its relative accuracy whatever the units, and absent paths give exact zeros.
    """
    size = len(rates)
    if size == 1:
        return 1 / (1 - rates) if rates[0, 0] < 1 - _MARGIN else None
    # Invert the first half, then the second half's Schur complement, and put the four blocks together.
    top = slice(0, size // 2)
    bottom = slice(size // 2, size)
    first = leontief_inverse(rates[top, top])
    if first is None:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        right = first @ rates[top, bottom]
        below = rates[bottom, top] @ first
        second = leontief_inverse(rates[bottom, bottom] + rates[bottom, top] @ right)
        if second is None:
            return None
        inverse = np.empty((size, size))
        inverse[bottom, bottom] = second
        inverse[top, bottom] = right @ second
        inverse[bottom, top] = second @ below
        inverse[top, top] = first + inverse[top, bottom] @ below
    return inverse


def solvable_inverse(rates: Floats) -> Floats:
    """L for a part of a solvable system, which is always solvable itself."""
    inverse = leontief_inverse(rates)
    assert inverse is not None
    return inverse


def damped_inverse(rates: Floats) -> Floats:
    """L for rates that are only an estimate, and may overstate the feedback in a loop: they shrink until L exists."""
    while (inverse := leontief_inverse(rates)) is None:
        rates = _DAMPING * rates
    return inverse


def workable_sources(rates: Floats, owner: Ints) -> Ints:
    """One source for each subsystem, such that no loop consumes more than it makes if any choice avoids that.

    This is Howard's policy iteration on the total output behind one unit. It starts from buying everything
    outside at an absurd price, which is workable, and no step that lowers the price can close a bad loop.
    """
    size = len(rates)
    firsts = owner.searchsorted(np.arange(size))
    if len(owner) == size or leontief_inverse(rates[:, firsts]) is not None:
        return firsts
    chosen = firsts
    is_bought = np.ones(size, dtype=bool)
    while (inverse := leontief_inverse(rates[:, chosen] * ~is_bought)) is not None:
        with np.errstate(over="ignore", invalid="ignore"):
            prices = np.where(is_bought, _ABSURD_PRICE, 1) @ inverse
            offers = 1 + prices @ rates
        best = np.lexsort((offers, owner))[firsts]
        is_better = offers[best] < prices * (1 - _MARGIN)
        if not is_better.any():
            break
        chosen = np.where(is_better, best, chosen)
        is_bought &= ~is_better
    return chosen


def least_levels(rates: Floats, demand: Floats, floor: Floats) -> Floats:
    """The least x with x >= demand + d x and x >= floor, in at most N linear solves.

    Raising one subsystem only adds load to others, so the set of those above their floor only grows.
    """
    levels = floor.astype(float)
    raised = np.zeros(len(floor), dtype=bool)
    while True:
        short = ~raised & (demand + rates @ levels > levels * (1 + _LEVEL_ROUNDING))
        if not short.any():
            return levels
        raised |= short
        rows = rates[raised]
        load = demand[raised] + rows[:, ~raised] @ floor[~raised]
        # Solve in units of each subsystem's size, so that pivoting does not mix 1e9 with 1e-4.
        size = np.abs(demand[raised]) + rows @ levels
        size[size == 0] = 1
        matrix = np.eye(len(size)) - rows[:, raised] * size / size[:, None]
        levels[raised] = np.maximum(size * np.linalg.solve(matrix, load / size), floor[raised])


def worst_loop(rates: Floats) -> list[int]:
    """A loop that carries much of the feedback, each entry supplying the next. d must have a loop."""
    own_use = np.diag(rates)
    if own_use.max() >= 1 - _MARGIN:
        return [int(own_use.argmax())]
    group = _group_with_most_feedback(rates)
    balanced = _balanced(rates, group)
    eigenvalues, vectors = np.linalg.eig(balanced)
    # In the dominant mode, follow each supplier to the consumer that takes most from it.
    dominant = np.abs(vectors[:, eigenvalues.real.argmax()])
    flows = balanced * (dominant + _TINY)
    np.fill_diagonal(flows, -1)
    path = [int(flows.sum(axis=1).argmax())]
    while True:
        following = int(flows[path[-1]].argmax())
        if following in path:
            break
        path.append(following)
    loop = [int(group[member]) for member in path[path.index(following) :]]
    start = loop.index(min(loop))
    return loop[start:] + loop[:start]


def _group_with_most_feedback(rates: Floats) -> Ints:
    """The strongly connected component whose spectral radius is largest."""
    count, labels = connected_components(rates > 0, connection="strong")
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    return max(groups, key=lambda group: np.linalg.eig(_balanced(rates, group)).eigenvalues.real.max())


def _balanced(rates: Floats, group: Ints) -> Floats:
    """The rates within the group, in units that make them alike in size."""
    balanced, _ = matrix_balance(rates[np.ix_(group, group)], permute=False)
    return np.asarray(balanced, dtype=float)
