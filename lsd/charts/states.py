"""The figure of a driver that has too many states for a table."""

from collections.abc import Sequence

import numpy as np

from lsd.charts.colours import FAINT_GREY, GREY, series_colour
from lsd.charts.style import Figure, Settings, Trace, axis, figure, hover, panels, scatter, set_axes, text
from lsd.editing.draft import Draft, DraftDriver, owner_of
from lsd.editing.driver_table import SHARE_TITLES, figures_in, shares_in
from lsd.editing.drivers import target_words
from lsd.support.arrays import Floats
from lsd.support.formatting import percent

# So many inputs are drawn at once.
MOST_PANELS = 6
_PANELS_ACROSS = 3
# More states than this are drawn in stretches, each as its mean and its range. A year of hours becomes its days.
_MOST_POINTS = 365
_PANEL_HEIGHT = 190
_FOOT_HEIGHT = 40
_TITLE_LENGTH = 36
_TICK_LENGTH = 16


def states_figure(draft: Draft, driver: DraftDriver, effects: Sequence[int]) -> Figure | None:
    """A panel for each of the effects at these places, and one for the shares if they differ. None if that is none."""
    curves = []
    for at in effects:
        effect = driver.effects[at]
        colour = series_colour(owner_of(effect.target.of))
        curves.append((target_words(draft, effect.target), figures_in(effect.factors), colour))
    shares = shares_in(driver)
    if np.ptp(shares) > 0:
        curves.append((SHARE_TITLES[driver.recurs], shares, GREY))
    if not curves:
        return None

    titles = [text(title, _TITLE_LENGTH) for title, _, _ in curves]
    grid = panels(titles, min(len(curves), _PANELS_ACROSS), height=_PANEL_HEIGHT, foot=_FOOT_HEIGHT)
    traces = []
    for place, (_, values, colour) in zip(grid.places, curves, strict=True):
        traces += [trace | place for trace in _curve(driver.states, values, colour)]
        set_axes(grid.layout, place, _states_axis(driver.states), axis(ticksuffix=" %", rangemode="tozero"))
    return figure(traces, **grid.layout, showlegend=False)


def is_drawn_in_stretches(driver: DraftDriver) -> bool:
    return len(driver.states) > _MOST_POINTS


def _curve(states: Sequence[str], values: Floats, colour: str) -> list[Trace]:
    """A line through the states in their order, in percent. Over stretches of states, it has a band for their range."""
    count = min(len(states), _MOST_POINTS)
    edges = np.arange(count + 1) * len(states) // count
    starts = edges[:-1]
    ends = edges[1:] - 1
    means = np.add.reduceat(values, starts) / np.diff(edges)
    lows = np.minimum.reduceat(values, starts)
    highs = np.maximum.reduceat(values, starts)

    lines = []
    for start, end, low, high in zip(starts, ends, lows, highs, strict=True):
        if start == end:
            lines.append(f"{text(states[start])}: {percent(low, 3)}")
        else:
            lines.append(
                f"{text(states[start])} to {text(states[end])}: {percent(low, 3)} to {percent(high, 3)}"
            )
    middles = ((starts + ends) / 2).tolist()
    line = scatter(
        "lines", x=middles, y=(100 * means).tolist(), line={"color": colour, "width": 1.5}, **hover(lines)
    )
    if count == len(states):
        return [line]
    outline = 100 * np.concatenate([highs, lows[::-1]])
    band = scatter(
        "none",
        x=middles + middles[::-1],
        y=outline.tolist(),
        fill="toself",
        fillcolor=FAINT_GREY,
        hoverinfo="skip",
    )
    return [band, line]


def _states_axis(states: Sequence[str]) -> Settings:
    """An axis that names two states. They lie well inside it, so that long names stay within their panel."""
    ticks = [len(states) // 4, 3 * len(states) // 4]
    names = [text(states[state], _TICK_LENGTH) for state in ticks]
    return axis(tickvals=ticks, ticktext=names, tickangle=0, showgrid=False, ticks="outside")
