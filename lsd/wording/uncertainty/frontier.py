"""What caution costs on average, and what it saves in the worst futures."""

from lsd.analysis.uncertainty.frontier import Frontier
from lsd.model import Model
from lsd.support.formatting import number, percent, quantity
from lsd.wording.futures import futures_used

_BY_STATUS = {
    "time limit": "Some solves stopped at their time limit, so better plans may exist.",
    "local optimum": "These are the best plans found, not proven best, so better plans may exist.",
    "sampled": "These plans were fitted to samples of futures, so slightly better ones may exist.",
    "optimal": "Each is a proven optimum for its weight.",
}
# A premium below this share of the mean cost is within the solver's tolerance.
_NEGLIGIBLE_PREMIUM = 1e-7


def insurance(model: Model, frontier: Frontier, at: int) -> str:
    """What the plan at this place on the frontier pays for its caution, and what it gets."""
    if len(frontier.plans) == 1:
        no_plan = "No plan makes" if frontier.is_proven else "No plan was found that makes"
        return f"{no_plan} the worst tenth of futures cheaper than this one does, so there is no insurance to buy."
    base = frontier.plans[0]
    if at == 0:
        return (
            f"Without insurance the plan costs {quantity(base.mean, model.currency)} on average, and "
            f"{number(base.tail)} in the worst tenth of futures."
        )
    premium = frontier.plans[at].mean - base.mean
    relief = base.tail - frontier.plans[at].tail
    if premium > _NEGLIGIBLE_PREMIUM * base.mean:
        price = f"For {quantity(premium, model.currency)} more on average ({percent(premium / base.mean)})"
    else:
        price = "At no extra cost on average"
    return (
        f"{price}, plan {at + 1} makes the worst tenth of futures cheaper by {quantity(relief, model.currency)} "
        f"({percent(relief / base.tail)})."
    )


def frontier_basis(frontier: Frontier) -> str:
    """How the cautious plans were found, and how far they can be trusted."""
    return (
        "Cautious plans come from giving the worst tenth more and more weight against the mean. "
        f"{_BY_STATUS[frontier.status]} Costs are worked out on {futures_used(frontier.samples)}."
    )
