"""Puts a forecast into a model, and records in its description where the demand came from."""

from lsd.forecast import METHOD, Forecast
from lsd.forecast.history import History
from lsd.forecast.together import DRIVER, Pair, with_shared_driver, without_shared_driver
from lsd.model import Model
from lsd.model.demand import Values
from lsd.support.formatting import counted, listing, shortened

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
    record = (
        f"{origin(forecast.history)}, {counted(forecast.horizon, 'year')} ahead, scaled to today's demand. "
        f"Method: {METHOD}."
    )
    model = model.replace(subsystems=[changed if each is subsystem else each for each in model.subsystems])
    return _recorded(model, f"Demand later of {name}: ", record)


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


def is_recorded(model: Model, name: str, history: History) -> bool:
    """Whether the description says that the subsystem's demand is from this history."""
    return f"Demand later of {name}: {origin(history)}," in model.description


def origin(history: History) -> str:
    return f"from {shortened(' '.join(history.source.split()), 300)}, {history.span}"


def _recorded(model: Model, opening: str, rest: str) -> Model:
    """The description's line that starts with `opening` is replaced, or removed if there is no `rest`."""
    lines = [line for line in model.description.splitlines() if not line.startswith(opening)]
    if rest:
        lines.append(opening + rest)
    return model.replace(description="\n".join(lines).strip())


def _tidy(value: float) -> float:
    """A forecast has no more digits worth typing."""
    return float(f"{value:.5g}")
