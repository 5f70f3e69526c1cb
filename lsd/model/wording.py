"""Sentences about a model that several pages and the report share."""

from lsd.model import Coupling, Model
from lsd.support.formatting import named, number

ASSUMPTIONS = (
    "There are two decisions: what to build now, and what to add once demand is known.",
    "Demands are independent of each other, and each is represented by its scenarios.",
    "Today a coupling draws on installed capacity; later it draws on the level in use.",
    "Costs are those of capacity, with any interest or inflation already in them. The best plan is the one that "
    "costs least on average.",
)


def coupling_sentence(model: Model, coupling: Coupling) -> str:
    """'Electricity needs 0.057 m3 of Water per kWh.'"""
    supplied, consumed = (model.subsystem(name).unit for name in (coupling.supplier, coupling.consumer))
    period = supplied.rpartition("/")[2]
    if "/" in supplied and consumed.endswith(f"/{period}"):  # Both are per year, say, which cancels.
        supplied, consumed = (unit.removesuffix(f"/{period}") for unit in (supplied, consumed))
    source = "its own output" if coupling.supplier == coupling.consumer else named(coupling.supplier)
    amount = f"{number(coupling.rate)} {supplied or ('unit' if coupling.rate == 1 else 'units')}"
    return f"{named(coupling.consumer)} needs {amount} of {source} per {consumed or 'unit'}."
