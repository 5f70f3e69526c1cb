"""How much several demands have moved together, and a driver that makes their futures do the same.

Each demand's logarithm is split into a part that all share and a part of its own (a one-factor model), with
shares fitted to the correlations of the histories' changes. The shared part becomes a driver, and the demand's
own spread shrinks by just so much that its mean and its total variance stay as they were.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtr

from lsd.forecast.growth import YEARS_USED
from lsd.forecast.history import History
from lsd.model import Model
from lsd.model.demand import Lognormal, Scenarios
from lsd.model.driver import Driver, Effect, chances_of
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import named

DRIVER = "Shared growth"
FEWEST_CHANGES = 5
_STATES = ("Low", "Middle", "High")
_CHANCES = (0.25, 0.5, 0.25)
# With those chances, these have mean 0 and variance 1.
_STEPS = np.array([-math.sqrt(2), 0, math.sqrt(2)])


@dataclass(frozen=True)
class Pair:
    """The correlation of two demands' growth, over `changes` steps between years that both have."""

    first: str
    second: str
    correlation: float
    changes: int

    @property
    def may_be_chance(self) -> bool:
        """By the usual two-sided test at 5 %."""
        statistic = abs(self.correlation) * math.sqrt(
            (self.changes - 2) / max(1 - self.correlation**2, 1e-12)
        )
        return bool(2 * stdtr(self.changes - 2, -statistic) > 0.05)

    def __str__(self) -> str:
        size = abs(self.correlation)
        way = "together" if self.correlation > 0 else "against each other"
        how = f"closely {way}" if size >= 0.7 else f"partly {way}" if size >= 0.3 else "mostly on their own"
        doubt = " With so few, that may be chance." if self.may_be_chance and size >= 0.3 else ""
        return (
            f"{named(self.first)} and {named(self.second)} have moved {how}: a correlation of "
            f"{self.correlation:.2f} over {self.changes} changes.{doubt}"
        )


def pairs_of(histories: Mapping[str, History]) -> list[Pair]:
    """The pairs that share enough years, the closest first. Changes are compared, since any two trends correlate."""
    usable = {name: history.usable() for name, history in histories.items()}
    pairs = []
    for first, second in combinations(usable, 2):
        years, in_first, in_second = np.intersect1d(usable[first][0], usable[second][0], return_indices=True)
        kept = max(int((years >= years.max(initial=0) - YEARS_USED).sum()), FEWEST_CHANGES + 1)
        if len(years) < kept:
            continue
        gaps = np.diff(years[-kept:])
        changes = np.diff(np.log([usable[first][1][in_first], usable[second][1][in_second]])[:, -kept:])
        surprises = (changes - changes.sum(axis=1, keepdims=True) * gaps / gaps.sum()) / np.sqrt(gaps)
        sizes = np.linalg.norm(surprises, axis=1)
        if sizes.min() > 1e-9:
            pairs.append(Pair(first, second, float(surprises[0] @ surprises[1] / sizes.prod()), len(gaps)))
    return sorted(pairs, key=lambda pair: -abs(pair.correlation))


def with_shared_driver(model: Model, pairs: list[Pair]) -> Model:
    """The model in which the pairs' demands follow one driver. One that was added earlier is replaced."""
    loadings = _loadings(pairs)
    for name in loadings:
        if not isinstance(model.subsystem(name).stage2_demand, Lognormal):
            raise ModelError(f"{named(name)}: the later demand is no longer from its history. Set it again.")
    model = without_shared_driver(model)
    subsystems, effects = [], []
    for subsystem in model.subsystems:
        demand = subsystem.stage2_demand
        if subsystem.name in loadings and isinstance(demand, Lognormal):
            factors = np.exp(loadings[subsystem.name] * demand.sigma * _STEPS)
            factors = np.round(factors / (factors @ _CHANCES), 4)
            effects.append(Effect(input="demand", of=subsystem.name, factors=tuple(factors.tolist())))
            demand = _moments_times(demand, Scenarios(factors, np.array(_CHANCES)), power=-1)
        subsystems.append(subsystem.replace(stage2_demand=demand))
    driver = Driver(name=DRIVER, states=_STATES, probabilities=_CHANCES, effects=tuple(effects))
    return model.replace(subsystems=subsystems, drivers=(*model.drivers, driver))


def without_shared_driver(model: Model) -> Model:
    """The model in which each demand has its whole spread to itself again."""
    driver = next((driver for driver in model.drivers if driver.name == DRIVER), None)
    if driver is None:
        return model
    if any(effect.input != "demand" for effect in driver.effects):
        raise ModelError(
            f"The driver {DRIVER} moves more than demands, so it is not replaced. Rename it first."
        )
    chances = chances_of(driver)
    demands = {subsystem.name: subsystem.stage2_demand for subsystem in model.subsystems}
    for effect in driver.effects:
        if isinstance(demand := demands[effect.of], Lognormal):
            factors = Scenarios(np.array(effect.factors)[list(chances)], np.array(list(chances.values())))
            demands[effect.of] = _moments_times(demand, factors, power=1)
    return model.replace(
        subsystems=[
            subsystem.replace(stage2_demand=demands[subsystem.name]) for subsystem in model.subsystems
        ],
        drivers=[other for other in model.drivers if other is not driver],
    )


def _moments_times(demand: Lognormal, factors: Scenarios, power: int) -> Lognormal:
    """The first two moments of independent factors multiply: `power` 1 takes the factors in, -1 takes them out."""
    mean = demand.mean * factors.mean**power
    square = (demand.mean**2 + demand.std**2) * (factors.mean**2 + factors.std**2) ** power
    return demand.replace(mean=mean, std=math.sqrt(max(square - mean**2, 0)))


def _loadings(pairs: list[Pair]) -> dict[str, float]:
    """Each demand's correlation with the shared part, such that their products fit the pairs' correlations."""
    names = list(dict.fromkeys(name for pair in pairs for name in (pair.first, pair.second)))
    firsts, seconds = np.array([[names.index(pair.first), names.index(pair.second)] for pair in pairs]).T
    correlations = np.array([pair.correlation for pair in pairs])
    matrix = np.eye(len(names))
    matrix[firsts, seconds] = matrix[seconds, firsts] = correlations
    start = np.linalg.eigh(matrix)[1][:, -1]

    def misfit(tried: Floats) -> Floats:
        """Two demands have one correlation for two loadings. The faint pull to zero shares it equally."""
        return np.append(tried[firsts] * tried[seconds] - correlations, 0.01 * tried)

    found = least_squares(misfit, start, bounds=(-1, 1)).x
    sign = 1 if np.sign(found).sum() + np.sign(found[0]) / 2 > 0 else -1  # So that High is high for most.
    return dict(zip(names, (sign * found).tolist(), strict=True))
