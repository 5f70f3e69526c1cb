"""The figure of one demand's scenarios."""

from lsd.charts.colours import GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hover,
)
from lsd.model.demand import Scenarios
from lsd.support.formatting import number, percent


def demand_preview(
    demand: Scenarios, density: tuple[list[float], list[float]] | None, today: float, at: int
) -> Figure:
    """A demand's scenarios, over the distribution that they stand for."""
    values, chances, colour = demand.values.tolist(), demand.probabilities.tolist(), series_colour(at)
    lines = [
        f"{number(value)} with chance {percent(chance, 3)}"
        for value, chance in zip(values, chances, strict=True)
    ]
    stems = {
        "type": "data",
        "symmetric": False,
        "array": [0] * len(values),
        "arrayminus": chances,
        "width": 0,
    }
    traces: list[Trace] = [
        {"type": "scatter", "mode": "markers", "x": values, "y": chances, "name": "Scenarios", **hover(lines)}
        | {"marker": {"color": colour, "size": 8}, "error_y": stems | {"color": colour, "thickness": 1.5}},
        {"type": "scatter", "mode": "markers", "x": [today], "y": [0], "name": "Today", "cliponaxis": False}
        | {
            "marker": {"symbol": "triangle-up", "size": 12, "color": GREY},
            **hover([f"Today: {number(today)}"]),
        },
    ]
    if density:
        shape = {
            "x": density[0],
            "y": [1.5 * max(chances) * y for y in density[1]],
            "fill": "tozeroy",
            "mode": "none",
        }
        traces.insert(
            0,
            {
                "type": "scatter",
                "showlegend": False,
                "fillcolor": "rgba(139,145,155,0.25)",
                "hoverinfo": "skip",
            }
            | shape,
        )
    return figure(traces, 150, xaxis=axis(), yaxis={"visible": False, "range": [0, 1.6 * max(chances)]})
