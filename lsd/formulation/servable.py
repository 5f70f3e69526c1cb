"""Whether any plan can serve today and every future, and if not, what to change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from lsd.formulation.costs import cost_now
from lsd.formulation.faults import best_service, cost_of_lacking, worst_lack
from lsd.formulation.limits_on_building import is_above, is_affordable, is_within_limits
from lsd.formulation.linear import LinearProblem
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import Cheapest, cheapest_plan
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays
from lsd.model.network import least_levels
from lsd.model.period import Period
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import TOLERANCE, LinearProgram
from lsd.solvers.whole import WholeSearch
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import ModelError, located
from lsd.support.formatting import number, quantity, rounded_up

_TODAY_CURE = "Raise the ceiling or lower demand; imports are possible only in Stage 2."
_LATER_CURE = "Raise the ceiling, lower the highest demand, or give it or its consumers an import_price."
_BEFORE_CURE = "Raise the ceiling, lower today's demand, or give it or its consumers an import_price."
_UNAVAILABLE_CURE = "Give it an import_price or another source."
# In a program that has no solution without it, a lack of more than this many sizes is real.
_LEAST_LACK = 1e-10


def check_servable(model: Model) -> None:
    """Raise ModelError unless some plan serves today and every future within the ceilings and the budget."""
    if problems := _problems_of(model):
        raise ModelError(*problems)


@lru_cache(maxsize=4)
def _problems_of(model: Model) -> list[str]:
    return serving_problems(model, arrays_of(model))


def serving_problems(model: Model, arrays: Arrays) -> list[str]:
    """Why no plan can serve these arrays of the model, with the cures. The quickest checks come first."""
    if problems := _odd_plant_sizes(model, arrays):
        return problems
    is_ever_unavailable = any((state.availability_by_condition == 0).any() for state in arrays.states)
    is_limited = np.isfinite(arrays.ceiling).any() or is_ever_unavailable
    if is_limited and not arrays.has_several_sources:
        problems = _low_ceilings(model, arrays)
        if problems:
            return problems
    has_choices = arrays.has_several_sources or arrays.has_whole_plants or bool(arrays.deciding_periods)
    if not (arrays.budgets or (is_limited and has_choices)):
        return []

    problem = LinearProblem(arrays)
    if is_limited and arrays.can_expand.all():
        # What is built now then makes no difference to what can be served later.
        for state in arrays.hardest_periods:
            problems += _unserved(model, arrays, best_service(problem, state, arrays.existing).lack, state)
        if problems:
            return problems[: len(arrays.names)]
    # One feasible plan settles the question, and the first rounding usually is one.
    rounded = cheapest_plan(problem, deadline=Deadline(0)) if arrays.has_whole_plants else None
    if rounded and is_within_limits(arrays, rounded.capacity):
        return []
    cheapest = cheapest_plan(problem)
    if cheapest is None:
        return _diagnosis(model, problem)
    return _small_budget(model, problem, cheapest)


def _small_budget(model: Model, problem: LinearProblem, cheapest: Cheapest) -> list[str]:
    """The problem of a budget that even the `cheapest` plan exceeds, if it does."""
    arrays = problem.arrays
    least = float(cost_now(arrays, cheapest.capacity).sum())
    if model.budget is None or is_affordable(least, model.budget):
        return []
    # Among sources with curved costs a cheaper plan may exist, so the solver gets its chance.
    if arrays.has_several_sources and not arrays.is_linear:
        return []
    budget = quantity(model.budget, model.currency)
    enough = quantity(rounded_up(least), model.currency)
    if not cheapest.is_proven:
        text = (
            f"No plan in whole plants was found within the budget of {budget}. One of {enough} would do, and a little "
            "less might too. Raise it to that, or remove plant_size from some sources."
        )
        return [located(text, "budget")]
    if not _can_afford(problem, model.budget, serving=[]):
        what = "today's demand"
        cure = "lower today's demand"
    elif arrays.hardest_before and not _can_afford(problem, model.budget, serving=arrays.hardest_before):
        what = f"today's demand at all times before {arrays.before[0].ends_in}, when nothing can be added yet"
        cure = "allow imports with an import_price"
    else:
        what = "every future, since some sources cannot expand later"
        cure = "allow imports with an import_price, or turn can_expand on"
    text = (
        f"The budget of {budget} is too small to serve {what}. The least that would do is {enough}. "
        f"Raise it to that, or {cure}."
    )
    return [located(text, "budget")]


def _can_afford(problem: LinearProblem, budget: float, serving: Sequence[Period]) -> bool:
    """Whether some plan within the budget serves today and these periods."""
    cheapest = cheapest_plan(problem, serving)
    return cheapest is not None and bool(cost_now(problem.arrays, cheapest.capacity).sum() <= budget)


def _odd_plant_sizes(model: Model, arrays: Arrays) -> list[str]:
    """Plants that are far too small or too large for their subsystem.

    A solver takes a billionth of a plant for none, and so would prove a wrong plan with these.
    """
    least, most = limits.PLANT_SHARES
    shares = arrays.plant_size / arrays.sizes[arrays.owner]
    is_odd = arrays.in_whole_plants & ((shares < least) | (shares > most))
    problems: list[str] = []
    for source in np.flatnonzero(is_odd).tolist():
        at = int(arrays.owner[source])
        has_demand = any(period.highest[at] for period in (arrays.today, *arrays.states))
        if has_demand or arrays.today.rates[at].any():
            text = (
                f"{arrays.source_names[source]}: a plant_size of {number(arrays.plant_size[source])} is too "
                f"{'small' if shares[source] < least else 'large'} to count beside a need of about "
                f"{quantity(arrays.sizes[at], model.subsystems[at].unit)}. Check its unit, or remove it."
            )
            problems.append(located(text, "subsystems", at))
    return problems


def _low_ceilings(model: Model, arrays: Arrays) -> list[str]:
    """The ceilings that lie below the least that must run. That is known where each subsystem has one source."""
    # A subsystem is told each cure once, for the first period that needs it.
    problems: dict[tuple[int, str], str] = {}
    for when, usual_cure, levels, available in _least_that_must_run(arrays):
        most = np.where(available > 0, arrays.ceiling, 0) * available
        for at in np.flatnonzero(is_above(levels, most)).tolist():
            subsystem = model.subsystems[at]
            if available[at] == 0:
                limit = "none of it is available"
                cure = _UNAVAILABLE_CURE
            else:
                share = "" if available[at] == 1 else f", of which {number(most[at])} is available"
                limit = f"its max_capacity is {number(arrays.ceiling[at])}{share}"
                cure = usual_cure
            text = (
                f"{subsystem.name}: it needs {quantity(levels[at], subsystem.unit)} {when}, but {limit}: a shortfall "
                f"of {number(levels[at] - most[at])}. {cure}"
            )
            problems.setdefault((at, cure), located(text, "subsystems", at, "max_capacity"))
    return list(problems.values())


def _least_that_must_run(arrays: Arrays) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Today and in each of the hardest conditions: when that is and its cure, each source's least level and availability."""
    yield "today", _TODAY_CURE, arrays.least_plan(arrays.existing), arrays.today.availability
    for state in (*arrays.hardest_before, *arrays.hardest_periods):
        cure = _LATER_CURE if state.can_add else _BEFORE_CURE
        must_make = ~state.can_import
        for at, rates in enumerate(state.rates_by_condition):
            demand = state.highest_by_condition[at] * must_make
            levels = least_levels(rates * must_make[:, None], demand, np.zeros(len(demand)))
            yield _when(state, state.name_in(at)), cure, levels, state.availability_by_condition[at]


