"""Sentences about a model that several pages and the report share."""

from itertools import compress

import numpy as np

from lsd.model import Coupling, Model, arrays_of
from lsd.model.driver import Driver, chances_of
from lsd.support.arrays import Flags
from lsd.support.formatting import listing, named, number, percent, quantity


def assumptions(model: Model) -> list[str]:
    """What any result for this model rests on, for a reader who knows no solver."""
    arrays = arrays_of(model)

    def sources(flags: Flags) -> str:
        return listing(list(map(named, compress(model.source_names, flags))), most=4)

    lines = [
        "There are two decisions: what to build now, and what to add once the future is known. The best plan is the "
        "one that costs least on average.",
        *_uncertainty(model),
    ]
    if model.budget is not None:
        lines.append(
            f"At most {quantity(model.budget, model.currency)} may be spent now. Later spending has no limit."
        )
    if any(state.running_cost.any() for state in arrays.states):
        lines.append("Costs are those of building, and of running later. Running today is not counted.")
    else:
        lines.append("Only the cost of building is counted, not that of running.")
    lines[-1] += " Any interest or inflation is already in the figures."
    if in_plants := sources(arrays.plant_size > 0):
        also = (
            " Later additions are costed as any amount."
            if (arrays.plant_size * arrays.can_expand).any()
            else ""
        )
        lines.append(f"What is built now of {in_plants} comes in whole plants.{also}")
    if barred := sources(~arrays.can_expand):
        lines.append(f"{barred} cannot be added to later.")
    importers = listing(list(map(named, compress(model.names, arrays.importers))), most=4)
    lines.append(
        f"Later, {importers} can be imported or go short, at a price. All other demand must be met."
        if importers
        else "All demand must be met, with nothing imported."
    )
    if model.couplings:
        lines.append(
            "Each plant draws on its suppliers for what it makes, today and later."
            if arrays.draws_on_use
            else "Today each plant draws on its suppliers as if it ran at full capacity; later, only for what it makes."
        )
    return lines


def _uncertainty(model: Model) -> list[str]:
    spreads = np.any([state.highest > state.lowest for state in arrays_of(model).states], axis=0).sum()
    if not model.drivers:
        if spreads > 1:
            return ["Demands are uncertain, and independent: one being high says nothing about another."]
        return [
            "One demand is uncertain, and nothing else is."
            if spreads
            else "Nothing about the future is uncertain."
        ]
    lines = [f"The future depends on {listing(list(map(_driver_words, model.drivers)), most=4)}."]
    apart = ["These are independent of each other."] if len(model.drivers) > 1 else []
    own = ["Each uncertain demand also varies by itself, independently."] if spreads else []
    return [" ".join([*lines, *apart, *own])]


def _driver_words(driver: Driver) -> str:
    states = [f"{driver.states[at]} {percent(chance)}" for at, chance in chances_of(driver).items()]
    return f"{named(driver.name)} ({', '.join(states) if len(states) <= 5 else f'{len(states)} states'})"


def coupling_sentence(model: Model, coupling: Coupling) -> str:
    """'Electricity needs 0.057 m3 of Water per kWh.'"""
    supplied, consumed = (model.subsystem(name).unit for name in (coupling.supplier, coupling.consumer))
    period = supplied.rpartition("/")[2]
    if "/" in supplied and consumed.endswith(f"/{period}"):  # Both are per year, say, which cancels.
        supplied, consumed = (unit.removesuffix(f"/{period}") for unit in (supplied, consumed))
    source = "its own output" if coupling.supplier == coupling.consumer else named(coupling.supplier)
    amount = f"{number(coupling.rate)} {supplied or ('unit' if coupling.rate == 1 else 'units')}"
    return f"{named(coupling.consumer)} needs {amount} of {source} per {consumed or 'unit'}."
