"""Figures of dynamic couplings, scenario counts and partitions."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from lsd.analysis.shortcuts.allocation import Couplings
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD
from lsd.charts.colours import BEST, CHOSEN, GREY, method_colour, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hover, magnitude_axis, named_axis, rows_axis, text
from lsd.charts.tables import Table
from lsd.partition import Partition
from lsd.scenarios.clusters import Clusters, partition_label
from lsd.support.arrays import Floats
from lsd.support.formatting import number, percent

# From transparent, so that the lowest values take the page's own colour in either theme.
_SCALE = [[0, "rgba(47,143,208,0.04)"], [1, "rgba(47,143,208,0.6)"]]


def heat_map(names: Sequence[str], values: Floats, shown: Sequence[int], what: str) -> Figure:
    """A [supplier, consumer] matrix, for the subsystems at `shown`."""
    labels, block = [names[at] for at in shown], values[np.ix_(shown, shown)].astype(float)
    lines = [
        [text(f"{a} → {b}: {what} {number(v)}") for b, v in zip(labels, row, strict=True)]
        for a, row in zip(labels, block.tolist(), strict=True)
    ]
    # Beyond five columns, a phone has room for only two decimals.
    rounded = np.round(block, 2) if len(shown) > 5 else block
    cells = [
        [
            number(short, 2) if short >= 0.001 else "≈0" if value else ""
            for short, value in zip(*rows, strict=True)
        ]
        for rows in zip(rounded.tolist(), block.tolist(), strict=True)
    ]
    across = named_axis(labels, 14, title={"text": "Consumer"}, range=[-0.5, len(shown) - 0.5])
    down = rows_axis(labels, 18) | {"title": {"text": "Supplier"}}
    return figure(
        _cells(block, lines, cells),
        max(min(170 + 40 * len(shown), 420), 140 + 17 * len(shown)),
        xaxis=across,
        yaxis=down,
    )


def strongest(couplings: Couplings, most: int) -> list[int]:
    """The places of the subsystems with the strongest dynamic couplings, in the model's order."""
    delta = couplings.dynamics.delta
    return sorted(np.argsort(-(delta.sum(axis=0) + delta.sum(axis=1)), kind="stable")[:most].tolist())


def scenario_counts(couplings: Couplings, shown: Sequence[int]) -> Figure:
    """sigma_i against the fully flexible count, with a line at the drivers' states, which every count starts from."""
    names = [couplings.dynamics.names[at] for at in shown]
    sigma, joint = [couplings.allocation.sigma[name] for name in names], couplings.joint_scenarios
    counts = {FULLY_FLEXIBLE: [joint] * len(names), LSD[couplings.mapping]: sigma}
    traces = [
        {"type": "bar", "orientation": "h", "name": label, "y": list(range(len(names))), "hoverinfo": "skip"}
        | {"x": list(map(math.log10, values)), "text": list(map(number, values)), "textposition": "outside"}
        | {"marker": {"color": method_colour(label)}, "constraintext": "none", "cliponaxis": False}
        for label, values in counts.items()
    ]
    scale = magnitude_axis("Scenarios (logarithmic)", [1, joint]) | {
        "range": [0, 1.2 * math.log10(joint) + 0.1]
    }
    if (states := couplings.dynamics.states) > 1:
        line = {"type": "scatter", "mode": "lines", "line": {"color": GREY, "dash": "dash", "width": 3}}
        ends = {"x": [math.log10(states)] * 2, "y": [-0.5, len(names) - 0.5], "hoverinfo": "skip"}
        traces.append(line | ends | {"name": f"The drivers' {number(states)} states"})
    return figure(traces, 130 + 42 * len(names), xaxis=scale, yaxis=rows_axis(names, 22), barmode="group")


def counts_table(couplings: Couplings) -> Table:
    """Each subsystem's number of scenarios, as the product of its three factors."""
    allocation, own = couplings.allocation, couplings.allocation.counts.diagonal().tolist()
    totals = list(allocation.sigma.values())
    return Table.of_columns(
        {
            "Subsystem": allocation.names,
            "States": [allocation.states] * len(own),
            "× own": own,
            "× others'": [
                total // allocation.states // count for total, count in zip(totals, own, strict=True)
            ],
            "= total": totals,
        }
    )


def mapping_picture(shares: Floats, supplier: str, consumer: str, demand: Floats) -> Figure:
    """Which of the consumer's demand scenarios each of the supplier's scenarios for it reads."""
    cells = [[percent(share) if share > 0.005 else "" for share in row] for row in shares.tolist()]

    across = named_axis(
        list(map(number, demand.tolist())), title={"text": f"Demand for {text(consumer, 30)} that is read"}
    )
    down = rows_axis([str(at + 1) for at in range(len(shares))]) | {
        "title": {"text": f"{text(supplier, 16)}: scenario"}
    }
    if max(shares.shape) > 20:
        across, down = across | {"showticklabels": False}, down | {"showticklabels": False}
    return figure(
        _cells(shares, cells, cells),
        min(190 + 22 * len(shares), 400),
        xaxis=across | {"range": [-0.5, len(demand) - 0.5]},
        yaxis=down,
    )


