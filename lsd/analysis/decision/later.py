"""What to expect of a plan later: what is paid and for what, how often it falls short, and how full its caps are."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lsd.analysis.decision.confinement import Confinement, confinement
from lsd.analysis.evaluation import Evaluation
from lsd.analysis.roles import caps, decisions
from lsd.analysis.sources import source_facts
from lsd.engines.evaluation import Shortage, ShortByState
from lsd.formulation.costs import running_prices
from lsd.model import Arrays, Model, arrays_of
from lsd.model.calendar import Timeline

# The later cost is a difference of two sums. Below this share of the cost now, it is only their rounding.
_NEGLIGIBLE = 1e-9


class Expense(Enum):
    """What money is spent on later. A credit is the opposite: the life that is left in the calendar's last year."""

    RUNNING = auto()
    UPKEEP = auto()
    RENEWALS = auto()
    ADDITIONS = auto()
    IMPORTS = auto()
    CREDIT = auto()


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
    """The `mean` amount that is drawn on a cap later, counting whatever exceeds the `cap`.

    With a calendar, `mean_before` is that before the later decision.
    """

    name: str
    unit: str
    mean: float
    mean_before: float
    cap: float


def cost_later(evaluation: Evaluation) -> float:
    """The mean of all that is not paid now. It is infinite if a period goes unserved. A credit can take it below 0."""
    later = evaluation.expected_cost - evaluation.cost_now
    return later if abs(later) > _NEGLIGIBLE * evaluation.cost_now else 0.0


def expenses(model: Model, evaluation: Evaluation) -> list[Expense]:
    """What the plan pays for later, in at least one future."""
    arrays = arrays_of(model)
    outlooks = evaluation.outlook
    runs = np.array([outlook.output != 0 for outlook in outlooks.values()])
    runs_before = np.array([outlook.output_before != 0 for outlook in outlooks.values()])
    running = [running_prices(state)[:, runs] for state in arrays.states]
    running += [running_prices(period)[:, runs_before] for period in arrays.before]
    shortages = [*evaluation.shortage.values(), *evaluation.shortage_before.values()]
    is_paid = {
        Expense.RUNNING: any(prices.any() for prices in running),
        Expense.ADDITIONS: any(outlooks[name].expansion for name in decisions(model)),
        Expense.IMPORTS: any(shortage.cost for shortage in shortages),
    }
    if model.calendar:
        is_paid |= _expenses_of_owning(arrays, Timeline.of(model.calendar), evaluation)
    return [expense for expense in Expense if is_paid.get(expense)]


def _expenses_of_owning(arrays: Arrays, timeline: Timeline, evaluation: Evaluation) -> dict[Expense, bool]:
    outlooks = evaluation.outlook.values()
    is_built = np.array([outlook.cost_now > 0 for outlook in outlooks])
    is_added = np.array([outlook.expansion > 0 for outlook in outlooks])
    is_run = np.array([outlook.output + outlook.output_before > 0 for outlook in outlooks])
    is_owned = is_built | is_added | is_run | (arrays.existing > 0)
    purchases = [(0, arrays.lifetime[is_built]), (timeline.later, arrays.lifetime[is_added])]
    return {
        Expense.UPKEEP: bool(arrays.upkeep[is_owned].any()),
        Expense.RENEWALS: any(timeline.renewals(*purchase).any() for purchase in purchases),
        Expense.CREDIT: any(timeline.unused_share(*purchase).any() for purchase in purchases),
    }


def import_needs(model: Model, evaluation: Evaluation) -> list[ImportNeed]:
    """One for each subsystem that imports or goes short in some future, the costliest first."""
    return _needs(model, evaluation.shortage, evaluation.short_by_state)


def import_needs_before(model: Model, evaluation: Evaluation) -> list[ImportNeed]:
    """The same for the years before the later decision."""
    return _needs(model, evaluation.shortage_before, evaluation.short_before_by_state)


def _needs(model: Model, shortages: Mapping[str, Shortage], by_state: ShortByState) -> list[ImportNeed]:
    capped = {model.subsystem(name).name for name in caps(model)}
    costliest_first = sorted(shortages.items(), key=lambda item: -item[1].cost)
    return [
        ImportNeed(
            name=name,
            unit=model.subsystem(name).unit,
            is_cap=name in capped,
            chance=shortage.chance,
            usual=shortage.amount / shortage.chance,
            largest=shortage.largest,
            when=confinement(model, by_state.get(name, {})),
        )
        for name, shortage in costliest_first
        if shortage.chance
    ]


def use_of_caps(model: Model, evaluation: Evaluation) -> list[CapUse]:
    """How much of each cap the plan takes up."""
    sources = source_facts(model)
    uses = []
    for name in caps(model):
        owner = model.subsystem(name).name
        outlook = evaluation.outlook[name]
        mean = outlook.output + _imported(evaluation.shortage, owner)
        mean_before = outlook.output_before + _imported(evaluation.shortage_before, owner)
        uses.append(CapUse(name, sources[name].unit, mean, mean_before, sources[name].ceiling))
    return uses


def _imported(shortages: Mapping[str, Shortage], name: str) -> float:
    return shortages[name].amount if name in shortages else 0.0
