"""A first plan in whole plants, which the search starts from and can always fall back on."""

import numpy as np

from lsd.engines.decomposed.recourse import Recourse
from lsd.formulation.caution import Caution
from lsd.formulation.plans import plan_of_last_resort
from lsd.formulation.samples import latin_hypercube
from lsd.formulation.written_out import WrittenOut
from lsd.scenarios.futures import Futures, count_futures, runs_in_a_future
from lsd.solvers.deadline import Deadline
from lsd.solvers.whole import WholeSearch
from lsd.support.arrays import Floats

# So many stratified futures have each demand's scenarios in nearly their true shares, which is what picks the plants.
_MOST_FUTURES = 12
# Large futures are fewer, and have about so many runs in all.
_RUNS = 4_000


def rounded_plan(recourse: Recourse, caution: Caution, deadline: Deadline) -> Floats:
    """The steps built by a feasible plan that is good on a few futures. The deadline only makes it less good."""
    problem = recourse.problem
    arrays = problem.arrays
    count = int(np.clip(_RUNS // runs_in_a_future(arrays), 1, _MOST_FUTURES))
    is_listed = count_futures(arrays.states) <= count
    futures = Futures.every(arrays.states) if is_listed else latin_hypercube(arrays, count, (0,))
    written = WrittenOut(problem, futures, is_thinned=True)
    written.minimise(caution, recourse.unit, recourse.price_cap)
    values = WholeSearch(written.program, problem.plant_groups).run(deadline)
    if values is None:
        return problem.in_whole_plants(problem.built(plan_of_last_resort(problem)))
    return np.maximum(values[: len(problem.units)], 0)
