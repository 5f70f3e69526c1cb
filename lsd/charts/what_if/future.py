"""One future, as figures and tables."""

from collections.abc import Sequence

import numpy as np

from lsd.analysis.explore import Playout
from lsd.charts.colours import GREY, series_colour
from lsd.charts.style import (
    Figure,
    Trace,
    axis,
    figure,
    hatched,
    hover,
    key,
    rows_axis,
    text,
)
from lsd.charts.tables import Cell, Table, money_title, short_cell
from lsd.model import Model
from lsd.support.formatting import quantity


def playout_bars(model: Model, playout: Playout, names: Sequence[str]) -> Figure:
    """Each subsystem's need in one future, as a share of the capacity that it built."""
    places = [model.names.index(name) for name in names]
    wholes = np.where(
        playout.capacity > 0, playout.capacity, np.maximum(playout.level + playout.imports, 1e-300)
    )[places]
    colours = list(map(series_colour, places))

    def bars(what: str, amounts: object, marker: object) -> Trace:
        values = np.asarray(amounts)[places]
        lines = [
            text(f"{n}: {what} {quantity(v, model.subsystem(n).unit)}")
            for n, v in zip(names, values, strict=True)
        ]
        shares = {"x": (100 * values / wholes).tolist(), "y": list(range(len(names))), "width": 0.6}
        return {
            "type": "bar",
            "orientation": "h",
            "marker": marker,
            "showlegend": False,
            **shares,
            **hover(lines),
        }

    built = {"symbol": "line-ns", "size": 26, "line": {"width": 3, "color": GREY}}
    traces = [
        bars("own demand", playout.demand + playout.own_use, {"color": colours}),
        bars("drawn by others", playout.drawn, hatched(colours)),
        key("Own demand"),
        key("Drawn by others", marker=hatched(GREY)),
        {"type": "scatter", "mode": "markers", "name": "Built now", "marker": built, "hoverinfo": "skip"}
        | {"x": (100 * playout.capacity[places] / wholes).tolist(), "y": list(range(len(names)))},
    ]
    need = axis("Need, as a share of what was built", ticksuffix=" %")
    return figure(
        traces, max(260, 130 + 32 * len(names)), barmode="relative", xaxis=need, yaxis=rows_axis(names, 22)
    )


def playout_table(model: Model, playout: Playout) -> Table:
    columns = {
        "Built now": playout.capacity,
        "Own demand": playout.demand + playout.own_use,
        "Drawn by others": playout.drawn,
        **({"Imports": playout.imports} if playout.imports.any() else {}),
        "Expands by": playout.expansion,
        "for own demand": playout.from_own,
        "for others": playout.from_others,
        money_title("Cost later", model): playout.cost,
    }
    rows: list[list[Cell]] = [
        [s.name, s.unit, *(short_cell(float(c[at])) for c in columns.values())]
        for at, s in enumerate(model.subsystems)
    ]
    return Table(["Subsystem", "Unit", *columns], rows)
