"""How long solving and evaluating a model take, and whether that is so long that a user should be asked first.

Times here are rough seconds on a laptop. They come from the model's size, never from a clock, so that a model always
behaves alike.
"""

from lsd.analysis.optimum import Optimum
from lsd.analysis.variations.sensitivity import TORNADO_INPUTS, tornado_inputs
from lsd.engines.decomposed.pieces import groups_apart
from lsd.engines.structured import stage2_choice
from lsd.methods import affordable_scenarios, is_quick, is_within_reach, model_evaluator, task_of
from lsd.model import Arrays, Model, arrays_of
from lsd.scenarios.couplings import variable_count
from lsd.scenarios.futures import count_futures, runs_in_a_future
from lsd.support import limits

_SECONDS_PER_SOURCE = 0.003
_SECONDS_PER_STATE = 0.002
_SECONDS_PER_LISTED_DEMAND = 5e-6
# The same where many conditions share an addition, and where their costs or rates keep them in one program.
_SECONDS_PER_SHARING_RUN = 5e-5
_SECONDS_PER_RUN_KEPT_TOGETHER = 2e-4
# With more futures than this in a state, the structured engine works on a grid, which is slower.
_FEW_FUTURES = 10_000
_SECONDS_PER_SOURCE_ON_A_GRID = 0.02
# A model that needs samples, or has curved costs and choices, is reckoned to take at least this long.
_SECONDS_FOR_A_SEARCH = 2.0
# With curved costs and choices, the search takes so long for each run of each future.
_SECONDS_PER_CURVED_RUN = 5e-3
# Costing a plan, for each run of each future: in closed form, where all are listed, in a sample, and with curved costs.
_EVALUATION_PER_CLOSED_RUN = 2e-7
_EVALUATION_PER_LISTED_RUN = 1e-6
_EVALUATION_PER_SAMPLED_RUN = 3e-5
_EVALUATION_PER_CURVED_RUN = 3e-4
# The extensive engine, for each variable: of a linear program, with whole plants, and with curved costs.
_SECONDS_PER_WRITTEN_VARIABLE = 4e-4
_SECONDS_PER_VARIABLE_WITH_PLANTS = 1e-3
_SECONDS_PER_CURVED_VARIABLE = 2e-3
# The same engine, however small the form.
_SECONDS_FOR_A_FORM = 0.04
# With more couplings than this for each subsystem, LSD's form is dense, and slower in proportion.
_FEW_COUPLINGS_EACH = 4
# The structured engine costs a plan on the distributions that it keeps, in this share of the time of a solve.
_SOLVES_FOR_A_QUICK_EVALUATION = 0.1
# A tornado with fewer inputs than this would say too little.
_FEWEST_INPUTS = 5
# With more subsystems than this, 16 scenarios each make too many futures to solve unasked.
_FEW_SUBSYSTEMS = 4


def is_long(model: Model, optimum: Optimum, solves: float, is_cautious: bool = False) -> bool:
    """Whether so many fully flexible `solves` of models like this one take long, with or without risk aversion."""
    return solves * seconds_for_a_solve(model, optimum.is_proven, is_cautious) > limits.UNASKED_SECONDS


def is_optimum_quick(model: Model) -> bool:
    """Whether the fully flexible plan can be found in passing, to set another plan against."""
    if _has_many_plants(model) or not is_within_reach(model):
        return False
    return seconds_for_a_solve(model) <= limits.UNASKED_SECONDS


def is_large_for_caution(model: Model) -> bool:
    """Whether the model is large in a way that slows a risk-averse solve more than `is_long` allows for."""
    arrays = arrays_of(model)
    if len(arrays.states) * len(arrays.conditions) > limits.UNASKED_FRONTIER_STATES:
        return True
    if arrays.in_whole_plants.sum() > limits.UNASKED_FRONTIER_WHOLE_PLANTS:
        return True
    demands = count_futures(arrays.states) * len(model.source_names)
    return len(model.names) > limits.UNASKED_FRONTIER_SUBSYSTEMS and demands > limits.UNASKED_FRONTIER_DEMANDS


def is_long_to_compare(model: Model, engine: str) -> bool:
    """Whether it takes long to solve the model by every method, for several numbers of scenarios."""
    return engine == "extensive" or not is_quick(model) or len(model.names) > _FEW_SUBSYSTEMS


def is_quick_to_write_out(model: Model, variables: int) -> bool:
    """Whether the extensive engine needs only a few seconds for forms of this model with so many variables in all."""
    if _has_many_plants(model) or not is_within_reach(model, "extensive"):
        return False
    return variables * _seconds_for_a_variable(model) <= limits.UNASKED_SECONDS


