"""Drivers: something uncertain, such as rainfall, that several Stage-2 inputs follow."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from lsd.model.complaints import WordedTwice
from lsd.model.fields import Over, Unit, declare
from lsd.model.schema import Amount, Flag, Frozen, Name, one_of, sums_to_one
from lsd.model.subsystem import fields_over
from lsd.support import limits
from lsd.support.formatting import counted

# What a driver can move: the fields that are declared to vary over states, and demands, availability and rates.
SUBSYSTEM_INPUTS = ("demand", *sorted(fields_over(Over.SUBSYSTEMS | Over.STATES)))
# In an effect on one of these, a subsystem's name stands for all of its sources.
_SOURCE_INPUTS = ("availability", *sorted(fields_over(Over.SOURCES | Over.STATES)), "rate")
DRIVEN_INPUTS = (*SUBSYSTEM_INPUTS, *_SOURCE_INPUTS)


class Effect(Frozen):
    """In each of a driver's states, one Stage-2 input is multiplied by a factor."""

    input: Annotated[str, BeforeValidator(one_of(DRIVEN_INPUTS))] = declare(
        "Input", f"What is moved: {', '.join(DRIVEN_INPUTS)}.", since=2
    )
    of: Name = declare("Of", "The subsystem or source whose input it is.", since=2)
    supplier: Name | None = declare(
        "Supplier", "For a rate: the subsystem that is drawn on.", default=None, since=2
    )
    factors: tuple[Amount, ...] = declare(
        "Factors",
        "One for each state; 1 changes nothing.",
        min_length=1,
        max_length=limits.CONDITIONS,
        since=2,
    )

    @model_validator(mode="after")
    def _check_supplier(self) -> Self:
        if self.input == "rate" and self.supplier is None:
            raise ValueError(f"an effect on a rate needs a supplier. Say which subsystem {self.of} draws on.")
        if self.input != "rate" and self.supplier is not None:
            raise ValueError(
                f"only a rate has a supplier, and this input is {self.input}. Remove the supplier."
            )
        return self


class Driver(Frozen):
    """Something uncertain that turns out as one of its `states`, and moves the inputs that its `effects` name.

    The states are equally likely unless `probabilities` says otherwise. Drivers are independent of each other.

    A driver settles once, and is known before more is added, unless it `recurs`. Then its states come and go, each for
    its probability's share of the time, and whatever is built has to serve all of them.
    """

    name: Name = declare("Name", "Unique among the drivers.", since=2)
    states: tuple[Name, ...] = declare(
        "States", "The ways that it can turn out.", min_length=1, max_length=limits.CONDITIONS, since=2
    )
    probabilities: tuple[Amount, ...] | None = declare(
        "Probabilities", "One for each state; leave out if all are equal.", default=None, since=2
    )
    effects: tuple[Effect, ...] = declare(
        "Effects", "The inputs that follow it.", default=(), max_length=limits.EFFECTS, since=2
    )
    recurs: Flag = declare(
        "Recurs",
        "Yes: its states keep coming and going. No: it settles once, and is known before more is added.",
        default=False,
        since=3,
        unit=Unit.YES_OR_NO,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_state_names()
        self._check_probabilities()
        self._check_factors()
        return self

    def _check_state_names(self) -> None:
        [(commonest, count)] = Counter(self.states).most_common(1)
        if count > 1:
            raise ValueError(f"{count} states are called '{commonest}'. Give each its own name.")

    def _check_probabilities(self) -> None:
        if self.probabilities is None:
            return
        if len(self.probabilities) != len(self.states):
            raise ValueError(
                f"it has {counted(len(self.states), 'state')} but "
                f"{counted(len(self.probabilities), 'probability', 'probabilities')}. Give one for each state, or none."
            )
        if not sums_to_one(self.probabilities):
            total = f"{math.fsum(self.probabilities):.7g}"
            called = "shares of the time" if self.recurs else "chances"
            raise WordedTwice(
                in_file=f"its probabilities sum to {total}. Make them sum to 1.",
                in_app=f"its {called} add up to {100 * float(total):.6g} %. Make them add up to 100 %.",
            )

    def _check_factors(self) -> None:
        for effect in self.effects:
            if len(effect.factors) != len(self.states):
                raise ValueError(
                    f"it has {counted(len(self.states), 'state')} but {counted(len(effect.factors), 'factor')} for the "
                    f"{effect.input} of {effect.of}. Give one factor for each state."
                )


def chances_of(driver: Driver) -> dict[int, float]:
    """The probability of each state that can happen, by its place among the driver's states."""
    weights = driver.probabilities or (1.0,) * len(driver.states)
    total = math.fsum(weights)
    return {at: weight / total for at, weight in enumerate(weights) if weight > 0}


def settling(drivers: Iterable[Driver]) -> tuple[Driver, ...]:
    """The drivers that settle once. Their joint states are those of the futures."""
    return tuple(driver for driver in drivers if not driver.recurs)


def recurring(drivers: Iterable[Driver]) -> tuple[Driver, ...]:
    """The drivers that keep varying. Their joint states are the conditions."""
    return tuple(driver for driver in drivers if driver.recurs)


def count_joint_states(drivers: Iterable[Driver]) -> int:
    """How many combinations of the drivers' states can happen."""
    return math.prod(len(chances_of(driver)) for driver in drivers)


def state_name(drivers: Sequence[Driver], choice: Sequence[int]) -> str:
    """Such as 'Rainfall: Dry, Tourism: Boom'. `choice` has the place of each driver's own state."""
    chosen = zip(drivers, choice, strict=True)
    return ", ".join(f"{driver.name}: {driver.states[state]}" for driver, state in chosen)


def has_many_states(driver: Driver) -> bool:
    """Whether it is a record, such as a year of hours, whose states mean little one by one."""
    return driver.recurs and len(driver.states) > limits.NAMED_STATES
