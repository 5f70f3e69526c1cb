"""Tables of what plans build, and of the cases that hold them."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.needs import needs_of
from lsd.analysis.roles import caps, decisions
from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.sources import has_several_sources, source_facts
from lsd.analysis.variations.cases import Case, RankedCase
from lsd.charts.tables import (
    Cell,
    Table,
    chance_cell,
    compared,
    cost_cell,
    gap_cell,
    money_title,
    with_unit,
)
from lsd.model import Model, sources_of
from lsd.wording.calendar import cost_basis, later, now


def plan_table(model: Model, capacity: Capacities, evaluation: Evaluation) -> Table:
    """What to add of each source that is decided on, what that costs, and what may follow.

    A column that would say nothing about this model is left out.
    """
    added = list(additions(model, capacity).values())
    names = [addition.name for addition in added]
    sources = source_facts(model)
    kind = "Subsystem" if model.source_names == model.names else "Source"
    columns: dict[str, Sequence[Cell]] = {
        kind: [_full_name(model, name) for name in names],
        f"Add {now(model)}": [addition.amount for addition in added],
    }
    if any(addition.unit for addition in added):
        columns["Unit"] = [addition.unit for addition in added]
    if any(addition.plants is not None for addition in added):
        columns["Plants"] = ["" if addition.plants is None else addition.plants for addition in added]
    columns[money_title(f"Cost {now(model)}", model)] = [addition.cost for addition in added]
    if any(addition.existing for addition in added):
        columns["Already built"] = [addition.existing for addition in added]
        columns["Capacity in all"] = [capacity[name] for name in names]
    if not has_several_sources(model):  # Among several sources, needs depend on which of them run.
        needs = needs_of(model)
        owners = [sources[name].owner for name in names]
        columns["Today's need"] = needs.today[owners].tolist()
        columns["Worst-case need"] = needs.worst[owners].tolist()
    if any(sources[name].can_expand for name in names):
        outlooks = [evaluation.outlook[name] for name in names]
        columns[f"Chance of adding {later(model)}"] = [
            chance_cell(outlook.expansion_chance) for outlook in outlooks
        ]
        columns[f"Added {later(model)}, on average"] = [outlook.expansion for outlook in outlooks]
    return Table.of_columns(columns)


def supply_table(model: Model, evaluation: Evaluation) -> Table | None:
    """How much each source runs later, and what is imported.

    There is no table if every demand has only one way to be met, or if the plan cannot serve some future.
    """
    has_choices = has_several_sources(model) or model.has_imports
    if not has_choices or math.isinf(evaluation.expected_cost):
        return None
    capped = set(caps(model))
    decided = set(decisions(model))
    rows: list[dict[str, Cell]] = []
    for subsystem in model.subsystems:
        names = [source.name for source in sources_of(subsystem)]
        if capped.issuperset(names):  # A cap, such as on emissions, supplies nothing.
            continue
        ways = []
        for name in names:
            outlook = evaluation.outlook[name]
            if outlook.output or outlook.output_before or name in decided:
                ways.append(_Way(_full_name(model, name), outlook.output_before, outlook.output))
        if shortage := evaluation.shortage.get(subsystem.name):
            before = evaluation.shortage_before[subsystem.name].amount if model.calendar else 0.0
            ways.append(_Way(f"{subsystem.name}: imported or short", before, shortage.amount))
        total = sum(way.later for way in ways)
        for way in ways:
            share = chance_cell(way.later / total) if total and len(ways) > 1 else ""
            rows.append({"Source": way.name, **_supplies(model, way), "Unit": subsystem.unit, "Share": share})
    header = ["Source", *_supplies(model, _Way("", 0, 0)), "Unit", "Share"]
    if not any(row["Unit"] for row in rows):
        header.remove("Unit")
    return Table(header, [[row[title] for title in header] for row in rows])


class _Way(NamedTuple):
    """One way in which a demand is met, and how much it supplies on average before the later decision and after it."""

    name: str
    before: float
    later: float


def _supplies(model: Model, way: _Way) -> dict[str, float]:
    """The amounts of one row, by their columns' titles."""
    if model.calendar is None:
        return {"Supplies, on average": way.later}
    year = model.calendar.later
    return {f"Before {year}": way.before, f"From {year}, on average": way.later}


def capacities_table(plans: Mapping[str, tuple[Model, Capacities]]) -> Table:
    """A column for each plan, with its own model. Under a budget, a last row has what it spends now."""
    columns = [
        {_with_unit(model, name): capacity[name] for name in decisions(model)}
        for model, capacity in plans.values()
    ]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows: list[list[Cell]] = [[label, *(column.get(label, "–") for column in columns)] for label in labels]
    if any(model.budget is not None for model, _ in plans.values()):
        rows.append(["Spent now", *(_spent_now(model, capacity) for model, capacity in plans.values())])
    return Table(["Capacity in all", *plans], rows, compared)


def entries_table(model: Model, entries: Mapping[str, Entry]) -> Table:
    """The capacities of several plans for one model."""
    return capacities_table({label: (model, entry.plan.stage1_capacity) for label, entry in entries.items()})


def cases_table(cases: Sequence[Case]) -> Table:
    return capacities_table({case.name: (case.model, case.capacity) for case in cases})


def ranking_table(ranking: Sequence[RankedCase], cases: Sequence[Case]) -> Table:
    """The cases in the order of their `ranking`, each with its expected cost and its gap."""
    bases = {case.name: cost_basis(case.model) for case in cases}
    rows: list[list[Cell]] = [
        [
            ranked.rank or "–",
            ranked.name,
            cost_cell(ranked.verdict),
            bases[ranked.name],
            gap_cell(ranked.verdict),
        ]
        for ranked in ranking
    ]
    best = "optimum" if all(ranked.is_proven for ranked in ranking) else "best plan found"
    return Table(["Rank", "Case", "Expected cost", "In", f"Gap to its own model's {best}"], rows)


def _spent_now(model: Model, capacity: Capacities) -> float:
    return sum(addition.cost for addition in additions(model, capacity).values())


def _full_name(model: Model, source: str) -> str:
    """A source's name, after its subsystem's unless it already begins with that."""
    owner = model.subsystem(source).name
    return source if source.startswith(owner) else f"{owner}: {source}"


def _with_unit(model: Model, source: str) -> str:
    return with_unit(_full_name(model, source), model.subsystem(source).unit)
