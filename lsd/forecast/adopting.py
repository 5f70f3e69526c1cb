"""Puts a forecast into a model, and records in its description where the demand came from.

A record is one line of the description, which is found again by its opening. Saved models hold these lines, so
their openings must keep their words.
"""

import math
import re
from collections.abc import Iterator

from lsd.forecast import METHOD, Forecast
from lsd.forecast.history import History
from lsd.forecast.together import DRIVER, Pair, is_shared_driver, with_shared_driver, without_shared_driver
from lsd.model import Driver, Model, Subsystem
from lsd.model.demand import Lognormal, Values
from lsd.support import limits
from lsd.support.formatting import counted, listing, named, quantity, roughly, shortened

_SHARING_OPENING = f"The driver {DRIVER} "
_USUAL_YEARS_AHEAD = 15
# A demand's record ends with its growth, by which it is known to be the forecast still, and not something typed over it.
_GROWTH_RECORD = re.compile(
    r"^Demand later of .*: from .* Its mean is ([0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?) times today's demand\.$",
    re.M,
)
# Moving a demand's spread into a driver changes its mean by less than this share.
_SAME_GROWTH = 1e-3
# Enough digits to hide the noise of arithmetic.
_SCALED_DIGITS = 12


def starting_horizon(model: Model, history: History) -> int:
    """The years ahead to offer: those from the history's end to the calendar's later year, where there is one.

    If that year is out of a forecast's reach, as when the calendar counts from 0, it is the years until later.
    """
    calendar = model.calendar
    if calendar is None:
        return _USUAL_YEARS_AHEAD
    to_later = calendar.later - history.years[-1]
    if 1 <= to_later <= limits.YEARS_AHEAD:
        return to_later
    return min(calendar.later - calendar.today, limits.YEARS_AHEAD)


def calendar_cautions(model: Model, forecast: Forecast) -> Iterator[str]:
    """A sentence for each end of the forecast that is not where the model's calendar has it."""
    calendar = model.calendar
    if calendar is None:
        return
    if forecast.years[-1] != calendar.later:
        yield f"This forecast is for {forecast.years[-1]}, but the model's later year is {calendar.later}."
    last_known = forecast.history.years[-1]
    # The latest figure that anyone has is usually last year's.
    if last_known < calendar.today - 1:
        yield (
            f"The history ends in {last_known}, so Demand today is taken as that year's. If it is that of "
            f"{calendar.today}, the growth in between is counted twice."
        )


def with_forecast(model: Model, name: str, forecast: Forecast) -> Model:
    """The model with this forecast as the subsystem's later demand, scaled to its demand today.

    A shared driver that the subsystem follows is dissolved, since it was fitted to another history.
    """
    if name in followers(model):
        model = _with_record(without_shared_driver(model), _SHARING_OPENING, None)
    subsystem = model.subsystem(name)
    old_demand = subsystem.stage2_demand
    # The user's number of scenarios is kept, if there is one and it is large enough to show a spread.
    if isinstance(old_demand, Values) or old_demand.scenarios == 1:
        demand = forecast.demand(subsystem.stage1_demand)
    else:
        demand = forecast.demand(subsystem.stage1_demand, old_demand.scenarios)
    demand = demand.replace(mean=_rounded(demand.mean), std=_rounded(demand.std))
    changed = subsystem.replace(stage2_demand=demand)
    model = model.replace(subsystems=[changed if each is subsystem else each for each in model.subsystems])
    growth = f"Its mean is {demand.mean / subsystem.stage1_demand:.5g} times today's demand."
    return _with_record(model, _demand_opening(name), f"{_origin(forecast)} {growth}")


def with_forecasts_following(before: Model, after: Model) -> Model:
    """The model `after` an edit, in which each forecast is scaled to its subsystem's new demand today."""
    if len(before.subsystems) == len(after.subsystems) and set(before.names) != set(after.names):
        earlier = dict(zip(after.names, before.subsystems, strict=True))  # Some were renamed.
    else:
        earlier = dict(zip(before.names, before.subsystems, strict=True))
    subsystems = []
    for new in after.subsystems:
        old = earlier.get(new.name, new)
        has_moved = 0 < new.stage1_demand != old.stage1_demand and new.stage2_demand == old.stage2_demand
        if has_moved and follows_today(before, old):
            new = new.replace(stage2_demand=_scaled(old, new.stage1_demand / old.stage1_demand))
        subsystems.append(new)
    return after if tuple(subsystems) == after.subsystems else after.replace(subsystems=subsystems)


