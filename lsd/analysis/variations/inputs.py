"""A model's numeric inputs, one by one, so that each can be varied or compared.

They are found from the fields' declarations: every declared field that holds a real number or years is an input, and
its unit says what kind. So a new field needs no edit here.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from lsd.analysis.roles import caps
from lsd.model import Calendar, Driver, Effect, Model, Source, Subsystem
from lsd.model.demand import Values
from lsd.model.driver import has_many_states
from lsd.model.fields import Unit, declarations
from lsd.model.schema import Frozen
from lsd.support.errors import Location, ModelError


class Kind(StrEnum):
    """What an input measures. That decides its unit, the range to sweep it over, and how much may hang on it."""

    AMOUNT = auto()  # Of a subsystem, in its unit.
    MONEY = auto()
    PRICE = auto()  # Money for one unit of a subsystem.
    RATE = auto()  # Of a coupling.
    CHANCE = auto()  # Of a driver's state.
    FACTOR = auto()  # Of a driver's effect in one state.
    FACTORS = auto()  # Of an effect in all of very many states, by the largest.
    EXPONENT = auto()  # Of economies of scale.
    DISCOUNT_RATE = auto()
    YEAR = auto()  # Of the calendar.
    YEARS = auto()  # Such as a lifetime.
    OTHER = auto()


_KINDS = {
    Unit.AMOUNT: Kind.AMOUNT,
    Unit.MONEY: Kind.MONEY,
    Unit.PRICE: Kind.PRICE,
    Unit.RATE: Kind.RATE,
    Unit.SHARE_A_YEAR: Kind.DISCOUNT_RATE,
    Unit.YEAR: Kind.YEAR,
    Unit.YEARS: Kind.YEARS,
}
WHOLE_KINDS = (Kind.YEAR, Kind.YEARS)
# The model's own checks refuse a negative one of these too, but their messages would not say which input is meant.
_NEVER_NEGATIVE = (Kind.MONEY, Kind.RATE, Kind.FACTOR, Kind.FACTORS)


@dataclass(frozen=True)
class Input:
    """One number of a model, at `path` in its document. `about` names the subsystem or source that it belongs to.

    The ceiling of a cap, as on CO2, takes what is already built down with it: that only stands for the same limit.
    """

    label: str
    kind: Kind
    path: Location
    value: float
    about: str = ""
    is_cap: bool = False

    @property
    def field(self) -> str:
        """The key of the field that holds it."""
        return next(step for step in reversed(self.path) if isinstance(step, str))

    @property
    def part(self) -> int:
        """The place of its subsystem, coupling or driver in the model."""
        return int(self.path[1])

    @property
    def state(self) -> int:
        """For a chance or a factor, the place of its state among the driver's."""
        return int(self.path[-1])

    def set_to(self, model: Model, value: float) -> Model:
        """The model with this input changed. Raises ModelError if that makes it invalid."""
        if value < 0 and self.kind in _NEVER_NEGATIVE:
            raise ModelError(f"{self.label} is {value:g}. Enter 0 or more.")
        changed: Model = self._changed(model, self.path, value)
        return changed

    def _changed(self, holder: Any, path: Location, value: float) -> Any:
        """A copy of `holder`, which is any piece of a model, with `value` at the `path` that leads on from it."""
        if not path:
            if isinstance(holder, tuple):  # Listed values move together.
                return [listed * value / self.value for listed in holder]
            return value

        step = path[0]
        rest = path[1:]
        if isinstance(step, int):
            items = list(holder)
            items[step] = self._changed(holder[step], rest, value)
            return tuple(items)
        if self.kind is Kind.CHANCE and isinstance(holder, Driver):
            return holder.replace(probabilities=_with_chance(holder, self.state, value))
        if self.is_cap and not rest:
            existing = max(min(holder.existing_capacity, value), 0)
            return holder.replace(max_capacity=value, existing_capacity=existing)

        inner = self._changed(getattr(holder, step), rest, value)
        # These are left for their owners to check, so that a message has the right name.
        if hasattr(holder, "distribution") or isinstance(holder, Calendar):
            return holder.model_dump() | {step: inner}
        return holder.replace(**{step: inner})


