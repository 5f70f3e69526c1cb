"""The colours, the escaping and the frame that every figure shares."""

import html
import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from lsd.charts.colours import GREY
from lsd.support.formatting import number, shortened

Figure = Any
Trace = dict[str, Any]
Panels = tuple[list[Trace], dict[str, Any]]
_HEADING = 36


def text(words: str, length: int = 200) -> str:
    """A user's words as literal text: Plotly reads some HTML, TeX between dollars, and %{...}."""
    return html.escape(shortened(words, length), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def titled(what: str, unit: str) -> str:
    return text(f"{what} ({unit})" if unit else what, 70)


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    base = {
        "title": {"text": title, "standoff": 8},
        "tickfont": {"size": 14},
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 7,
    }
    return base | {"separatethousands": True, "zeroline": False} | settings


def named_axis(names: Sequence[str], length: int = 28, **settings: Any) -> dict[str, Any]:
    """Names at 0, 1, 2...: as categories, names such as 01 would be taken for numbers."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [text(name, length) for name in names]}
    return axis(showgrid=False, fixedrange=True) | ticks | settings


def rows_axis(names: Sequence[str], length: int = 28) -> dict[str, Any]:
    return named_axis(names, length, range=[len(names) - 0.5, -0.5])


def magnitude_axis(title: str, values: Sequence[int]) -> dict[str, Any]:
    """An axis for math.log10 of counts, which may be too large for a float."""
    low, high = math.log10(min(values)), math.log10(max(values))
    powers = range(math.floor(low), math.ceil(high) + 1, max(math.ceil((high - low) / 6), 1))
    ticks = [step * 10**power for power in powers for step in ((1, 2, 5) if high - low < 2.5 else (1,))]
    labels = [number(tick).removeprefix("1 × ") for tick in ticks]
    return axis(title, tickvals=list(map(math.log10, ticks)), ticktext=labels)


def hover(lines: Sequence[str]) -> Trace:
    return {"hovertext": list(lines), "hoverinfo": "text"}


def key(name: str, **look: Any) -> Trace:
    """An entry in the legend that explains a mark, whatever its colour."""
    kind = {"type": "scatter"} if "mode" in look else {"type": "bar", "orientation": "h"}
    return (
        kind | {"x": [None], "y": [None], "name": name, "marker": {"color": GREY}, "showlegend": True} | look
    )


def hatched(colour: str | Sequence[str]) -> dict[str, Any]:
    return {
        "color": colour,
        "pattern": {"shape": "/", "solidity": 0.45, "size": 7},
        "line": {"color": colour, "width": 1},
    }


def figure(traces: Sequence[Trace], height: int = 340, **layout: Any) -> Figure:
    """Text and grid colours are left to the theme. Tests validate each figure, which is too slow to do here."""
    legend = {
        "orientation": "h",
        "x": 0,
        "y": 1.02,
        "yanchor": "bottom",
        "font": {"size": 14},
        "traceorder": "normal",
    }
    frame = {
        "height": height,
        "template": {"layout": {"font": {"size": 14}}},
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": legend | {"itemclick": False, "itemdoubleclick": False},
        "dragmode": False,
        "font": {"size": 14},
    }
    return go.Figure({"data": list(traces), "layout": frame | layout}, _validate=False)


def panels(
    titles: Sequence[str], across: int, gap: float = 0.09, height: int = 290, foot: int = 60
) -> Panels:
    """For each title, the axes that its traces go on; and the layout, with those axes to be filled in.

    Each panel is `height` pixels tall, of which `foot` are left for the labels of its x axis.
    """
    down = math.ceil(len(titles) / across)
    tall = down * height - foot  # The last row's labels go in the margin.
    places, layout, headings = [], {}, []
    for at, title in enumerate(titles):
        row, column = divmod(at, across)
        suffix = str(at + 1) if at else ""
        left, top = column * (1 + gap) / across, 1 - (row * height + _HEADING) / tall
        bottom = 1 - ((row + 1) * height - foot) / tall
        places.append({"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        layout[f"xaxis{suffix}"] = {
            "domain": [left, min(left + (1 + gap) / across - gap, 1)],
            "anchor": f"y{suffix}",
        }
        layout[f"yaxis{suffix}"] = {"domain": [max(bottom, 0), top], "anchor": f"x{suffix}"}
        anchors = {
            "xref": "paper",
            "yref": "paper",
            "xanchor": "left",
            "yanchor": "bottom",
            "showarrow": False,
        }
        headings.append({"text": f"<b>{title}</b>", "x": left, "y": top, **anchors})
    grid = {"titles": list(titles), "height": height, "foot": foot}
    return places, {**layout, "annotations": headings, "height": 60 + down * height, "meta": {"panels": grid}}


def in_one_column(whole: Figure) -> Figure:
    """A figure of `panels` with one below another, for a narrow screen. Any other figure is returned as it is."""
    if not (grid := (whole.layout.meta or {}).get("panels")):
        return whole
    spec = whole.to_dict()
    layout, (_, column) = spec["layout"], panels(across=1, **grid)
    headings = column.pop("annotations")
    layout["annotations"][: len(headings)] = headings
    layout["height"] = column.pop("height") + 40  # The legend wraps.
    for name, settings in column.items():
        layout[name] |= settings
    return go.Figure(spec, _validate=False)


def set_axes(layout: dict[str, Any], place: Trace, x: dict[str, Any], y: dict[str, Any]) -> None:
    layout[f"xaxis{place['xaxis'][1:]}"] |= x
    layout[f"yaxis{place['yaxis'][1:]}"] |= y
