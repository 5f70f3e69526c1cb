"""A model's numeric inputs, one by one, so that each can be varied or compared."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from lsd.analysis.roles import caps
from lsd.model import Driver, Model, Source, Subsystem
from lsd.model.demand import Values
from lsd.model.schema import Frozen
from lsd.support.errors import Location, ModelError


@dataclass(frozen=True)
class Input:
    """One number of a model, at `path` in its document. `about` names the subsystem or source that it belongs to.

    The ceiling of a cap, as on CO2, takes what is already built down with it: that only stands for the same limit.
    """

    label: str
    path: Location
    value: float
    about: str = ""
    is_cap: bool = False

    @property
    def field(self) -> str:
        return next(step for step in reversed(self.path) if isinstance(step, str))

    def set_to(self, model: Model, value: float) -> Model:
        """The model with this input changed. Raises ModelError if that makes it invalid."""
        if value < 0 and self.field in ("factors", "rate", "budget"):  # Their own checks would not say which.
            raise ModelError(f"{self.label} is {value:g}. Enter 0 or more.")
        changed: Model = self._changed(model, self.path, value)
        return changed

    def _changed(self, part: Any, path: Location, value: float) -> Any:
        if not path:  # Listed values move together.
            return [listed * value / self.value for listed in part] if isinstance(part, tuple) else value
        step, rest = path[0], path[1:]
        if isinstance(step, int):
            return (*part[:step], self._changed(part[step], rest, value), *part[step + 1 :])
        if isinstance(part, Driver) and step == "probabilities":
            return part.replace(probabilities=_with_chance(part, int(rest[0]), value))
        if self.is_cap and step == "max_capacity":
            return part.replace(
                max_capacity=value, existing_capacity=max(min(part.existing_capacity, value), 0)
            )
        inner = self._changed(getattr(part, step), rest, value)
        # A demand is checked by its subsystem, whose name the message then carries.
        return (
            part.model_dump() | {step: inner}
            if hasattr(part, "distribution")
            else part.replace(**{step: inner})
        )


def inputs_of(model: Model) -> list[Input]:
    """Costs, demands, limits, rates, and the drivers' chances and factors. Listed values move together, by their largest."""
    inputs = [Input(title.capitalize(), (key,), value) for key, title, value in _numbers(model)]
    capped = set(caps(model))
    for at, subsystem in enumerate(model.subsystems):
        for item in _of_subsystem(subsystem, ("subsystems", at)):
            if item.about in capped and item.field == "max_capacity":
                inputs.append(replace(item, label=f"{item.about}: cap", is_cap=True))
            elif not (item.about in capped and item.field == "existing_capacity"):
                inputs.append(item)
    for at, c in enumerate(model.couplings):
        inputs.append(
            Input(f"{c.supplier} → {c.consumer}: rate", ("couplings", at, "rate"), c.rate, c.consumer)
        )
    for at, driver in enumerate(model.drivers):
        inputs += _of_driver(driver, ("drivers", at))
    return inputs


def unit_of(model: Model, item: Input) -> str:
    """Empty for a pure number, and for a rate, whose two units would not fit beside it."""
    if item.field == "budget":
        return model.currency
    if item.path[0] != "subsystems" or item.field == "scale_exponent":
        return ""
    unit = model.subsystem(item.about).unit
    if not item.field.endswith(("cost", "price")):
        return unit
    return f"{model.currency} per {unit or 'unit'}" if model.currency else ""


def _numbers(part: Frozen) -> Iterator[tuple[str, str, float]]:
    for key, info in type(part).model_fields.items():
        if isinstance(value := getattr(part, key), float):
            yield key, str(info.title).lower(), value


def _of_subsystem(subsystem: Subsystem, path: Location) -> Iterator[Input]:
    name, demand = subsystem.name, subsystem.stage2_demand
    for key, title, value in _numbers(subsystem):
        if not (subsystem.sources and key in Source.model_fields):
            yield Input(f"{name}: {title}", (*path, key), value, name)
    if isinstance(demand, Values) and (largest := max(demand.values, key=abs)):
        yield Input(
            f"{name}: demand later, all values, by the largest",
            (*path, "stage2_demand", "values"),
            largest,
            name,
        )
    for key, title, value in _numbers(demand):
        yield Input(f"{name}: demand later, {title}", (*path, "stage2_demand", key), value, name)
    for at, source in enumerate(subsystem.sources):
        for key, title, value in _numbers(source):
            yield Input(f"{source.name}: {title}", (*path, "sources", at, key), value, source.name)


def _of_driver(driver: Driver, path: Location) -> Iterator[Input]:
    for at, chance in enumerate(_chances(driver) if len(driver.states) > 1 else ()):
        yield Input(f"{driver.name}: chance of {driver.states[at]}", (*path, "probabilities", at), chance)
    for k, effect in enumerate(driver.effects):
        moved = {"stage2_cost": "cost later"}.get(effect.input, effect.input.replace("_", " "))
        what = f"{effect.supplier} → {effect.of}" if effect.supplier else effect.of
        for at, (state, factor) in enumerate(zip(driver.states, effect.factors, strict=True)):
            label = f"{driver.name}, {state}: factor on the {moved} of {what}"
            yield Input(label, (*path, "effects", k, "factors", at), factor, effect.of)


def _chances(driver: Driver) -> tuple[float, ...]:
    return driver.probabilities or (1 / len(driver.states),) * len(driver.states)


def _with_chance(driver: Driver, state: int, chance: float) -> list[float]:
    """The other states share what is left, in their old proportions."""
    if not 0 <= chance <= 1:
        raise ModelError(
            f"{driver.name}: the chance of {driver.states[state]} is {chance:g}. Keep it from 0 to 1."
        )
    others = [0.0 if at == state else old for at, old in enumerate(_chances(driver))]
    others = others if any(others) else [float(at != state) for at in range(len(others))]
    return [chance if at == state else (1 - chance) * old / sum(others) for at, old in enumerate(others)]
