"""Whether any plan can serve today and every future, and if not, what to change."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from lsd.formulation.costs import cost_now
from lsd.formulation.faults import _lacking
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.formulation.plans import cheapest_plan
from lsd.model import Model, arrays_of
from lsd.model.arrays import Arrays, Period
from lsd.model.network import least_levels
from lsd.solvers.highs import LinearProgram
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError, located
from lsd.support.formatting import number, quantity, rounded_up

_TODAY_CURE = "Raise the ceiling or lower demand; imports are possible only in Stage 2."


def check_servable(model: Model) -> None:
    """Raise ModelError unless some plan serves today and every future within the ceilings and the budget."""
    if problems := _problems_of(model):
        raise ModelError(*problems)


@lru_cache(maxsize=4)
def _problems_of(model: Model) -> list[str]:
    return serving_problems(model, arrays_of(model))


def serving_problems(model: Model, arrays: Arrays) -> list[str]:
    """Why no plan can serve these arrays of the model, with the cures."""
    if problems := _odd_plants(model, arrays):
        return problems
    is_limited = np.isfinite(arrays.ceiling).any() or any((s.availability == 0).any() for s in arrays.states)
    if is_limited and not arrays.has_several_sources and (problems := _low_ceilings(model, arrays)):
        return problems
    is_simple = not (arrays.has_several_sources or arrays.has_whole_plants) and arrays.can_expand.all()
    if not arrays.budgets and (is_simple or not is_limited):
        return []
    problem = LinearProblem(arrays)
    if is_limited and arrays.can_expand.all():
        lacks = [(_lacking(problem, state, arrays.existing), state) for state in problem.hardest_states]
        if problems := [text for lack, state in lacks for text in _unserved(model, lack, state)]:
            return problems[: len(arrays.names)]
    if (cheapest := cheapest_plan(problem)) is None:
        return _diagnosis(model, problem)
    least = float(cost_now(arrays, cheapest).sum())
    # Among sources with curved costs a cheaper plan may exist, so the solver gets its chance.
    if (
        model.budget is None
        or least <= model.budget * (1 + 1e-10)
        or (arrays.has_several_sources and not arrays.is_linear)
    ):
        return []
    for_today = cheapest_plan(problem, futures=False)
    is_today = for_today is None or cost_now(arrays, for_today).sum() > model.budget
    what = "today's demand" if is_today else "every future, since some sources cannot expand later"
    cure = "lower today's demand" if is_today else "allow imports with an import_price, or turn can_expand on"
    text = (
        f"The budget of {quantity(model.budget, model.currency)} is too small to serve {what}. The least that would "
        f"do is {quantity(rounded_up(least), model.currency)}. Raise it to that, or {cure}."
    )
    return [located(text, "budget")]


def _odd_plants(model: Model, arrays: Arrays) -> list[str]:
    """A solver takes a billionth of a plant for none, and so would prove a wrong plan with these."""
    shares, problems = arrays.plant_size / arrays.sizes[arrays.owner], list[str]()
    least, most = limits.PLANT_SHARES
    for source in np.flatnonzero((shares > 0) & ((shares < least) | (shares > most))).tolist():
        at, is_small = int(arrays.owner[source]), shares[source] < least
        if (
            arrays.stage1_demand[at]
            or arrays.today.rates[at].any()
            or any(s.highest[at] for s in arrays.states)
        ):
            text = (
                f"{arrays.source_names[source]}: a plant_size of {number(arrays.plant_size[source])} is too "
                f"{'small' if is_small else 'large'} to count beside a need of about "
                f"{quantity(arrays.sizes[at], model.subsystems[at].unit)}. Check its unit, or remove it."
            )
            problems.append(located(text, "subsystems", at))
    return problems


def _low_ceilings(model: Model, arrays: Arrays) -> list[str]:
    """With one source each, the least that must run is known: whoever can import makes nothing."""
    makers, size = ~arrays.importers, len(arrays.names)
    cure = "Raise the ceiling, lower the highest demand, or give it or its consumers an import_price."
    needs = [(arrays.least_plan(arrays.existing), np.ones(size), "today", _TODAY_CURE)]
    for state in (arrays.states[at] for at in arrays.hardest_states):
        levels = least_levels(state.rates * makers[:, None], state.highest * makers, np.zeros(size))
        needs.append((levels, state.availability, _when_highest(state), cure))
    problems: dict[tuple[int, str], str] = {}
    for levels, available, when, cures in needs:
        most = np.where(available > 0, arrays.ceiling, 0) * available
        for at in np.flatnonzero(levels > most * (1 + 1e-12)).tolist():
            subsystem = model.subsystems[at]
            if available[at] == 0:
                limit, cures = "none of it is available", "Give it an import_price or another source."
            else:
                share = "" if available[at] == 1 else f", of which {number(most[at])} is available"
                limit = f"its max_capacity is {number(arrays.ceiling[at])}{share}"
            text = (
                f"{subsystem.name}: it needs {quantity(levels[at], subsystem.unit)} {when}, but {limit}: a shortfall "
                f"of {number(levels[at] - most[at])}. {cures}"
            )
            problems.setdefault((at, cures), located(text, "subsystems", at, "max_capacity"))
    return list(problems.values())


def _diagnosis(model: Model, problem: LinearProblem) -> list[str]:
    """Which demands go short, today or else later, if as little as possible does."""
    size, stage1 = len(problem.sizes), problem.stage1(budgets=False)
    program, endless = LinearProgram(), np.full(len(stage1.lower), np.inf)
    columns = np.append(
        program.add_columns(0 * stage1.cost, stage1.upper), today := program.add_columns(np.ones(size))
    )
    program.add_rows(np.hstack((stage1.matrix, np.eye(len(endless), size))), columns, stage1.lower, endless)
    program.set_whole(problem.whole)
    program.solve()
    short = program.values[today]
    if short.max() > 1e-9:
        plants = " and plant sizes" if len(problem.whole) else ""
        return [
            located(
                f"{model.names[at]}: within the ceilings{plants}, it falls short today by "
                f"{quantity(short[at] * problem.sizes[at], model.subsystems[at].unit)}. {_TODAY_CURE}",
                "subsystems",
                at,
            )
            for at in np.flatnonzero(short > 1e-9).tolist()
        ]
    program.set_bounds(today, np.zeros(size), np.zeros(size))
    needs = []
    for state in problem.hardest_states:
        prices = np.isinf(state.import_price) / problem.sizes
        free = np.zeros(len(problem.units))
        stage2 = PeriodProgram(
            problem, replace(state, import_price=prices, running_cost=free, stage2_cost=free)
        )
        needs.append(
            (problem.add_future(program, stage2, state.highest, 1)[stage2.imports], prices > 0, state)
        )
    program.solve()
    values = np.where(program.values > 1e-10, program.values, 0)
    problems = [
        text
        for lack, counts, state in needs
        for text in _unserved(model, values[lack] * counts * problem.sizes, state)
    ]
    return problems[:size] or ["No plan can serve every future. Raise a ceiling, or allow imports."]


def _unserved(model: Model, lack: Floats, state: Period) -> list[str]:
    return [
        located(
            f"{model.names[at]}: no plan can serve it {_when_highest(state)}; it would lack "
            f"{quantity(lack[at], model.subsystems[at].unit)}. Give it an import_price, raise a ceiling, or turn "
            "can_expand on for a source that cannot expand.",
            "subsystems",
            at,
        )
        for at in np.flatnonzero(lack).tolist()
    ]


def _when_highest(state: Period) -> str:
    where = f"the state “{state.name}”" if state.name else "the scenario"
    return f"in {where} where every demand is highest"
