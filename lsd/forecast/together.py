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
# The shared part in each state. With those chances, it has mean 0 and variance 1.
_SHARED_PART = np.array([-math.sqrt(2), 0, math.sqrt(2)])
# The driver's factors are shown to the user, and more digits would say nothing.
_FACTOR_DECIMALS = 4

# From these sizes on, a correlation is called partial and close.
_PARTLY = 0.3
_CLOSELY = 0.7
_SIGNIFICANCE_LEVEL = 0.05
# This keeps the test of a perfect correlation from dividing by zero.
_LEAST_UNEXPLAINED = 1e-12
# Surprises that are no larger than this are rounding errors in a perfectly steady growth.
_NO_SURPRISE = 1e-9
# Two demands have one correlation for two loadings. A faint pull towards zero shares it equally between them.
_PULL_TO_ZERO = 0.01


@dataclass(frozen=True)
class Pair:
    """The correlation of two demands' growth, over `changes` steps between years that both have."""

    first: str
    second: str
    correlation: float
    changes: int

    @property
    def may_be_chance(self) -> bool:
        """Whether the correlation fails the usual two-sided t test."""
        degrees_of_freedom = self.changes - 2
        unexplained = max(1 - self.correlation**2, _LEAST_UNEXPLAINED)
        statistic = abs(self.correlation) * math.sqrt(degrees_of_freedom / unexplained)
        p_value = 2 * stdtr(degrees_of_freedom, -statistic)
        return bool(p_value > _SIGNIFICANCE_LEVEL)

    def __str__(self) -> str:
        size = abs(self.correlation)
        direction = "together" if self.correlation > 0 else "against each other"
        if size >= _CLOSELY:
            how = f"closely {direction}"
        elif size >= _PARTLY:
            how = f"partly {direction}"
        else:
            how = "mostly on their own"
        doubt = " With so few, that may be chance." if size >= _PARTLY and self.may_be_chance else ""
        return (
            f"{named(self.first)} and {named(self.second)} have moved {how}: a correlation of "
            f"{self.correlation:.2f} over {self.changes} changes.{doubt}"
        )


def pairs_of(histories: Mapping[str, History]) -> list[Pair]:
    """The pairs of histories that both vary over enough common years, the most closely correlated first."""
    usable = {name: history.usable() for name, history in histories.items()}
    pairs = []
    for first, second in combinations(usable, 2):
        years, values = _recent_common_years(usable[first], usable[second])
        changes = len(years) - 1
        if changes < FEWEST_CHANGES:
            continue
        surprises = _surprises(years, values)
        sizes = np.linalg.norm(surprises, axis=1)
        if sizes.min() > _NO_SURPRISE:
            correlation = float(surprises[0] @ surprises[1] / sizes.prod())
            pairs.append(Pair(first, second, correlation, changes))
    return sorted(pairs, key=lambda pair: -abs(pair.correlation))


def is_shared_driver(driver: Driver) -> bool:
    """Whether the driver carries a part of some demands' spread. One that recurs does not, whatever its name."""
    return driver.name == DRIVER and not driver.recurs


def with_shared_driver(model: Model, pairs: list[Pair]) -> Model:
    """The model in which the pairs' demands follow one driver. One that was added earlier is replaced."""
    loadings = _loadings(pairs)
    for name in loadings:
        if not isinstance(model.subsystem(name).stage2_demand, Lognormal):
            raise ModelError(f"{named(name)}: the later demand is no longer from its history. Set it again.")
    if any(driver.name == DRIVER and driver.recurs for driver in model.drivers):
        raise ModelError(f"The driver {DRIVER} keeps varying, so it is not replaced. Rename it first.")
    model = without_shared_driver(model)
    subsystems = []
    effects = []
    for subsystem in model.subsystems:
        demand = subsystem.stage2_demand
        if subsystem.name in loadings and isinstance(demand, Lognormal):
            factors = _factors(shared_sigma=loadings[subsystem.name] * demand.sigma)
            effects.append(Effect(input="demand", of=subsystem.name, factors=tuple(factors.tolist())))
            demand = _moments_times(demand, Scenarios(factors, np.array(_CHANCES)), power=-1)
        subsystems.append(subsystem.replace(stage2_demand=demand))
    driver = Driver(name=DRIVER, states=_STATES, probabilities=_CHANCES, effects=tuple(effects))
    return model.replace(subsystems=subsystems, drivers=(*model.drivers, driver))


