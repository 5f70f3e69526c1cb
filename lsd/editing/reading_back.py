"""Reads a driver back in words, so that a choice or a figure that was misunderstood shows."""

from collections.abc import Sequence

import numpy as np

from lsd.editing.cells import number_in
from lsd.editing.draft import Draft, DraftDriver, Place
from lsd.editing.driver_table import MOST_STATES_LISTED, Spread, shares_in
from lsd.editing.drivers import target_words
from lsd.model import Calendar
from lsd.support.formatting import counted, likelihood, listing, named, percent

# The choice between the two kinds of driver, by whether it recurs.
KINDS = {False: "settles once, and is known before we add more", True: "keeps varying"}
STANDSTILL = "An availability of 0 stops output, but not upkeep or renewal."
_CONSEQUENCES = {
    False: "It then stays as it has turned out, and you know how before you add more.",
    True: "What you build has to serve every state.",
}


def kind_sentence(driver: DraftDriver) -> str:
    """What it means that the driver settles or keeps varying, by the example of one state if it has few."""
    return f"{named(driver.name)} {_how_often(driver)}. {_CONSEQUENCES[driver.recurs]}"


def _how_often(driver: DraftDriver) -> str:
    shares = shares_in(driver)
    if len(driver.states) > MOST_STATES_LISTED or np.isnan(shares).any():
        states = counted(len(driver.states), "state")
        return f"keeps passing through its {states}" if driver.recurs else f"turns out as one of its {states}"
    example = _telling_state(driver)
    state = named(driver.states[example])
    share = likelihood(shares[example])
    return (
        f"is {state} {share} of the time" if driver.recurs else f"turns out {state} with a chance of {share}"
    )


def _telling_state(driver: DraftDriver) -> int:
    """The first state that can happen and that moves something, or else the very first."""
    for state, share in enumerate(shares_in(driver)):
        if share > 0 and any(effect.factors[state] != 1 for effect in driver.effects):
            return state
    return 0


def cap_sentence(caps: Sequence[str], driver: DraftDriver) -> str:
    """What the driver means for the model's caps. Empty unless there is a cap, and the driver keeps varying."""
    if not (caps and driver.recurs):
        return ""
    names = listing([named(cap) for cap in caps])
    subject = f"The cap on {names} holds" if len(caps) == 1 else f"The caps on {names} hold"
    return f"{subject} in every state of {named(driver.name)}. Nothing is stored from one state for another."


def standstill_sentence(draft: Draft, driver: DraftDriver) -> str:
    """What is still paid for while nothing is available. Empty unless there are dates, and the driver does that."""
    availabilities = (effect for effect in driver.effects if effect.target.input == "availability")
    return STANDSTILL if draft.has_calendar and any(0 in effect.factors for effect in availabilities) else ""


def when_drivers_act(calendar: Calendar | None) -> str:
    if calendar is None:
        return "It changes only the future."
    return f"One that keeps varying acts from {calendar.today}, and one that settles from {calendar.later}."


def step_sentence(calendar: Calendar) -> str:
    return f"Demand stays at today's until {calendar.later}, and then steps to the later demand."


def spread_sentence(words: str, spread: Spread) -> str:
    """How far the input that `words` name is moved, over all the states."""
    return (
        f"{words} runs from {percent(spread.lowest, 3)} to {percent(spread.highest, 3)} of usual, and is "
        f"{percent(spread.mean, 3)} on average."
    )


def state_sentence(draft: Draft, driver: DraftDriver, state: int) -> str:
    """What one state does to the inputs."""
    changes = []
    for effect in driver.effects:
        factor = number_in(effect.factors[state])
        if factor is None or factor == 1:
            continue
        words = target_words(draft, effect.target)
        if effect.target.input != "rate":  # The words for a rate start with a name.
            words = words[0].lower() + words[1:]
        direction = "higher" if factor > 1 else "lower"
        changes.append(f"{words} is {percent(abs(factor - 1), 3)} {direction}")
    return f"{driver.states[state]}: {listing(changes, most=4) or 'everything is as usual'}."


def idle_effects(draft: Draft, driver: DraftDriver) -> list[str]:
    """A sentence for each reason that the driver changes less than it seems to."""
    if not driver.effects:
        return [f"{driver.name} moves nothing yet."]
    sentences = []
    for effect in driver.effects:
        place = effect.target.of
        if effect.target.input == "running_cost" and not _has_running_cost(draft, place):
            sentences.append(
                f"{draft.part_names[place]} has no running cost yet, so moving it changes nothing."
            )
    return sentences


def _has_running_cost(draft: Draft, place: Place) -> bool:
    return any(number_in(draft.parts[part]["running_cost"]) for part in draft.overlapping(place))
