"""What a plan adds now to what is already built, and what that costs."""

from dataclasses import dataclass

from lsd.analysis.evaluation import Capacities, capacity_array
from lsd.analysis.roles import decisions
from lsd.analysis.sources import source_facts
from lsd.formulation.costs import cost_now
from lsd.model import Model, arrays_of

# An addition below this share of what is already built is only a solver's rounding.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Addition:
    """What a plan builds of one source, on top of what is there. `plants` is None where any amount can be built."""

    name: str
    unit: str
    existing: float
    amount: float
    plants: float | None
    cost: float


def additions(model: Model, capacities: Capacities) -> dict[str, Addition]:
    """One for each source that is a decision, even where the amount is 0."""
    capacity = capacity_array(model.source_names, capacities)
    costs = cost_now(arrays_of(model), capacity)
    decided = set(decisions(model))
    found = {}
    for at, source in enumerate(source_facts(model).values()):
        if source.name not in decided:
            continue
        amount = float(capacity[at]) - source.existing
        if amount <= _NEGLIGIBLE * source.existing:
            amount = 0.0
        plants = amount / source.one_plant if source.one_plant else None
        found[source.name] = Addition(
            source.name, source.unit, source.existing, amount, plants, float(costs[at])
        )
    return found
