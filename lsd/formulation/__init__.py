"""The planning problem, stated once: its costs, its constraints as arrays and in Pyomo, and what is feasible."""
