"""What the drivers do to a plan, as figures and tables."""

import numpy as np

from lsd.analysis.states import Responses
from lsd.charts.tables import Cell, Table, money_title, share_cell, short_cell
from lsd.model import Model, arrays_of

MOST_JOINT_STATES = 24
_MOST_COLUMNS = 8


def states_table(model: Model, responses: Responses, most: int = MOST_JOINT_STATES) -> Table:
    """A row for each joint state. Beyond `most` of them, one for each state of each driver."""
    parts = [responses]
    if len(responses.labels) > most:
        parts = [responses.by_driver(model, at) for at in range(len(model.drivers))]
    arrays = arrays_of(model)
    prices = np.array([state.stage2_cost for state in arrays.states])
    spent = responses.chances @ (prices * responses.added**arrays.exponent)
    added = sorted([at for at in np.argsort(-spent, kind="stable").tolist() if spent[at]][:_MOST_COLUMNS])
    imported = np.flatnonzero(responses.imports.any(axis=0))[:_MOST_COLUMNS].tolist()

    def title(verb: str, name: str) -> str:
        unit = model.subsystem(name).unit
        return f"{verb} {name} ({unit})" if unit else f"{verb} {name}"

    header = [
        "State",
        "Chance",
        *(title("Add", model.source_names[at]) for at in added),
        *(title("Import", model.names[at]) for at in imported),
        money_title("Total cost", model),
    ]
    rows: list[list[Cell]] = [
        [
            label,
            share_cell(float(part.chances[row])),
            *map(short_cell, [*part.added[row, added].tolist(), *part.imports[row, imported].tolist()]),
            short_cell(part.cost_now + float(part.cost_later[row])),
        ]
        for part in parts
        for row, label in enumerate(part.labels)
    ]
    return Table(header, rows)
