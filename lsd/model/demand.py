"""Stage-2 demand distributions, and the scenarios that stand for each."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self, TypeGuard

import numpy as np
from pydantic import model_validator
from scipy.special import ndtr, ndtri

from lsd.model.fields import Group, Unit, declare
from lsd.model.schema import Amount, Count, Frozen, Number, sums_to_one
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.formatting import counted

_Low = Annotated[Number, declare("Low", "The lowest later demand.", since=1, unit=Unit.AMOUNT)]
_High = Annotated[Number, declare("High", "The highest later demand.", since=1, unit=Unit.AMOUNT)]
_Mean = Annotated[Number, declare("Mean", "The average later demand.", since=1, unit=Unit.AMOUNT)]
_Std = Annotated[
    Amount, declare("Standard deviation", "The spread of later demand.", since=1, unit=Unit.AMOUNT)
]
_Scenarios = Annotated[Count, declare("Scenarios", "How many values stand for the distribution.", since=1)]
_SHAPE = declare(
    "Distribution",
    "The shape of later demand: uniform, normal, lognormal, triangular, values.",
    since=1,
    group=Group.DEMAND,
)


@dataclass(frozen=True, eq=False)
class Scenarios:
    """A discrete distribution. A demand's `values` are ascending."""

    values: Floats
    probabilities: Floats

    @classmethod
    def equally_likely(cls, values: Floats) -> Self:
        return cls(values, np.full(len(values), 1 / len(values)))

    @classmethod
    def certain(cls, value: float) -> Self:
        return cls(np.array([value], dtype=float), np.ones(1))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.values)

    @property
    def std(self) -> float:
        # Measured from the first value, so that equal values give exactly zero.
        offsets = self.values - self.values[0]
        deviations = offsets - self.probabilities @ offsets
        return math.sqrt(self.probabilities @ deviations**2)

    @property
    def is_even(self) -> bool:
        """Whether all values are equally likely."""
        return bool((self.probabilities == self.probabilities[0]).all())


class Uniform(Frozen):
    """Equally likely, equally spaced values that include both ends; a single scenario is the midpoint."""

    distribution: Annotated[Literal["uniform"], _SHAPE] = "uniform"
    low: _Low
    high: _High
    scenarios: _Scenarios = 8

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_order(self.low, self.high)
        return self

    def discretize(self) -> Scenarios:
        if self.scenarios == 1:
            return Scenarios.certain((self.low + self.high) / 2)
        return Scenarios.equally_likely(np.linspace(self.low, self.high, self.scenarios))


class Normal(Frozen):
    """Equally likely slices of a normal distribution, each at its conditional mean."""

    distribution: Annotated[Literal["normal"], _SHAPE] = "normal"
    mean: _Mean
    std: _Std
    scenarios: _Scenarios = 8

    def discretize(self) -> Scenarios:
        # Between a and b, a standard normal's mean is (density(a) - density(b)) over the slice's probability.
        z = ndtri(_slice_edges(self.scenarios))
        density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        return Scenarios.equally_likely(self.mean - self.std * self.scenarios * np.diff(density))


class Lognormal(Frozen):
    """Equally likely slices of a lognormal distribution, each at its conditional mean.

    `mean` and `std` are the demand's, not its logarithm's.
    """

    distribution: Annotated[Literal["lognormal"], _SHAPE] = "lognormal"
    mean: _Mean
    std: _Std
    scenarios: _Scenarios = 8

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.mean <= 0:
            raise ValueError(f"the Stage-2 mean is {self.mean:g}. A lognormal demand needs a mean above 0.")
        return self

    @property
    def sigma(self) -> float:
        """The standard deviation of the demand's logarithm."""
        return math.sqrt(math.log1p((self.std / self.mean) ** 2))

    def discretize(self) -> Scenarios:
        if self.std == 0:
            return Scenarios.equally_likely(np.full(self.scenarios, self.mean))
        # The demands below the z-score z make up the share Phi(z - sigma) of the mean.
        z = ndtri(_slice_edges(self.scenarios))
        share_of_mean = np.diff(ndtr(z - self.sigma))
        return Scenarios.equally_likely(np.sort(self.mean * self.scenarios * share_of_mean))


