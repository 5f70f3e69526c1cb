"""A calendar: the years in which a model's costs fall, and what each is worth today.

Building is paid at the start of a year and running at its end, as a spreadsheet's NPV has it. Times are counted in
years from the start of the first.
"""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, ValidationInfo, field_validator

from lsd.model.complaints import WordedTwice
from lsd.model.fields import Unit, declare
from lsd.model.schema import Frozen, Number, Year
from lsd.support import limits
from lsd.support.arrays import Floats

# A rate from 1 up to this was most likely meant as a percentage.
_HIGHEST_PERCENTAGE = 100


def _check_rate(rate: float) -> float:
    if 0 <= rate < 1:
        return rate
    meant = f" For {rate:g} %, write {rate / 100:g}." if 1 <= rate < _HIGHEST_PERCENTAGE else ""
    raise WordedTwice(
        in_file=f"{{field}} is {rate:g}. Enter a share from 0 to below 1.{meant}",
        in_app=f"the discount rate is {100 * rate:g} %. Enter one from 0 to below 100 %.",
    )


class Calendar(Frozen):
    """What is built now is paid for in the year `today`, and additions in the year `later`. Costs count `until` a year.

    All prices are today's. A payment that is one year further off is worth 1 + `discount_rate` times less.
    """

    today: Year = declare("First year", "The year in which you build now.", since=3, unit=Unit.YEAR)
    later: Year = declare(
        "Later year", "The year in which demand is known, and more can be added.", since=3, unit=Unit.YEAR
    )
    until: Year = declare("Last year", "The year up to which costs are counted.", since=3, unit=Unit.YEAR)
    discount_rate: Annotated[Number, AfterValidator(_check_rate)] = declare(
        "Discount rate",
        "How much less a payment is worth for each year that it lies ahead, on top of inflation.",
        since=3,
        unit=Unit.SHARE_A_YEAR,
    )

    @field_validator("later")
    @classmethod
    def _check_later(cls, later: int, earlier: ValidationInfo) -> int:
        today = earlier.data.get("today")
        if today is not None and later <= today:
            raise WordedTwice(
                in_file=f"later ({later}) is not after today ({today}). Put the years in order.",
                in_app=f"the later year ({later}) is not after the first ({today}). Put them in order.",
            )
        return later

    @field_validator("until")
    @classmethod
    def _check_until(cls, until: int, earlier: ValidationInfo) -> int:
        today = earlier.data.get("today")
        later = earlier.data.get("later")
        if later is not None and until <= later:
            raise WordedTwice(
                in_file=f"until ({until}) is not after later ({later}). Put the years in order.",
                in_app=f"the last year ({until}) is not after the later one ({later}). Put them in order.",
            )
        if today is not None and until - today > limits.HORIZON_YEARS:
            raise ValueError(
                f"from {today} until {until} is {until - today:,} years; the limit is "
                f"{limits.HORIZON_YEARS}. End it in {today + limits.HORIZON_YEARS} or sooner."
            )
        return until


@dataclass(frozen=True, eq=False)
class Timeline:
    """A calendar as times: `later` is L and `horizon` is H. `worth` has w(t), for each time from 0 to H."""

    later: int
    horizon: int
    worth: Floats

    @classmethod
    def of(cls, calendar: Calendar) -> Self:
        horizon = calendar.until - calendar.today
        worth = (1 + calendar.discount_rate) ** -np.arange(horizon + 1.0)
        return cls(calendar.later - calendar.today, horizon, worth)

    @property
    def years_before(self) -> slice:
        """The times at which the years before the later decision are paid for."""
        return slice(1, self.later + 1)

    @property
    def years_after(self) -> slice:
        """The same for the years after it."""
        return slice(self.later + 1, self.horizon + 1)

    @property
    def weight_before(self) -> float:
        """B: the present value of 1 in each year before the later decision."""
        return float(self.worth[self.years_before].sum())

    @property
    def weight_after(self) -> float:
        """A: the same for the years after it."""
        return float(self.worth[self.years_after].sum())

    @property
    def weight_of_all_years(self) -> float:
        """A + B."""
        return self.weight_before + self.weight_after

    @property
    def worth_of_later(self) -> float:
        """w(L): the present value of 1 that is paid at the later decision."""
        return float(self.worth[self.later])

    def renewals(self, start: int, lifetime: Floats) -> Floats:
        """1 wherever capacity that was bought at `start` is bought again: a row for each source, a column for each time.

        A `lifetime` is infinite where the capacity lasts to the end.
        """
        age = np.arange(self.horizon + 1) - start
        is_in_use = (age > 0) & (age < self.horizon - start)
        return np.asarray(is_in_use & (age % lifetime[:, None] == 0), dtype=float)

    def unused_share(self, start: int, lifetime: Floats) -> Floats:
        """For each source, the share of its last life that is left at the horizon. That much of its price is credited."""
        wears_out = np.isfinite(lifetime)
        life = np.where(wears_out, lifetime, 1)
        return np.asarray((start - self.horizon) % life / life)

    def purchase_weights(self, start: int, lifetime: Floats) -> Floats:
        """F(start): for each source, the present value of a price of 1 at `start`, with its renewals and its credit."""
        renewed = self.renewals(start, lifetime) @ self.worth
        credit = self.unused_share(start, lifetime) * self.worth[-1]
        return np.asarray(self.worth[start] + renewed - credit)
