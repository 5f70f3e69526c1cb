"""Figures and tables of the what-if views, with a module for each view."""
