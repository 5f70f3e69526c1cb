"""Whether re-solving a model many times is long enough that a user should be asked first."""

from lsd.analysis.optimum import Optimum
from lsd.analysis.variations.sensitivity import TORNADO_INPUTS, tornado_inputs
from lsd.methods import is_quick
from lsd.model import Model, arrays_of
from lsd.scenarios.futures import count_futures
from lsd.support import limits

# Rough seconds on a laptop. They come from the model's size, never from a clock, so that a model always behaves alike.
_LONG = 8.0
_PER_SOURCE, _PER_GRID, _PER_STATE, _PER_DEMAND, _UNPROVEN = 0.003, 0.02, 0.002, 5e-6, 2.0
_FEW_FUTURES = 10_000
_FEWEST_INPUTS = 5


def is_long(model: Model, optimum: Optimum, solves: float, is_cautious: bool = False) -> bool:
    """For so many fully flexible `solves` of models like this one."""
    return solves * _seconds(model, optimum, is_cautious) > _LONG


def tornado_size(model: Model, optimum: Optimum) -> int:
    """How many inputs to try: all if that is quick, and else few enough to end within a job's time."""
    count = len(tornado_inputs(model))
    if not is_long(model, optimum, 2 * count):
        return count
    affordable = int(limits.JOB_SECONDS / (2 * _seconds(model, optimum)))
    return min(count, TORNADO_INPUTS, max(affordable, _FEWEST_INPUTS))


def _seconds(model: Model, optimum: Optimum, is_cautious: bool = False) -> float:
    arrays = arrays_of(model)
    sources, states = len(arrays.owner), len(arrays.states)
    if is_quick(model) and not is_cautious:
        on_a_grid = count_futures(arrays.states) > _FEW_FUTURES * states
        seconds = (_PER_GRID if on_a_grid else _PER_SOURCE) * sources * states**0.5
    else:
        listed = min(count_futures(arrays.states) * sources, limits.LISTED_DEMANDS)
        seconds = _PER_SOURCE * sources + _PER_STATE * states + _PER_DEMAND * listed
    return float(seconds if optimum.is_proven else max(seconds, _UNPROVEN))


def question(model: Model, optimum: Optimum, solves: int) -> str:
    """What to tell the user before so many solves; nothing where they need not be asked."""
    return f"This re-solves the model {solves} times." if is_long(model, optimum, solves) else ""
