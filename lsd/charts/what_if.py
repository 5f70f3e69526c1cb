"""Figures of the what-if analyses."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lsd.analysis.explore import CostCurve, Playout
from lsd.analysis.inputs import Input
from lsd.analysis.needs import total_capacity
from lsd.analysis.risk import CostDistribution
from lsd.analysis.sensitivity import Point, Tornado
from lsd.analysis.simple_plans import MEAN_DEMAND, TODAY_ONLY, WORST_CASE
from lsd.analysis.value import FORESIGHT, Value
from lsd.charts.colours import ALERT, BEST, CHOSEN, GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hatched,
    hover,
    key,
    panels,
    rows_axis,
    set_axes,
    text,
    titled,
)
from lsd.model import Model
from lsd.support.formatting import number, percent, precise, quantity

_RULES = {WORST_CASE: (GREY, "dash"), TODAY_ONLY: ("#e69f00", "dot"), MEAN_DEMAND: ("#009e73", "dashdot")}


def strategy_costs(value: Value, currency: str) -> Figure:
    """Each strategy's expected cost, costliest first, split into now and later."""
    best = value.optimum.title.capitalize()
    judged = {name: s.verdict.evaluation for name, s in value.strategies.items()} | {
        best: value.optimum.evaluation
    }
    names = sorted(judged, key=lambda name: -judged[name].expected_cost)
    now = [sum(outlook.cost_now for outlook in judged[name].outlook.values()) for name in names]
    totals = [judged[name].expected_cost for name in names]
    colours = [BEST if name == best else GREY for name in names]
    later = [total - paid for total, paid in zip(totals, now, strict=True)]
    bar = {"type": "bar", "orientation": "h", "showlegend": False, "y": list(range(len(names)))}
    figures = {"textposition": "outside", "cliponaxis": False}
    traces = [
        bar | {"x": now, "marker": {"color": colours}, **hover([f"Now: {number(cost)}" for cost in now])},
        bar
        | figures
        | {"x": later, "marker": hatched(colours), "text": list(map(number, totals))}
        | hover([f"Later, on average: {number(cost)}" for cost in later]),
        bar
        | figures
        | {"x": [value.foresight_cost], "y": [len(names)], "text": [number(value.foresight_cost)]}
        | {"marker": {"color": "rgba(0,0,0,0)", "line": {"color": GREY, "width": 2}}, "hoverinfo": "skip"},
        key("Paid now"),
        key("Paid later, on average", marker=hatched(GREY)),
    ]
    costs = axis(titled("Expected cost", currency), range=[0, 1.13 * max(totals) or 1])
    return figure(traces, barmode="stack", xaxis=costs, yaxis=rows_axis([*names, FORESIGHT], 40))


def cost_curve_chart(model: Model, name: str, curve: CostCurve, marks: Mapping[str, float]) -> Figure:
    """Cost against one capacity. The first of `marks` is the optimum's; any other is the user's."""
    xs, colour = curve.capacity.tolist(), series_colour(model.names.index(model.subsystem(name).name))
    # Only differences matter here, and the others' fixed costs would flatten the picture.
    now, later = curve.now - curve.now.min(), curve.later - np.nanmin(curve.later, initial=np.inf)
    total = now + later
    line = {"type": "scatter", "mode": "lines", "x": xs, "hoverinfo": "skip"}
    traces = [
        line | {"y": now.tolist(), "name": "Building now", "line": {"color": GREY, "dash": "dash"}},
        line | {"y": later.tolist(), "name": "Catching up later", "line": {"color": GREY, "dash": "dot"}},
        line | {"y": total.tolist(), "name": "Both", "line": {"color": colour, "width": 3}},
    ]
    for at, (label, x) in enumerate(marks.items()):
        marker = {
            "color": CHOSEN if at else BEST,
            "size": 12 if at else 17,
            "symbol": "circle" if at else "star",
        }
        point = {"x": [x], "y": [float(np.interp(x, xs, total))], "marker": marker, "name": label}
        traces.append({"type": "scatter", "mode": "markers", **point, **hover([f"{label}: {number(x)}"])})
    if not all(curve.feasible):
        blocked = [None if fine else float(np.nanmax(total, initial=0)) for fine in curve.feasible]
        shade = {"type": "bar", "x": xs, "y": blocked, "name": "Short today", "hoverinfo": "skip"}
        traces.insert(
            0,
            shade
            | {
                "width": (xs[-1] - xs[0]) / max(len(xs) - 2, 1),
                "marker": {"color": "rgba(213,94,0,0.16)", "line": {"width": 0}},
            },
        )
    across = axis(titled(f"Capacity of {name}", model.subsystem(name).unit))
    return figure(traces, xaxis=across, yaxis=axis(titled("Cost that depends on it", model.currency)))


