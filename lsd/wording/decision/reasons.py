"""Why the best plan builds no more: the limits that it runs into, and the sources that it passes over."""

from lsd.analysis.decision.reasons import Reasons
from lsd.analysis.decision.unbuilt import Trial, Unbuilt
from lsd.analysis.decision.worth import BudgetWorth, CeilingWorth, Gain, LimitsReached, ReachedCeiling
from lsd.support.formatting import listing, named, number, quantity
from lsd.wording.futures import how_much_of_the_time, how_often


def reason_lines(reasons: Reasons, currency: str) -> list[str]:
    """A sentence or two for each limit, and then for each source."""
    return limit_lines(reasons.limits, currency) + unbuilt_lines(reasons.unbuilt, currency)


def no_other_reason(is_proven: bool) -> str:
    """What is left to say of a plan for which there are no such lines."""
    sentence = "The plan reaches no limit, and passes over no source."
    if is_proven:
        return f"{sentence} More capacity would cost at least as much as it saves later, on average."
    return sentence


# Limits


def limit_lines(limits: LimitsReached, currency: str) -> list[str]:
    """A sentence or two on the budget, and on each ceiling that is reached."""
    if not limits.is_proven:
        return _unproven_limits(limits)
    lines = [_budget(limits.budget, currency)] if limits.budget else []
    lines += [f"{_reaching(worth.ceiling)} {_more_room(worth, currency)}" for worth in limits.eased]
    if limits.not_eased:
        others = listing([named(ceiling.source.name) for ceiling in limits.not_eased])
        lines.append(f"More room was not tried for {others}, whose ceilings are reached too.")
    return lines


def _unproven_limits(limits: LimitsReached) -> list[str]:
    lines = ["The budget is used up."] if limits.is_budget_spent else []
    lines += [_reaching(ceiling) for ceiling in limits.not_eased]
    if lines:
        lines.append("What more room would be worth is not known, because this plan is not a proven optimum.")
    return lines


def _budget(budget: BudgetWorth, currency: str) -> str:
    if budget.is_large_enough:
        return "The budget is large enough: more money would not change the plan's cost."
    raised = budget.raised
    a_little_more = f"Another {quantity(budget.step, currency)} in the budget {_would_save(raised, currency)}"
    if raised and raised.saving:
        a_little_more += ", after paying for itself"
    elif raised and budget.has_whole_plants:
        a_little_more += ", as it buys no whole plant"
    if budget.unlimited is None:
        return f"{a_little_more}."
    return (
        f"The budget holds the plan back. {a_little_more}. With no budget, the plan would spend "
        f"{number(budget.unlimited.spent_now)} now and cost {number(budget.unlimited.saving, 3)} less in all."
    )


def _reaching(ceiling: ReachedCeiling) -> str:
    source = ceiling.source
    noun = "cap" if ceiling.is_cap else "ceiling"
    subject = f"The {noun} on {named(source.name)}, {quantity(source.ceiling, source.unit)},"
    if ceiling.chance:
        frequency = how_much_of_the_time if ceiling.is_share_of_time else how_often
        return f"{subject} is reached {frequency(ceiling.chance)}."
    if ceiling.is_cap:
        return f"{subject} is not reached later."
    return f"{subject} allows no more to be built."


def _more_room(worth: CeilingWorth, currency: str) -> str:
    source = worth.ceiling.source
    more = "one more plant" if source.one_plant else f"{quantity(worth.step, source.unit)} more"
    return f"Room for {more} {_would_save(worth.gain, currency)}."


def _would_save(gain: Gain | None, currency: str) -> str:
    if gain is None:
        return "has a worth that could not be proven"
    if not gain.saving:
        return "would save nothing measurable"
    saving = f"{number(gain.saving, 2)} {currency}".rstrip()
    return f"would save {saving} on average"


# Sources


def unbuilt_lines(unbuilt: Unbuilt, currency: str) -> list[str]:
    """A sentence for each source that was tried, and one for all the others."""
    lines = [_trial(trial, currency) for trial in unbuilt.trials]
    if unbuilt.untried:
        others = listing([named(name) for name in unbuilt.untried])
        lines.append(f"Nothing is added to {others} either.")
    return lines


def _trial(trial: Trial, currency: str) -> str:
    source = trial.source
    opening = f"No more {named(source.name)} now" if source.existing else f"No {named(source.name)} now"
    if not trial.saving and not trial.chance_of_adding:
        it = "more of it" if source.existing else "it"
        return f"{opening}: in no future would {it} be worth running."

    step = "one plant" if source.one_plant else quantity(trial.step, source.unit)
    about = "about " if trial.is_estimate else ""
    cost = quantity(trial.cost, currency)
    when = "over the years" if trial.is_over_the_years else "later"
    sums = f"{step} would cost {cost} and save {about}{number(trial.saving, 3)} {when}, on average"
    if trial.would_pay:
        return f"{opening}: {sums}, but {_obstacle(trial)}."
    if trial.chance_of_adding:
        return f"{opening}: {sums}. It is cheaper to add it later, as happens {how_often(trial.chance_of_adding)}."
    return f"{opening}: {sums}."


def _obstacle(trial: Trial) -> str:
    """Why the plan leaves out a step that would pay."""
    if trial.over_budget:
        return "the budget has no room for it"
    if trial.short_today:
        suppliers = listing([named(name) for name in trial.short_today], most=3)
        return f"it would draw more {suppliers} today than there is"
    return "the plan is only near the best, and misses this gain"
