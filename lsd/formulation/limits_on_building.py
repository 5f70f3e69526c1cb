"""Whether a solver's plan keeps within the ceilings and the budget, up to rounding."""

from lsd.formulation.costs import cost_now
from lsd.formulation.tolerances import BUDGET_ROUNDING, ROUNDING
from lsd.model.arrays import Arrays
from lsd.support.arrays import Flags, Floats


def is_above(amounts: Floats, ceilings: Floats) -> Flags:
    return amounts > ceilings * (1 + ROUNDING)


def is_affordable(spent: float, budget: float) -> bool:
    return bool(spent <= budget * (1 + BUDGET_ROUNDING))


def is_within_limits(arrays: Arrays, capacity: Floats) -> bool:
    """Whether the capacities keep within every ceiling and every budget."""
    if is_above(capacity, arrays.ceiling_now).any():
        return False
    spent = cost_now(arrays, capacity)
    return all(is_affordable(spent[budget.sources].sum(), budget.amount) for budget in arrays.budgets)
