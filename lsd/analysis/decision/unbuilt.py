"""Why a plan adds none of a source: what a little more of it would cost now, against what that would save later."""

from lsd.analysis.decision.additions import additions, cost_later, how_often
from lsd.analysis.decision.worth import small_step
from lsd.analysis.optimum import Optimum
from lsd.engines.evaluation import Evaluation
from lsd.methods import evaluator_of
from lsd.model import Model, arrays_of
from lsd.support import progress
from lsd.support.formatting import listing, named, number, quantity

# Each takes a pass over the futures.
MOST_EXPLAINED = 6


def why_not_built(model: Model, optimum: Optimum) -> list[str]:
    """A sentence for each source that is passed over, unless its ceiling is the reason."""
    arrays, steps = arrays_of(model), {}
    for name, addition in additions(model, optimum.capacity).items():
        at = model.source_names.index(name)
        step = float(arrays.plant_size[at]) or small_step(arrays.sizes[arrays.owner[at]])
        if not addition.amount and addition.existing + step <= arrays.ceiling[at] * (1 + 1e-9):
            steps[name] = step
    names = list(steps)
    tried = progress.track(names[:MOST_EXPLAINED], "Trying what was not built")
    lines = [_reason(model, optimum, name, steps[name]) for name in tried]
    if rest := names[MOST_EXPLAINED:]:
        lines.append(f"Nothing is added to {listing(list(map(named, rest)))} either.")
    return lines


def _reason(model: Model, optimum: Optimum, name: str, step: float) -> str:
    arrays, at, before = arrays_of(model), model.source_names.index(name), optimum.evaluation
    after = evaluator_of(model).evaluate(optimum.capacity | {name: optimum.capacity[name] + step})
    cost, saved = after.cost_now - before.cost_now, cost_later(before) - cost_later(after)
    more = "one plant" if arrays.plant_size[at] else quantity(step, model.subsystem(name).unit)
    opening = f"No {'more ' if arrays.existing[at] else ''}{named(name)} now"
    chance = before.outlook[name].expansion_chance
    rounding = 1e-9 * optimum.cost
    saved = saved if saved > rounding else 0.0
    if not saved and not chance:
        return (
            f"{opening}: in no future would {'more of it' if arrays.existing[at] else 'it'} be worth running."
        )
    about = "about " if before.samples or before.is_local else ""
    sums = f"{more} would cost {quantity(cost, model.currency)} and save {about}{number(saved, 3)} later, on average"
    if saved > cost + rounding:
        return f"{opening}: {sums}, but {_obstacle(after)}."
    waiting = f" It is cheaper to add it later, as happens {how_often(chance)}." if chance else ""
    return f"{opening}: {sums}.{waiting}"


def _obstacle(tried: Evaluation) -> str:
    if tried.over_budget:
        return "the budget has no room for it"
    if tried.shortfall:
        return f"it would draw more {listing(list(map(named, tried.shortfall)), most=3)} today than there is"
    return "the plan is only near the best, and misses this gain"
