"""Where to draw subsystems that have no position of their own, so that no two boxes touch."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from itertools import count as counting

import networkx as nx
import numpy as np

Position = tuple[float, float]
Pairs = tuple[tuple[int, int], ...]

_CELL_WIDTH, _CELL_HEIGHT = 178.0, 96.0
_ROW_HEIGHT = 28  # As graph.js draws a source.
_MOST_IN_A_RING = 12


def completed(given: Sequence[Position | None], pairs: Pairs) -> list[Position]:
    """The given positions, with a free spot for each that is missing."""
    placed = [position for position in given if position is not None]
    if not placed:
        return list(tidy(len(given), pairs))
    positions = []
    for position in given:
        if position is None:
            placed.append(position := free_spot(placed))
        positions.append(position)
    return positions


def with_room_for_rows(positions: Sequence[Position], rows: Sequence[int]) -> list[Position]:
    """The positions, stretched downward until boxes with these many rows are as far apart as plain ones."""
    stretch = 1.0
    for ((x, y), own), ((other_x, other_y), others) in combinations(zip(positions, rows, strict=True), 2):
        if (own or others) and abs(x - other_x) < _CELL_WIDTH and y != other_y:
            stretch = max(stretch, 1 + _ROW_HEIGHT * (own + others) / 2 / abs(y - other_y))
    return [(x, float(round(y * stretch))) for x, y in positions]


def free_spot(taken: Sequence[Position]) -> Position:
    """The nearest place to the drawing's middle that leaves room for arrows on every side."""
    points = np.array(taken)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    for ring in counting(1):
        for turn in np.arange(8 * ring) * math.tau / (8 * ring):
            spot = middle + ring * np.array([130 * math.cos(turn), 90 * math.sin(turn)])
            if (np.abs(points - spot) >= (240, 150)).any(axis=1).all():
                return float(spot[0]), float(spot[1])
    raise AssertionError


@lru_cache(maxsize=64)
def tidy(count: int, pairs: Pairs) -> tuple[Position, ...]:
    """A ring for a few subsystems, a staggered grid for many; coupled ones end up near each other."""
    if count <= 3:
        return ((0.0, 0.0), (340.0, 0.0), (170.0, 190.0))[:count]
    graph: nx.Graph[int] = nx.empty_graph(count)
    graph.add_edges_from((i, j) for i, j in pairs if i != j)
    sprung = np.array(list(nx.spring_layout(graph, seed=0, iterations=50 if count < 200 else 5).values()))
    if count <= _MOST_IN_A_RING:
        ranks = np.arctan2(*sprung.T).argsort().argsort()
        turns = math.tau * ranks / count - math.pi / 2
        spots = np.column_stack((max(220, 40 * count) * np.cos(turns), (90 + 14 * count) * np.sin(turns)))
    else:
        across = math.ceil(math.sqrt(1.15 * count))
        spots = np.zeros((count, 2))
        # Rows are filled from the top of the spring layout, and each row from its left.
        for row, members in enumerate(np.array_split(sprung[:, 1].argsort(), math.ceil(count / across))):
            for column, member in enumerate(members[sprung[members, 0].argsort()]):
                spots[member] = (column + row % 2 / 2) * _CELL_WIDTH, row * _CELL_HEIGHT
    return tuple((x, y) for x, y in spots.round().tolist())
