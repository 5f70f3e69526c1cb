"""Where each commodity comes from and goes to in one future, in its own unit."""

from dataclasses import dataclass
from typing import NamedTuple

from lsd.analysis.uncertainty.playout import Playout
from lsd.model import Model, arrays_of

IMPORTS, DEMAND, SURPLUS, UNUSED = "Imported or short", "Demand", "Negative demand", "Unused"


class Flow(NamedTuple):
    """`subsystem` is the place of the one at the far end; None for demand, imports and the like."""

    name: str
    amount: float
    subsystem: int | None = None


@dataclass(frozen=True)
class SupplyAndUse:
    """One subsystem's `supplies` and `uses`, largest first, which add up to the same. None is 0."""

    supplies: list[Flow]
    uses: list[Flow]

    @property
    def total(self) -> float:
        return sum(flow.amount for flow in self.supplies)


def supply_and_use(model: Model, playout: Playout, name: str, most: int = 7) -> SupplyAndUse:
    """Beyond `most` flows on a side, the smallest are shown as one."""
    at, owners = model.names.index(name), arrays_of(model).owner.tolist()
    demand, imports = float(playout.demand[at]), float(playout.imports[at])
    sources = zip(model.source_names, playout.runs.tolist(), owners, strict=True)
    supplies = [Flow(*source) for source in sources if source[2] == at]
    supplies += [Flow(IMPORTS, imports), Flow(SURPLUS, max(-demand, 0))]
    consumers = zip(model.source_names, playout.flows[at].tolist(), owners, strict=True)
    uses = [Flow(DEMAND, max(demand, 0)), *(Flow(*consumer) for consumer in consumers)]
    total = sum(flow.amount for flow in supplies)
    uses.append(Flow(UNUSED, total - sum(flow.amount for flow in uses)))

    def largest(flows: list[Flow]) -> list[Flow]:
        flows = sorted((flow for flow in flows if flow.amount > 1e-7 * total), key=lambda flow: -flow.amount)
        if len(flows) <= most:
            return flows
        rest = flows[most - 1 :]
        return [*flows[: most - 1], Flow(f"{len(rest)} others", sum(flow.amount for flow in rest))]

    return SupplyAndUse(largest(supplies), largest(uses))
