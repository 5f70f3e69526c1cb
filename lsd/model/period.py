"""A period: a stretch of time that has to be served, with the inputs that hold in it, as arrays."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from lsd.model.conditions import Conditions
from lsd.model.demand import Scenarios
from lsd.model.fields import Over
from lsd.model.network import solvable_inverse
from lsd.model.subsystem import fields_over
from lsd.support.arrays import Flags, Floats, Ints

# The fields of a period that say which it is and what it asks for, but nothing of how that can be met.
_NOT_SUPPLY = ("name", "choice", "chance", "demands")


@dataclass(frozen=True, eq=False)
class Demands:
    """Each subsystem's demand scenarios, which are independent of each other, in a state that has this `chance`."""

    chance: float
    demands: tuple[Scenarios, ...]


@dataclass(frozen=True, eq=False)
class Period(Demands):
    """A stretch of time in which demand has to be served.

    It is today, the years before the later decision, or the time after it in one joint state of the settling drivers.
    `weight` is how much its running, imports and upkeep count in a plan's cost, and `can_add` whether capacity may be
    added when it begins. `purchase_weights` is how much the price of each source's addition then counts. The years
    before the later decision are those that end in the year `ends_in`, which is None for any other period.

    `choice` has each settling driver's own state, by its place among that driver's states.

    Its inputs are the usual ones, which each of its `conditions` then moves. What is called `..._by_condition` has
    that done, and has a row for each condition.
    """

    name: str
    choice: tuple[int, ...]
    weight: float
    can_add: bool
    purchase_weights: Floats
    ends_in: int | None
    conditions: Conditions
    import_price: Floats
    availability: Floats
    running_cost: Floats
    stage2_cost: Floats
    rates: Floats

    @cached_property
    def highest(self) -> Floats:
        return np.array([demand.values[-1] for demand in self.demands])

    @cached_property
    def lowest(self) -> Floats:
        return np.array([demand.values[0] for demand in self.demands])

    @cached_property
    def mean(self) -> Floats:
        return np.array([demand.mean for demand in self.demands])

    @cached_property
    def can_import(self) -> Flags:
        return np.isfinite(self.import_price)

    @cached_property
    def leontief(self) -> Floats:
        """The Leontief inverse L = (I - d)^-1 of this period's usual rates. Each subsystem must have one source."""
        return solvable_inverse(self.rates)

    @cached_property
    def highest_by_condition(self) -> Floats:
        return self.conditions.demands(self.highest)

    @cached_property
    def lowest_by_condition(self) -> Floats:
        return self.conditions.demands(self.lowest)

    @cached_property
    def availability_by_condition(self) -> Floats:
        return self.conditions.moved("availability", self.availability)

    @property
    def rates_by_condition(self) -> Floats:
        return self.conditions.moved("rate", self.rates)

    @cached_property
    def supply_key(self) -> Hashable:
        """It is equal for periods that differ only in how much they ask for, so that one program serves them all.

        Only a demand that can be negative is allowed a surplus, so which of them can is part of the key.
        """
        inputs = [getattr(self, field.name) for field in fields(self) if field.name not in _NOT_SUPPLY]
        inputs.append(self.conditions.is_ever_negative(self.lowest))
        return tuple(_digest(each) if isinstance(each, np.ndarray) else each for each in inputs)

    def name_in(self, condition: int) -> str:
        """The state of every driver in the condition at this place, such as 'Rainfall: Dry, Tourism: Boom'."""
        return ", ".join(filter(None, (self.conditions.name(condition), self.name)))

    def draws(self, runs: Floats) -> Floats:
        """What is drawn from each subsystem by these runs, whose last two axes are the conditions and the sources."""
        if "rate" not in self.conditions.factors:
            return runs @ self.rates.T
        return np.asarray(np.einsum("cis,...cs->...ci", self.rates_by_condition, runs))

    def capacity_for(self, runs: Floats) -> Floats:
        """The capacity that each source needs for these runs, whose last two axes are the conditions and the sources.

        A condition in which a source is not available at all asks for none of it.
        """
        available = self.availability_by_condition
        return np.asarray((runs / np.where(available > 0, available, np.inf)).max(axis=-2))

    def knowing(self, demand: Floats) -> Self:
        """This period with its demands certain."""
        return replace(self, demands=tuple(map(Scenarios.certain, demand.tolist())))

    def among(self, conditions: Ints, shares: Floats | None = None) -> Self:
        """This period as if it passed through only the conditions at these places. See `Conditions.among`."""
        if len(conditions) == len(self.conditions) and shares is None:
            return self
        return replace(self, conditions=self.conditions.among(conditions, shares))

    def only(self, subsystems: Sequence[int], sources: Ints) -> Self:
        """This period's inputs for these subsystems and their sources alone."""
        return replace(
            self,
            demands=tuple(self.demands[at] for at in subsystems),
            conditions=self.conditions.only(subsystems, sources),
            availability=self.availability[sources],
            purchase_weights=self.purchase_weights[sources],
            rates=self.rates[np.ix_(np.array(subsystems), sources)],
            **declared_arrays(self, subsystems, sources),
        )


def _digest(array: Floats | Flags) -> bytes:
    """It stands for the array in a key. The bytes themselves would copy the rates for every state."""
    return hashlib.sha256(array.tobytes()).digest()


def declared_arrays(holder: object, subsystems: Sequence[int], sources: Ints) -> dict[str, Any]:
    """The holder's array for each declared field, cut down to these subsystems and sources.

    A period holds the fields that drivers move, and a model's `Arrays` hold the others.
    """
    kept = {}
    for axis, places in ((Over.SUBSYSTEMS, subsystems), (Over.SOURCES, sources)):
        for key, field in fields_over(axis).items():
            if isinstance(holder, Period) == (Over.STATES in field.varies):
                name = field.array or key
                kept[name] = getattr(holder, name)[places]
    return kept