def _diagnosis(model: Model, problem: LinearProblem) -> list[str]:
    """Where there is no feasible plan: which demands go short, today or else later, if as little as possible does."""
    subsystems = len(problem.sizes)
    stage1 = problem.stage1(budgets=False)
    program = LinearProgram()
    plan_columns = program.add_columns(np.zeros(len(stage1.cost)), stage1.upper)
    lack_columns = program.add_columns(np.ones(subsystems))
    matrix = np.hstack((stage1.matrix, np.eye(len(stage1.lower), subsystems)))
    program.add_at_least(matrix, np.append(plan_columns, lack_columns), stage1.lower)
    lack = _least_lacking(problem, program)[lack_columns]
    if lack.max() > TOLERANCE:
        return _short_today(model, problem, lack)
    program.set_bounds(lack_columns, np.zeros(subsystems), np.zeros(subsystems))
    problems = _short_later(model, problem, program)
    return problems[:subsystems] or ["No plan can serve every future. Raise a ceiling, or allow imports."]


def _least_lacking(problem: LinearProblem, program: LinearProgram) -> Floats:
    """The best point in whole plants of a program that may go short at a cost. It is all 0 if none is found."""
    values = WholeSearch(program, problem.plant_groups).run()
    return np.zeros(len(program.cost)) if values is None else values


