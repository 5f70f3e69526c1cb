"""The Model page's parts: the canvas, the panel, the tables, and the ways to open or import a model."""
