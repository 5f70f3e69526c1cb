"""Where a given plan fails: today, in some future, or against a limit on building."""

from dataclasses import dataclass

import numpy as np

from lsd.formulation.costs import cost_now
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.formulation.shortfalls import MOST_TOLD, why_short
from lsd.model.arrays import Arrays, Period
from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Floats
from lsd.support.formatting import counted, named, number

# Less than a millionth counts as nothing, so that a plan copied from a table is still feasible.
_SLIP = 1e-6


@dataclass(frozen=True)
class Faults:
    """Where a plan fails. `unserved` is what a subsystem lacks in the hardest future, in the state `unserved_in`.

    `short_because` has a phrase for each `shortfall`.
    """

    shortfall: dict[str, float]
    over_ceiling: dict[str, float]
    over_budget: float
    part_plants: dict[str, float]
    unserved: dict[str, float]
    unserved_in: str
    short_because: tuple[str, ...]

    def __bool__(self) -> bool:
        return any((self.shortfall, self.over_ceiling, self.over_budget, self.part_plants, self.unserved))

    def __str__(self) -> str:
        where = f" ({self.unserved_in})" if self.unserved_in else ""
        phrases = [
            *self.short_because,
            *(f"{named(name)} is {number(x)} above its ceiling" for name, x in self.over_ceiling.items()),
            *([f"spending is {number(self.over_budget)} over the budget"] if self.over_budget else []),
            *(
                f"{named(name)} adds {number(x, 6)} plants, not a whole number"
                for name, x in self.part_plants.items()
            ),
            *(
                f"{named(name)} would lack {number(x)} later, when demand is highest{where}"
                for name, x in self.unserved.items()
            ),
        ]
        told, untold = phrases[:MOST_TOLD], len(phrases) - MOST_TOLD
        return "; ".join([*told, f"and {counted(untold, 'more fault')}"] if untold > 0 else told)


def faults_of(arrays: Arrays, capacity: Floats) -> Faults:
    def by_name(names: tuple[str, ...], amounts: Floats) -> dict[str, float]:
        return {names[at]: float(amounts[at]) for at in np.flatnonzero(amounts)}

    sources, below = arrays.source_names, arrays.existing - capacity
    shortfall = by_name(sources, below * (below > _SLIP * arrays.existing))
    because = {
        name: f"{named(name)} is {number(x)} below what is already built" for name, x in shortfall.items()
    }
    short, drawing = _short_today(arrays, capacity)
    worse = {at: float(x) for at, x in enumerate(short) if x > shortfall.get(arrays.names[at], 0)}
    if worse:
        for at, phrase in zip(worse, why_short(arrays, capacity, drawing, worse), strict=True):
            shortfall[arrays.names[at]], because[arrays.names[at]] = worse[at], phrase
    above = np.where(capacity > arrays.ceiling * (1 + _SLIP), capacity - arrays.ceiling, 0)
    spent = cost_now(arrays, capacity)
    overs = [(float(spent[budget.sources].sum()), budget.amount) for budget in arrays.budgets]
    plants = np.divide(-below, arrays.plant_size, out=np.zeros(len(below)), where=arrays.in_whole_plants)
    is_part = (np.abs(plants - plants.round()) * arrays.plant_size > _SLIP * capacity) & (plants > 0)
    unserved, state = {}, ""
    if not arrays.can_expand.all():
        problem = LinearProblem(arrays)
        lacks = [(_lacking(problem, hard, capacity), hard.name) for hard in problem.hardest_states]
        lack, state = max(lacks, key=lambda pair: (pair[0] / arrays.sizes).sum())
        unserved = by_name(arrays.names, lack)
    return Faults(
        shortfall,
        by_name(sources, above),
        sum((paid - amount for paid, amount in overs if paid > amount * (1 + _SLIP)), 0.0),
        by_name(sources, plants * is_part),
        unserved,
        state if unserved else "",
        tuple(because.values()),
    )


def _short_today(arrays: Arrays, capacity: Floats) -> tuple[Floats, Floats]:
    """What each subsystem lacks today, and the level at which each source draws on its suppliers."""
    if arrays.draws_on_use and arrays.has_several_sources:
        return _served(LinearProblem.for_today(arrays), arrays.today, capacity)
    if arrays.draws_on_use:
        needed = drawing = arrays.least_plan(np.zeros(len(capacity)))
    else:
        needed, drawing = arrays.stage1_demand + arrays.today.rates @ capacity, capacity
    short = needed - arrays.by_subsystem(capacity)
    short = np.where(short > _SLIP * np.maximum(needed, np.abs(arrays.stage1_demand)), short, 0.0)
    if short.any() or arrays.has_several_sources or (capacity < arrays.existing * (1 - _SLIP)).any():
        return short, drawing
    # A loop that keeps almost nothing multiplies what the tolerance lets through.
    least = arrays.least_plan(arrays.existing)
    return np.where(capacity < least * (1 - 1e-4), least - capacity, 0.0), least


def _lacking(problem: LinearProblem, state: Period, capacity: Floats) -> Floats:
    return _served(problem, state, capacity)[0]


def _served(problem: LinearProblem, state: Period, capacity: Floats) -> tuple[Floats, Floats]:
    """The least that would have to come from nowhere to serve the state's highest demands, and what then runs."""
    stage2, program, sides = PeriodProgram(problem, state), LinearProgram(), state.highest / problem.sizes
    upper, cost = stage2.upper(capacity), np.zeros(len(stage2.cost))
    cost[stage2.imports], upper[stage2.imports] = upper[stage2.imports] == 0, np.inf
    program.add_rows(stage2.matrix, program.add_columns(cost, upper), sides, sides)
    program.solve()
    lack = (program.values * cost)[stage2.imports]
    return np.where(lack > _SLIP, lack * problem.sizes, 0.0), stage2.runs(program.values)
