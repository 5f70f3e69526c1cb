"""Sums up what a plan does in each future as an outlook for each source, and a shortage for each importer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lsd.engines.evaluation import Outlook, Shortage, ShortByState
from lsd.formulation.commitment import Commitment
from lsd.formulation.outcomes import Outcomes, availability_in
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model.arrays import Arrays
from lsd.model.driver import Driver, has_many_states
from lsd.scenarios.futures import Futures
from lsd.support.arrays import Floats, Ints


def outlooks_of(arrays: Arrays, futures: Futures, outcomes: Outcomes, spent: Floats) -> dict[str, Outlook]:
    chances = futures.probabilities
    available = availability_in(arrays, futures)
    most = np.where(available > 0, available, 1) * arrays.ceiling
    is_at_ceiling = (available > 0) & (outcomes.runs_by_condition >= most * (1 - PLAN_TOLERANCE))
    columns = {
        "cost_now": spent,
        "cost_later": chances @ outcomes.source_costs
        + _of_sole_sources(arrays, chances @ outcomes.import_costs),
        "expansion_chance": chances @ (outcomes.additions > 0),
        "expansion": chances @ outcomes.additions,
        "imports": _of_sole_sources(arrays, chances @ outcomes.imports),
        "ceiling_chance": chances @ outcomes.over_time(is_at_ceiling),
        "output": chances @ outcomes.runs,
    }
    return {name: Outlook(**_row(columns, at)) for at, name in enumerate(arrays.source_names)}


def with_years_before(
    arrays: Arrays, outlooks: Mapping[str, Outlook], commitment: Commitment, before: Outcomes
) -> dict[str, Outlook]:
    """The outlooks, with all that a calendar adds to the commitment."""
    to_come = commitment.source_costs - commitment.spent + _of_sole_sources(arrays, commitment.import_costs)
    return {
        name: replace(outlook, cost_later=outlook.cost_later + cost, output_before=output)
        for (name, outlook), cost, output in zip(
            outlooks.items(), to_come.tolist(), before.runs[0].tolist(), strict=True
        )
    }


def _of_sole_sources(arrays: Arrays, by_subsystem: Floats) -> Floats:
    """A subsystem's imports are told with its source only if it has just one."""
    is_sole = np.bincount(arrays.owner) == 1
    return np.asarray((is_sole * by_subsystem)[arrays.owner])


def shortages_of(arrays: Arrays, futures: Futures, outcomes: Outcomes) -> dict[str, Shortage]:
    chances = futures.probabilities
    columns = {
        "chance": chances @ outcomes.time_short,
        "amount": chances @ outcomes.imports,
        "largest": outcomes.imports_by_condition.max(axis=(0, 1)),
        "cost": chances @ outcomes.import_costs,
    }
    return {
        arrays.names[at]: Shortage(**_row(columns, at)) for at in np.flatnonzero(arrays.importers).tolist()
    }


def short_by_state(arrays: Arrays, futures: Futures, outcomes: Outcomes) -> ShortByState:
    if not arrays.has_conditions:
        return {}
    conditions = arrays.conditions
    settled_choices = np.array([state.choice for state in arrays.states], dtype=np.int64)[futures.states]
    found = {}
    for at in np.flatnonzero(arrays.importers).tolist():
        time_short = (
            futures.probabilities[:, None] * conditions.shares * (outcomes.imports_by_condition[..., at] > 0)
        )
        by_driver = _by_state(conditions.drivers, conditions.choices, time_short.sum(axis=0))
        by_driver |= _by_state(arrays.settling_drivers, settled_choices, time_short.sum(axis=1))
        found[arrays.names[at]] = by_driver
    return found


def _by_state(drivers: Sequence[Driver], choices: Ints, amounts: Floats) -> dict[str, dict[str, float]]:
    """The amounts added up for each state of each driver. Each has a row of `choices`, with the drivers' states."""
    return {
        driver.name: dict(
            zip(driver.states, np.bincount(own, amounts, len(driver.states)).tolist(), strict=True)
        )
        for driver, own in zip(drivers, choices.T, strict=True)
        if not has_many_states(driver)
    }


def _row(columns: Mapping[str, Floats], at: int) -> dict[str, float]:
    return {key: float(column[at]) for key, column in columns.items()}
