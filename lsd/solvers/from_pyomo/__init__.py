"""Turns a Pyomo model into arrays, and solves those with HiGHS or Ipopt. Importing these modules loads Pyomo."""
