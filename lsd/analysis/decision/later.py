"""What to expect of a plan later: what is paid and for what, how often it falls short, and how full its caps are."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lsd.analysis.decision.confinement import Confinement, confinement
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.roles import caps, decisions
from lsd.analysis.sources import source_facts
from lsd.formulation.costs import running_prices
from lsd.model import Model, arrays_of

# The later cost is a difference of two sums. Below this share of the cost now, it is only their rounding.
_NEGLIGIBLE = 1e-9


class Expense(Enum):
    """What money is spent on later."""

    RUNNING = auto()
    ADDITIONS = auto()
    IMPORTS = auto()


@dataclass(frozen=True)
class ImportNeed:
    """How often a subsystem imports or goes short, and how much: `usual` is the mean while it does.

    If the subsystem stands for a cap, to import is to exceed that cap. Where drivers recur, `chance` is a share of
    the time, and `when` has the states to which the need is confined, if any.
    """

    name: str
    unit: str
    is_cap: bool
    chance: float
    usual: float
    largest: float
    when: Confinement | None


@dataclass(frozen=True)
class CapUse:
    """The `mean` amount that is drawn on a cap later, counting whatever exceeds the `cap`."""

    name: str
    unit: str
    mean: float
    cap: float


def cost_later(evaluation: Evaluation) -> float:
    """The mean of all that is paid once the future is known. It is infinite if a future cannot be served."""
    later = evaluation.expected_cost - evaluation.cost_now
    return later if later > _NEGLIGIBLE * evaluation.cost_now else 0.0


def expenses(model: Model, evaluation: Evaluation) -> list[Expense]:
    """What the plan pays for later, in at least one future."""
    outlooks = evaluation.outlook
    runs = np.array([outlook.output != 0 for outlook in outlooks.values()])
    is_paid = {
        Expense.RUNNING: any(running_prices(state)[:, runs].any() for state in arrays_of(model).states),
        Expense.ADDITIONS: any(outlooks[name].expansion for name in decisions(model)),
        Expense.IMPORTS: any(shortage.cost for shortage in evaluation.shortage.values()),
    }
    return [expense for expense in Expense if is_paid[expense]]


def import_needs(model: Model, evaluation: Evaluation) -> list[ImportNeed]:
    """One for each subsystem that imports or goes short in some future, the costliest first."""
    capped = {model.subsystem(name).name for name in caps(model)}
    costliest_first = sorted(evaluation.shortage.items(), key=lambda item: -item[1].cost)
    return [
        ImportNeed(
            name=name,
            unit=model.subsystem(name).unit,
            is_cap=name in capped,
            chance=shortage.chance,
            usual=shortage.amount / shortage.chance,
            largest=shortage.largest,
            when=confinement(model, evaluation.short_by_state.get(name, {})),
        )
        for name, shortage in costliest_first
        if shortage.chance
    ]


def use_of_caps(model: Model, evaluation: Evaluation) -> list[CapUse]:
    """How much of each cap the plan takes up later."""
    sources = source_facts(model)
    uses = []
    for name in caps(model):
        shortage = evaluation.shortage.get(model.subsystem(name).name)
        above_cap = shortage.amount if shortage else 0
        mean = evaluation.outlook[name].output + above_cap
        uses.append(CapUse(name, sources[name].unit, mean, sources[name].ceiling))
    return uses
