"""What the best plan and the simple ones are called, how sure the best is, and how another plan compares with it."""

from lsd.analysis.optimum import Approximation, Optimum, Verdict
from lsd.analysis.simple_plans import SimplePlan
from lsd.engines.plan import certainty
from lsd.support.formatting import counted, number, percent, quantity

SIMPLE_PLAN_NAMES = {
    SimplePlan.WORST_CASE: "Build for the worst case",
    SimplePlan.TODAY_ONLY: "Build for today only",
    SimplePlan.MEAN_DEMAND: "Build for mean demand",
    SimplePlan.BEST_FOR_MEAN: "Optimise for mean demand",
    SimplePlan.UNCOUPLED: "Ignore the couplings",
    SimplePlan.WITHOUT_CHOICES: "Ignore the imports and ceilings",
}
# An error bound below this share of the cost would not show in any figure.
_NEGLIGIBLE_BOUND = 1e-6


def title_of(optimum: Optimum) -> str:
    """What to call it in a sentence, after 'the'."""
    return "optimal plan" if optimum.is_proven else "best plan found"


def optimality(optimum: Optimum, called: str = "Fully flexible plan") -> str:
    """Where the best plan comes from, and what is proven about it."""
    if isinstance(optimum.origin, SimplePlan):
        name = SIMPLE_PLAN_NAMES[optimum.origin]
        return f"This is not a proven optimum: it is the plan “{name}”, which beat the solver's answer."
    if isinstance(optimum.origin, Approximation):
        return _approximation(optimum.origin)
    assert optimum.plan
    sentence = f"{called}: {certainty(optimum.plan)}."
    if optimum.plan.status == "sampled":
        return f"{sentence} It is not a proven optimum."
    return sentence


def assurance(optimum: Optimum) -> str:
    """How far the plan can be trusted to be the best, for a reader who knows no solver."""
    if optimum.plan is None or not optimum.is_proven:
        sampled = " Its costs are estimates from a sample of futures." if optimum.evaluation.samples else ""
        bound = optimum.plan.error_bound if optimum.plan and not optimum.origin else None
        most = "" if bound is None else f", though none could save more than {number(bound, 2)} on average"
        return f"It is the best plan found, and a better one may exist{most}.{sampled}"
    bound = optimum.plan.error_bound or 0
    if bound > _NEGLIGIBLE_BOUND * optimum.cost:
        return f"With these inputs, no other plan could save more than {number(bound, 2)} on average."
    return "With these inputs, no plan costs less on average."


def gap_text(verdict: Verdict) -> str:
    """A plan's gap, such as '0.4 %' or '0.4 % ± 0.1 %', or else 'infeasible'."""
    if not verdict.evaluation.feasible:
        return "infeasible"
    if verdict.gap_margin:
        return f"{percent(verdict.gap)} ± {percent(verdict.gap_margin)}"
    return percent(verdict.gap)


def verdict_sentence(verdict: Verdict, optimum: Optimum, currency: str) -> str:
    """What a plan costs against the optimum, or why it is infeasible."""
    if not verdict.evaluation.feasible:
        return f"This plan is infeasible: {verdict.evaluation.fault}."
    cost = quantity(verdict.evaluation.expected_cost, currency)
    best = title_of(optimum)
    if verdict.regret == 0:
        return f"Its expected cost is {cost}, the same as the {best}'s."
    difference = quantity(abs(verdict.regret), currency)
    direction = "more" if verdict.regret > 0 else "less"
    return f"Its expected cost is {cost}: {difference} {direction} than the {best}, a gap of {gap_text(verdict)}."


def _approximation(approximation: Approximation) -> str:
    by_lsd = "LSD with the aligned mapping"
    by_sample = f"the optimum on a sample of {counted(approximation.sampled_futures, 'future')}"
    winner, loser = (by_sample, by_lsd) if approximation.is_sample_cheaper else (by_lsd, by_sample)
    return (
        f"The fully flexible problem is too large to solve, so this is not a proven optimum: it is {winner}, "
        f"which did no worse than {loser}."
    )
