"""Which subsystems and sources cost most, for pages that cannot show them all."""

from collections.abc import Mapping

from lsd.analysis.optimum import Optimum
from lsd.analysis.roles import decisions
from lsd.model import Model, sources_of


def leading(model: Model, optimum: Optimum, most: int) -> list[str]:
    """The `most` subsystems that cost most under the optimum, in the model's order."""
    costs = {
        subsystem.name: sum(_cost_of(source.name, optimum) for source in sources_of(subsystem))
        for subsystem in model.subsystems
    }
    return _costliest(costs, most)


def leading_sources(model: Model, optimum: Optimum, most: int) -> list[str]:
    """Of the sources that are decided on, the `most` that cost most under the optimum, in the model's order."""
    costs = {name: _cost_of(name, optimum) for name in decisions(model)}
    return _costliest(costs, most)


def _cost_of(source: str, optimum: Optimum) -> float:
    outlook = optimum.evaluation.outlook[source]
    return outlook.cost_now + outlook.cost_later


def _costliest(costs: Mapping[str, float], most: int) -> list[str]:
    costliest_first = sorted(costs, key=lambda name: -costs[name])
    kept = set(costliest_first[:most])
    return [name for name in costs if name in kept]
