"""Puts a driver's problems in the words of its editor, which has named lines and percentages where a file has lists."""

from lsd.editing.cells import is_blank
from lsd.editing.draft import Draft
from lsd.editing.driver_table import SHARE_TITLES
from lsd.editing.drivers import chances_in, percent_shown, target_words
from lsd.model.complaints import excerpt
from lsd.support.errors import located, location_of


def in_editors_words(problem: str, draft: Draft) -> str:
    """One of the draft's problems, reworded if it lies within a driver."""
    location = location_of(problem)
    match location:
        case ("drivers", int(at), *within):
            driver = draft.drivers[at]
        case _:
            return problem
    name = driver.name.strip() or f"Driver {at + 1}"
    match within:
        case ("effects", int(effect_at), "factors", int(state)):
            effect = driver.effects[effect_at]
            text = (
                f"{name}: {target_words(draft, effect.target)} in {driver.states[state]} is "
                f"{_shown(effect.factors[state])}. Enter a percentage of its usual value, such as 70, or a change, such "
                "as -30. It cannot fall below 0."
            )
        case ("effects", int(effect_at), *_):
            words = target_words(draft, driver.effects[effect_at].target)
            text = problem.replace(f", effect {effect_at + 1}:", f", {words}:", 1)
        case ("probabilities", int(state)):
            text = (
                f"{name}: the {SHARE_TITLES[driver.recurs].lower()} for {driver.states[state]} is "
                f"{_shown(chances_in(driver)[state])}. Enter a percentage from 0 to 100."
            )
        case ("states", int(state)):
            text = problem.replace(f"states item {state + 1}", f"the name of state {state + 1}", 1)
        case _:
            return problem
    return located(text, *location)


def _shown(cell: object) -> str:
    if is_blank(cell):
        return "empty"
    return f"{percent_shown(cell)} %" if isinstance(cell, float) else f"'{excerpt(str(cell))}'"
