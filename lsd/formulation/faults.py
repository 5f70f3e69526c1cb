"""Where a given plan fails: today, in some future, or against a limit on building."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lsd.formulation.costs import cost_now
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.shortfalls import MOST_TOLD, why_short
from lsd.formulation.tolerances import PLAN_TOLERANCE
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.solvers.highs import LinearProgram
from lsd.support.arrays import Floats
from lsd.support.formatting import counted, named, number

# How far below the least plan for today a plan may lie. Beyond it, a loop has multiplied what PLAN_TOLERANCE lets through.
_BELOW_LEAST_PLAN = 1e-4


@dataclass(frozen=True)
class Faults:
    """Where a plan fails, by name and amount. It is false if the plan is feasible.

    `shortfall` is what is missing today, and `short_because` has a phrase for each. `part_plants` gives the numbers of
    plants that are not whole. `unserved` is what a subsystem lacks in the hardest future, in the state `unserved_in`.
    If it lacks that already before the later decision, `unserved_before` is the year of that decision.
    """

    shortfall: dict[str, float]
    over_ceiling: dict[str, float]
    over_budget: float
    part_plants: dict[str, float]
    unserved: dict[str, float]
    unserved_in: str
    unserved_before: int | None
    short_because: tuple[str, ...]

    def __bool__(self) -> bool:
        return any((self.shortfall, self.over_ceiling, self.over_budget, self.part_plants, self.unserved))

    def __str__(self) -> str:
        phrases = list(self.short_because)
        for name, amount in self.over_ceiling.items():
            phrases.append(f"{named(name)} is {number(amount)} above its ceiling")
        if self.over_budget:
            phrases.append(f"spending is {number(self.over_budget)} over the budget")
        for name, plants in self.part_plants.items():
            phrases.append(f"{named(name)} adds {number(plants, 6)} plants, not a whole number")
        where = f" ({self.unserved_in})" if self.unserved_in else ""
        when = (
            "later, when demand is highest"
            if self.unserved_before is None
            else f"before {self.unserved_before}"
        )
        for name, amount in self.unserved.items():
            phrases.append(f"{named(name)} would lack {number(amount)} {when}{where}")
        if len(phrases) > MOST_TOLD:
            phrases[MOST_TOLD:] = [f"and {counted(len(phrases) - MOST_TOLD, 'more fault')}"]
        return "; ".join(phrases)


@dataclass(frozen=True, eq=False)
class Service:
    """How well a plan serves some demands: what each subsystem would `lack`, and the level at which each source `runs`.

    Both have a row for each condition.
    """

    lack: Floats
    runs: Floats


def faults_of(arrays: Arrays, capacity: Floats) -> Faults:
    """Everything that is wrong with a plan, beyond what rounding its figures can explain."""
    shortfall, short_because = _shortfalls(arrays, capacity)
    unserved = _unserved(arrays, capacity)
    is_too_high = capacity > arrays.ceiling * (1 + PLAN_TOLERANCE)
    return Faults(
        shortfall=shortfall,
        over_ceiling=_nonzero_by_name(
            arrays.source_names, np.where(is_too_high, capacity - arrays.ceiling, 0)
        ),
        over_budget=_over_budget(arrays, capacity),
        part_plants=_part_plants(arrays, capacity),
        unserved=unserved.amounts,
        unserved_in=unserved.state,
        unserved_before=unserved.before,
        short_because=short_because,
    )


def best_service(problem: LinearProblem, period: Period, capacity: Floats) -> Service:
    """How near the plan can come to serving the period's highest demands, whatever that costs."""
    stage2 = PeriodProgram(problem, period)
    # Every subsystem may import here. For one that really cannot, that is what it lacks, and the only cost.
    upper = stage2.upper(capacity)
    stage2.by_condition(upper)[:, stage2.imports] = np.inf
    cost = cost_of_lacking(stage2, period)
    program = LinearProgram()
    program.add_equalities(stage2.matrix, program.add_columns(cost, upper), stage2.rhs(period.highest))
    program.solve()
    lack = stage2.by_condition(program.values * cost)[:, stage2.imports]
    runs = problem.runs(stage2.by_condition(program.values))
    return Service(np.where(lack > PLAN_TOLERANCE, lack * problem.sizes, 0.0), runs)


def cost_of_lacking(stage2: PeriodProgram, period: Period) -> Floats:
    """Costs for a program's columns that count only the imports which the period does not allow."""
    cost = np.zeros(len(stage2.cost))
    stage2.by_condition(cost)[:, stage2.imports] = ~period.can_import
    return cost


