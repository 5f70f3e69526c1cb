"""Results in; Plotly figures, graph scenes and tables out. Pages, reports and the command line share them."""
