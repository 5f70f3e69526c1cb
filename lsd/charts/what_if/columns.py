"""Columns that the what-if tables share."""

from collections.abc import Sequence

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import Capacities
from lsd.charts.tables import Cell
from lsd.model import Model

MOST_COLUMNS = 8


def amount_title(model: Model, verb: str, name: str) -> str:
    unit = model.subsystem(name).unit
    return f"{verb} {name} ({unit})" if unit else f"{verb} {name}"


def added_columns(model: Model, plans: Sequence[Capacities]) -> dict[str, list[Cell]]:
    """What each plan adds now, of the sources on which their spending differs most."""
    built = [additions(model, plan) for plan in plans]
    by_source = {name: [own[name] for own in built] for name in built[0]}
    costs = {name: [addition.cost for addition in own] for name, own in by_source.items()}
    moved = {
        name: max(own) - min(own) for name, own in costs.items() if max(own) - min(own) > 1e-6 * max(own)
    }
    widest = sorted(moved, key=lambda name: -moved[name])[:MOST_COLUMNS]
    return {
        amount_title(model, "Add now:", name): [addition.amount for addition in own]
        for name, own in by_source.items()
        if name in widest
    }
