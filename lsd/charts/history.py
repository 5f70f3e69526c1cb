"""A demand's past, the fan of its futures, and how earlier forecasts of it did."""

from typing import NamedTuple

from lsd.charts.colours import ALERT, GREY, series_colour
from lsd.charts.style import Figure, Trace, axis, figure, hover, scatter
from lsd.forecast import Forecast
from lsd.forecast.backtest import Backtest
from lsd.support.formatting import counted, number


class _Band(NamedTuple):
    """A part of the fan, between two quantiles of the futures."""

    name: str
    low: float
    high: float
    opacity: float


_WIDE_BAND = _Band("8 futures in 10", 0.1, 0.9, opacity=0.18)
_NARROW_BAND = _Band("5 in 10", 0.25, 0.75, opacity=0.35)
# Over fewer years than this, Plotly would put ticks between the years.
_FEW_YEARS = 6


def history_fan(forecast: Forecast, at: int, record: Backtest | None = None) -> Figure:
    """A history and the fan of its futures, in the history's own unit, with the earlier forecasts in `record`.

    It takes the colour of the subsystem whose place in the model is `at`.
    """
    past = forecast.history
    colour = series_colour(at)
    known = scatter(
        "lines+markers",
        x=past.years,
        y=past.values,
        name="Past",
        line={"color": colour},
        marker={"size": 5},
        legendrank=1,
        **hover([f"{year}: {number(value)}" for year, value in zip(past.years, past.values, strict=True)]),
    )
    earlier = _trials(record, held=True) + _trials(record, held=False) if record else []
    is_short = forecast.years[-1] - past.years[0] < _FEW_YEARS
    return figure(
        [*earlier, *_fan(forecast, colour), known],
        height=300,
        xaxis=axis(separatethousands=False, showgrid=False, dtick=1 if is_short else None),
        yaxis=axis(rangemode="tozero"),
    )


def _fan(forecast: Forecast, colour: str) -> list[Trace]:
    """The two bands and the median, which all start from the last known year."""
    past = forecast.history
    years = [past.years[-1], *forecast.years]

    def path(quantile: float) -> list[float]:
        return [past.values[-1], *forecast.quantile(quantile).tolist()]

    # A band's outline runs out along its lower edge, and back along its upper edge.
    bands = [
        scatter(
            "none",
            x=years + years[::-1],
            y=path(band.low) + path(band.high)[::-1],
            name=band.name,
            fill="toself",
            fillcolor=colour,
            opacity=band.opacity,
            hoverinfo="skip",
        )
        for band in (_WIDE_BAND, _NARROW_BAND)
    ]
    medians = path(0.5)
    by_year = zip(years, path(_WIDE_BAND.low), medians, path(_WIDE_BAND.high), strict=True)
    lines = [
        f"{year}: {number(median)} ({number(low)} to {number(high)})" for year, low, median, high in by_year
    ]
    dashed = {"color": colour, "dash": "dash"}
    return [*bands, scatter("lines", x=years, y=medians, line=dashed, showlegend=False, **hover(lines))]


def _trials(record: Backtest, held: bool) -> list[Trace]:
    """An upright line for each earlier band that held, or for each that missed."""
    trials = [trial for trial in record.trials if trial.held == held]
    if not trials:
        return []
    ahead = counted(record.horizon, "year")
    years: list[float | None] = []
    levels: list[float | None] = []
    lines = []
    for trial in trials:
        # None lifts the pen between one band and the next.
        years += [trial.year, trial.year, None]
        levels += [trial.low, trial.high, None]
        lines += [f"{trial.year}, forecast {ahead} before: {number(trial.low)} to {number(trial.high)}"] * 3
    bands = scatter(
        "lines",
        x=years,
        y=levels,
        name="Earlier band held" if held else "Missed",
        line={"color": GREY if held else ALERT, "width": 2, "dash": "solid" if held else "dot"},
        opacity=0.5 if held else 1,
        legendrank=2000,
        **hover(lines),
    )
    return [bands]
