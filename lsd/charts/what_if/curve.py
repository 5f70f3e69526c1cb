"""The figure of cost against one capacity."""

from collections.abc import Mapping

import numpy as np

from lsd.analysis.explore import CostCurve
from lsd.charts.colours import BEST, CHOSEN, GREY, series_colour
from lsd.charts.style import (
    Figure,
    axis,
    figure,
    hover,
    titled,
)
from lsd.model import Model
from lsd.support.formatting import number

_SHADES = ("rgba(213,94,0,0.16)", "rgba(139,145,155,0.22)", "rgba(204,121,167,0.2)")


def cost_curve_chart(model: Model, name: str, curve: CostCurve, marks: Mapping[str, float]) -> Figure:
    """Cost against one capacity. The first of `marks` is the optimum's; any other is the user's."""
    xs, colour = curve.capacity.tolist(), series_colour(model.names.index(model.subsystem(name).name))
    # Only differences matter here, and the others' fixed costs would flatten the picture.
    now, later = curve.now - curve.now.min(), curve.later - np.nanmin(curve.later, initial=np.inf)
    total = now + later
    line = {"type": "scatter", "mode": "lines", "x": xs, "hoverinfo": "skip"}
    traces = [
        line | {"y": now.tolist(), "name": "Building now", "line": {"color": GREY, "dash": "dash"}},
        line | {"y": later.tolist(), "name": "Paying later", "line": {"color": GREY, "dash": "dot"}},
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
    edges = np.concatenate(([xs[0]], (curve.capacity[1:] + curve.capacity[:-1]) / 2, [xs[-1]]))
    for obstacle, shade in zip(filter(None, dict.fromkeys(curve.obstacles)), _SHADES, strict=False):
        rows = np.flatnonzero(np.array(curve.obstacles) == obstacle)
        spans = {"x": edges[rows].tolist(), "width": np.diff(edges)[rows].tolist(), "offset": 0}
        look = {"name": obstacle, "hoverinfo": "skip", "marker": {"color": shade, "line": {"width": 0}}}
        tops = [float(np.nanmax(total, initial=0))] * len(rows)
        traces.insert(0, {"type": "bar", "y": tops, **spans, **look})
    across = axis(titled(f"Capacity of {name}", model.subsystem(name).unit))
    return figure(
        traces, barmode="overlay", xaxis=across, yaxis=axis(titled("Cost that depends on it", model.currency))
    )
