"""A cash flow, as a figure and a table."""

import pandas as pd

from lsd.analysis.decision.cash_flow import KINDS
from lsd.charts.colours import ALERT, BEST, BLUE, GREEN, GREY, ORANGE
from lsd.charts.style import Figure, Settings, axis, figure, hatched, hover, titled
from lsd.charts.tables import Cell, Shown, Table, with_unit
from lsd.support.formatting import number
from lsd.wording.decision.cash_flow import TITLES

_MARKERS = {
    "building": {"color": BEST},
    "renewal": hatched(BLUE),
    "upkeep": {"color": GREY},
    "running": {"color": ORANGE},
    "imports": {"color": ALERT},
    "credit": hatched(GREEN, "."),
}
# Up to so many years, each gets a tick. Plotly would otherwise put some between them.
_FEW_YEARS = 8


def cash_flow_bars(flows: pd.DataFrame, currency: str) -> Figure:
    """The expected payments in each year, stacked by kind."""
    years = flows.index.tolist()
    traces = []
    for kind in _kinds_paid(flows):
        amounts = flows[kind].tolist()
        lines = [
            f"{TITLES[kind]}, {year}: {number(amount)}" for year, amount in zip(years, amounts, strict=True)
        ]
        heights = [amount or None for amount in amounts]  # A bar of 0 would still have an outline.
        bars = {"type": "bar", "name": TITLES[kind], "x": years, "y": heights, "marker": _MARKERS[kind]}
        traces.append(bars | hover(lines))
    ticks: Settings = {"dtick": 1} if len(years) <= _FEW_YEARS else {}
    return figure(
        traces,
        380,
        barmode="relative",
        showlegend=True,
        xaxis=axis(tickformat="d", separatethousands=False, showgrid=False, **ticks),
        yaxis=axis(titled("Payments", currency), zeroline=True, zerolinecolor=GREY),
    )


def cash_flow_table(flows: pd.DataFrame, currency: str) -> Table:
    """A row for each year, and a last one with the sums. A payment of 0 is left blank."""
    shown = flows[[*_kinds_paid(flows), "total", "present_value"]]
    header = ["Year", *(TITLES[key] for key in shown.columns)]
    header[-1] = with_unit(header[-1], currency)
    rows: list[list[Cell]] = []
    for year, amounts in zip(shown.index.tolist(), shown.to_numpy().tolist(), strict=True):
        rows.append([str(year), *(amount or Shown(0.0, "") for amount in amounts)])
    rows.append(["In all", *shown.sum().tolist()])
    return Table(header, rows)


def _kinds_paid(flows: pd.DataFrame) -> list[str]:
    return [kind for kind in KINDS if flows[kind].any()]
