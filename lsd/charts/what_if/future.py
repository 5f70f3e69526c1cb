"""One future, as figures and tables."""

from collections.abc import Sequence

import numpy as np

from lsd.analysis.roles import routes
from lsd.analysis.sources import source_facts
from lsd.analysis.uncertainty.flows import Flow, FlowKind, SupplyAndUse
from lsd.analysis.uncertainty.playout import Playout
from lsd.charts.colours import ALERT, FAINT_GREY, GREY, TRANSPARENT, series_colour
from lsd.charts.style import (
    Figure,
    Settings,
    Trace,
    axis,
    figure,
    hatched,
    horizontal_bars,
    hover,
    legend_entry,
    rows_axis,
    scatter,
    text,
)
from lsd.charts.tables import Cell, Table, about_cell, money_title, share_cell
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.model.subsystem import sources_of
from lsd.support.arrays import Floats
from lsd.support.formatting import number, percent, quantity
from lsd.wording.uncertainty.playout import IMPORTS, flow_name

_MOST_BARS = 16
# A part of a bar below this many percent is the solver's rounding, and does not earn an entry in the legend.
_NEGLIGIBLE_PERCENT = 1e-6
_IDLE = {"color": FAINT_GREY}
_UNAVAILABLE = {"color": TRANSPARENT, "pattern": {"shape": "x", "fgcolor": ALERT, "solidity": 0.2, "size": 7}}


def playout_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """The need of each of these subsystems in one future, as a share of the capacity that it built."""
    places = [model.names.index(name) for name in names]
    rows = list(range(len(names)))
    colours = [series_colour(at) for at in places]
    # A subsystem that has no capacity is drawn against all that it makes and imports.
    wholes = np.where(playout.usable > 0, playout.usable, playout.level + playout.imports)

    def bars(what: str, amounts: Floats, marker: Settings) -> Trace:
        lines = [
            text(f"{name}: {what} {quantity(amount, model.subsystem(name).unit)}")
            for name, amount in zip(names, amounts[places], strict=True)
        ]
        shares = _percent_of(amounts, wholes)[places].tolist()
        return horizontal_bars(x=shares, y=rows, width=0.6, marker=marker, showlegend=False, **hover(lines))

    drawn_by = "Drawn by itself and others" if playout.own_use.any() else "Drawn by others"
    upright_line = {"symbol": "line-ns", "size": 26, "line": {"width": 3, "color": GREY}}
    built = _percent_of(playout.usable, wholes)[places].tolist()
    traces = [
        bars("demand", playout.demand, {"color": colours}),
        bars(drawn_by.lower(), playout.drawn + playout.own_use, hatched(colours)),
        legend_entry("Demand"),
        legend_entry(drawn_by, marker=hatched(GREY)),
        scatter("markers", name="Built now", x=built, y=rows, marker=upright_line, hoverinfo="skip"),
    ]
    basis = "built" if (playout.availability == 1).all() else "built and is available"
    return figure(
        traces,
        max(260, 130 + 32 * len(names)),
        barmode="relative",
        xaxis=axis(f"Need, as a share of what was {basis}{_over_time(model)}", ticksuffix=" %"),
        yaxis=rows_axis(names, 22),
    )


def running_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """How much each source of these subsystems runs, as a share of all the capacity that it has by then."""
    capacity = playout.built + playout.added
    places = _sources_to_draw(model, names, capacity)
    sources = list(source_facts(model).values())
    colours = [series_colour(sources[at].owner) for at in places]

    def part(what: str, amounts: Floats, marker: Settings, in_legend: Settings) -> list[Trace]:
        """One part of every bar with its entry in the legend, or nothing if no bar has that part."""
        shares = _percent_of(amounts, capacity)[places]
        if not (shares > _NEGLIGIBLE_PERCENT).any():
            return []
        lines = [text(f"{what}: {quantity(amounts[at], sources[at].unit)}") for at in places]
        rows = list(range(len(places)))
        bars = horizontal_bars(
            x=shares.tolist(), y=rows, width=0.6, marker=marker, showlegend=False, **hover(lines)
        )
        return [bars, legend_entry(what, marker=in_legend)]

    runs_on_built = playout.runs_on_built
    unavailable = capacity * np.maximum(1 - playout.availability, 0)
    idle = np.maximum(capacity - unavailable - playout.runs, 0)
    traces = [
        *part("Runs", runs_on_built, {"color": colours}, {"color": GREY}),
        *part("Added later, and runs", playout.runs - runs_on_built, hatched(colours), hatched(GREY)),
        *part("Idle", idle, _IDLE, _IDLE),
        *part("Not available", unavailable, _UNAVAILABLE, _UNAVAILABLE),
    ]
    labels = [
        f"{text(model.source_names[at], 22)}<br>{number(playout.runs[at], 3)} of {number(capacity[at], 3)}"
        for at in places
    ]
    return figure(
        traces,
        140 + 42 * len(places),
        barmode="stack",
        xaxis=axis(f"Share of its capacity{_over_time(model)}", ticksuffix=" %"),
        yaxis=rows_axis(labels)
        | {"ticktext": labels},  # They are escaped already, and keep their line breaks.
    )


def _over_time(model: Model) -> str:
    return ", on average" if recurring(model.drivers) else ""