def follows_today(model: Model, subsystem: Subsystem) -> bool:
    """Whether the subsystem's later demand still has the growth that a forecast gave it."""
    demand = subsystem.stage2_demand
    if not isinstance(demand, Lognormal | Values) or subsystem.stage1_demand <= 0:
        return False
    mean = demand.mean if isinstance(demand, Lognormal) else demand.discretize().mean
    # A record keeps the name that its subsystem had, so any that is no other's may be this one's.
    others = tuple(_demand_opening(name) for name in model.names if name != subsystem.name)
    return any(
        math.isclose(mean / subsystem.stage1_demand, float(record[1]), rel_tol=_SAME_GROWTH)
        for record in _GROWTH_RECORD.finditer(model.description)
        if not record[0].startswith(others)
    )


def following_sentence(model: Model, subsystem: Subsystem) -> str:
    """Whether a later demand from a history follows today's demand. Empty if it is from none."""
    if follows_today(model, subsystem):
        return "The later demand is from a history, and follows Demand today."
    if _demand_opening(subsystem.name) in model.description:
        return "The later demand was from a history, but no longer follows Demand today."
    return ""


def _scaled(subsystem: Subsystem, factor: float) -> Lognormal | Values:
    """The later demand of a subsystem that `follows_today`, times the factor."""
    demand = subsystem.stage2_demand
    if isinstance(demand, Values):
        return demand.replace(values=[roughly(factor * value, _SCALED_DIGITS) for value in demand.values])
    assert isinstance(demand, Lognormal)
    return demand.replace(
        mean=roughly(factor * demand.mean, _SCALED_DIGITS), std=roughly(factor * demand.std, _SCALED_DIGITS)
    )


def with_sharing(model: Model, pairs: list[Pair]) -> Model:
    """The model in which the pairs' demands follow a shared driver, and whose description says so."""
    shared = with_shared_driver(model, pairs)
    record = (
        f"carries what the histories of {listing(followers(shared))} have in common. Each demand's own spread was "
        "narrowed to keep its total."
    )
    return _with_record(shared, _SHARING_OPENING, record)


def followers(model: Model) -> list[str]:
    """The subsystems whose demand follows the shared driver."""
    for driver in model.drivers:
        if is_shared_driver(driver):
            return _demands_moved(driver)
    return []


def is_adopted(model: Model, name: str, forecast: Forecast) -> bool:
    """Whether the subsystem's demand is from this forecast, going by the description and its kind."""
    is_recorded = _demand_opening(name) + _origin(forecast) in model.description
    return is_recorded and isinstance(model.subsystem(name).stage2_demand, Lognormal)


def in_model_terms(subsystem: Subsystem, forecast: Forecast) -> str:
    """A sentence on what the forecast would mean for the subsystem, in its own unit."""
    today = subsystem.stage1_demand
    low, middle, high = forecast.band_texts(today)
    return (
        f"{named(subsystem.name)} would go from {quantity(today, subsystem.unit)} today to about {middle}, "
        f"likely between {low} and {high}."
    )


def side_effects(model: Model, name: str) -> Iterator[str]:
    """A sentence for each driver that moves this subsystem's demand, on what a new forecast would mean for it."""
    for driver in model.drivers:
        if name not in _demands_moved(driver):
            continue
        if is_shared_driver(driver):
            yield f"This removes the driver {DRIVER}, and gives each demand its whole spread back."
        elif driver.recurs:
            yield f"The driver {driver.name} keeps moving this demand, from whatever level it reaches."
        else:
            yield f"The driver {driver.name} also moves this demand, on top of the spread shown here."


def _demands_moved(driver: Driver) -> list[str]:
    return [effect.of for effect in driver.effects if effect.input == "demand"]


def _demand_opening(name: str) -> str:
    return f"Demand later of {name}: "


def _origin(forecast: Forecast) -> str:
    """The rest of a demand's record: the file, the years and the method."""
    source_on_one_line = " ".join(forecast.history.source.split())
    source = shortened(source_on_one_line, 300)
    return (
        f"from {source}, {forecast.history.span}, {counted(forecast.horizon, 'year')} ahead, scaled to today's "
        f"demand. Method: {METHOD}."
    )


def _with_record(model: Model, opening: str, rest: str | None) -> Model:
    """The model whose record with this opening goes on with `rest`. With None, the record is removed."""
    lines = [line for line in model.description.splitlines() if not line.startswith(opening)]
    if rest is not None:
        lines.append(opening + rest)
    return model.replace(description="\n".join(lines).strip())


def _rounded(value: float) -> float:
    """The value to five digits. A forecast has no more that are worth showing."""
    return roughly(value, 5)
