"""Reads the plan on a team's phone, and says what it spends and whether it could be built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from lsd.analysis.evaluation import fault_of
from lsd.analysis.own_plans import repaired, with_free_capacity
from lsd.analysis.typed_plans import rounding_of, without_rounding
from lsd.model import Model
from lsd.support import limits
from lsd.support.formatting import listing, named, number
from lsd.support.numerals import Ambiguous, read_number
from lsd.workshop import analyses
from lsd.workshop.controls import Control
from lsd.workshop.records import Capacities, Seat, Setup

# A phone shows a capacity to so many digits.
_DIGITS_SHOWN = 6
# A mend that moves a capacity by less than this share has only rounded it.
_ROUNDING_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Review:
    """A team's plan as it was read, and what is wrong with it.

    `problems` are with single entries, by name. `fault` is with the plan as a whole, and `mend` is then the nearest
    plan without it. If only rounding was at fault, `capacities` are already without it, and `typed` is what was sent.
    """

    capacities: Capacities
    problems: dict[str, str] = field(default_factory=dict)
    spent: float = 0.0
    fault: str = ""
    mend: Capacities = field(default_factory=dict)
    typed: Capacities = field(default_factory=dict)

    @property
    def passes(self) -> bool:
        return not self.problems and not self.fault


def reviewed(setup: Setup, seat: Seat | None, entries: Mapping[str, object]) -> Review:
    """Read and check what a phone has sent, by source. Only the capacities that are the team's own are read.

    A ministry's plan passes if any plans of the other ministries would make it feasible.
    """
    own = {}
    problems = {}
    for control in setup.controls_of(seat):
        try:
            own[control.name] = _read_capacity(control, entries.get(control.name))
        except ValueError as error:
            problems[control.name] = str(error)
    if problems:
        return Review(own, problems)

    model = setup.model
    # What the team does not set stays as it is built, or is as large as is needed where that is free.
    whole = with_free_capacity(model, own)
    spent = _spent(model, whole)
    fault = fault_of(model, whole)
    if not fault:
        return Review(own, spent=spent)

    of_others = [control.name for control in setup.controls if control.name not in own]
    if feasible := without_rounding(model, whole, free=of_others):
        meant = {name: feasible[name] for name in own}
        return Review(meant, spent=_spent(model, whole | meant), typed=own)

    nearest = repaired(model, whole, held=own if seat else ())
    if seat:
        # The others have now done what they can. Only a fault that remains is this ministry's.
        fault = fault_of(model, nearest | own)
    mend = {name: nearest[name] for name in own} if fault else {}
    return Review(own, spent=spent, fault=fault, mend=mend)


def changes_in_words(before: Capacities, after: Capacities) -> str:
    """Such as 'Water up to 2,000 and Rice down to 80'. Empty if nothing has moved."""
    changes = []
    for name, capacity in after.items():
        if not math.isclose(capacity, before[name], rel_tol=_ROUNDING_TOLERANCE):
            direction = "up" if capacity > before[name] else "down"
            changes.append(f"{named(name)} {direction} to {number(capacity, _DIGITS_SHOWN)}")
    return listing(changes, 5)


def _spent(model: Model, plan: Capacities) -> float:
    return math.fsum(analyses.spending(model, plan).values())


def _read_capacity(control: Control, entry: object) -> float:
    """The capacity in one entry, which may be any JSON value. Raises ValueError with a sentence for the team."""
    if isinstance(entry, bool) or not isinstance(entry, str | int | float) or entry == "":
        raise ValueError("Enter a number.")
    try:
        amount = _read_text(control, entry) if isinstance(entry, str) else entry
    except ValueError as error:
        raise ValueError(f"{str(error).rstrip('.')}.") from None
    if not amount <= limits.MAGNITUDE:  # Written so that NaN is refused too.
        raise ValueError("That is too large. Enter a smaller number.")
    if amount >= control.built:
        return float(amount)
    if amount >= 0 and amount + rounding_of(amount) >= control.built:
        return control.built
    built = number(control.built, _DIGITS_SHOWN)
    reason = f"{built} is already built" if control.built else "It cannot be below 0"
    raise ValueError(f"{reason}. Enter the total that you want, {built} or more.")


def _read_text(control: Control, text: str) -> float:
    """The number in the text. We print 2058 as 2,058, so that is read as thousands wherever the slider goes so far."""
    try:
        return read_number(text)
    except Ambiguous:
        in_thousands = read_number(text, ".")
        if in_thousands - rounding_of(in_thousands) <= control.most:
            return in_thousands
        raise
