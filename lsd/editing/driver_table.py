"""A driver as a table with a row for each state: its columns as numbers, and the rows that are downloaded."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from lsd.editing.cells import number_in
from lsd.editing.draft import Draft, DraftDriver
from lsd.editing.drivers import chances_in, target_words
from lsd.support.arrays import Floats

# A driver with more states than this is drawn or summed up, and not listed state by state.
MOST_STATES_LISTED = 24
# What a state's probability is called, by whether its driver recurs.
SHARE_TITLES = {False: "Chance", True: "Share of the time"}
STATE_TITLE = "State"


class Spread(NamedTuple):
    """An effect's factors over the states that can happen. The mean is weighted by their shares."""

    lowest: float
    mean: float
    highest: float


def figures_in(cells: Sequence[Any]) -> Floats:
    """The cells as numbers, with NaN for one that holds none."""
    return np.array([cell if isinstance(cell, float) else number_in(cell) for cell in cells], dtype=float)


def shares_in(driver: DraftDriver) -> Floats:
    """Each state's chance, or share of the time."""
    return figures_in(chances_in(driver))


def spreads_of(driver: DraftDriver) -> list[Spread]:
    """The spread of each effect. All states count alike while the shares as typed are of no use."""
    shares = shares_in(driver)
    if not (shares.min() >= 0 and shares.sum() > 0):
        shares = np.ones(len(shares))
    spreads = []
    for effect in driver.effects:
        factors = figures_in(effect.factors)
        possible = factors[shares > 0]
        mean = np.average(factors, weights=shares)
        spreads.append(Spread(float(possible.min()), float(mean), float(possible.max())))
    return spreads


def table_rows(draft: Draft, driver: DraftDriver) -> list[Sequence[object]]:
    """A header, and a row for each state. The shares are left empty if the driver gives none, as all are then equal."""
    titles = [f"{target_words(draft, effect.target)} (factor)" for effect in driver.effects]
    factors = [effect.factors for effect in driver.effects]
    header = [STATE_TITLE, SHARE_TITLES[driver.recurs], *titles]
    return [header, *zip_longest(driver.states, driver.probabilities or (), *factors)]
