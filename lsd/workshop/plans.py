"""Reads the plan on a team's phone, and says what it spends and whether it could be built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from lsd.support import limits
from lsd.support.formatting import listing, named, number
from lsd.support.numerals import read_number
from lsd.workshop import analyses
from lsd.workshop.controls import Control
from lsd.workshop.records import Capacities, Seat, Setup


@dataclass(frozen=True)
class Review:
    """`problems` are with single entries, by name. `fault` is with the plan as a whole, and `mend` is its cure."""

    capacities: Capacities
    problems: dict[str, str] = field(default_factory=dict)
    spent: float = 0.0
    fault: str = ""
    mend: Capacities = field(default_factory=dict)

    @property
    def passes(self) -> bool:
        return not self.problems and not self.fault


def reviewed(setup: Setup, seat: Seat | None, entries: Mapping[str, object]) -> Review:
    """Only the team's own capacities are read. A ministry's pass if any plan of the others would complete them."""
    own, problems = {}, {}
    for control in setup.controls_of(seat):
        try:
            own[control.name] = _amount(control, entries.get(control.name))
        except ValueError as error:
            problems[control.name] = str(error)
    if problems:
        return Review(own, problems)
    model = setup.model
    whole = analyses.completed(model, own)
    spent = math.fsum(analyses.spent(model, whole).values())
    if not (fault := analyses.fault_of(model, whole)):
        return Review(own, spent=spent)
    nearest = analyses.mended(model, whole, held=own if seat else ())
    if seat and not (fault := analyses.fault_of(model, nearest | own)):
        return Review(own, spent=spent)
    return Review(own, spent=spent, fault=fault, mend={name: nearest[name] for name in own})


def changes(before: Capacities, after: Capacities) -> str:
    """'Water up to 2,000 and Rice down to 80'."""
    moved = [
        f"{named(name)} {'up' if value > before[name] else 'down'} to {number(value, 6)}"
        for name, value in after.items()
        if not math.isclose(value, before[name], rel_tol=1e-9)
    ]
    return listing(moved, 5)


def _amount(control: Control, entry: object) -> float:
    if isinstance(entry, bool) or not isinstance(entry, str | int | float) or entry == "":
        raise ValueError("Enter a number.")
    try:
        amount = read_number(entry) if isinstance(entry, str) else entry
    except ValueError as error:
        raise ValueError(f"{str(error).rstrip('.')}.") from None
    if not amount <= limits.MAGNITUDE:
        raise ValueError("That is too large. Enter a smaller number.")
    if amount < control.built and not math.isclose(max(amount, -1), control.built, rel_tol=1e-5):
        already = f"{number(control.built, 6)} is already built" if control.built else "It cannot be below 0"
        raise ValueError(f"{already}. Enter the total that you want, {number(control.built, 6)} or more.")
    return max(float(amount), control.built)
