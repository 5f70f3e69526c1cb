"""Tables of what plans build, and of the cases that hold them."""

import math
from collections.abc import Mapping, Sequence

from lsd.analysis.cases import Case, Standing
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.needs import needs_of
from lsd.charts.tables import (
    Cell,
    Table,
    compared,
    cost_cell,
    gap_cell,
    share_cell,
)
from lsd.model import Model, arrays_of


def plan_table(model: Model, capacity: Mapping[str, float], evaluation: Evaluation) -> Table:
    """What each source builds now and can expect later. A subsystem's own figures stand in its first row."""
    arrays, needs, outlooks = arrays_of(model), needs_of(model), list(evaluation.outlook.values())
    owners = [model.subsystems[at] for at in arrays.owner]

    def once(cells: Sequence[Cell]) -> list[Cell]:
        return [cells[at] if k == 0 or arrays.owner[k - 1] != at else "" for k, at in enumerate(arrays.owner)]

    columns: dict[str, Sequence[Cell]] = {"Subsystem": once(model.names)}
    if model.source_names != model.names:
        columns["Source"] = model.source_names
    if any(owner.unit for owner in owners):
        columns["Unit"] = [owner.unit for owner in owners]
    if arrays.existing.any():
        columns["Already built"] = arrays.existing.tolist()
    columns["Today's need"] = once(needs.today.tolist())
    columns["Capacity to have now"] = [capacity[name] for name in model.source_names]
    columns["Worst-case need"] = once(needs.worst.tolist())
    columns["Chance of expanding later"] = [share_cell(outlook.expansion_chance) for outlook in outlooks]
    columns["Expected expansion"] = [outlook.expansion for outlook in outlooks]
    if shortages := evaluation.shortage:
        columns["Expected imports"] = once(
            [shortages[n].amount if n in shortages else "" for n in model.names]
        )
    if any(limited := list(map(math.isfinite, arrays.ceiling))):
        columns["Ceiling reached"] = [
            share_cell(o.ceiling_chance) if has else "" for has, o in zip(limited, outlooks, strict=True)
        ]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def capacities_table(model: Model, plans: Mapping[str, Mapping[str, float]]) -> Table:
    """A column for each plan. A plan for another model may lack a subsystem, or have others."""
    units = {name: model.subsystem(name).unit for name in model.source_names}
    names = dict.fromkeys(name for plan in plans.values() for name in plan)
    rows = [
        [f"{n} ({units[n]})" if units.get(n) else n, *(plan.get(n, "–") for plan in plans.values())]
        for n in names
    ]
    return Table(["Subsystem", *plans], rows, compared)


def ranking_table(standings: Sequence[Standing], cases: Sequence[Case]) -> Table:
    models = {case.name: case.model for case in cases}
    rows: list[list[Cell]] = [
        [s.rank or "–", s.name, cost_cell(s.verdict), models[s.name].currency, gap_cell(s.verdict)]
        for s in standings
    ]
    best = "optimum" if all(standing.is_proven for standing in standings) else "best plan found"
    return Table(["Rank", "Case", "Expected cost", "Currency", f"Gap to its own model's {best}"], rows)
