"""Figures of dynamic couplings, scenario counts and partitions."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lsd.analysis.shortcuts.allocation import Couplings
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD
from lsd.charts.colours import BEST, CHOSEN, GREY, method_colour, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    horizontal_bars,
    hover,
    magnitude_axis,
    named_axis,
    rows_axis,
    scatter,
    text,
)
from lsd.charts.tables import Cell, Table
from lsd.partition import Partition
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.arrays import Floats, Ints
from lsd.support.formatting import number, percent

# From transparent, so that the lowest values take the page's own colour in either theme.
_COLOUR_SCALE = [[0, "rgba(47,143,208,0.04)"], [1, "rgba(47,143,208,0.6)"]]
# A larger matrix has no room for a figure in each cell, and gets a colour bar instead.
_MOST_LABELLED_COLUMNS = 10
# Beyond this many columns, a phone has room for only two decimals.
_MOST_PRECISE_COLUMNS = 5
_SMALLEST_LABELLED_VALUE = 0.001
_SMALLEST_LABELLED_SHARE = 0.005
_MOST_LABELLED_SCENARIOS = 20


def heat_map(names: Sequence[str], values: Floats | Ints, shown: Sequence[int], what: str) -> Figure:
    """A matrix of `values`, with suppliers down and consumers across, for the subsystems whose places are `shown`.

    `what` names the values in the text that a cell shows under the pointer.
    """
    count = len(shown)
    labels = [names[at] for at in shown]
    block = values[np.ix_(shown, shown)].astype(float)
    rounded = np.round(block, 2) if count > _MOST_PRECISE_COLUMNS else block
    lines = []
    figures = []
    for supplier, row, rounded_row in zip(labels, block.tolist(), rounded.tolist(), strict=True):
        by_consumer = zip(labels, row, strict=True)
        lines.append(
            [text(f"{supplier} → {consumer}: {what} {number(value)}") for consumer, value in by_consumer]
        )
        figures.append(list(map(_cell_figure, row, rounded_row)))

    comfortable_height = min(170 + 40 * count, 420)
    least_height = 140 + 17 * count
    x_axis = named_axis(labels, 14, title={"text": "Consumer"}, range=[-0.5, count - 0.5])
    if count > _MOST_PRECISE_COLUMNS:
        x_axis[
            "tickangle"
        ] = -60  # Plotly would slant the names to the right, and drop the last for want of room.
    return figure(
        _matrix_traces(block, lines, figures),
        max(comfortable_height, least_height),
        xaxis=x_axis,
        yaxis=rows_axis(labels, 18) | {"title": {"text": "Supplier"}},
    )


def _cell_figure(value: float, rounded: float) -> str:
    if rounded >= _SMALLEST_LABELLED_VALUE:
        return number(rounded, 2)
    return "≈0" if value else ""


def block_matrix(couplings: Couplings, clusters: Clusters, most: int = 40) -> Figure:
    """The heat map of δ for the `most` strongly coupled subsystems, by cluster, with a frame around each cluster."""
    names = couplings.dynamics.names
    kept = {names[at] for at in strongest(couplings, most)}
    shown: list[int] = []
    frames = []
    for at, cluster in enumerate(clusters):
        members = [names.index(name) for name in cluster if name in kept]
        if not members:
            continue
        # A cell reaches 0.5 each way. The frame lies just inside, so that neighbouring frames do not overlap.
        start = len(shown) - 0.47
        shown += members
        end = len(shown) - 0.53
        line = {"color": series_colour(at), "width": 3}
        frames.append({"type": "rect", "line": line, "x0": start, "y0": start, "x1": end, "y1": end})
    chart = heat_map(names, couplings.dynamics.delta, shown, "δ")
    chart.layout["shapes"] = frames
    return chart


def strongest(couplings: Couplings, most: int) -> list[int]:
    """The places of the subsystems with the strongest dynamic couplings, in the model's order."""
    delta = couplings.dynamics.delta
    strengths = delta.sum(axis=0) + delta.sum(axis=1)
    strongest_first = np.argsort(-strengths, kind="stable")
    return sorted(strongest_first[:most].tolist())


def scenario_counts(couplings: Couplings, shown: Sequence[int]) -> Figure:
    """The number of scenarios that LSD gives each subsystem in `shown`, against the fully flexible number.

    A line marks the number of the drivers' states, which every count starts from.
    """
    names = [couplings.dynamics.names[at] for at in shown]
    joint = couplings.joint_scenarios
    counts_by_method = {
        FULLY_FLEXIBLE: [joint] * len(names),
        LSD[couplings.mapping]: [couplings.allocation.sigma[name] for name in names],
    }
    traces = [
        horizontal_bars(
            name=method,
            x=[math.log10(count) for count in counts],
            y=list(range(len(names))),
            text=[number(count) for count in counts],
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            marker={"color": method_colour(method)},
            hoverinfo="skip",
        )
        for method, counts in counts_by_method.items()
    ]
    states = couplings.dynamics.states
    if states > 1:
        line = scatter(
            "lines",
            name=f"The drivers' {number(states)} states",
            x=[math.log10(states)] * 2,
            y=[-0.5, len(names) - 0.5],
            line={"color": GREY, "dash": "dash", "width": 3},
            hoverinfo="skip",
        )
        traces.append(line)
    x_axis = magnitude_axis("Scenarios (logarithmic)", [1, joint])
    x_axis["range"] = [0, 1.2 * math.log10(joint) + 0.1]  # With room for the longest bar's figure.
    return figure(traces, 130 + 42 * len(names), xaxis=x_axis, yaxis=rows_axis(names, 22), barmode="group")


