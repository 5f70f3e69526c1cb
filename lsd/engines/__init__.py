"""The two ways of solving: `structured` for the plain capacity model, `extensive` for anything."""