class Triangular(Frozen):
    """Equally likely slices of a triangular distribution, each at its conditional mean."""

    distribution: Annotated[Literal["triangular"], _SHAPE] = "triangular"
    low: _Low
    mode: Number = declare("Most likely", "The most likely later demand.", since=1, unit=Unit.AMOUNT)
    high: _High
    scenarios: _Scenarios = 8

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_order(self.low, self.high)
        if not self.low <= self.mode <= self.high:
            raise ValueError(
                f"the Stage-2 mode ({self.mode:.10g}) is outside the range from low ({self.low:.10g}) to "
                f"high ({self.high:.10g}). Move it between them."
            )
        return self

    def discretize(self) -> Scenarios:
        width = self.high - self.low
        peak = (self.mode - self.low) / width if width else 0.0
        edges = _slice_edges(self.scenarios)
        rising = np.minimum(edges, peak)
        falling = np.maximum(edges, peak)
        # The integral of the unit triangle's quantile function up to each edge, less a constant.
        before_peak = math.sqrt(peak) * rising**1.5
        after_peak = math.sqrt(1 - peak) * (1 - falling) ** 1.5
        area = 2 / 3 * (before_peak + after_peak) + falling
        return Scenarios.equally_likely(self.low + width * self.scenarios * np.diff(area))


class Values(Frozen):
    """Listed values, equally likely unless `probabilities` says otherwise."""

    distribution: Annotated[Literal["values"], _SHAPE] = "values"
    values: tuple[Number, ...] = declare(
        "Values",
        "Each possible later demand.",
        min_length=1,
        max_length=limits.SCENARIOS,
        since=1,
        unit=Unit.AMOUNT,
    )
    probabilities: tuple[Amount, ...] | None = declare(
        "Probabilities", "One for each value; leave out if all are equal.", default=None, since=1
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.probabilities is None:
            return self
        if len(self.probabilities) != len(self.values):
            raise ValueError(
                f"the Stage-2 demand has {counted(len(self.values), 'value')} but "
                f"{counted(len(self.probabilities), 'probability', 'probabilities')}. Give one for each value, or none."
            )
        if not sums_to_one(self.probabilities):
            total = math.fsum(self.probabilities)
            raise ValueError(f"the Stage-2 probabilities sum to {total:.7g}. Make them sum to 1.")
        return self

    def discretize(self) -> Scenarios:
        values = np.array(self.values)
        weights = np.ones(len(values)) if self.probabilities is None else np.array(self.probabilities)
        order = np.argsort(values, kind="stable")
        order = order[weights[order] > 0]  # A value that never happens is no scenario.
        return Scenarios(values[order], weights[order] / weights.sum())


Distribution = Uniform | Normal | Lognormal | Triangular | Values
DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "uniform": Uniform,
    "normal": Normal,
    "lognormal": Lognormal,
    "triangular": Triangular,
    "values": Values,
}


def has_density(demand: Distribution) -> TypeGuard[Uniform | Normal | Lognormal | Triangular]:
    """Whether the demand is spread over a range, and so is neither certain nor a list of values."""
    return not isinstance(demand, Values) and demand.replace(scenarios=2).discretize().std != 0


def outline(demand: Distribution) -> tuple[list[float], list[float]] | None:
    """The demands and the heights of some points on the density, scaled to a peak of 1. None if it has no density."""
    if not has_density(demand):
        return None
    if isinstance(demand, Uniform):
        return [demand.low, demand.high], [1, 1]
    if isinstance(demand, Triangular):
        return [demand.low, demand.mode, demand.high], [0, 1, 0]
    z = np.linspace(-3, 3, 61)
    if isinstance(demand, Normal):
        values = demand.mean + demand.std * z
        density = np.exp(-(z**2) / 2)
    else:
        values = demand.mean * np.exp(demand.sigma * z - demand.sigma**2 / 2)
        density = np.exp(-(z**2) / 2 - demand.sigma * z)
    return values.tolist(), (density / density.max()).tolist()


def _slice_edges(count: int) -> Floats:
    """The cumulative probabilities that bound this many equally likely slices."""
    return np.linspace(0, 1, count + 1)


def _check_order(low: float, high: float) -> None:
    if low > high:
        raise ValueError(
            f"the Stage-2 low ({low:.10g}) is above the high ({high:.10g}). Swap them or raise the high."
        )
