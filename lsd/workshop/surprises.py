"""Changes to the room's model that last for one round, such as a boom that is certain or a smaller budget."""

from dataclasses import dataclass

from lsd.model import Calendar, Driver, Model, Subsystem
from lsd.model.demand import Values
from lsd.model.driver import recurring
from lsd.support.errors import check_choice
from lsd.support.formatting import percent, quantity, rate_text
from lsd.workshop.dates import from_later
from lsd.workshop.records import Refused


@dataclass(frozen=True)
class Surprise:
    """`certain` is a driver and the state that it will be in. Every later demand is multiplied by `demand_factor`.

    A `budget` or a `discount_rate` takes the place of the model's own.
    """

    certain: tuple[str, str] | None = None
    budget: float | None = None
    demand_factor: float = 1.0
    discount_rate: float | None = None

    def applied_to(self, model: Model) -> Model:
        if not self.demand_factor > 0:
            raise Refused("Demand cannot fall by 100 % or more. Enter a smaller change.")
        changes: dict[str, object] = {}
        if self.certain:
            name, state = self.certain
            check_choice("driver", name, [driver.name for driver in model.drivers])
            changes["drivers"] = [
                _certain_to_be(driver, state) if driver.name == name else driver for driver in model.drivers
            ]
        if self.budget is not None:
            changes["budget"] = self.budget
        if self.demand_factor != 1:
            changes["subsystems"] = [
                _with_demand_times(subsystem, self.demand_factor) for subsystem in model.subsystems
            ]
        if self.discount_rate is not None:
            changes["calendar"] = _calendar_at(model, self.discount_rate)
        return model.replace(**changes) if changes else model

    def news(self, model: Model) -> tuple[str, ...]:
        """What the teams are told."""
        news = []
        if self.certain:
            name, state = self.certain
            if name in [driver.name for driver in recurring(model.drivers)]:
                news.append(f"{name} will no longer vary: it will be {state} all of the time, for good.")
            else:
                news.append(f"{name} will be {state}{from_later(model)}, for certain.")
        if self.budget is not None and self.budget != model.budget:
            before = "" if model.budget is None else f", not {quantity(model.budget, model.currency)}"
            news.append(f"The budget is {quantity(self.budget, model.currency)}{before}.")
        if self.demand_factor != 1:
            way = "higher" if self.demand_factor > 1 else "lower"
            news.append(f"Every later demand will be {percent(abs(self.demand_factor - 1), 3)} {way}.")
        if model.calendar and self.discount_rate is not None:
            news += _news_of_rate(self.discount_rate, model.calendar.discount_rate)
        return tuple(news)


def _calendar_at(model: Model, rate: float) -> Calendar:
    if model.calendar is None:
        raise Refused("A discount rate needs a calendar. Add dates to the model, and open another room.")
    if not 0 <= rate < 1:
        raise Refused(f"The discount rate is {rate_text(rate)}. Enter one from 0 to below 100 %.")
    return model.calendar.replace(discount_rate=rate)


def _news_of_rate(rate: float, usual: float) -> list[str]:
    if rate_text(rate) == rate_text(usual):
        return []
    weight = "less" if rate > usual else "more"
    return [
        f"The discount rate is {rate_text(rate)}, not {rate_text(usual)}, so later payments count for {weight}."
    ]


def _certain_to_be(driver: Driver, state: str) -> Driver:
    check_choice(f"state of {driver.name}", state, driver.states)
    return driver.replace(probabilities=[float(each == state) for each in driver.states])


def _with_demand_times(subsystem: Subsystem, factor: float) -> Subsystem:
    demand = subsystem.stage2_demand.discretize()
    chances = None if demand.is_even else tuple(demand.probabilities.tolist())
    values = tuple((factor * demand.values).tolist())
    return subsystem.replace(stage2_demand=Values(values=values, probabilities=chances))
