"""Plans that ignore part of the problem: rules of thumb, and optima of simpler models. All are feasible."""

import numpy as np
from scipy import sparse

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.engines.linear.highs import run_highs
from lsd.methods import solve, solve_known
from lsd.model import Arrays, Model, arrays_of
from lsd.model.network import least_levels
from lsd.model.schema import Floats

WORST_CASE, TODAY_ONLY, MEAN_DEMAND = (
    "Build for the worst case",
    "Build for today only",
    "Build for mean demand",
)
BEST_FOR_MEAN, UNCOUPLED = "Optimise for mean demand", "Ignore the couplings"


def simple_plans(model: Model) -> dict[str, dict[str, float]]:
    """The strategies that the optimum is set against."""
    return {
        **rules_of_thumb(model),
        BEST_FOR_MEAN: _named(model, solve_known(model, arrays_of(model).mean_demand).capacity),
        UNCOUPLED: _uncoupled(model),
    }


def without_choices(model: Model) -> dict[str, float]:
    """The global optimum if there were no imports and no ceilings, brought under the ceilings."""
    plain = model.replace(
        subsystems=[s.replace(max_capacity=None, import_price=None) for s in model.subsystems]
    )
    return repaired(model, solve(plain, "fully-flexible", time_limit=5).stage1_capacity)


def rules_of_thumb(model: Model) -> dict[str, dict[str, float]]:
    """For each rule, the least feasible capacities at or above its target."""
    arrays = arrays_of(model)
    targets = {
        WORST_CASE: arrays.worst_levels,
        TODAY_ONLY: arrays.existing,
        MEAN_DEMAND: arrays.leontief @ arrays.mean_demand,
    }
    return {name: _named(model, feasible_near(arrays, target)) for name, target in targets.items()}


def repaired(model: Model, capacities: Capacities) -> dict[str, float]:
    """The feasible plan nearest to this one."""
    return _named(model, feasible_near(arrays_of(model), capacity_array(model.names, capacities)))


def feasible_near(arrays: Arrays, target: Floats) -> Floats:
    """The least feasible plan at or above `target`. If ceilings forbid that, the target is cut as little as can be."""
    target = np.clip(target, arrays.existing, arrays.ceiling)
    lifted = least_levels(arrays.rates, arrays.stage1_demand, target)
    if arrays.fits(lifted):
        return lifted
    size, eye = arrays.sizes, np.eye(len(target))
    # Columns: capacity, and how far it stays below its target.
    matrix = np.block([[eye - arrays.rates * size / size[:, None], 0 * eye], [eye, eye]])
    cost, endless = np.append(np.zeros(len(size)), np.ones(len(size))), np.full(len(size), np.inf)
    bounds = np.append(arrays.existing / size, np.zeros(len(size))), np.append(arrays.ceiling / size, endless)
    rows = np.append(arrays.stage1_demand / size, target / size), np.append(endless, endless)
    reached = np.array(run_highs(cost, bounds, sparse.csr_array(matrix), rows).getSolution().col_value)
    floor = np.clip(reached[: len(size)] * size, arrays.existing, target)
    return np.minimum(least_levels(arrays.rates, arrays.stage1_demand, floor), arrays.ceiling)


def _named(model: Model, capacity: Floats) -> dict[str, float]:
    return dict(zip(model.names, capacity.tolist(), strict=True))


def _uncoupled(model: Model) -> dict[str, float]:
    """Each subsystem planned on its own demand alone, then raised to meet today's constraints."""
    target = np.zeros(len(model.names))
    for at, subsystem in enumerate(model.subsystems):
        # Alone, a negative demand is simply no demand, and a ceiling that the whole needs may be too low.
        demand = arrays_of(model).scenarios[at]
        values = {"distribution": "values", "values": np.maximum(demand.values, 0).tolist()}
        values["probabilities"] = demand.probabilities.tolist()
        alone = subsystem.replace(stage2_demand=values, max_capacity=None)
        target[at] = solve(Model(subsystems=(alone,)), "fully-flexible").stage1_capacity[subsystem.name]
    return _named(model, feasible_near(arrays_of(model), target))
