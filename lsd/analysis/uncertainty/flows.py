"""Where each commodity comes from and goes to in one future, in its own unit."""

from dataclasses import dataclass
from enum import Enum, auto

from lsd.analysis.sources import source_facts
from lsd.analysis.uncertainty.playout import Playout
from lsd.model import Model

# A flow below this share of the whole is within the solver's tolerance.
_NEGLIGIBLE = 1e-7


class FlowKind(Enum):
    """What is at the far end of a flow."""

    SOURCE = auto()  # It makes the commodity, or draws on it.
    IMPORTS = auto()
    DEMAND = auto()
    NEGATIVE_DEMAND = auto()
    UNUSED = auto()
    OTHERS = auto()  # Several small flows together.


@dataclass(frozen=True)
class Flow:
    """One supply or use of a commodity.

    A source's flow has its name as `source`, and its subsystem's place as `subsystem`. One that stands for several
    has their `count`.
    """

    kind: FlowKind
    amount: float
    source: str = ""
    subsystem: int | None = None
    count: int = 1


@dataclass(frozen=True)
class SupplyAndUse:
    """One subsystem's `supplies` and `uses`, largest first, which add up to the same. Flows of 0 are left out."""

    supplies: list[Flow]
    uses: list[Flow]

    @property
    def total(self) -> float:
        return _total(self.supplies)


def supply_and_use(model: Model, playout: Playout, name: str, most: int = 7) -> SupplyAndUse:
    """The flows of the subsystem `name`. Beyond `most` flows on a side, the smallest are joined into one."""
    subsystem = model.names.index(name)
    demand = float(playout.demand[subsystem])
    supplies = []
    uses = [Flow(FlowKind.DEMAND, max(demand, 0))]
    for at, source in enumerate(source_facts(model).values()):
        if source.owner == subsystem:
            supplies.append(Flow(FlowKind.SOURCE, float(playout.runs[at]), source.name, source.owner))
        uses.append(Flow(FlowKind.SOURCE, float(playout.flows[subsystem, at]), source.name, source.owner))
    supplies.append(Flow(FlowKind.IMPORTS, float(playout.imports[subsystem])))
    supplies.append(Flow(FlowKind.NEGATIVE_DEMAND, max(-demand, 0)))

    total = _total(supplies)
    uses.append(Flow(FlowKind.UNUSED, total - _total(uses)))
    return SupplyAndUse(_largest(supplies, total, most), _largest(uses, total, most))


def _largest(flows: list[Flow], total: float, most: int) -> list[Flow]:
    """At most `most` flows, largest first. The last may stand for all the rest."""
    kept = [flow for flow in flows if flow.amount > _NEGLIGIBLE * total]
    kept.sort(key=lambda flow: -flow.amount)
    if len(kept) <= most:
        return kept
    rest = kept[most - 1 :]
    return [*kept[: most - 1], Flow(FlowKind.OTHERS, _total(rest), count=len(rest))]


def _total(flows: list[Flow]) -> float:
    return sum(flow.amount for flow in flows)