def _sources_to_draw(model: Model, subsystems: Sequence[str], capacity: Floats) -> list[int]:
    """The places of these subsystems' sources. If they are too many, those without capacity are left out first."""
    free_routes = set(routes(model))
    places = [
        at
        for at, (name, source) in enumerate(source_facts(model).items())
        if model.names[source.owner] in subsystems and name not in free_routes
    ]
    empty_last = sorted(places, key=lambda at: capacity[at] == 0)
    return sorted(empty_last[:_MOST_BARS])


def _percent_of(amounts: Floats, wholes: Floats) -> Floats:
    """Each amount in percent of its whole, or 0 where the whole is."""
    shares: Floats = np.divide(100 * amounts, wholes, out=np.zeros(len(wholes)), where=wholes > 0)
    return shares


def flow_picture(model: Model, name: str, balance: SupplyAndUse) -> Figure:
    """A Sankey diagram of what one subsystem's output comes from and goes to.

    The supplies meet in a hub in the middle, since nothing says which of them serves which use.
    """
    flows = [*balance.supplies, *balance.uses]
    unit = model.subsystem(name).unit
    colours = [_flow_colour(flow) for flow in flows]
    shares = [flow.amount / balance.total for flow in flows]

    # The nodes are numbered: first the supplies, then the uses, and last the hub.
    hub = len(flows)
    supplies = list(range(len(balance.supplies)))
    uses = list(range(len(supplies), hub))
    labels = [f"{text(flow_name(flow), 22)}<br>{number(flow.amount, 3)}" for flow in flows]
    nodes = {
        "label": [*labels, ""],
        "color": [*colours, series_colour(model.names.index(name))],
        "pad": 38,
        "thickness": 10,
        "line": {"width": 0},
        "hoverinfo": "skip",
    }
    links = {
        "source": supplies + [hub] * len(uses),
        "target": [hub] * len(supplies) + uses,
        "value": shares,
        "color": [_faint(colour) for colour in colours],
        "customdata": [
            text(f"{flow_name(flow)}: {quantity(flow.amount, unit)} ({percent(share)})")
            for flow, share in zip(flows, shares, strict=True)
        ],
        "hovertemplate": "%{customdata}<extra></extra>",
    }
    font = {"size": 14, "shadow": "none"}
    picture = {"type": "sankey", "arrangement": "fixed", "node": nodes, "link": links, "textfont": font}
    rows = max(len(supplies), len(uses))
    return figure([picture], 80 + 48 * rows, margin={"l": 2, "r": 2, "t": 16, "b": 20})


def _flow_colour(flow: Flow) -> str:
    if flow.subsystem is not None:
        return series_colour(flow.subsystem)
    return ALERT if flow.kind is FlowKind.IMPORTS else GREY


def _faint(colour: str) -> str:
    """A colour such as #2f8fd0, made mostly transparent."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red}, {green}, {blue}, 0.3)"


def running_table(model: Model, playout: Playout) -> Table:
    """A row for each source: what it has in one future, and how much it runs."""
    free_routes = set(routes(model))
    is_route = [name in free_routes for name in model.source_names]
    units = [source.unit for source in source_facts(model).values()]
    columns: dict[str, Sequence[Cell]] = {"Source": model.source_names}
    if any(units):
        columns["Unit"] = units
    columns["Built now"] = _capacity_cells(playout.built, is_route)
    columns["Added later"] = _capacity_cells(playout.added, is_route)
    if (playout.availability != 1).any():
        columns["Available"] = [share_cell(share) for share in playout.availability.tolist()]
    columns["Runs at"] = playout.runs.tolist()
    return Table.of_columns(columns)


def playout_table(model: Model, playout: Playout) -> Table:
    """A row for each subsystem: what is asked of it in one future, what it adds, and what that costs.

    Demand is the very figure that was chosen, so what a subsystem draws on itself has a column of its own.
    """
    free_routes = set(routes(model))
    is_route = [
        all(source.name in free_routes for source in sources_of(subsystem)) for subsystem in model.subsystems
    ]
    units = [subsystem.unit for subsystem in model.subsystems]
    columns: dict[str, Sequence[Cell]] = {"Subsystem": model.names}
    if any(units):
        columns["Unit"] = units
    columns["Built now"] = _capacity_cells(playout.capacity, is_route)
    columns["Demand"] = [
        about_cell(demand) for demand in playout.demand.tolist()
    ]  # As many digits as its field.
    if playout.own_use.any():
        columns["Drawn by itself"] = playout.own_use.tolist()
    columns["Drawn by others"] = playout.drawn.tolist()
    if playout.imports.any():
        columns[IMPORTS] = playout.imports.tolist()
    columns["Added later"] = _capacity_cells(playout.expansion, is_route)
    columns["for its demand"] = _capacity_cells(playout.from_own, is_route)
    columns["for others"] = _capacity_cells(playout.from_others, is_route)
    columns[money_title("Present value of later costs" if model.calendar else "Cost later", model)] = (
        playout.cost.tolist()
    )
    return Table.of_columns(columns)


def _capacity_cells(amounts: Floats, is_route: Sequence[bool]) -> list[Cell]:
    """A column of capacities. It is blank for a route, whose capacity is free and so means nothing."""
    return ["" if blank else amount for amount, blank in zip(amounts.tolist(), is_route, strict=True)]
