"""The figure of one demand's scenarios."""

from lsd.charts.colours import FAINT_GREY, GREY, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hover, scatter
from lsd.model.demand import Scenarios
from lsd.support.formatting import number, percent


def demand_preview(
    demand: Scenarios, density: tuple[list[float], list[float]] | None, today: float, at: int
) -> Figure:
    """A demand's scenarios as stems, over the distribution that they stand for, with today's demand marked.

    `density` is that distribution's outline: demands, and heights up to 1. `at` is the subsystem's place in the model.
    """
    values = demand.values.tolist()
    chances = demand.probabilities.tolist()
    colour = series_colour(at)
    traces: list[Trace] = []
    if density:
        demands, heights = density
        scaled = [1.5 * max(chances) * height for height in heights]
        traces.append(
            scatter(
                "none",
                x=demands,
                y=scaled,
                fill="tozeroy",
                fillcolor=FAINT_GREY,
                showlegend=False,
                hoverinfo="skip",
            )
        )

    # A stem is an error bar that reaches down to the axis.
    stems = {
        "type": "data",
        "symmetric": False,
        "array": [0] * len(values),
        "arrayminus": chances,
        "width": 0,
        "color": colour,
        "thickness": 1.5,
    }
    lines = [
        f"{number(value)} with chance {percent(chance, 3)}"
        for value, chance in zip(values, chances, strict=True)
    ]
    dot = {"color": colour, "size": 8}
    traces.append(
        scatter("markers", x=values, y=chances, name="Scenarios", marker=dot, error_y=stems, **hover(lines))
    )

    triangle = {"symbol": "triangle-up", "size": 12, "color": GREY}
    about_today = hover([f"Today: {number(today)}"])
    traces.append(
        scatter("markers", x=[today], y=[0], name="Today", marker=triangle, cliponaxis=False, **about_today)
    )
    return figure(traces, 150, xaxis=axis(), yaxis={"visible": False, "range": [0, 1.6 * max(chances)]})
