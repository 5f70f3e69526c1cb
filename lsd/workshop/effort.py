"""How many capacities of each plan can be tried as its largest mistake, so that teams have it within about half a minute.

Each try takes one evaluation of a plan. Its time is estimated from the model's size, never from a clock, so that
the same round always gets the same scores.
"""

import math

from lsd.engines.structured import stage2_choice
from lsd.methods import model_evaluator
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import runs_in_a_future

_MOST_TRIES = 6
_SECONDS_FOR_THE_ROOM = 30.0

# Rough seconds on a laptop. Where a future leaves nothing to choose, a formula covers all the futures at once.
_PER_SOURCE = 7e-5
# Otherwise each future is solved, and these are for each source in each condition of each.
# Listed futures share most of their work.
_PER_LISTED = 2e-7
_PER_SAMPLED = 2e-5
_PER_NONLINEAR = 1.5e-3
# Each joint state of the drivers has a problem of its own to set up.
_PER_STATE = 7e-4


def affordable_tries(model: Model, plan_count: int) -> int:
    """The number of tries for each of that many plans. There is always one."""
    seconds_for_one_each = _seconds_to_evaluate(model) * plan_count
    if _MOST_TRIES * seconds_for_one_each <= _SECONDS_FOR_THE_ROOM:
        return _MOST_TRIES
    return max(int(_SECONDS_FOR_THE_ROOM / seconds_for_one_each), 1)


def _seconds_to_evaluate(model: Model) -> float:
    arrays = arrays_of(model)
    sources = len(model.source_names)
    states = len(arrays.states)
    if not (stage2_choice(arrays) or arrays.has_conditions):
        return _PER_SOURCE * sources * math.sqrt(states)
    futures = model_evaluator(model).futures
    if not arrays.is_linear:
        each = _PER_NONLINEAR
    elif futures.is_sample:
        each = _PER_SAMPLED
    else:
        each = _PER_LISTED
    return _PER_STATE * states + each * runs_in_a_future(arrays) * len(futures.probabilities)
