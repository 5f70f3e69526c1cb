"""The drivers' states in the user's words, and how the figures for each state were worked out."""

from collections.abc import Sequence

from lsd.analysis.uncertainty.states import DriverStates, Responses
from lsd.model import Driver, Model
from lsd.model.driver import chances_of, recurring
from lsd.support.formatting import named
from lsd.wording.futures import futures_used

# A longer list of states is cut short.
_MOST_LISTED = 4


def responses_basis(model: Model, responses: Responses) -> str:
    """How the figures were worked out, as a sentence or two."""
    local = " What is done later is a local optimum, not proven best." if responses.is_local else ""
    over_time = " and over the time" if recurring(model.drivers) else ""
    futures = futures_used(responses.samples)
    return f"A state's figures are means over its demands{over_time}, worked out on {futures}.{local}"


def when(model: Model, states: DriverStates) -> str:
    """Words to follow 'if' or 'when'.

    >>> import lsd
    >>> when(lsd.example("island"), {0: [1, 2], 1: [1]})
    'Rainfall is Normal or Wet, and Tourism is Boom'
    """
    clauses = []
    for at, places in sorted(states.items()):
        driver = model.drivers[at]
        clauses.append(f"{named(driver.name)} is {_these_states(driver, places)}")
    *earlier, last = clauses
    if not earlier:
        return last
    has_lists = any(len(places) > 1 for places in states.values())
    conjunction = ", and " if has_lists or len(earlier) > 1 else " and "
    return ", ".join(earlier) + conjunction + last


def _these_states(driver: Driver, places: Sequence[int]) -> str:
    """The states at these places, or 'anything but' the others if they are most of a long list."""
    others = [place for place in chances_of(driver) if place not in places]
    if others and len(places) > max(_MOST_LISTED, len(others)):
        return f"anything but {_any_of(driver, others)}"
    return _any_of(driver, places)


def _any_of(driver: Driver, places: Sequence[int]) -> str:
    """Such as 'Dry, Normal or Wet'."""
    states = [_state(driver.states[place]) for place in places]
    if len(states) > _MOST_LISTED:
        shown = states[: _MOST_LISTED - 1]
        states = [*shown, f"one of {len(states) - len(shown)} more"]
    *earlier, last = states
    return f"{', '.join(earlier)} or {last}" if earlier else last


def _state(name: str) -> str:
    """One word with a capital reads as a name. Any other stands in quotes, so that the sentence still holds."""
    return name if name.isalpha() and name[0].isupper() else f"“{name}”"
