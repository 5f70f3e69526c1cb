"""Figures of the lesson's steps."""

from itertools import product
from typing import Any

from lsd.analysis.lesson import Bill, Neighbour, Newsvendor, Shortcut, WaitOrBuild
from lsd.analysis.shortcuts.comparison import FULLY_FLEXIBLE, LSD
from lsd.charts.colours import ALERT, BEST, GREY, method_colour, series_colour
from lsd.charts.style import Figure, Settings, Trace, axis, figure, named_axis, scatter
from lsd.support.formatting import number


def newsvendor_curves(newsvendor: Newsvendor) -> Figure:
    """What is paid now, later and in all, against the capacity built now, with a star at the best."""

    def curve(name: str, costs: list[float], line: Settings) -> Trace:
        on_hover = "%{x:.0f} units: %{y:.0f}"
        return scatter(
            "lines", x=newsvendor.capacities, y=costs, name=name, line=line, hovertemplate=on_hover
        )

    total = [now + later for now, later in zip(newsvendor.now, newsvendor.later, strict=True)]
    lowest = total[newsvendor.capacities.index(newsvendor.best)]
    star = {"color": BEST, "size": 17, "symbol": "star"}
    traces = [
        curve("Paid now", newsvendor.now, {"color": GREY, "dash": "dash"}),
        curve("Later, on average", newsvendor.later, {"color": GREY, "dash": "dot"}),
        curve("Expected cost", total, {"color": series_colour(0), "width": 3}),
        scatter("markers", x=[newsvendor.best], y=[lowest], name="Best", marker=star, hoverinfo="skip"),
    ]
    return figure(traces, 380, xaxis=axis("Units built now"), yaxis=axis("Cost", rangemode="tozero"))


def need_bars(neighbour: Neighbour) -> Figure:
    """Water's lowest and highest need, by who draws it. The scale is fixed, so that the bars grow with the slider."""
    totals = [number(town + power, 3) for town, power in zip(neighbour.town, neighbour.power, strict=True)]
    traces = [
        _two_bars("For the town", series_colour(0), y=neighbour.town, width=0.5),
        _two_bars("For Power", series_colour(1), y=neighbour.power, width=0.5, text=totals),
    ]
    ends = named_axis(["Lowest demands", "Highest demands"])
    return figure(traces, barmode="stack", xaxis=ends, yaxis=axis("Water needed", range=[0, 410]))


def scenario_grid(shortcut: Shortcut) -> Figure:
    """Every combination of the two demands, and those that Water looks at."""

    def combinations(method: str, power_demands: list[float], marker: Settings) -> Trace:
        power, town = zip(*product(power_demands, shortcut.town), strict=True)
        name = f"{method}: {len(power)} combinations"
        return scatter("markers", x=power, y=town, name=name, marker=marker, hoverinfo="skip")

    dot = {"color": method_colour(FULLY_FLEXIBLE), "size": 7}
    ring = {"color": method_colour(LSD["paper"]), "size": 15, "symbol": "circle-open", "line": {"width": 3}}
    traces = [combinations(FULLY_FLEXIBLE, shortcut.power, dot), combinations("LSD", shortcut.kept, ring)]
    return figure(traces, 380, xaxis=axis("Demand for power"), yaxis=axis("The town's demand for water"))


def bill_bars(independent: Bill, together: Bill) -> Figure:
    """What is paid later, on average and in the worst tenth, if demands are independent and if they rise together."""

    def bars(name: str, colour: str, bill: Bill) -> Trace:
        return _two_bars(name, colour, y=list(bill), text=[number(amount, 3) for amount in bill])

    traces = [bars("Independent", GREY, independent), bars("Rising together", ALERT, together)]
    futures = named_axis(["On average", "In the worst tenth"])
    return figure(traces, barmode="group", xaxis=futures, yaxis=axis("Paid later", range=[0, 450]))


def waiting_bars(settling: WaitOrBuild, recurring: WaitOrBuild) -> Figure:
    """The expected cost of waiting and of building now, if dryness settles and if it recurs."""

    def bars(name: str, colour: str, costs: list[float]) -> Trace:
        return _two_bars(name, colour, y=costs, text=[number(cost, 3) for cost in costs])

    traces = [
        bars("Wait", GREY, [settling.waiting, recurring.waiting]),
        bars("Build now", series_colour(0), [settling.building, recurring.building]),
    ]
    kinds = named_axis(["The climate settles", "Dry years recur"])
    return figure(traces, barmode="group", xaxis=kinds, yaxis=axis("Expected cost", range=[0, 110]))


def _two_bars(name: str, colour: str, **settings: Any) -> Trace:
    return {
        "type": "bar",
        "name": name,
        "x": [0, 1],
        "marker": {"color": colour},
        "hoverinfo": "skip",
        "cliponaxis": False,
        "textposition": "outside",
        **settings,
    }
