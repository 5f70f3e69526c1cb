"""One future, as figures and tables."""

from collections.abc import Sequence

import numpy as np

from lsd.analysis.roles import routes
from lsd.analysis.sources import source_facts
from lsd.analysis.uncertainty.flows import Flow, FlowKind, SupplyAndUse
from lsd.analysis.uncertainty.playout import Playout
from lsd.charts.colours import ALERT, GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hatched,
    hover,
    key,
    rows_axis,
    text,
)
from lsd.charts.tables import Cell, Table, about_cell, money_title, share_cell
from lsd.model import Model
from lsd.model.subsystem import sources_of
from lsd.support.formatting import number, percent, quantity
from lsd.wording.uncertainty.playout import IMPORTS, flow_name

_MOST_BARS = 16
_IDLE = {"color": "rgba(139,145,155,0.25)"}
_LOST = {"color": "rgba(0,0,0,0)", "pattern": {"shape": "x", "fgcolor": ALERT, "solidity": 0.2, "size": 7}}


def playout_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """Each subsystem's need in one future, as a share of the capacity that it built."""
    places = [model.names.index(name) for name in names]
    usable = playout.usable
    wholes = np.where(usable > 0, usable, np.maximum(playout.level + playout.imports, 1e-300))[places]
    drawn = "Drawn by itself and others" if playout.own_use.any() else "Drawn by others"
    there = "built" if (playout.availability == 1).all() else "built and is available"
    colours = list(map(series_colour, places))

    def bars(what: str, amounts: object, marker: object) -> Trace:
        values = np.asarray(amounts)[places]
        lines = [
            text(f"{n}: {what} {quantity(v, model.subsystem(n).unit)}")
            for n, v in zip(names, values, strict=True)
        ]
        shares = {"x": (100 * values / wholes).tolist(), "y": list(range(len(names))), "width": 0.6}
        return {
            "type": "bar",
            "orientation": "h",
            "marker": marker,
            "showlegend": False,
            **shares,
            **hover(lines),
        }

    built = {"symbol": "line-ns", "size": 26, "line": {"width": 3, "color": GREY}}
    traces = [
        bars("demand", playout.demand, {"color": colours}),
        bars(drawn.lower(), playout.drawn + playout.own_use, hatched(colours)),
        key("Demand"),
        key(drawn, marker=hatched(GREY)),
        {"type": "scatter", "mode": "markers", "name": "Built now", "marker": built, "hoverinfo": "skip"}
        | {"x": (100 * usable[places] / wholes).tolist(), "y": list(range(len(names)))},
    ]
    need = axis(f"Need, as a share of what was {there}", ticksuffix=" %")
    return figure(
        traces, max(260, 130 + 32 * len(names)), barmode="relative", xaxis=need, yaxis=rows_axis(names, 22)
    )


def running_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """How much each source of these subsystems runs, as a share of all that it has by then."""
    owners = [source.owner for source in source_facts(model).values()]
    whole = playout.built + playout.added
    free_routes = set(routes(model))
    places = [
        at
        for at, name in enumerate(model.source_names)
        if model.names[owners[at]] in names and name not in free_routes
    ]
    places = sorted(sorted(places, key=lambda at: not whole[at])[:_MOST_BARS])
    colours = [series_colour(owners[at]) for at in places]
    from_built = np.minimum(playout.runs, playout.built * playout.availability)
    lost = whole * np.maximum(1 - playout.availability, 0)
    parts = {
        "Runs": (from_built, {"color": colours}, {"color": GREY}),
        "Added later, and runs": (playout.runs - from_built, hatched(colours), hatched(GREY)),
        "Idle": (np.maximum(whole - lost - playout.runs, 0), _IDLE, _IDLE),
        "Not available": (lost, _LOST, _LOST),
    }
    rows, traces = list(range(len(places))), []
    units = [model.subsystems[owners[at]].unit for at in places]
    for what, (amounts, marker, in_legend) in parts.items():
        shares = np.divide(100 * amounts, whole, out=np.zeros(len(whole)), where=whole > 0)[places]
        lines = [
            text(f"{what}: {quantity(amounts[at], unit)}") for at, unit in zip(places, units, strict=True)
        ]
        if (shares > 1e-6).any():
            bar = {"type": "bar", "orientation": "h", "showlegend": False, "width": 0.6, "marker": marker}
            traces += [bar | {"x": shares.tolist(), "y": rows, **hover(lines)}, key(what, marker=in_legend)]
    labels = [
        f"{text(model.source_names[at], 22)}<br>{number(playout.runs[at], 3)} of {number(whole[at], 3)}"
        for at in places
    ]
    down = rows_axis(labels) | {"ticktext": labels}
    across = axis("Share of its capacity", ticksuffix=" %")
    return figure(traces, 140 + 42 * len(places), barmode="stack", xaxis=across, yaxis=down)


