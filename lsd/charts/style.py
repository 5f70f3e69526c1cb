"""The colours, the escaping and the frame that every figure shares."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from lsd.charts.colours import GREY
from lsd.support.formatting import number, shortened

Figure = Any
# Plotly's settings, as plain dictionaries: of one trace, and of an axis, a marker or a whole layout.
Trace = dict[str, Any]
Settings = dict[str, Any]

_FONT = {"size": 14}
# Heights in pixels: of a panel's heading, of the legend above the panels, and of a second line of it.
_HEADING_HEIGHT = 36
_LEGEND_HEIGHT = 60
_WRAPPED_LEGEND_HEIGHT = 40


def text(words: str, length: int = 200) -> str:
    """A user's words as literal text: Plotly reads some HTML, TeX between dollars, and %{...}."""
    return html.escape(shortened(words, length), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def titled(what: str, unit: str) -> str:
    """A title for an axis or a panel, with its unit if it has one."""
    return text(f"{what} ({unit})" if unit else what, 70)


def axis(title: str = "", **settings: Any) -> Settings:
    """An axis of numbers."""
    return {
        "title": {"text": title, "standoff": 8},
        "tickfont": _FONT,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 7,
        "separatethousands": True,
        "zeroline": False,
        **settings,
    }


def named_axis(names: Sequence[str], length: int = 28, **settings: Any) -> Settings:
    """An axis with the names, cut to `length`, at 0, 1, 2 and so on.

    Plotly's own categories will not do, because they take a name such as 01 for a number.
    """
    ticks = {"tickvals": list(range(len(names))), "ticktext": [text(name, length) for name in names]}
    return axis(showgrid=False, fixedrange=True) | ticks | settings


def rows_axis(names: Sequence[str], length: int = 28) -> Settings:
    """A vertical axis of names, with the first at the top."""
    return named_axis(names, length, range=[len(names) - 0.5, -0.5])


def magnitude_axis(title: str, counts: Sequence[int]) -> Settings:
    """A logarithmic axis that covers these counts. Traces on it must give math.log10 of their values.

    Plotly's own logarithmic axis will not do, because a count may be too large for a float.
    """
    low = math.log10(min(counts))
    high = math.log10(max(counts))
    decades = high - low
    decades_per_tick = max(math.ceil(decades / 6), 1)
    powers = range(math.floor(low), math.ceil(high) + 1, decades_per_tick)
    multiples = (1, 2, 5) if decades < 2.5 else (1,)
    ticks = [multiple * 10**power for power in powers for multiple in multiples]
    if sum(min(counts) <= tick <= max(counts) for tick in ticks) < 2:
        ticks = sorted({min(counts), max(counts)})  # One tick alone gives no scale.
    labels = [number(tick).removeprefix("1 × ") for tick in ticks]
    return axis(title, tickvals=[math.log10(tick) for tick in ticks], ticktext=labels)


def scatter(mode: str, **settings: Any) -> Trace:
    """A trace of "lines", "markers" or "text", or of several such as "lines+markers"."""
    return {"type": "scatter", "mode": mode, **settings}


def horizontal_bars(**settings: Any) -> Trace:
    return {"type": "bar", "orientation": "h", **settings}


def hover(lines: Sequence[str]) -> Settings:
    """The settings that show one of these lines at each of a trace's points."""
    return {"hovertext": list(lines), "hoverinfo": "text"}


def legend_entry(name: str, **look: Any) -> Trace:
    """An empty trace that explains a mark in the legend, whatever its colour. Without a `mode`, it is a bar."""
    kind = {"type": "scatter"} if "mode" in look else horizontal_bars()
    return {
        **kind,
        "x": [None],
        "y": [None],
        "name": name,
        "marker": {"color": GREY},
        "showlegend": True,
        **look,
    }


def hatched(colour: str | Sequence[str], shape: str = "/") -> Settings:
    """The marker of a striped bar, or of one with another of Plotly's patterns."""
    return {
        "color": colour,
        "pattern": {"shape": shape, "solidity": 0.45, "size": 7},
        "line": {"color": colour, "width": 1},
    }


def figure(traces: Sequence[Trace], height: int = 340, **layout: Any) -> Figure:
    """A figure in the frame that all share. The colours of its text and its grid are left to the theme."""
    legend = {
        "orientation": "h",
        "x": 0,
        "y": 1.02,
        "yanchor": "bottom",
        "font": _FONT,
        "traceorder": "normal",
        "itemclick": False,
        "itemdoubleclick": False,
    }
    frame = {
        "height": height,
        "template": {"layout": {"font": _FONT}},
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": legend,
        "dragmode": False,
        "font": _FONT,
    }
    # Validating is too slow to do each time that a page is drawn, so the tests do it.
    return go.Figure({"data": list(traces), "layout": frame | layout}, _validate=False)


class Panels(NamedTuple):
    """A grid of small charts in one figure.

    `places` has, for each panel, the settings that put a trace on it. `set_axes` completes the `layout`.
    """

    places: list[Settings]
    layout: Settings


def panels(
    titles: Sequence[str], across: int, gap: float = 0.09, height: int = 290, foot: int = 60
) -> Panels:
    """A panel for each title, with `across` of them in a row and a share `gap` of the width between them.

    Each panel is `height` pixels tall, of which `foot` are left for the labels of its x axis.
    """
    rows = math.ceil(len(titles) / across)
    plot_height = rows * height - foot  # The last row's labels go in the margin.
    places = []
    headings = []
    layout: Settings = {}
    for at, title in enumerate(titles):
        row, column = divmod(at, across)
        left = column * (1 + gap) / across
        right = min(left + (1 + gap) / across - gap, 1)
        top = 1 - (row * height + _HEADING_HEIGHT) / plot_height
        bottom = max(1 - ((row + 1) * height - foot) / plot_height, 0)
        suffix = str(at + 1) if at else ""  # Plotly's axes are called x, x2, x3 and so on.
        places.append({"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        layout[f"xaxis{suffix}"] = {"domain": [left, right], "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = {"domain": [bottom, top], "anchor": f"x{suffix}"}
        headings.append(_panel_heading(title, left, top))
    layout["annotations"] = headings
    layout["height"] = _LEGEND_HEIGHT + rows * height
    # From this, `in_one_column` can lay the panels out again.
    layout["meta"] = {"panels": {"titles": list(titles), "height": height, "foot": foot}}
    return Panels(places, layout)


def _panel_heading(title: str, left: float, top: float) -> Settings:
    return {
        "text": f"<b>{title}</b>",
        "x": left,
        "y": top,
        "xref": "paper",
        "yref": "paper",
        "xanchor": "left",
        "yanchor": "bottom",
        "showarrow": False,
    }


def set_axes(layout: Settings, place: Settings, x: Settings, y: Settings) -> None:
    """Add these settings to the axes of the panel at `place`."""
    suffix = place["xaxis"].removeprefix("x")
    layout[f"xaxis{suffix}"] |= x
    layout[f"yaxis{suffix}"] |= y


def in_one_column(whole: Figure) -> Figure:
    """A figure of `panels` with one below another, for a narrow screen. Any other figure is returned as it is."""
    grid = (whole.layout.meta or {}).get("panels")
    if not grid:
        return whole
    column = panels(across=1, **grid).layout
    rearranged = whole.to_dict()
    layout = rearranged["layout"]
    headings = column.pop("annotations")
    layout["annotations"][: len(headings)] = headings
    layout["height"] = column.pop("height") + _WRAPPED_LEGEND_HEIGHT
    for name, settings in column.items():
        layout[name] |= settings
    return go.Figure(rearranged, _validate=False)
