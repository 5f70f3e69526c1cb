"""The app: a visitor's state, the workers, and the widgets that the pages are made of."""
