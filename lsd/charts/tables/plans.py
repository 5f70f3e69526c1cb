"""Tables of what plans build, and of the cases that hold them."""

import math
from collections.abc import Mapping, Sequence

from lsd.analysis.decision.additions import additions
from lsd.analysis.evaluation import Capacities, Evaluation
from lsd.analysis.needs import needs_of
from lsd.analysis.roles import caps, decisions
from lsd.analysis.shortcuts.comparison import Entry
from lsd.analysis.sources import has_several_sources, source_facts
from lsd.analysis.variations.cases import Case, RankedCase
from lsd.charts.tables import (
    Cell,
    Shown,
    Table,
    compared,
    cost_cell,
    gap_cell,
    money_title,
)
from lsd.model import Model, sources_of
from lsd.support.formatting import likelihood


def plan_table(model: Model, capacity: Capacities, evaluation: Evaluation) -> Table:
    """What to add of each source that is decided on, what that costs, and what may follow. The decision comes first."""
    added = list(additions(model, capacity).values())
    outlooks = [evaluation.outlook[each.name] for each in added]
    columns: dict[str, Sequence[Cell]] = {
        _kind(model): [_full_name(model, each.name) for each in added],
        "Add now": [each.amount for each in added],
    }
    if any(each.unit for each in added):
        columns["Unit"] = [each.unit for each in added]
    if any(each.plants is not None for each in added):
        columns["Plants"] = ["" if each.plants is None else each.plants for each in added]
    columns[money_title("Cost now", model)] = [each.cost for each in added]
    if any(each.existing for each in added):
        columns["Already built"] = [each.existing for each in added]
        columns["Capacity in all"] = [capacity[each.name] for each in added]
    if not has_several_sources(model):  # Among several sources, needs depend on which of them run.
        needs, places = needs_of(model), [model.source_names.index(each.name) for each in added]
        columns["Today's need"] = needs.today[places].tolist()
        columns["Worst-case need"] = needs.worst[places].tolist()
    sources = source_facts(model)
    if any(sources[each.name].can_expand for each in added):
        columns["Chance of adding later"] = [_chance(outlook.expansion_chance) for outlook in outlooks]
        columns["Added later, on average"] = [outlook.expansion for outlook in outlooks]
    return Table.of_columns(columns)


def supply_table(model: Model, evaluation: Evaluation) -> Table | None:
    """How much each source runs later, and what is imported. None if every demand has one way to be met."""
    if not (has_several_sources(model) or model.has_imports) or math.isinf(evaluation.expected_cost):
        return None
    rows: list[list[Cell]] = []
    capped, decided = set(caps(model)), set(decisions(model))
    for subsystem in model.subsystems:
        runs = {source.name: evaluation.outlook[source.name].output for source in sources_of(subsystem)}
        if capped.issuperset(runs):
            continue
        ways = [(_full_name(model, name), mean) for name, mean in runs.items() if mean or name in decided]
        if shortage := evaluation.shortage.get(subsystem.name):
            ways.append((f"{subsystem.name}: imported or short", shortage.amount))
        total = sum(mean for _, mean in ways)
        rows += [
            [way, mean, subsystem.unit, _chance(mean / total) if total and len(ways) > 1 else ""]
            for way, mean in ways
        ]
    header = ["Source", "Supplies, on average", "Unit", "Share"]
    kept = [at for at, title in enumerate(header) if title != "Unit" or any(row[at] for row in rows)]
    return Table([header[at] for at in kept], [[row[at] for at in kept] for row in rows])


def capacities_table(plans: Mapping[str, tuple[Model, Capacities]]) -> Table:
    """A column for each plan, with its own model. Under a budget, a last row has what it spends now."""
    columns = [
        {_with_unit(model, name): capacity[name] for name in decisions(model)}
        for model, capacity in plans.values()
    ]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows: list[list[Cell]] = [[label, *(column.get(label, "–") for column in columns)] for label in labels]
    if any(model.budget is not None for model, _ in plans.values()):
        spent = [sum(each.cost for each in additions(*plan).values()) for plan in plans.values()]
        rows.append(["Spent now", *spent])
    return Table(["Capacity in all", *plans], rows, compared)


def entries_table(model: Model, entries: Mapping[str, Entry]) -> Table:
    """The capacities of several plans for one model."""
    return capacities_table({label: (model, entry.plan.stage1_capacity) for label, entry in entries.items()})


def cases_table(cases: Sequence[Case]) -> Table:
    return capacities_table({case.name: (case.model, case.capacity) for case in cases})


def ranking_table(standings: Sequence[RankedCase], cases: Sequence[Case]) -> Table:
    models = {case.name: case.model for case in cases}
    rows: list[list[Cell]] = [
        [s.rank or "–", s.name, cost_cell(s.verdict), models[s.name].currency, gap_cell(s.verdict)]
        for s in standings
    ]
    best = "optimum" if all(standing.is_proven for standing in standings) else "best plan found"
    return Table(["Rank", "Case", "Expected cost", "Currency", f"Gap to its own model's {best}"], rows)


def _kind(model: Model) -> str:
    return "Subsystem" if model.source_names == model.names else "Source"


def _full_name(model: Model, source: str) -> str:
    owner = model.subsystem(source).name
    return source if source.startswith(owner) else f"{owner}: {source}"


def _with_unit(model: Model, source: str) -> str:
    name, unit = _full_name(model, source), model.subsystem(source).unit
    return f"{name} ({unit})" if unit else name


def _chance(fraction: float) -> Shown:
    return Shown(fraction, likelihood(fraction))
