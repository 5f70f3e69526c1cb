"""The linear problem as arrays, and what is asked of it: by the decomposed engine, by judging and by the checks."""
