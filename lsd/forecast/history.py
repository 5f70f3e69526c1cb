"""A demand's past, year by year, and the checks that it must pass before anything is forecast from it."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing, number

FEWEST_VALUES = 3
# A larger number is no year. It is more likely a value, or a date such as 201507.
_LARGEST_YEAR = 9999


@dataclass(frozen=True)
class History:
    """Ascending years and their values. `source` says where they are from, and `notes` what was left out."""

    years: tuple[int, ...]
    values: tuple[float, ...]
    source: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, years: Iterable[float], values: Iterable[float | None]) -> Self:
        """The history of years in any order and their values, where None or NaN is a gap."""
        given_years = _numbers("years", years)
        given_values = _numbers("values", values)
        if len(given_years) != len(given_values):
            raise ModelError(
                f"The history has {counted(len(given_years), 'year')} but {counted(len(given_values), 'value')}. "
                "Give one value for each year."
            )
        by_year: dict[int, float] = {}
        for year, value in zip(given_years, given_values, strict=True):
            if not year.is_integer() or abs(year) > _LARGEST_YEAR:
                raise ModelError(f"The history has the year {year:g}. Give whole years, such as 2015.")
            if int(year) in by_year:
                raise ModelError(f"The history has {year:.0f} twice. Give one value for each year.")
            if not math.isnan(value):
                by_year[int(year)] = value
        ascending = tuple(sorted(by_year))
        return cls(ascending, tuple(by_year[year] for year in ascending))

    @property
    def span(self) -> str:
        return f"{self.years[0]} to {self.years[-1]}"

    @property
    def zero_years(self) -> list[int]:
        return [year for year, value in zip(self.years, self.values, strict=True) if value == 0]

    def between(self, first: int, last: int) -> Self:
        """The history from the year `first` to the year `last`, both of which must be in it."""
        kept = slice(self.years.index(first), self.years.index(last) + 1)
        return replace(self, years=self.years[kept], values=self.values[kept])

    def usable(self) -> tuple[Floats, Floats]:
        """The years and values that are not zero. Raises ModelError if growth cannot be told from them."""
        for year, value in zip(self.years, self.values, strict=True):
            if value < 0:
                raise ModelError(
                    f"The value for {year} is negative ({number(value)}), which a demand cannot be. Correct it, "
                    "or leave that year out."
                )
            if value and not 1 / limits.MAGNITUDE <= value <= limits.MAGNITUDE:
                raise ModelError(f"The value for {year} ({number(value)}) is out of range. Correct it.")
        if self.years and self.values[-1] == 0:
            raise ModelError(
                f"The last value, for {self.years[-1]}, is zero, and nothing grows from zero. If it stands for a "
                "missing figure, leave that year out."
            )
        years = np.array(self.years, dtype=float)
        values = np.array(self.values, dtype=float)
        count = int(np.count_nonzero(values))
        if count < FEWEST_VALUES:
            raise ModelError(
                f"Too few years: the history has {counted(count, 'year')} with a value above zero. A "
                f"forecast needs at least {FEWEST_VALUES}, and 10 or more are better."
            )
        return years[values > 0], values[values > 0]


def year_ranges(years: Iterable[int]) -> str:
    """Years for a sentence.

    >>> year_ranges([2003, 2001, 2002, 2010])
    '2001 to 2003 and 2010'
    """
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return listing([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])


def _numbers(what: str, given: Iterable[float | None]) -> list[float]:
    """The items as floats, with NaN for None. `what` names them in the error."""
    if not isinstance(given, str | bytes):
        with suppress(TypeError, ValueError, OverflowError):
            return [math.nan if item is None else float(item) for item in given]
    raise ModelError(f"The history's {what} must be a list of numbers.")
