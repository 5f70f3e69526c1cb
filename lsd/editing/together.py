"""Makes independent demands rise and fall together, by moving their spread into one driver."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lsd.editing.draft import Draft, untaken_name
from lsd.editing.starting import assumed_in, assuming, later_figures
from lsd.model import Driver, Effect, Model
from lsd.model.demand import Scenarios, Values
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError
from lsd.support.formatting import listing

# Cumulative probabilities that agree to this many decimals are the same step, and differ only by rounding.
_STEP_DECIMALS = 9
# The states' chances are cleared of rounding error, so that a saved model shows 0.1 and not 0.09999999999999998.
_CHANCE_DECIMALS = 14


def uncertain_demands(model: Model) -> list[str]:
    """The subsystems whose demand has a spread of its own, and is never negative."""
    demands = {subsystem.name: subsystem.stage2_demand.discretize() for subsystem in model.subsystems}
    return [name for name, demand in demands.items() if demand.std > 0 and demand.values[0] >= 0]


def rising_together(model: Model, names: Sequence[str] | None = None) -> Model:
    """The model in which these demands, or all uncertain ones, are low together and high together.

    Each keeps its own values and their chances: it becomes certain at its mean, and one new driver carries its
    spread. Where that takes more than limits.STATES_TOGETHER states, each state is the mean of an equal slice.
    """
    uncertain = uncertain_demands(model)
    names = uncertain if names is None else list(dict.fromkeys(names))
    if len(names) < 2 or not set(names) <= set(uncertain):
        raise ModelError(
            f"Choose two or more of the uncertain demands: {listing(uncertain) or 'there are none'}."
        )
    demands = {name: model.subsystem(name).stage2_demand.discretize() for name in names}
    driver_name = untaken_name("Demand", [driver.name for driver in model.drivers])
    driver = _driver_of(demands, driver_name)

    subsystems = []
    for subsystem in model.subsystems:
        if subsystem.name in demands:
            certain = Values(values=(demands[subsystem.name].mean,))
            subsystem = subsystem.replace(stage2_demand=certain)
        subsystems.append(subsystem)
    return model.replace(subsystems=subsystems, drivers=(*model.drivers, driver))


def draft_rising_together(draft: Draft, names: Sequence[str] | None = None) -> Draft:
    """The same for a valid draft. Where a demand's range was assumed, so are its mean and its factors."""
    joined = Draft.of(rising_together(draft.model(), names), like=draft)
    driver = joined.drivers[-1]
    effects = []
    for effect in driver.effects:
        place = effect.target.of
        before = draft.parts[place]
        is_assumed = not set(assumed_in(before)).isdisjoint(later_figures(before))
        if is_assumed:
            row = joined.parts[place]
            joined = joined.with_row(place, assuming(row, [*assumed_in(row), "values"]))
        effects.append(replace(effect, assumed=is_assumed))
    return joined.with_driver(len(draft.drivers), replace(driver, effects=tuple(effects)))


def _driver_of(demands: Mapping[str, Scenarios], name: str) -> Driver:
    """The driver whose states take these demands, by their subsystems' names, from lowest to highest together."""
    edges = _state_edges(demands.values())
    effects = []
    for subsystem, demand in demands.items():
        factors = _means_between(edges, demand) / demand.mean
        effects.append(Effect(input="demand", of=subsystem, factors=tuple(factors.tolist())))
    chances = np.diff(edges).round(_CHANCE_DECIMALS)
    return Driver(
        name=name,
        states=_state_names(len(chances)),
        probabilities=tuple(chances.tolist()),
        effects=tuple(effects),
    )


def _state_edges(demands: Iterable[Scenarios]) -> Floats:
    """The cumulative probabilities, from 0 to 1, at which any of the demands steps up to its next value."""
    steps = np.concatenate([[0], *(np.cumsum(demand.probabilities) for demand in demands)])
    _, distinct = np.unique(steps.round(_STEP_DECIMALS), return_index=True)
    if len(distinct) > limits.STATES_TOGETHER + 1:
        return np.linspace(0, 1, limits.STATES_TOGETHER + 1)
    return np.asarray(steps[distinct])


def _state_names(states: int) -> tuple[str, ...]:
    middle = ["Middle"] if states == 3 else [f"Level {level}" for level in range(2, states)]
    return ("Lowest", *middle, "Highest")


def _means_between(edges: Floats, demand: Scenarios) -> Floats:
    """The demand's mean between each two cumulative probabilities."""
    cumulative = np.concatenate(([0], np.cumsum(demand.probabilities)))
    # The integral of the quantile function, which is linear between those.
    area = np.concatenate(([0], np.cumsum(demand.probabilities * demand.values)))
    return np.diff(np.interp(edges, cumulative, area)) / np.diff(edges)