def playout_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """Each subsystem's need in one future, as a share of the capacity that it built."""
    places = [model.names.index(name) for name in names]
    wholes = np.where(
        playout.capacity > 0, playout.capacity, np.maximum(playout.level + playout.imports, 1e-300)
    )[places]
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
        bars("own demand", playout.demand + playout.own_use, {"color": colours}),
        bars("drawn by others", playout.drawn, hatched(colours)),
        key("Own demand"),
        key("Drawn by others", marker=hatched(GREY)),
        {"type": "scatter", "mode": "markers", "name": "Built now", "marker": built, "hoverinfo": "skip"}
        | {"x": (100 * playout.capacity[places] / wholes).tolist(), "y": list(range(len(names)))},
    ]
    need = axis("Need, as a share of what was built", ticksuffix=" %")
    return figure(
        traces, max(260, 130 + 32 * len(names)), barmode="relative", xaxis=need, yaxis=rows_axis(names, 22)
    )


def risk_curves(spreads: Mapping[str, CostDistribution], currency: str) -> Figure:
    """Cumulative cost curves. The first plan is the optimum."""
    traces = []
    for at, (name, spread) in enumerate(spreads.items()):
        colour, dash = _RULES.get(name, (CHOSEN if at else BEST, "solid"))
        costs, chances = [float(spread.costs[0]), *spread.costs.tolist()], [0.0, *spread.cumulative.tolist()]
        lines = [
            f"{percent(chance)} chance of at most {number(cost)}"
            for cost, chance in zip(costs, chances, strict=True)
        ]
        look = {
            "color": colour,
            "dash": dash,
            "shape": "hv" if len(costs) < 100 else "linear",
            "width": 2 if at else 3.5,
        }
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": text(name, 40),
                "line": look,
                "x": costs,
                "y": chances,
                **hover(lines),
            }
        )
    chance = axis("Chance of costing no more", tickformat=".0%", range=[0, 1.02])
    return figure(traces, 360, xaxis=axis(titled("Total cost", currency)), yaxis=chance)


def sweep_panels(model: Model, varied: Input, points: Sequence[Point], names: Sequence[str]) -> Figure:
    """Expected cost and each chosen capacity against the swept input."""
    titles = [
        titled("Expected cost", model.currency),
        *(titled(name, model.subsystem(name).unit) for name in names),
    ]
    places, layout = panels(titles, 2)
    series = [(BEST, [None if point.problem else point.cost for point in points])]
    series += [
        (
            series_colour(model.names.index(n)),
            [total_capacity(model, p.capacity)[n] if p.capacity else None for p in points],
        )
        for n in names
    ]
    xs, failed, traces = [point.value for point in points], [point for point in points if point.problem], []
    for place, (colour, ys) in zip(places, series, strict=True):
        lines = hover(
            [f"{number(x)}: {precise(math.nan if y is None else y)}" for x, y in zip(xs, ys, strict=True)]
        )
        solved = [y for y in ys if y is not None] or [0.0]
        traces.append(
            place
            | lines
            | {
                "type": "scatter",
                "mode": "lines+markers",
                "x": xs,
                "y": ys,
                "marker": {"color": colour},
                "showlegend": False,
            }
        )
        if failed:
            crosses = {
                "x": [point.value for point in failed],
                "y": [min(solved)] * len(failed),
                "name": "Infeasible",
            }
            look = {
                "type": "scatter",
                "mode": "markers",
                "marker": {"symbol": "x", "color": ALERT, "size": 10},
            }
            traces.append(
                place
                | look
                | crosses
                | hover([text(p.problem, 90) for p in failed])
                | {"showlegend": place is places[0]}
            )
        # A flat line must look flat, not show its rounding as hills.
        is_flat = max(solved) - min(solved) <= 1e-6 * abs(max(solved))
        y = axis(range=[0, 2 * max(solved) or 1]) if is_flat else axis()
        set_axes(layout, place, axis(text(varied.label, 60)), y)
    return figure(traces, **layout)


def tornado_bars(result: Tornado, change: float, currency: str, most: int = 14) -> Figure:
    swings = result.swings[:most]
    traces: list[Trace] = []
    for word, colour, points in (
        ("lower", "#2f8fd0", [swing.lower for swing in swings]),
        ("higher", "#e69f00", [swing.higher for swing in swings]),
    ):
        moves = [0.0 if point.problem else point.cost - result.base.cost for point in points]
        lines = [text(p.problem, 90) or f"At {number(p.value)}: {precise(p.cost)}" for p in points]
        marks = {
            "text": ["× infeasible" if point.problem else "" for point in points],
            "textposition": "outside",
        }
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": f"Input {percent(change)} {word}",
                "marker": {"color": colour},
            }
            | {"x": moves, "y": list(range(len(swings))), "constraintext": "none", **marks, **hover(lines)}
        )
    across = axis(titled("Change in expected cost", currency), zeroline=True, zerolinecolor=GREY)
    labels = [swing.input.label for swing in swings]
    return figure(traces, 130 + 30 * len(swings), barmode="group", xaxis=across, yaxis=rows_axis(labels, 48))
