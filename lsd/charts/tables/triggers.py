"""The table of all that a plan adds later or goes short of."""

from lsd.analysis.decision.triggers import ByDrivers, Trigger, Triggers
from lsd.charts.tables import Cell, Table, chance_cell, money_title, short_cell
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.wording.decision.triggers import cause_text, years_of


def triggers_table(model: Model, found: Triggers) -> Table:
    """A row for each step that is explained, of which there must be one. A column that would be empty is left out."""
    rows = [_row(model, trigger) for trigger in found.explained]
    header = [title for title in rows[0] if any(row[title] != "" for row in rows)]
    return Table(header, [[row[title] for title in header] for row in rows])


def _row(model: Model, trigger: Trigger) -> dict[str, Cell]:
    step = trigger.step
    cause = trigger.cause
    then: Cell = ""
    otherwise: Cell = ""
    if isinstance(cause, ByDrivers):
        then = chance_cell(cause.then.chance)
        otherwise = chance_cell(cause.otherwise.chance if cause.otherwise else 0.0)
    how_often = "Chance, or share of the time" if recurring(model.drivers) else "Chance"
    return {
        "What": _what(model, trigger),
        how_often: chance_cell(trigger.overall.chance),
        "Mean amount, if any": short_cell(trigger.overall.mean),
        "At most": short_cell(trigger.overall.largest),
        "Unit": step.unit,
        money_title("Expected cost", model): short_cell(step.cost),
        "Above all if": cause_text(model, cause) if cause else "",
        "Chance then": then,
        "Chance otherwise": otherwise,
    }


def _what(model: Model, trigger: Trigger) -> str:
    step = trigger.step
    if not step.is_import:
        return f"Add to {step.name}"
    state = "Over the cap on" if step.is_cap else "Short of"
    return f"{state} {step.name}{years_of(model, step)}"
