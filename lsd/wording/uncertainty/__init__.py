"""Words on what may happen under a plan: in one future, in each state of the drivers, and at worst."""
