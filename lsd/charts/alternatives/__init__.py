"""The figures and tables of the Alternatives page."""