def flow_picture(model: Model, name: str, balance: SupplyAndUse) -> Figure:
    """A Sankey diagram of one commodity. Supplies meet in the middle, since nothing says which serves which use."""
    flows, hub, unit = (
        [*balance.supplies, *balance.uses],
        len(balance.supplies + balance.uses),
        model.subsystem(name).unit,
    )

    def colour(flow: Flow) -> str:
        if flow.subsystem is not None:
            return series_colour(flow.subsystem)
        return ALERT if flow.kind is FlowKind.IMPORTS else GREY

    colours, supplies = list(map(colour, flows)), len(balance.supplies)
    nodes = {
        "label": [*(f"{text(flow_name(flow), 22)}<br>{number(flow.amount, 3)}" for flow in flows), ""],
        "color": [*colours, series_colour(model.names.index(name))],
        "pad": 38,
        "thickness": 10,
        "line": {"width": 0},
        "hoverinfo": "skip",
    }
    links = {
        "source": [*range(supplies), *[hub] * len(balance.uses)],
        "target": [*[hub] * supplies, *range(supplies, hub)],
        "value": [flow.amount / balance.total for flow in flows],
        "color": [_faint(own) for own in colours],
        "customdata": [
            text(f"{flow_name(flow)}: {quantity(flow.amount, unit)} ({percent(flow.amount / balance.total)})")
            for flow in flows
        ],
        "hovertemplate": "%{customdata}<extra></extra>",
    }
    picture = {"type": "sankey", "arrangement": "fixed", "node": nodes, "link": links}
    picture |= {"textfont": {"size": 14, "shadow": "none"}}
    rows = max(supplies, len(balance.uses))
    return figure([picture], 80 + 48 * rows, margin={"l": 2, "r": 2, "t": 16, "b": 20})


def _faint(colour: str) -> str:
    return "rgba({}, {}, {}, 0.3)".format(*bytes.fromhex(colour[1:]))


def running_table(model: Model, playout: Playout) -> Table:
    """By source."""
    free_routes = set(routes(model))

    def of_capacity(cells: Sequence[Cell]) -> list[Cell]:
        return [
            "" if name in free_routes else cell for name, cell in zip(model.source_names, cells, strict=True)
        ]

    columns: dict[str, Sequence[Cell]] = {"Source": model.source_names}
    if any(units := [source.unit for source in source_facts(model).values()]):
        columns["Unit"] = units
    columns["Built now"] = of_capacity(playout.built.tolist())
    columns["Added later"] = of_capacity(playout.added.tolist())
    if (playout.availability != 1).any():
        columns["Available"] = list(map(share_cell, playout.availability.tolist()))
    columns["Runs at"] = playout.runs.tolist()
    return Table.of_columns(columns)


def playout_table(model: Model, playout: Playout) -> Table:
    """By subsystem. Demand is the very figure that was chosen: what it draws on itself has its own column."""
    columns = {
        "Built now": playout.capacity,
        "Demand": playout.demand,
        **({"Drawn by itself": playout.own_use} if playout.own_use.any() else {}),
        "Drawn by others": playout.drawn,
        **({IMPORTS: playout.imports} if playout.imports.any() else {}),
        "Added later": playout.expansion,
        "for its demand": playout.from_own,
        "for others": playout.from_others,
        money_title("Cost later", model): playout.cost,
    }
    units = {"Unit": [s.unit for s in model.subsystems]} if any(s.unit for s in model.subsystems) else {}
    figures = {title: values.tolist() for title, values in columns.items()}
    figures["Demand"] = [
        about_cell(demand) for demand in playout.demand.tolist()
    ]  # As many digits as its field.
    free_routes = set(routes(model))
    for at, subsystem in enumerate(model.subsystems):
        if all(source.name in free_routes for source in sources_of(subsystem)):
            for title in ("Built now", "Added later", "for its demand", "for others"):
                figures[title][at] = ""
    return Table.of_columns({"Subsystem": model.names, **units, **figures})