def inputs_of(model: Model) -> list[Input]:
    """Costs, demands, limits, rates, dates, and the drivers' chances and factors."""
    settings = list(_declared(model, path=(), prefix=""))
    if model.calendar:
        settings += _declared(model.calendar, ("calendar",), prefix="")
    inputs = [replace(item, label=item.label.capitalize()) for item in settings]
    capped = set(caps(model))
    for at, subsystem in enumerate(model.subsystems):
        inputs += _with_caps_as_one(_of_subsystem(subsystem, ("subsystems", at)), capped)
    for at, coupling in enumerate(model.couplings):
        prefix = f"{coupling.supplier} → {coupling.consumer}: "
        inputs += _declared(coupling, ("couplings", at), prefix, about=coupling.consumer)
    for at, driver in enumerate(model.drivers):
        inputs += _of_driver(driver, ("drivers", at))
    if model.calendar:
        return inputs
    dated_only = {key for key, field in declarations(Source).items() if field.needs_calendar}
    return [item for item in inputs if item.field not in dated_only]


def _declared(part: Frozen, path: Location, prefix: str, about: str = "") -> Iterator[Input]:
    """An input for each declared field that holds a real number or years. Its label is `prefix` and its title."""
    for key, declaration in declarations(type(part)).items():
        value = getattr(part, key)
        kind = Kind.EXPONENT if key == "scale_exponent" else _KINDS.get(declaration.unit, Kind.OTHER)
        if isinstance(value, int if kind in WHOLE_KINDS else float):
            yield Input(prefix + declaration.title.lower(), kind, (*path, key), value, about)


def _of_subsystem(subsystem: Subsystem, path: Location) -> Iterator[Input]:
    name = subsystem.name
    for item in _declared(subsystem, path, f"{name}: ", about=name):
        belongs_to_sources = bool(subsystem.sources) and item.field in declarations(Source)
        if not belongs_to_sources:
            yield item

    demand = subsystem.stage2_demand
    demand_path = (*path, "stage2_demand")
    prefix = f"{name}: demand later, "
    largest = max(demand.values, key=abs) if isinstance(demand, Values) else 0
    if largest:
        yield Input(
            f"{prefix}all values, by the largest", Kind.AMOUNT, (*demand_path, "values"), largest, name
        )
    yield from _declared(demand, demand_path, prefix, about=name)

    for at, source in enumerate(subsystem.sources):
        yield from _declared(source, (*path, "sources", at), f"{source.name}: ", about=source.name)


def _with_caps_as_one(inputs: Iterator[Input], capped: set[str]) -> Iterator[Input]:
    """The inputs, with one in place of a cap's ceiling and of what is already built of it."""
    for item in inputs:
        if item.about not in capped:
            yield item
        elif item.field == "max_capacity":
            yield replace(item, label=f"{item.about}: cap", is_cap=True)
        elif item.field != "existing_capacity":
            yield item


def _of_driver(driver: Driver, path: Location) -> Iterator[Input]:
    if len(driver.states) > 1 and not has_many_states(driver):
        for at, chance in enumerate(_chances(driver)):
            state = driver.states[at]
            what = f"share of the time that is {state}" if driver.recurs else f"chance of {state}"
            yield Input(f"{driver.name}: {what}", Kind.CHANCE, (*path, "probabilities", at), chance)

    for effect_at, effect in enumerate(driver.effects):
        factors_path = (*path, "effects", effect_at, "factors")
        if not has_many_states(driver):
            for at, factor in enumerate(effect.factors):
                label = f"{driver.name}, {driver.states[at]}: factor on {_moved_by(effect)}"
                yield Input(label, Kind.FACTOR, (*factors_path, at), factor, effect.of)
        elif largest := max(effect.factors):
            label = f"{driver.name}: largest factor on {_moved_by(effect)}, with the rest in step"
            yield Input(label, Kind.FACTORS, factors_path, largest, effect.of)


def _moved_by(effect: Effect) -> str:
    """What an effect moves, for a label: such as 'the availability of Wells'."""
    declaration = declarations(Subsystem).get(effect.input)
    moved = declaration.title.lower() if declaration else effect.input
    whose = f"{effect.supplier} → {effect.of}" if effect.supplier else effect.of
    return f"the {moved} of {whose}"


def _chances(driver: Driver) -> tuple[float, ...]:
    """The chance of each state, including any that is 0."""
    count = len(driver.states)
    return driver.probabilities or (1 / count,) * count


def _with_chance(driver: Driver, state: int, chance: float) -> list[float]:
    """The driver's chances with one changed. The other states share what is left, in their old proportions."""
    if not 0 <= chance <= 1:
        raise ModelError(
            f"{driver.name}: the chance of {driver.states[state]} is {chance:g}. Keep it from 0 to 1."
        )
    weights = list(_chances(driver))
    weights[state] = 0.0
    if not any(weights):  # That state was certain, so the others share alike.
        weights = [float(at != state) for at in range(len(weights))]
    chances = [(1 - chance) * weight / sum(weights) for weight in weights]
    chances[state] = chance
    return chances
