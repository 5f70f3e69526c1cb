"""Columns that several tables share."""

from collections.abc import Sequence

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import Capacities
from lsd.charts.tables import Cell, with_unit
from lsd.model import Model

MOST_COLUMNS = 8
# Plans whose spending on a source differs by a smaller share than this differ only by the solver's rounding.
_SAME_SPENDING = 1e-6


def amount_title(model: Model, verb: str, name: str) -> str:
    """A column's title, such as 'Import Water (m3)'."""
    return with_unit(f"{verb} {name}", model.subsystem(name).unit)


def added_columns(model: Model, plans: Sequence[Capacities]) -> dict[str, list[Cell]]:
    """What each plan adds now, in a column for each of the sources on which their spending differs most."""
    added_by_plan = [additions(model, plan) for plan in plans]
    names = list(added_by_plan[0])
    differences = {}
    for name in names:
        costs = [added[name].cost for added in added_by_plan]
        difference = max(costs) - min(costs)
        if difference > _SAME_SPENDING * max(costs):
            differences[name] = difference
    widest = sorted(differences, key=lambda name: -differences[name])[:MOST_COLUMNS]
    return {
        amount_title(model, "Add now:", name): [added[name].amount for added in added_by_plan]
        for name in names
        if name in widest
    }