def tornado_size(model: Model, optimum: Optimum) -> int:
    """How many inputs to try, at two solves each: all if that is quick, and else as many as a job has time for."""
    count = len(tornado_inputs(model))
    if not is_long(model, optimum, 2 * count):
        return count
    affordable = int(limits.JOB_SECONDS / (2 * seconds_for_a_solve(model, optimum.is_proven)))
    return min(count, TORNADO_INPUTS, max(affordable, _FEWEST_INPUTS))


def seconds_for_a_solve(model: Model, is_proven: bool = True, is_cautious: bool = False) -> float:
    """A fully flexible one. `is_proven`: whether it is known to end in a proof."""
    arrays = arrays_of(model)
    futures = count_futures(arrays.states)
    states = len(arrays.states)
    sources = len(model.source_names)
    if is_quick(model) and not is_cautious:
        is_on_a_grid = futures > _FEW_FUTURES * states
        per_source = _SECONDS_PER_SOURCE_ON_A_GRID if is_on_a_grid else _SECONDS_PER_SOURCE
        seconds = per_source * sources * states**0.5
    else:
        listed = min(futures * runs_in_a_future(arrays), limits.LISTED_DEMANDS)
        per_run = _seconds_for_a_run(arrays) if _is_straight(model) else _SECONDS_PER_CURVED_RUN
        seconds = _SECONDS_PER_SOURCE * sources + _SECONDS_PER_STATE * states + per_run * listed
    is_search = not (is_proven and _is_straight(model))
    return float(max(seconds, _SECONDS_FOR_A_SEARCH) if is_search else seconds)


def seconds_for_an_evaluation(model: Model) -> float:
    """To play one plan out in every future that it is costed on."""
    arrays = arrays_of(model)
    futures = model_evaluator(model).futures
    if not stage2_choice(arrays):
        per_run = _EVALUATION_PER_CLOSED_RUN
    elif not arrays.is_linear:
        per_run = _EVALUATION_PER_CURVED_RUN
    elif len(arrays.conditions) > limits.NAMED_STATES:
        per_run = _seconds_for_a_run(arrays) / 2
    else:
        per_run = _EVALUATION_PER_SAMPLED_RUN if futures.is_sample else _EVALUATION_PER_LISTED_RUN
    runs = len(futures.demands) * runs_in_a_future(arrays)
    return _SECONDS_PER_STATE * len(futures.by_state) + per_run * runs


def seconds_for_lsd(model: Model) -> float:
    """With as many scenarios as a comparison affords it. No subsystem has fewer than its own in every state."""
    most = affordable_scenarios(model)
    if most is None:
        return seconds_for_a_solve(model)
    arrays = arrays_of(model)
    shared = min(most, count_futures(arrays.states))
    scenarios = [max(len(arrays.states) * len(demand), shared) for demand in arrays.states[0].demands]
    return _SECONDS_PER_WRITTEN_VARIABLE * variable_count(scenarios, len(arrays.conditions))


def seconds_for_a_split(model: Model, mapping: str) -> tuple[float, float]:
    """To plan one partition, which is no larger than LSD's whole problem, and to cost its combined plan."""
    if is_quick(model):
        to_solve = seconds_for_a_solve(model)
        return to_solve, _SOLVES_FOR_A_QUICK_EVALUATION * to_solve
    variables = task_of(model, "lsd", mapping, max_scenarios=affordable_scenarios(model)).variables
    density = max(len(model.couplings) / len(model.names) / _FEW_COUPLINGS_EACH, 1)
    to_solve = _SECONDS_FOR_A_FORM + variables * density * _seconds_for_a_variable(model)
    return to_solve, seconds_for_an_evaluation(model)


def _seconds_for_a_variable(model: Model) -> float:
    """On the extensive engine."""
    if not model.is_linear:
        return _SECONDS_PER_CURVED_VARIABLE
    if arrays_of(model).has_whole_plants:
        return _SECONDS_PER_VARIABLE_WITH_PLANTS
    return _SECONDS_PER_WRITTEN_VARIABLE


def _has_many_plants(model: Model) -> bool:
    """Whether so many sources come in whole plants that the size says little about the time."""
    return bool(arrays_of(model).in_whole_plants.sum() > limits.FEW_PLANT_SOURCES)


def _is_straight(model: Model) -> bool:
    """Whether it needs no search among curved costs with choices."""
    return model.is_linear or is_quick(model)


def _seconds_for_a_run(arrays: Arrays) -> float:
    """Many conditions are quick only where they come apart, and can be solved together."""
    if len(arrays.conditions) <= limits.NAMED_STATES:
        return _SECONDS_PER_LISTED_DEMAND
    if not groups_apart(arrays.conditions):
        return _SECONDS_PER_RUN_KEPT_TOGETHER
    return _SECONDS_PER_SHARING_RUN if arrays.can_expand.any() else _SECONDS_PER_LISTED_DEMAND
