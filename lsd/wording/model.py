"""Sentences about a model that several pages and the report share."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from lsd.model import Arrays, Coupling, Model, arrays_of
from lsd.model.driver import Driver, chances_of, count_joint_states, recurring, settling
from lsd.support.arrays import Flags
from lsd.support.formatting import likelihood, listing, named, number, quantity
from lsd.wording.calendar import later, money_basis, now, timing

# A sentence names no more than these, and counts the rest.
_MOST_NAMES = 4
_MOST_STATES = 5


def assumptions(model: Model) -> list[str]:
    """What any result for this model rests on, for a reader who knows no solver."""
    arrays = arrays_of(model)
    sentences = [
        _decisions(model),
        timing(model.calendar) if model.calendar else "",
        _uncertainty(model),
        _recurrence(model),
        _budget(model),
        money_basis(model) or _costs_counted(arrays),
        _lifetimes(model),
        _whole_plants(arrays),
        _no_additions(arrays),
        _imports(arrays),
        _draws_on_suppliers(model),
    ]
    return [sentence for sentence in sentences if sentence]


def _decisions(model: Model) -> str:
    when = f"{later(model)}, " if model.calendar else ""
    return (
        f"There are two decisions: what to build {now(model)}, and what to add {when}once the future is known. The best "
        "plan is the one that costs least on average."
    )


def _uncertainty(model: Model) -> str:
    has_spread = np.any([state.highest > state.lowest for state in arrays_of(model).states], axis=0)
    uncertain_demands = int(has_spread.sum())
    if drivers := [_driver_words(driver) for driver in settling(model.drivers)]:
        sentence = f"The future depends on {listing(drivers, most=_MOST_NAMES)}."
        if len(drivers) > 1:
            sentence += " These are independent of each other."
        if uncertain_demands:
            sentence += " Each uncertain demand also varies by itself, independently."
        return sentence
    if uncertain_demands > 1:
        return "Demands are uncertain, and independent: one being high says nothing about another."
    if recurring(model.drivers):
        return "One demand is uncertain." if uncertain_demands else ""
    if uncertain_demands == 1:
        return "One demand is uncertain, and nothing else is."
    return "Nothing about the future is uncertain."


def _recurrence(model: Model) -> str:
    drivers = [_driver_words(driver) for driver in recurring(model.drivers)]
    if not drivers:
        return ""
    if count_joint_states(recurring(model.drivers)) == 1:
        return f"Later, there is only one state of {listing(drivers, most=_MOST_NAMES)}."
    verb = "keeps" if len(drivers) == 1 else "keep"
    return (
        f"{listing(drivers, most=_MOST_NAMES)} {verb} varying. What is built has to serve every state, and nothing is "
        "stored from one for another."
    )


def _driver_words(driver: Driver) -> str:
    """Such as 'Rainfall (Dry 25 %, Normal 75 %)'."""
    states = [f"{driver.states[at]} {likelihood(chance)}" for at, chance in chances_of(driver).items()]
    if driver.recurs:
        states[0] += " of the time"
    about_states = ", ".join(states) if len(states) <= _MOST_STATES else f"{len(states):,} states"
    return f"{named(driver.name)} ({about_states})"


def _budget(model: Model) -> str:
    if model.budget is None:
        return ""
    return f"At most {quantity(model.budget, model.currency)} may be spent now. Later spending has no limit."


def _costs_counted(arrays: Arrays) -> str:
    if any(state.running_cost.any() for state in arrays.states):
        counted = "Costs are those of building, and of running later. Running today is not counted."
    else:
        counted = "Only the cost of building is counted, not that of running."
    return f"{counted} Any interest or inflation is already in the figures."


def _lifetimes(model: Model) -> str:
    if model.calendar is None:
        return ""
    if np.isinf(arrays_of(model).lifetime).all():
        return f"All capacity lasts until {model.calendar.until}, and is worth nothing then."
    return (
        "New capacity with a lifetime is bought again when it wears out, and the life that is left in "
        f"{model.calendar.until} is credited. What is already built lasts."
    )


def _whole_plants(arrays: Arrays) -> str:
    sources = _names_where(arrays.source_names, arrays.in_whole_plants)
    if not sources:
        return ""
    sentence = f"What is built now of {sources} comes in whole plants."
    if (arrays.in_whole_plants & arrays.can_expand).any():
        sentence += " Later additions are costed as any amount."
    return sentence


def _no_additions(arrays: Arrays) -> str:
    sources = _names_where(arrays.source_names, ~arrays.can_expand)
    return f"{sources} cannot be added to later." if sources else ""


def _imports(arrays: Arrays) -> str:
    importers = _names_where(arrays.names, arrays.importers)
    if not importers:
        return "All demand must be met, with nothing imported."
    when = "In any year" if arrays.before else "Later"
    return f"{when}, {importers} can be imported or go short, at a price. All other demand must be met."


def _draws_on_suppliers(model: Model) -> str:
    if not model.couplings:
        return ""
    if model.today_draws_on == "use":
        return "Each plant draws on its suppliers for what it makes, today and later."
    return "Today each plant draws on its suppliers as if it ran at full capacity; later, only for what it makes."


def _names_where(names: Sequence[str], flags: Flags) -> str:
    """The flagged names as a list in a sentence. Empty if none is flagged."""
    return listing([named(name) for name in compress(names, flags)], most=_MOST_NAMES)


def coupling_sentence(model: Model, coupling: Coupling) -> str:
    """Such as 'Electricity needs 0.057 m3 of Water per kWh.'"""
    supplier_unit, consumer_unit = _without_common_period(
        model.subsystem(coupling.supplier).unit, model.subsystem(coupling.consumer).unit
    )
    if not supplier_unit:
        supplier_unit = "unit" if coupling.rate == 1 else "units"
    supplier = "its own output" if coupling.supplier == coupling.consumer else named(coupling.supplier)
    amount = f"{number(coupling.rate)} {supplier_unit}"
    return f"{named(coupling.consumer)} needs {amount} of {supplier} per {consumer_unit or 'unit'}."


def _without_common_period(first: str, second: str) -> tuple[str, str]:
    """Two units, less an ending such as '/yr' that both have, since it cancels in their ratio."""
    _, slash, period = first.rpartition("/")
    ending = slash + period
    if slash and second.endswith(ending):
        return first.removesuffix(ending), second.removesuffix(ending)
    return first, second
