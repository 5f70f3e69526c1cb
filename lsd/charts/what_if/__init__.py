"""Figures and tables of the what-if views, a module for each. Those that other pages use are named here."""

from lsd.charts.what_if.curve import cost_curve_chart
from lsd.charts.what_if.drivers import states_table
from lsd.charts.what_if.risk import risk_curves, risk_table, worst_table
from lsd.charts.what_if.value import strategy_costs, value_table

__all__ = [
    "cost_curve_chart",
    "risk_curves",
    "risk_table",
    "states_table",
    "strategy_costs",
    "value_table",
    "worst_table",
]