def counts_table(couplings: Couplings) -> Table:
    """Each subsystem's number of scenarios, as the product of the drivers' states, its own and the others'."""
    allocation = couplings.allocation
    own_counts = allocation.counts.diagonal().tolist()
    rows: list[list[Cell]] = []
    for name, own in zip(allocation.names, own_counts, strict=True):
        total = allocation.sigma[name]
        others = total // allocation.states // own
        rows.append([name, allocation.states, own, others, total])
    return Table(["Subsystem", "States", "× own", "× others'", "= total"], rows)


def mapping_picture(shares: Floats, supplier: str, consumer: str, demands: Floats) -> Figure:
    """Which of the consumer's `demands` each of the supplier's scenarios for it reads.

    `shares` has a row for each of those scenarios, and a column for each demand.
    """
    figures = [
        [percent(share) if share > _SMALLEST_LABELLED_SHARE else "" for share in row]
        for row in shares.tolist()
    ]
    x_axis = named_axis(
        [number(demand) for demand in demands.tolist()],
        title={"text": f"Demand for {text(consumer, 30)} that is read"},
        range=[-0.5, len(demands) - 0.5],
    )
    y_axis = rows_axis([str(at + 1) for at in range(len(shares))])
    y_axis["title"] = {"text": f"{text(supplier, 16)}: scenario"}
    if max(shares.shape) > _MOST_LABELLED_SCENARIOS:
        x_axis["showticklabels"] = False
        y_axis["showticklabels"] = False
    height = min(190 + 22 * len(shares), 400)
    return figure(_matrix_traces(shares, figures, figures), height, xaxis=x_axis, yaxis=y_axis)


def explosion(variables: Mapping[str, Mapping[int, int]]) -> Figure:
    """Each method's number of variables against the number of subsystems."""
    traces = [
        scatter(
            "lines+markers",
            name=method,
            x=list(by_size),
            y=[math.log10(count) for count in by_size.values()],
            marker={"color": method_colour(method)},
            **hover([number(count) for count in by_size.values()]),
        )
        for method, by_size in variables.items()
    ]
    counts = [count for by_size in variables.values() for count in by_size.values()]
    y_axis = magnitude_axis("Variables (logarithmic)", counts)
    return figure(traces, xaxis=axis("Subsystems"), yaxis=y_axis, showlegend=True)


def partition_front(options: Sequence[Partition], chosen: Partition) -> Figure:
    """Each option's coordination against the size of its largest cluster, with a ring around the `chosen` one.

    A point's customdata is its place in `options`, which tells a page what was clicked.
    """

    def points(mode: str, name: str, places: list[int], **look: Any) -> Trace:
        listed = [options[at] for at in places]
        lines = [_option_text(option) for option in listed]
        return _option_points(mode, name, listed, customdata=places, **hover(lines), **look)

    on_front = [at for at, option in enumerate(options) if option.on_front]
    others = [at for at, option in enumerate(options) if not option.on_front]
    small_dot = {"color": GREY, "size": 9 if len(others) < 50 else 6}
    large_dot = {"color": BEST, "size": 12}
    ring = {"symbol": "circle-open", "size": 22, "color": CHOSEN, "line": {"width": 3}}
    staircase = {"shape": "vh", "width": 1}
    traces = [
        points("markers", "Other splits", others, marker=small_dot),
        points("lines+markers", "Least CS for their size", on_front, marker=large_dot, line=staircase),
        _option_points("markers", "Shown", [chosen], marker=ring, hoverinfo="skip"),
    ]
    sizes = [option.max_size for option in (chosen, *options)]
    return figure(
        traces,
        xaxis=magnitude_axis("Variables in the largest cluster, SSmax", sizes),
        yaxis=axis("Coordination, CS", rangemode="tozero"),
        clickmode="event+select",
    )


def _option_points(mode: str, name: str, options: Sequence[Partition], **look: Any) -> Trace:
    return scatter(
        mode,
        name=name,
        x=[math.log10(option.max_size) for option in options],
        y=[option.coordination for option in options],
        unselected={"marker": {"opacity": 1}},  # Plotly would fade the others when one is clicked.
        cliponaxis=False,
        **look,
    )


def _option_text(option: Partition) -> str:
    label = text(partition_label(option.clusters, 70), 70)
    return f"{label}<br>CS {number(option.coordination)}, SSmax {number(option.max_size)}"


def _matrix_traces(values: Floats, hover_lines: list[list[str]], figures: list[list[str]]) -> list[Trace]:
    """A shaded cell for each value, with its figure written on it if there is room."""
    is_labelled = max(values.shape) <= _MOST_LABELLED_COLUMNS
    cells = {
        "type": "heatmap",
        "z": values.tolist(),
        "zmin": 0,
        "zmax": float(values.max()) or 1,
        "colorscale": _COLOUR_SCALE,
        "xgap": 2,
        "ygap": 2,
        "showscale": not is_labelled,
        "colorbar": {"thickness": 10},
        "hovertext": hover_lines,
        "hoverinfo": "text",
    }
    if not is_labelled:
        return [cells]
    # The figures are a trace of their own, so that they take the theme's text colour.
    rows, columns = np.indices(values.shape).reshape(2, -1).tolist()
    written = scatter(
        "text",
        x=columns,
        y=rows,
        text=[cell for row in figures for cell in row],
        textfont={"size": 14 if values.shape[1] <= 6 else 12},
        hoverinfo="skip",
        showlegend=False,
    )
    return [cells, written]