def _shortfalls(arrays: Arrays, capacity: Floats) -> tuple[dict[str, float], tuple[str, ...]]:
    """What is missing today, by name, and a phrase for each: below what is already built, or short of what is needed."""
    below = arrays.existing - capacity
    amounts = _nonzero_by_name(arrays.source_names, below * (below > PLAN_TOLERANCE * arrays.existing))
    phrases = {
        name: f"{named(name)} is {number(amount)} below what is already built"
        for name, amount in amounts.items()
    }
    # A subsystem that is its own source may be both. The larger amount is told.
    lacks, runs = _service_today(arrays, capacity)
    short = {at: lack for at, lack in enumerate(lacks.tolist()) if lack > amounts.get(arrays.names[at], 0)}
    if short:
        for at, phrase in zip(short, why_short(arrays, capacity, runs, short), strict=True):
            amounts[arrays.names[at]] = short[at]
            phrases[arrays.names[at]] = phrase
    return amounts, tuple(phrases.values())


def _service_today(arrays: Arrays, capacity: Floats) -> tuple[Floats, Floats]:
    """What each subsystem lacks today, and the level at which each source draws on its suppliers."""
    if arrays.draws_on_use and arrays.has_several_sources:
        service = best_service(LinearProblem.for_today(arrays), arrays.today, capacity)
        return service.lack[0], service.runs[0]
    if arrays.draws_on_use:
        runs = arrays.least_plan(np.zeros(len(capacity)))
        needed = runs
    else:
        runs = capacity
        needed = arrays.stage1_demand + arrays.today.rates @ capacity
    lack = needed - arrays.by_subsystem(capacity)
    lack = np.where(lack > PLAN_TOLERANCE * np.maximum(needed, np.abs(arrays.stage1_demand)), lack, 0.0)
    is_below_existing = (capacity < arrays.existing * (1 - PLAN_TOLERANCE)).any()
    if lack.any() or is_below_existing or arrays.has_several_sources:
        return lack, runs
    least = arrays.least_plan(arrays.existing)
    return np.where(capacity < least * (1 - _BELOW_LEAST_PLAN), least - capacity, 0.0), least


class _Unserved(NamedTuple):
    """What each subsystem lacks, the drivers' `state` then, and the year `before` which that is, unless it is later."""

    amounts: dict[str, float]
    state: str = ""
    before: int | None = None


def _unserved(arrays: Arrays, capacity: Floats) -> _Unserved:
    """What is lacking in the period and the condition that the plan serves worst."""
    if not arrays.deciding_periods:
        return _Unserved({})
    problem = LinearProblem(arrays)
    worst = _Unserved({})
    largest = 0.0
    for period in arrays.deciding_periods:
        lack, state = worst_lack(arrays, period, best_service(problem, period, capacity).lack)
        size = float((lack / arrays.sizes).sum())
        if size > largest:
            worst = _Unserved(_nonzero_by_name(arrays.names, lack), state, period.ends_in)
            largest = size
    return worst


def worst_lack(arrays: Arrays, period: Period, lack: Floats) -> tuple[Floats, str]:
    """Of what is lacking in each of the period's conditions, the worst row, and the drivers' states in it."""
    worst = int((lack / arrays.sizes).sum(axis=1).argmax())
    return lack[worst], period.name_in(worst)


def _over_budget(arrays: Arrays, capacity: Floats) -> float:
    costs = cost_now(arrays, capacity)
    over = 0.0
    for budget in arrays.budgets:
        spent = float(costs[budget.sources].sum())
        if spent > budget.amount * (1 + PLAN_TOLERANCE):
            over += spent - budget.amount
    return over


def _part_plants(arrays: Arrays, capacity: Floats) -> dict[str, float]:
    added = capacity - arrays.existing
    plants = np.divide(added, arrays.plant_size, out=np.zeros(len(added)), where=arrays.in_whole_plants)
    off_whole = np.abs(plants - plants.round()) * arrays.plant_size
    is_part = (plants > 0) & (off_whole > PLAN_TOLERANCE * capacity)
    return _nonzero_by_name(arrays.source_names, plants * is_part)


def _nonzero_by_name(names: tuple[str, ...], amounts: Floats) -> dict[str, float]:
    return {names[at]: float(amounts[at]) for at in np.flatnonzero(amounts)}
