"""What would make a plan add capacity later, and how often it goes short.

A line is short, and says no more than is known: "add" only of what is certain in the states that it names, "expect to"
of what is nearly so, and "may" of the rest. The table of all steps has the figures that a line leaves out.
"""

from collections.abc import Sequence

from lsd.analysis.decision.triggers import Amounts, ByDemand, ByDrivers, Step, Trigger, Triggers
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.support.formatting import likelihood, listing, named, quantity, roughly
from lsd.wording.calendar import opened_with
from lsd.wording.futures import how_much_of_the_time, how_often
from lsd.wording.uncertainty.states import when

ADDITIONS_HEADING = "What would make us add more"
SHORTAGES_HEADING = "How often we go short"
# Of each kind of step, so many get a line of their own. The rest share one.
MOST_LINES = 3

# From this chance on, a step is to be expected.
_NEARLY_CERTAIN = 0.9
# From this chance on, an addition outside the states that a line names is too likely to go unsaid.
_LIKELY = 0.5
# An amount that differs between futures is given to so many digits.
_DIGITS_OF_A_MEAN = 2
_DIGITS_OF_A_LEVEL = 4
_MOST_NAMED = 5


def addition_lines(model: Model, found: Triggers) -> list[str]:
    """A line for each of the costliest additions, and one that names or counts the rest."""
    steps = found.additions
    if not steps.explained:
        return [f"Nothing: the plan needs no addition that costs money in {_any_future(found)}."]
    lines = [_addition(model, trigger) for trigger in steps.explained]
    if model.calendar:
        lines = [opened_with(f"In {model.calendar.later}", line) for line in lines]
    if steps.others:
        lines.append(f"You may also have to add to {_names(steps.others)}.")
    return lines


def shortage_lines(model: Model, found: Triggers) -> list[str]:
    """A line for each of the costliest shortages, and one that names or counts the rest."""
    steps = found.shortages
    if not steps.explained:
        return [f"Never: all demand is met, in {_any_future(found)}."]
    lines = [_shortage(model, trigger) for trigger in steps.explained]
    if steps.others:
        lines.append(f"Also short at times: {_names(steps.others)}.")
    return lines


def triggers_basis(model: Model, found: Triggers) -> str:
    """What the lines take for granted. It is empty if they hold as they stand."""
    levels = [trigger.cause for trigger in found.explained if isinstance(trigger.cause, ByDemand)]
    held = []
    if any(level.other_demands_vary for level in levels):
        held.append("other demands at their means")
    if any(level.drivers_vary for level in levels):
        which = " that settles" if recurring(model.drivers) else ""
        held.append(f"each driver{which} in its likeliest state")
    sentences = []
    if held:
        sentences.append(f"These levels of demand assume {listing(held)}.")
    if found.is_sampled and found.explained:
        sentences.append("Chances and amounts are from a sample of futures.")
    return " ".join(sentences)


def cause_text(model: Model, cause: ByDrivers | ByDemand) -> str:
    """Words to follow 'if', such as 'Tourism is Boom' or 'demand for Water passes 13 m3'."""
    if isinstance(cause, ByDrivers):
        return when(model, cause.states)
    level = quantity(roughly(cause.level, _DIGITS_OF_A_LEVEL), cause.unit)
    return f"demand for {named(cause.subsystem)} passes {level}"


def years_of(model: Model, step: Step) -> str:
    """' from 2034' or ' before 2034', to follow words on a shortage. It is empty without a calendar."""
    if model.calendar is None:
        return ""
    return f" {'before' if step.is_before else 'from'} {model.calendar.later}"


def _addition(model: Model, trigger: Trigger) -> str:
    """Such as 'If Tourism is Boom, add 3 m3 of Water.'"""
    step = trigger.step
    cause = trigger.cause
    overall = trigger.overall
    if cause is None:
        opening = "Whatever happens" if overall.is_always_taken else "In some futures"
        return f"{opening}, add {_size_of(step, overall)}{_in_brackets(_chance(overall))}."
    if isinstance(cause, ByDemand):
        notes = _in_brackets(_chance(overall), _size(step, overall))
        return f"If {cause_text(model, cause)}, add more {named(step.name)}{notes}."

    then = cause.then
    if then.chance < _NEARLY_CERTAIN and cause.otherwise and cause.otherwise.chance >= _LIKELY:
        # The drivers decide how much is added, and hardly whether.
        amount = f"{_size_of(step, overall)}{_in_brackets(_chance(overall))}"
        return f"You may have to add {amount}, and more on average if {cause_text(model, cause)}."

    chance = _chance(then) if then.chance < _NEARLY_CERTAIN else ""
    notes = _in_brackets(chance, _otherwise(step, cause.otherwise))
    verb = "add" if then.is_always_taken else f"{_hedge(then)} add"
    return f"If {cause_text(model, cause)}, {verb} {_size_of(step, then)}{notes}."


def _hedge(amounts: Amounts) -> str:
    return "expect to" if amounts.chance >= _NEARLY_CERTAIN else "you may have to"


def _otherwise(step: Step, amounts: Amounts | None) -> str:
    if amounts is None or amounts.chance < _LIKELY:
        return ""
    if amounts.is_always_taken:
        return f"{_size(step, amounts)} otherwise"
    return f"{_chance(amounts)} otherwise"


def _shortage(model: Model, trigger: Trigger) -> str:
    """Such as 'Water: short 5 % of the time. When Rainfall is Dry, expect to buy in about 2 m3.'"""
    step = trigger.step
    cause = trigger.cause
    is_share_of_time = step.is_before or recurring(model.drivers)
    frequency = how_much_of_the_time if is_share_of_time else how_often
    state = "over its cap" if step.is_cap else "short"
    opening = f"{named(step.name)}: {state} {frequency(trigger.overall.chance)}{years_of(model, step)}"
    if isinstance(cause, ByDrivers):
        action = "exceed it by" if step.is_cap else "buy in"
        then = f"{_hedge(cause.then)} {action} {_size(step, cause.then)}"
        return f"{opening}. When {cause_text(model, cause)}, {then}."
    start = f" That starts when {cause_text(model, cause)}." if cause else ""
    return f"{opening}, by {_size(step, trigger.overall)}.{start}"


def _size(step: Step, amounts: Amounts) -> str:
    """'3 m3' if the amount is always about the same, and else its mean, as in 'about 3 m3'."""
    largest = roughly(amounts.largest)
    if roughly(amounts.smallest) == largest:
        return quantity(largest, step.unit)
    return f"about {quantity(roughly(amounts.mean, _DIGITS_OF_A_MEAN), step.unit)}"


def _size_of(step: Step, amounts: Amounts) -> str:
    return f"{_size(step, amounts)} of {named(step.name)}"


def _chance(amounts: Amounts) -> str:
    return "" if amounts.is_always_taken else f"{likelihood(amounts.chance)} chance"


def _in_brackets(*notes: str) -> str:
    said = "; ".join(note for note in notes if note)
    return f" ({said})" if said else ""


def _names(steps: Sequence[Step]) -> str:
    names = dict.fromkeys(named(step.name) for step in steps)
    return listing(list(names), _MOST_NAMED)


def _any_future(found: Triggers) -> str:
    return "any future that was tried" if found.is_sampled else "any future"
