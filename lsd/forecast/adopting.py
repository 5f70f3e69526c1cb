"""Puts a forecast into a model, and records in its description where the demand came from."""

from collections.abc import Iterator

from lsd.forecast import METHOD, Forecast
from lsd.forecast.together import DRIVER, Pair, with_shared_driver, without_shared_driver
from lsd.model import Model, Subsystem
from lsd.model.demand import Lognormal, Values
from lsd.support.formatting import counted, listing, named, quantity, shortened

_SHARING = f"The driver {DRIVER} "


def with_forecast(model: Model, name: str, forecast: Forecast) -> Model:
    """The model with this forecast as the subsystem's later demand, scaled to its demand today.

    A shared driver that the subsystem follows is dissolved, since it was fitted to another history.
    """
    if name in followers(model):
        model = _recorded(without_shared_driver(model), _SHARING, "")
    subsystem = model.subsystem(name)
    old = subsystem.stage2_demand
    kept = {} if isinstance(old, Values) or old.scenarios == 1 else {"scenarios": old.scenarios}
    demand = forecast.demand(subsystem.stage1_demand, **kept)
    changed = subsystem.replace(stage2_demand=demand.replace(mean=_tidy(demand.mean), std=_tidy(demand.std)))
    model = model.replace(subsystems=[changed if each is subsystem else each for each in model.subsystems])
    return _recorded(model, _opening(name), _origin(forecast))


def with_sharing(model: Model, pairs: list[Pair]) -> Model:
    shared = with_shared_driver(model, pairs)
    record = (
        f"carries what the histories of {listing(followers(shared))} have in common. Each demand's own spread was "
        "narrowed to keep its total."
    )
    return _recorded(shared, _SHARING, record)


def followers(model: Model) -> list[str]:
    """The subsystems whose demand follows the shared driver."""
    shared = (driver for driver in model.drivers if driver.name == DRIVER)
    return [effect.of for driver in shared for effect in driver.effects if effect.input == "demand"]


def is_adopted(model: Model, name: str, forecast: Forecast) -> bool:
    """Whether the subsystem's demand is from this forecast, going by the description and its kind."""
    is_recorded = _opening(name) + _origin(forecast) in model.description
    return is_recorded and isinstance(model.subsystem(name).stage2_demand, Lognormal)


def in_model_terms(subsystem: Subsystem, forecast: Forecast) -> str:
    today = subsystem.stage1_demand
    low, middle, high = forecast.spoken(today)
    return (
        f"{named(subsystem.name)} would go from {quantity(today, subsystem.unit)} today to about {middle}, "
        f"likely between {low} and {high}."
    )


def side_effects(model: Model, name: str) -> Iterator[str]:
    """What the model's drivers would do to a forecast for this subsystem."""
    for driver in model.drivers:
        if any(effect.input == "demand" and effect.of == name for effect in driver.effects):
            yield (
                f"This removes the driver {DRIVER}, and gives each demand its whole spread back."
                if driver.name == DRIVER
                else f"The driver {driver.name} also moves this demand, on top of the spread shown here."
            )


def _opening(name: str) -> str:
    return f"Demand later of {name}: "


def _origin(forecast: Forecast) -> str:
    source = shortened(" ".join(forecast.history.source.split()), 300)
    return (
        f"from {source}, {forecast.history.span}, {counted(forecast.horizon, 'year')} ahead, scaled to today's "
        f"demand. Method: {METHOD}."
    )


def _recorded(model: Model, opening: str, rest: str) -> Model:
    """The description's line that starts with `opening` is replaced, or removed if there is no `rest`."""
    lines = [line for line in model.description.splitlines() if not line.startswith(opening)]
    if rest:
        lines.append(opening + rest)
    return model.replace(description="\n".join(lines).strip())


def _tidy(value: float) -> float:
    """A forecast has no more digits worth typing."""
    return float(f"{value:.5g}")