def explosion(counts: Mapping[str, Mapping[int, int]]) -> Figure:
    """Each method's number of variables against the number of subsystems."""
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": label,
            "x": list(points),
            "marker": {"color": method_colour(label)},
        }
        | {"y": [math.log10(value) for value in points.values()], **hover(list(map(number, points.values())))}
        for label, points in counts.items()
    ]
    sizes = [value for points in counts.values() for value in points.values()]
    return figure(
        traces,
        xaxis=axis("Subsystems"),
        yaxis=magnitude_axis("Variables (logarithmic)", sizes),
        showlegend=True,
    )


def partition_front(options: Sequence[Partition], chosen: Partition) -> Figure:
    """CS against SSmax. Each point's customdata is its place in `options`."""

    def points(places: Sequence[int], name: str, **look: object) -> Trace:
        listed = [options[at] for at in places]
        lines = [
            f"{text(partition_label(o.clusters, 70), 70)}<br>CS {number(o.coordination)}, SSmax {number(o.max_size)}"
            for o in listed
        ]
        xy = {"x": [math.log10(o.max_size) for o in listed], "y": [o.coordination for o in listed]}
        plain = {"unselected": {"marker": {"opacity": 1}}, "customdata": list(places), "cliponaxis": False}
        return {"type": "scatter", "mode": "markers", "name": name, **xy, **hover(lines), **plain, **look}

    front = [at for at, option in enumerate(options) if option.on_front]
    others = [at for at, option in enumerate(options) if not option.on_front]
    ring = {"symbol": "circle-open", "size": 22, "color": CHOSEN, "line": {"width": 3}}
    traces = [
        points(others, "Other options", marker={"color": GREY, "size": 9 if len(others) < 50 else 6}),
        points(
            front,
            "Best for their size",
            mode="lines+markers",
            marker={"color": BEST, "size": 12},
            line={"shape": "vh", "width": 1},
        ),
        {"type": "scatter", "mode": "markers", "name": "Shown", "marker": ring, "hoverinfo": "skip"}
        | {
            "cliponaxis": False,
            "x": [math.log10(chosen.max_size)],
            "y": [chosen.coordination],
            "unselected": {"marker": {"opacity": 1}},
        },
    ]
    sizes = magnitude_axis(
        "Variables in the largest cluster, SSmax", [chosen.max_size, *(o.max_size for o in options)]
    )
    return figure(
        traces, xaxis=sizes, yaxis=axis("Coordination, CS", rangemode="tozero"), clickmode="event+select"
    )


def block_matrix(couplings: Couplings, clusters: Clusters, most: int = 40) -> Figure:
    """delta with the subsystems reordered into their clusters, each framed in its colour."""
    names, kept = couplings.dynamics.names, set(strongest(couplings, most))
    groups = [[at for name in cluster if (at := names.index(name)) in kept] for cluster in clusters]
    chart = heat_map(names, couplings.dynamics.delta, [at for group in groups for at in group], "δ")
    chart.layout["shapes"] = [
        {"type": "rect", "line": {"color": series_colour(at), "width": 3}}
        | {"x0": end - len(group) - 0.47, "y0": end - len(group) - 0.47, "x1": end - 0.53, "y1": end - 0.53}
        for at, (group, end) in enumerate(zip(groups, accumulate(map(len, groups)), strict=True))
        if group
    ]
    return chart


def _cells(values: Floats, lines: list[list[str]], labels: list[list[str]]) -> list[Trace]:
    """The figures are a trace of their own, which takes the theme's text colour."""
    is_labelled = max(values.shape) <= 10
    cells: Trace = {
        "type": "heatmap",
        "z": values.tolist(),
        "colorscale": _SCALE,
        "xgap": 2,
        "ygap": 2,
        "zmin": 0,
    }
    cells |= {"zmax": float(values.max()) or 1, "showscale": not is_labelled, "colorbar": {"thickness": 10}}
    cells |= {"hovertext": lines, "hoverinfo": "text"}
    if not is_labelled:
        return [cells]
    ys, xs = np.indices(values.shape).reshape(2, -1).tolist()
    figures = {"x": xs, "y": ys, "text": [label for row in labels for label in row]}
    size = {"textfont": {"size": 14 if len(values[0]) <= 6 else 12}}
    return [
        cells,
        {"type": "scatter", "mode": "text", "hoverinfo": "skip", "showlegend": False, **figures, **size},
    ]