def _short_today(model: Model, problem: LinearProblem, lack: Floats) -> list[str]:
    """`lack` is in the solver's units."""
    plants = " and plant sizes" if len(problem.whole) else ""
    problems: list[str] = []
    for at in np.flatnonzero(lack > TOLERANCE).tolist():
        amount = quantity(lack[at] * problem.sizes[at], model.subsystems[at].unit)
        text = (
            f"{model.names[at]}: within the ceilings{plants}, it falls short today by {amount}. {_TODAY_CURE}"
        )
        problems.append(located(text, "subsystems", at))
    return problems


def _short_later(model: Model, problem: LinearProblem, program: LinearProgram) -> list[str]:
    """Add the hardest periods to a program over the plans that serve today, and tell what the best of them lacks."""
    periods = (*problem.arrays.hardest_before, *problem.arrays.hardest_periods)
    import_columns: list[Ints] = []
    for state in periods:
        # Every subsystem may import here. For one that really cannot, that is what it lacks, and the only cost.
        stage2 = PeriodProgram(problem, replace(state, import_price=np.zeros(len(problem.sizes))))
        columns = problem.add_future(program, stage2, state.highest, weight=0)
        program.cost[columns] = cost_of_lacking(stage2, state)
        import_columns.append(stage2.by_condition(columns)[:, stage2.imports])
    program.set_cost(program.cost)
    values = _least_lacking(problem, program)
    values = np.where(values > _LEAST_LACK, values, 0)
    problems: list[str] = []
    for state, columns in zip(periods, import_columns, strict=True):
        problems += _unserved(
            model, problem.arrays, values[columns] * ~state.can_import * problem.sizes, state
        )
    return problems


def _unserved(model: Model, arrays: Arrays, lacks: Floats, state: Period) -> list[str]:
    """A problem for each subsystem that lacks something in the state's hardest future, in the worst of its conditions."""
    lack, name = worst_lack(arrays, state, lacks)
    cure = "Give it an import_price, raise a ceiling, or turn can_expand on for a source that cannot expand."
    if not state.can_add:
        cure = "Give it an import_price or another source, or raise a ceiling."
    return [
        located(
            f"{model.names[at]}: no plan can serve it {_when(state, name)}; it would lack "
            f"{quantity(lack[at], model.subsystems[at].unit)}. {cure}",
            "subsystems",
            at,
        )
        for at in np.flatnonzero(lack).tolist()
    ]


def _when(period: Period, state: str) -> str:
    """The hardest moment of a period in which the drivers are in this state."""
    if period.ends_in is not None:
        return f"in the state “{state}” before {period.ends_in}"
    where = f"the state “{state}”" if state else "the scenario"
    return f"in {where} where every demand is highest"
