"""Where to draw subsystems that have no position of their own, so that no two boxes touch."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from itertools import count as counting

import networkx as nx
import numpy as np

from lsd.support.arrays import Floats

# The middle of a box, in pixels from the left and from the top.
Position = tuple[float, float]
# The supplier's and the consumer's box, for each arrow.
Pairs = tuple[tuple[int, int], ...]

# The room that one box takes in a grid.
_CELL_WIDTH = 178.0
_CELL_HEIGHT = 96.0
_ROW_HEIGHT = 28  # As graph.js draws a source.
# A new box is at least so far from every other, across or down, which leaves room for arrows.
_CLEARANCE = (240, 150)
_TRIANGLE = ((0.0, 0.0), (340.0, 0.0), (170.0, 190.0))
_MOST_IN_A_RING = 12


def completed(given: Sequence[Position | None], pairs: Pairs) -> list[Position]:
    """The given positions, with a free spot for each that is missing."""
    taken = [position for position in given if position is not None]
    if not taken:
        return list(tidy(len(given), pairs))
    positions = []
    for position in given:
        if position is None:
            position = free_spot(taken)
            taken.append(position)
        positions.append(position)
    return positions


def with_room_for_rows(positions: Sequence[Position], rows: Sequence[int]) -> list[Position]:
    """The positions, stretched downward until boxes with these many rows are as far apart as plain ones."""
    stretch = 1.0
    for first, second in combinations(range(len(positions)), 2):
        across = abs(positions[first][0] - positions[second][0])
        down = abs(positions[first][1] - positions[second][1])
        if across < _CELL_WIDTH and down > 0:
            # A box grows about its middle, so half of its rows reach towards the other.
            extra_height = _ROW_HEIGHT * (rows[first] + rows[second]) / 2
            stretch = max(stretch, 1 + extra_height / down)
    return [(x, float(round(y * stretch))) for x, y in positions]


def free_spot(taken: Sequence[Position]) -> Position:
    """The nearest place to the drawing's middle that leaves room for arrows on every side."""
    boxes = np.array(taken)
    middle = (boxes.min(axis=0) + boxes.max(axis=0)) / 2
    for ring in counting(1):
        spots_in_ring = 8 * ring
        for angle in np.arange(spots_in_ring) * math.tau / spots_in_ring:
            spot = middle + ring * np.array([130 * math.cos(angle), 90 * math.sin(angle)])
            is_clear_of = (np.abs(boxes - spot) >= _CLEARANCE).any(axis=1)
            if is_clear_of.all():
                return float(spot[0]), float(spot[1])
    raise AssertionError("The rings never run out.")


@lru_cache(maxsize=64)
def tidy(count: int, pairs: Pairs) -> tuple[Position, ...]:
    """Positions for `count` boxes: a ring for a few, and a grid for many. Coupled ones end up near each other."""
    if count <= len(_TRIANGLE):
        return _TRIANGLE[:count]
    rough = _spring_layout(count, pairs)
    spots = _in_a_ring(rough) if count <= _MOST_IN_A_RING else _in_a_grid(rough)
    return tuple((x, y) for x, y in spots.round().tolist())


def _spring_layout(count: int, pairs: Pairs) -> Floats:
    """Rough positions, in which arrows pull their boxes together. The boxes may overlap."""
    graph: nx.Graph[int] = nx.empty_graph(count)
    graph.add_edges_from((supplier, consumer) for supplier, consumer in pairs if supplier != consumer)
    iterations = 50 if count < 200 else 5  # Each takes a time that grows as the square of the count.
    return np.array(list(nx.spring_layout(graph, seed=0, iterations=iterations).values()))


def _in_a_ring(rough: Floats) -> Floats:
    """Evenly spaced on an ellipse, in the order in which the rough positions lie around their middle."""
    count = len(rough)
    ranks = np.arctan2(*rough.T).argsort().argsort()
    angles = math.tau * ranks / count - math.pi / 2
    half_width = max(220, 40 * count)
    half_height = 90 + 14 * count
    return np.column_stack((half_width * np.cos(angles), half_height * np.sin(angles)))


def _in_a_grid(rough: Floats) -> Floats:
    """In rows that are staggered like bricks, filled from the top of the rough positions and then from their left."""
    count = len(rough)
    across = math.ceil(math.sqrt(1.15 * count))
    from_the_top = rough[:, 1].argsort()
    spots = np.zeros((count, 2))
    for row, boxes in enumerate(np.array_split(from_the_top, math.ceil(count / across))):
        indent = 0.5 if row % 2 else 0.0
        from_the_left = boxes[rough[boxes, 0].argsort()]
        for column, box in enumerate(from_the_left):
            spots[box] = (column + indent) * _CELL_WIDTH, row * _CELL_HEIGHT
    return spots
