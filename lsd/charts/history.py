"""A demand's past, the fan of its futures, and how earlier forecasts of it did."""

from lsd.charts.colours import ALERT, GREY, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hover
from lsd.forecast import Forecast
from lsd.forecast.backtest import Backtest
from lsd.support.formatting import counted, number

_BANDS = {"8 futures in 10": (0.1, 0.9, 0.18), "5 in 10": (0.25, 0.75, 0.35)}


def history_fan(forecast: Forecast, at: int, record: Backtest | None = None) -> Figure:
    """In the history's own unit, and the colour of the subsystem at this place in the model."""
    past, colour = forecast.history, series_colour(at)
    years = [past.years[-1], *forecast.years]

    def path(share: float) -> list[float]:
        return [past.values[-1], *forecast.quantile(share).tolist()]

    bands = [
        {"type": "scatter", "x": years + years[::-1], "y": path(low) + path(high)[::-1], "name": name}
        | {"mode": "none", "fill": "toself", "fillcolor": colour, "opacity": opacity, "hoverinfo": "skip"}
        for name, (low, high, opacity) in _BANDS.items()
    ]
    futures = zip(years, path(0.1), path(0.5), path(0.9), strict=True)
    middle = {"type": "scatter", "x": years, "y": path(0.5), "mode": "lines", "showlegend": False} | hover(
        [f"{year}: {number(mid)} ({number(low)} to {number(high)})" for year, low, mid, high in futures]
    )
    known = {
        "type": "scatter",
        "x": past.years,
        "y": past.values,
        "mode": "lines+markers",
        "name": "Past",
    } | hover([f"{year}: {number(value)}" for year, value in zip(past.years, past.values, strict=True)])
    traces = [
        *(_trials(record, held=True) + _trials(record, held=False) if record else []),
        *bands,
        middle | {"line": {"color": colour, "dash": "dash"}},
        known | {"line": {"color": colour}, "marker": {"size": 5}, "legendrank": 1},
    ]
    whole_years = 1 if years[-1] - past.years[0] < 6 else None
    return figure(
        traces,
        height=300,
        xaxis=axis(separatethousands=False, showgrid=False, dtick=whole_years),
        yaxis=axis(rangemode="tozero"),
    )


def _trials(record: Backtest, held: bool) -> list[Trace]:
    """A bar for each earlier band that held, or for each that missed."""
    trials = [trial for trial in record.trials if trial.held == held]
    ahead = counted(record.horizon, "year")
    lines = [f"{t.year}, forecast {ahead} before: {number(t.low)} to {number(t.high)}" for t in trials]
    bars = {
        "type": "scatter",
        "mode": "lines",
        "x": [year for trial in trials for year in (trial.year, trial.year, None)],
        "y": [level for trial in trials for level in (trial.low, trial.high, None)],
        "name": "Earlier band held" if held else "Missed",
        "line": {"color": GREY if held else ALERT, "width": 2, "dash": "solid" if held else "dot"},
        "opacity": 0.5 if held else 1,
        "legendrank": 2000,
    }
    return [bars | hover([line for line in lines for _ in range(3)])] if trials else []
