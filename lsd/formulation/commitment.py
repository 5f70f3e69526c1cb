"""What a plan costs whatever the future turns out to be."""

from dataclasses import dataclass

from lsd.formulation.outcomes import Outcomes
from lsd.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Commitment:
    """`spent` is the cash that is paid now for each source. Without a calendar, that is all.

    With one, `source_costs` also has each source's renewals, credit and upkeep, and its running before the later
    decision. `import_costs` has each subsystem's imports in those years, and `before` what happens in them.
    """

    spent: Floats
    source_costs: Floats
    import_costs: Floats
    before: Outcomes | None = None

    @property
    def cost(self) -> float:
        return float(self.source_costs.sum() + self.import_costs.sum())

    @property
    def cost_to_come(self) -> float:
        """The part of the cost that is not paid now."""
        return self.cost - float(self.spent.sum())
