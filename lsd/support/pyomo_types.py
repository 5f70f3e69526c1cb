"""Names for Pyomo's objects, which can be imported without loading Pyomo."""

from typing import Any

# Pyomo has no type information. These names say what is meant.
Block = Any
Expression = Any
