"""The figure of cost against one capacity."""

from collections.abc import Mapping

import numpy as np

from lsd.analysis.decision.cost_curve import CostCurve, Obstacle
from lsd.charts.colours import BEST, CHOSEN, FAINT_ALERT, GREY, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hover, scatter, titled
from lsd.model import Model
from lsd.support.arrays import Floats
from lsd.support.formatting import number

_NAMES = {
    Obstacle.SHORT_TODAY: "Short today",
    Obstacle.UNSERVED: "Fails a future",
    Obstacle.OVER_BUDGET: "Over the budget",
}
_SHADES = {
    Obstacle.SHORT_TODAY: FAINT_ALERT,
    Obstacle.UNSERVED: "rgba(204,121,167,0.22)",
    Obstacle.OVER_BUDGET: "rgba(139,145,155,0.22)",
}


_STAR = {"color": BEST, "size": 17, "symbol": "star"}
_DOT = {"color": CHOSEN, "size": 12, "symbol": "circle"}


def cost_curve_chart(model: Model, name: str, curve: CostCurve, marks: Mapping[str, float]) -> Figure:
    """Cost against the capacity of the source `name`. Some capacity on the curve must serve every future.

    `marks` are capacities to point out, by label. The first is the optimum's, and any other is the user's.
    """
    owner = model.subsystem(name)
    colour = series_colour(model.names.index(owner.name))
    # Only differences matter here, and the others' fixed costs would flatten the picture.
    now = curve.now - curve.now.min()
    later = curve.later - np.nanmin(curve.later, initial=np.inf)
    both = now + later
    top = float(np.nanmax(both, initial=0))

    def line(label: str, costs: Floats, **look: object) -> Trace:
        return scatter(
            "lines", name=label, x=curve.capacity.tolist(), y=costs.tolist(), line=look, hoverinfo="skip"
        )

    traces = [
        *_blocked_bands(curve, top),
        line("Building now", now, color=GREY, dash="dash"),
        line("Paying later", later, color=GREY, dash="dot"),
        line("Both", both, color=colour, width=3),
    ]
    is_costed = np.isfinite(both)
    for at, (label, capacity) in enumerate(marks.items()):
        if _has_no_cost(curve, capacity):
            height = top  # It has no cost, and must not look cheap.
        else:
            height = float(np.interp(capacity, curve.capacity[is_costed], both[is_costed]))
        marker = _STAR if at == 0 else _DOT
        about = hover([f"{label}: {number(capacity)}"])
        traces.append(scatter("markers", name=label, x=[capacity], y=[height], marker=marker, **about))
    return figure(
        traces,
        barmode="overlay",
        xaxis=axis(titled(f"Capacity of {name}", owner.unit)),
        yaxis=axis(titled("Cost that depends on it", model.currency)),
    )


def _has_no_cost(curve: CostCurve, capacity: float) -> bool:
    """Whether it fails a future or, being short today, the years before later."""
    has_cost = np.isfinite(curve.later)
    is_below_all_costed = capacity < curve.capacity[has_cost].min()
    obstacles = (Obstacle.UNSERVED, Obstacle.SHORT_TODAY) if is_below_all_costed else (Obstacle.UNSERVED,)
    unserved = [span for span in curve.blocked if span.obstacle in obstacles]
    return any(span.low <= capacity <= span.high for span in unserved)


def _blocked_bands(curve: CostCurve, height: float) -> list[Trace]:
    """A shaded band over each range of capacities that is ruled out. Each kind of obstacle is one trace."""
    traces = []
    for obstacle, shade in reversed(_SHADES.items()):
        if spans := [span for span in curve.blocked if span.obstacle is obstacle]:
            bands = {
                "type": "bar",
                "name": _NAMES[obstacle],
                "x": [span.low for span in spans],
                "y": [height] * len(spans),
                "width": [span.high - span.low for span in spans],
                "offset": 0,
                "marker": {"color": shade, "line": {"width": 0}},
                "hoverinfo": "skip",
            }
            traces.append(bands)
    return traces
