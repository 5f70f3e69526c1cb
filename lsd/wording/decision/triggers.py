"""What would make a plan add capacity later, or import.

Each line also says what happens otherwise, or how likely the step is in all, so that it stays true where the trigger
is not the whole story.
"""

from collections.abc import Sequence

from lsd.analysis.decision.triggers import Amounts, ByDemand, ByDrivers, Step, Trigger
from lsd.model import Model
from lsd.model.driver import recurring, settling
from lsd.support.formatting import likelihood, named, number, quantity, roughly
from lsd.wording.calendar import opened_with
from lsd.wording.uncertainty.states import when


def trigger_line(model: Model, trigger: Trigger) -> str:
    """One or two sentences, such as 'If Tourism turns out “Boom”, add 3 m3 of Water. Otherwise there is no need.'"""
    sampled = " (from a sample of futures)" if trigger.is_sampled else ""
    line = f"{_without_full_stop(model, trigger)}{sampled}."
    if model.calendar is None:
        return line
    return opened_with(f"{'From' if trigger.step.is_import else 'In'} {model.calendar.later}", line)


def triggers_heading(model: Model) -> str:
    return f"What to decide in {model.calendar.later}" if model.calendar else "What would make us add more"


def trigger_lines(model: Model, found: Sequence[Trigger], is_sampled: bool) -> list[str]:
    """A line for each trigger. Where the later decision has a year, that is never left without an answer."""
    if found or model.calendar is None:
        return [trigger_line(model, trigger) for trigger in found]
    futures = "any future that was tried" if is_sampled else "any future"
    return [f"Nothing: the plan needs no addition that costs money in {futures}."]


def _without_full_stop(model: Model, trigger: Trigger) -> str:
    step = trigger.step
    cause = trigger.cause
    if isinstance(cause, ByDrivers):
        return f"If {when(model, cause.states)}, {_action(step, cause.then)}. {_otherwise(step, cause.otherwise)}"
    if isinstance(cause, ByDemand):
        return _by_demand(model, step, cause, trigger.overall)
    if trigger.overall.is_always_taken:
        return f"Whatever happens, {_action(step, trigger.overall)}"
    causes = "the drivers and demands" if settling(model.drivers) else "demands"
    return f"Depending on how {causes} combine, {_action(step, trigger.overall)}"


def _otherwise(step: Step, amounts: Amounts | None) -> str:
    if amounts is None:
        return "Otherwise there is no need"
    if amounts.is_always_taken:
        return f"Otherwise, {_size(amounts, step.unit)}"
    return f"Otherwise the chance of needing any is {likelihood(amounts.chance)}"


def _by_demand(model: Model, step: Step, cause: ByDemand, amounts: Amounts) -> str:
    held = []
    if cause.other_demands_vary:
        held.append("other demands at their means")
    if cause.drivers_vary:
        which = " that settles" if recurring(model.drivers) else ""
        held.append(f"each driver{which} in its likeliest state")
    proviso = f", with {' and '.join(held)}" if held else ""
    level = quantity(roughly(cause.level, 4), cause.unit)
    some = "some" if step.is_import else "more"
    return (
        f"If demand for {named(cause.subsystem)} passes {level}{proviso}, {_verb(step)} {some} {named(step.name)}. "
        f"The chance of having to is {likelihood(amounts.chance)}, for {_size(amounts, step.unit)}"
    )


def _action(step: Step, amounts: Amounts) -> str:
    """Such as 'add 3 m3 of Water', or 'the chance is 50 % that you add 3 m3 of Water'."""
    action = f"{_verb(step)} {_size(amounts, step.unit, of_what=f' of {named(step.name)}')}"
    if amounts.is_always_taken:
        return action
    return f"the chance is {likelihood(amounts.chance)} that you {action}"


def _verb(step: Step) -> str:
    return "import or go without" if step.is_import else "add"


def _size(amounts: Amounts, unit: str, of_what: str = "") -> str:
    """'3 m3' if the amount is always about the same, and else 'about 3 m3 (at most 5)'."""
    largest = roughly(amounts.largest)
    if roughly(amounts.smallest) == largest:
        return f"{quantity(largest, unit)}{of_what}"
    return f"about {quantity(roughly(amounts.mean), unit)}{of_what} (at most {number(largest)})"
