"""How the plant runs while the recurring drivers vary, as a figure and a table."""

from collections.abc import Sequence

import numpy as np

from lsd.analysis.roles import caps
from lsd.analysis.uncertainty.operation import Operation
from lsd.charts.colours import ALERT, series_colour
from lsd.charts.style import (
    Figure,
    Settings,
    Trace,
    axis,
    figure,
    hatched,
    horizontal_bars,
    hover,
    panels,
    rows_axis,
    set_axes,
    text,
    titled,
)
from lsd.charts.tables import Cell, Shown, Table, with_unit
from lsd.charts.tables.columns import amount_title
from lsd.model import Model, sources_of
from lsd.support.arrays import Floats
from lsd.support.formatting import percent, quantity, shortened
from lsd.wording.uncertainty.operation import row_names, rows_title
from lsd.wording.uncertainty.playout import IMPORTS

_MOST_PANELS = 4
_MOST_COLUMNS = 12
_COLUMNS_THAT_FIT = 7
# A subsystem's sources share its colour, and are told apart by these opacities and patterns.
_LOOKS = ((1, ""), (0.4, ""), (1, "/"), (1, "|"), (0.4, "\\"), (1, "."), (1, "-"))
_SHORT = hatched(ALERT, "x")
# Heights in pixels: of one bar's row, and of the rest of a panel.
_ROW_HEIGHT = 26
_FRAME_HEIGHT = 76
_FOOT_HEIGHT = 36


def operation_bars(model: Model, operation: Operation, names: Sequence[str]) -> Figure:
    """A panel for each of the first few of these subsystems, with a bar for each row of the operation."""
    capped = set(caps(model))
    supplying = [name for name in names if not capped.issuperset(_source_names(model, name))][:_MOST_PANELS]
    titles = [titled(shortened(name, 28), model.subsystem(name).unit) for name in supplying]
    labels = row_names(operation)
    height = _FRAME_HEIGHT + _ROW_HEIGHT * len(labels)
    places, layout = panels(titles, across=1, height=height, foot=_FOOT_HEIGHT)
    traces: list[Trace] = []
    for name, place in zip(supplying, places, strict=True):
        traces += [trace | place for trace in _supplies(model, operation, name)]
        set_axes(layout, place, axis(rangemode="tozero"), rows_axis(labels, 24))
    # What is short looks the same in every panel, so the legend has it once.
    for trace in [trace for trace in traces if trace["marker"] is _SHORT][1:]:
        trace["showlegend"] = False
    return figure(traces, barmode="stack", showlegend=True, **layout)


def _supplies(model: Model, operation: Operation, name: str) -> list[Trace]:
    """The parts of one subsystem's bars: what each source makes, and what is short. One that is always 0 is left out."""
    at = model.names.index(name)
    unit = model.subsystem(name).unit

    def part(what: str, amounts: Floats, marker: Settings) -> list[Trace]:
        if not amounts.any():
            return []
        lines = [text(f"{what}: {quantity(amount, unit)}") for amount in amounts.tolist()]
        rows = list(range(len(amounts)))
        # An empty part has the length None, or else its outline would be drawn.
        lengths = [amount or None for amount in amounts.tolist()]
        return [horizontal_bars(name=text(what, 22), x=lengths, y=rows, marker=marker, **hover(lines))]

    traces = []
    for order, source in enumerate(_source_names(model, name)):
        opacity, shape = _LOOKS[order % len(_LOOKS)]
        runs = operation.runs[:, model.source_names.index(source)]
        traces += [
            bars | {"opacity": opacity} for bars in part(source, runs, hatched(series_colour(at), shape))
        ]
    return traces + part(IMPORTS, operation.imports[:, at], _SHORT)


def _source_names(model: Model, subsystem: str) -> list[str]:
    return [source.name for source in sources_of(model.subsystem(subsystem))]


def operation_table(model: Model, operation: Operation, names: Sequence[str]) -> Table:
    """What the first few sources of these subsystems run, and what is short, in each row of the operation.

    A table that would be too wide for a page is turned on its side, if that makes it narrower.
    """
    columns: dict[str, Sequence[Cell]] = {
        rows_title(model, operation): row_names(operation),
        "Share of the time": [Shown(share, percent(share, 3)) for share in operation.shares.tolist()],
    }
    places = [model.source_names.index(source) for name in names for source in _source_names(model, name)]
    capped = set(caps(model))
    running = [at for at in places if operation.runs[:, at].any()]
    for at in running[:_MOST_COLUMNS]:
        source = model.source_names[at]
        columns[amount_title(model, "Use" if source in capped else "Run", source)] = operation.runs[
            :, at
        ].tolist()
    for at in np.flatnonzero(operation.imports.any(axis=0))[:_MOST_COLUMNS].tolist():
        subsystem = model.subsystems[at]
        columns[with_unit(f"Short of {subsystem.name}", subsystem.unit)] = operation.imports[:, at].tolist()
    if len(columns) <= max(_COLUMNS_THAT_FIT, len(operation.shares)):
        return Table.of_columns(columns)
    header, *rows = ([title, *cells] for title, cells in columns.items())
    return Table(list(map(str, header)), rows)
