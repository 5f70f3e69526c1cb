"""The figure of cost against one capacity."""

from collections.abc import Mapping

import numpy as np

from lsd.analysis.decision.cost_curve import CostCurve, Obstacle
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

_NAMES = {
    Obstacle.SHORT_TODAY: "Short today",
    Obstacle.UNSERVED: "Fails a future",
    Obstacle.OVER_BUDGET: "Over the budget",
}
_SHADES = {
    Obstacle.SHORT_TODAY: "rgba(213,94,0,0.16)",
    Obstacle.UNSERVED: "rgba(204,121,167,0.22)",
    Obstacle.OVER_BUDGET: "rgba(139,145,155,0.22)",
}


def cost_curve_chart(model: Model, name: str, curve: CostCurve, marks: Mapping[str, float]) -> Figure:
    """Cost against one capacity. The first of `marks` is the optimum's; any other is the user's.

    Some capacity on the curve must serve every future.
    """
    xs, colour = curve.capacity.tolist(), series_colour(model.names.index(model.subsystem(name).name))
    # Only differences matter here, and the others' fixed costs would flatten the picture.
    now, later = curve.now - curve.now.min(), curve.later - np.nanmin(curve.later, initial=np.inf)
    total = now + later
    is_costed, top = np.isfinite(total), float(np.nanmax(total, initial=0))

    def height(x: float) -> float:
        """A plan that fails a future has no cost, and stands at the top so as not to look cheap."""
        fails = any(
            span.obstacle is Obstacle.UNSERVED and span.low <= x <= span.high for span in curve.blocked
        )
        return top if fails else float(np.interp(x, curve.capacity[is_costed], total[is_costed]))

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
        point = {"x": [x], "y": [height(x)], "marker": marker, "name": label}
        traces.append({"type": "scatter", "mode": "markers", **point, **hover([f"{label}: {number(x)}"])})
    for obstacle, shade in _SHADES.items():
        if spans := [span for span in curve.blocked if span.obstacle is obstacle]:
            place = {"x": [s.low for s in spans], "width": [s.high - s.low for s in spans], "offset": 0}
            look = {
                "name": _NAMES[obstacle],
                "hoverinfo": "skip",
                "marker": {"color": shade, "line": {"width": 0}},
            }
            traces.insert(0, {"type": "bar", "y": [top] * len(spans), **place, **look})
    across = axis(titled(f"Capacity of {name}", model.subsystem(name).unit))
    return figure(
        traces, barmode="overlay", xaxis=across, yaxis=axis(titled("Cost that depends on it", model.currency))
    )
