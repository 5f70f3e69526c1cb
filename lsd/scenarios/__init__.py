"""The paper's method: dynamic couplings, scenario counts, grids and mappings, and the futures that plans are costed on."""
