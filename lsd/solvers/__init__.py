"""HiGHS, Ipopt and bunching. They take matrices or a Pyomo model, and know nothing of planning."""