def without_shared_driver(model: Model) -> Model:
    """The model in which each demand has its whole spread to itself again."""
    driver = next(filter(is_shared_driver, model.drivers), None)
    if driver is None:
        return model
    if any(effect.input != "demand" for effect in driver.effects):
        raise ModelError(
            f"The driver {DRIVER} moves more than demands, so it is not replaced. Rename it first."
        )
    chance_by_state = chances_of(driver)
    states = list(chance_by_state)
    chances = np.array(list(chance_by_state.values()))
    demands = {subsystem.name: subsystem.stage2_demand for subsystem in model.subsystems}
    for effect in driver.effects:
        demand = demands[effect.of]
        if isinstance(demand, Lognormal):
            factors = np.array(effect.factors)[states]
            demands[effect.of] = _moments_times(demand, Scenarios(factors, chances), power=1)
    subsystems = [subsystem.replace(stage2_demand=demands[subsystem.name]) for subsystem in model.subsystems]
    other_drivers = [other for other in model.drivers if other is not driver]
    return model.replace(subsystems=subsystems, drivers=other_drivers)


def _recent_common_years(
    first: tuple[Floats, Floats], second: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """The recent years that two histories both have, and a row of values for each history.

    Older years are taken too, if the recent ones are too few for a correlation.
    """
    first_years, first_values = first
    second_years, second_values = second
    years, in_first, in_second = np.intersect1d(first_years, second_years, return_indices=True)
    values = np.array([first_values[in_first], second_values[in_second]])
    is_recent = years >= years.max(initial=0) - YEARS_USED
    count = max(int(is_recent.sum()), FEWEST_CHANGES + 1)
    return years[-count:], values[:, -count:]


def _surprises(years: Floats, values: Floats) -> Floats:
    """For each row of values, how far each change of the logarithm is from what its average growth would give.

    These are what is correlated, since any two trends would be. A change over several years is scaled to one.
    """
    gaps = np.diff(years)
    changes = np.diff(np.log(values))
    expected = changes.sum(axis=1, keepdims=True) * gaps / gaps.sum()
    surprises: Floats = (changes - expected) / np.sqrt(gaps)
    return surprises


def _factors(shared_sigma: float) -> Floats:
    """A factor for each state, such that their mean is 1 and their logarithm has this standard deviation."""
    factors = np.exp(shared_sigma * _SHARED_PART)
    mean = factors @ _CHANCES
    rounded: Floats = np.round(factors / mean, _FACTOR_DECIMALS)
    return rounded


def _moments_times(demand: Lognormal, factors: Scenarios, power: int) -> Lognormal:
    """The demand with independent factors taken into it (`power` 1), or taken out of it (`power` -1).

    The mean of such a product is the product of the means, and the same holds for the mean square.
    """
    mean = demand.mean * factors.mean**power
    mean_square = (demand.mean**2 + demand.std**2) * (factors.mean**2 + factors.std**2) ** power
    variance = max(mean_square - mean**2, 0)
    return demand.replace(mean=mean, std=math.sqrt(variance))


def _loadings(pairs: list[Pair]) -> dict[str, float]:
    """Each demand's correlation with the shared part, such that their products fit the pairs' correlations."""
    names = list(dict.fromkeys(name for pair in pairs for name in (pair.first, pair.second)))
    firsts = [names.index(pair.first) for pair in pairs]
    seconds = [names.index(pair.second) for pair in pairs]
    correlations = np.array([pair.correlation for pair in pairs])

    matrix = np.eye(len(names))
    matrix[firsts, seconds] = correlations
    matrix[seconds, firsts] = correlations
    _, eigenvectors = np.linalg.eigh(matrix)
    principal_component = eigenvectors[:, -1]

    def residuals(loadings: Floats) -> Floats:
        misfit = loadings[firsts] * loadings[seconds] - correlations
        return np.append(misfit, _PULL_TO_ZERO * loadings)

    loadings = least_squares(residuals, principal_component, bounds=(-1, 1)).x
    # Their negatives fit just as well. The state High should be high for most demands, or in a tie for the first.
    votes = np.sign(loadings).sum() + np.sign(loadings[0]) / 2
    if votes <= 0:
        loadings = -loadings
    return dict(zip(names, loadings.tolist(), strict=True))
