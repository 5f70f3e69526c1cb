"""Linear algebra of the coupling matrix d, where d[supplier, consumer] is a rate."""

import numpy as np
from scipy.linalg import matrix_balance
from scipy.sparse.csgraph import connected_components

from lsd.support.arrays import Floats, Ints

# A loop that keeps less than this share of its output is rounding error away from keeping none.
_MARGIN = 1e-9


def leontief_inverse(rates: Floats) -> Floats | None:
    """L = (I - d)^-1, or None unless the spectral radius of d is below 1.

    I - d is then an M-matrix: elimination needs no pivoting and subtracts only on the diagonal, so
    every entry keeps its relative accuracy whatever the units, and absent paths give exact zeros.
    """
    size = len(rates)
    if size == 1:
        return 1 / (1 - rates) if rates[0, 0] < 1 - _MARGIN else None
    half = size // 2
    first = leontief_inverse(rates[:half, :half])
    if first is None:
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        right, below = first @ rates[:half, half:], rates[half:, :half] @ first
        second = leontief_inverse(rates[half:, half:] + rates[half:, :half] @ right)
        if second is None:
            return None
        inverse = np.empty((size, size))
        inverse[half:, half:], inverse[:half, half:], inverse[half:, :half] = (
            second,
            right @ second,
            second @ below,
        )
        inverse[:half, :half] = first + inverse[:half, half:] @ below
    return inverse


def solvable_inverse(rates: Floats) -> Floats:
    """L for a part of a solvable system, which is always solvable itself."""
    inverse = leontief_inverse(rates)
    assert inverse is not None
    return inverse


def damped_inverse(rates: Floats) -> Floats:
    """L for rates that are only an estimate, and may overstate the feedback in a loop."""
    while (inverse := leontief_inverse(rates)) is None:
        rates = 0.9 * rates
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
    chosen, is_bought = firsts, np.ones(size, dtype=bool)
    while (inverse := leontief_inverse(rates[:, chosen] * ~is_bought)) is not None:
        with np.errstate(over="ignore", invalid="ignore"):
            prices = np.where(is_bought, 1e150, 1) @ inverse
            offers = 1 + prices @ rates
        best = np.lexsort((offers, owner))[firsts]
        is_better = offers[best] < prices * (1 - _MARGIN)
        if not is_better.any():
            break
        chosen, is_bought = np.where(is_better, best, chosen), is_bought & ~is_better
    return chosen


def least_levels(rates: Floats, demand: Floats, floor: Floats) -> Floats:
    """The least x with x >= demand + d x and x >= floor, in at most N linear solves.

    Raising one subsystem only adds load to others, so the set of those above their floor only grows.
    """
    levels = floor.astype(float)
    raised = np.zeros(len(floor), dtype=bool)
    while True:
        short = ~raised & (demand + rates @ levels > levels * (1 + 1e-14))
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
    count, labels = connected_components(rates > 0, connection="strong")
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    spectra = [np.linalg.eig(matrix_balance(rates[np.ix_(g, g)], permute=False)[0]) for g in groups]
    worst = max(range(count), key=lambda label: spectra[label].eigenvalues.real.max())
    group, (eigenvalues, vectors) = groups[worst], spectra[worst]
    balanced = matrix_balance(rates[np.ix_(group, group)], permute=False)[0]
    # In the dominant mode, follow each supplier to the consumer that takes most from it.
    flows = balanced * (np.abs(vectors[:, eigenvalues.real.argmax()]) + 1e-300)
    np.fill_diagonal(flows, -1)
    path = [int(flows.sum(axis=1).argmax())]
    while (step := int(flows[path[-1]].argmax())) not in path:
        path.append(step)
    loop = [int(group[member]) for member in path[path.index(step) :]]
    start = loop.index(min(loop))
    return loop[start:] + loop[:start]
