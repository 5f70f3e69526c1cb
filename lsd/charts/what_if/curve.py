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
