"""Figures of the lesson's steps."""

from itertools import product

from lsd.analysis.lesson import Bill, Neighbour, Newsvendor, Shortcut
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD
from lsd.charts.colours import ALERT, BEST, GREY, method_colour, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, named_axis
from lsd.support.formatting import number

_BAR: Trace = {"type": "bar", "hoverinfo": "skip", "cliponaxis": False, "textposition": "outside"}


def newsvendor_curves(newsvendor: Newsvendor) -> Figure:
    total = [now + later for now, later in zip(newsvendor.now, newsvendor.later, strict=True)]
    line = {
        "type": "scatter",
        "mode": "lines",
        "x": newsvendor.capacities,
        "hovertemplate": "%{x:.0f} units: %{y:.0f}",
    }
    best = {
        "x": [newsvendor.best],
        "y": [total[newsvendor.capacities.index(newsvendor.best)]],
        "hoverinfo": "skip",
    }
    traces: list[Trace] = [
        line | {"y": newsvendor.now, "name": "Paid now", "line": {"color": GREY, "dash": "dash"}},
        line | {"y": newsvendor.later, "name": "Later, on average", "line": {"color": GREY, "dash": "dot"}},
        line | {"y": total, "name": "Expected cost", "line": {"color": series_colour(0), "width": 3}},
        best
        | {"type": "scatter", "mode": "markers", "name": "Best"}
        | {"marker": {"color": BEST, "size": 17, "symbol": "star"}},
    ]
    return figure(traces, 380, xaxis=axis("Units built now"), yaxis=axis("Cost", rangemode="tozero"))


def need_bars(neighbour: Neighbour) -> Figure:
    """Water's lowest and highest need, by who draws it. The scale is fixed, so that the bars grow with the slider."""
    totals = [number(town + power, 3) for town, power in zip(neighbour.town, neighbour.power, strict=True)]
    bar = _BAR | {"x": [0, 1], "width": 0.5}
    traces = [
        bar | {"y": neighbour.town, "name": "For the town", "marker": {"color": series_colour(0)}},
        bar
        | {"y": neighbour.power, "name": "For Power", "marker": {"color": series_colour(1)}, "text": totals},
    ]
    ends = named_axis(["Lowest demands", "Highest demands"])
    return figure(traces, barmode="stack", xaxis=ends, yaxis=axis("Water needed", range=[0, 410]))


def scenario_grid(shortcut: Shortcut) -> Figure:
    """Every combination of the two demands, and those that Water looks at."""

    def points(name: str, power: list[float], marker: Trace) -> Trace:
        xs, ys = zip(*product(power, shortcut.town), strict=True)
        label = f"{name}: {len(xs)} scenarios"
        return {
            "type": "scatter",
            "mode": "markers",
            "x": xs,
            "y": ys,
            "name": label,
            "marker": marker,
            "hoverinfo": "skip",
        }

    ring = {"color": method_colour(LSD["paper"]), "size": 15, "symbol": "circle-open", "line": {"width": 3}}
    traces = [
        points(FULLY_FLEXIBLE, shortcut.power, {"color": method_colour(FULLY_FLEXIBLE), "size": 7}),
        points("LSD", shortcut.kept, ring),
    ]
    return figure(traces, 380, xaxis=axis("Demand for power"), yaxis=axis("The town's demand for water"))


def bill_bars(independent: Bill, together: Bill) -> Figure:
    bills = {"Independent": (independent, GREY), "Rising together": (together, ALERT)}
    traces = [
        _BAR
        | {"x": [0, 1], "y": list(bill), "name": name, "marker": {"color": colour}}
        | {"text": [number(amount, 3) for amount in bill]}
        for name, (bill, colour) in bills.items()
    ]
    futures = named_axis(["On average", "In the worst tenth"])
    return figure(traces, barmode="group", xaxis=futures, yaxis=axis("Paid later", range=[0, 450]))
