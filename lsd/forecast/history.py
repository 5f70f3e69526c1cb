"""A demand's past, year by year, and the checks that it must pass before anything is forecast from it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import counted, listing, number

FEWEST_VALUES = 3


@dataclass(frozen=True)
class History:
    """Ascending years and their values. `source` says where they are from, and `notes` what was left out."""

    years: tuple[int, ...]
    values: tuple[float, ...]
    source: str = ""
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, years: Iterable[float], values: Iterable[float | None]) -> Self:
        """From lists in any order, where None or NaN is a gap."""
        given, amounts = _numbers("years", years), _numbers("values", values)
        if len(given) != len(amounts):
            raise ModelError(
                f"The history has {counted(len(given), 'year')} but {counted(len(amounts), 'value')}. "
                "Give one value for each year."
            )
        by_year: dict[int, float] = {}
        for year, value in zip(given, amounts, strict=True):
            if not year.is_integer() or abs(year) > 9999:
                raise ModelError(f"The history has the year {year:g}. Give whole years, such as 2015.")
            if int(year) in by_year:
                raise ModelError(f"The history has {year:.0f} twice. Give one value for each year.")
            if not math.isnan(value):
                by_year[int(year)] = value
        return cls(tuple(sorted(by_year)), tuple(by_year[year] for year in sorted(by_year)))

    @property
    def span(self) -> str:
        return f"{self.years[0]} to {self.years[-1]}"

    @property
    def zero_years(self) -> list[int]:
        return [year for year, value in zip(self.years, self.values, strict=True) if value == 0]

    def between(self, first: int, last: int) -> Self:
        """Only the years from `first` to `last`, both of which it has."""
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
        years, values = np.array(self.years, dtype=float), np.array(self.values, dtype=float)
        if (count := np.count_nonzero(values)) < FEWEST_VALUES:
            raise ModelError(
                f"Too few years: the history has {counted(int(count), 'year')} with a value above zero. A "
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
    try:
        if not isinstance(given, str | bytes):
            return [math.nan if item is None else float(item) for item in given]
    except (TypeError, ValueError, OverflowError):
        pass
    raise ModelError(f"The history's {what} must be a list of numbers.")
