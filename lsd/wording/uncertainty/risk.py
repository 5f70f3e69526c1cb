"""How a plan's cost is spread over the futures, and which futures are the worst."""

from lsd.analysis.optimum import Optimum
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.uncertainty.risk import MEAN, P10, P90, CostDistribution, Risks
from lsd.analysis.uncertainty.worst import CostlyFuture, DemandsAtLevel, Level, Outline
from lsd.scenarios.futures import coverage
from lsd.support.formatting import listing, named, number, percent, quantity
from lsd.wording.optimum import SIMPLE_PLAN_NAMES, title_of
from lsd.wording.uncertainty.playout import recourse_text

_LEVELS = {
    Level.HIGHEST: "highest",
    Level.HIGH: "high",
    Level.MIDDLING: "middling",
    Level.LOW: "low",
    Level.LOWEST: "lowest",
}
# A smaller chance would be shown as 0 %.
_SMALLEST_SHOWN = 1e-9


def by_plan_name(risks: Risks, optimum: Optimum) -> dict[str, CostDistribution]:
    """Each plan's distribution under the name that a chart or a table gives it. The optimum comes first."""
    distributions = {title_of(optimum).capitalize(): risks.optimum}
    for kind, distribution in risks.rules.items():
        distributions[SIMPLE_PLAN_NAMES[kind]] = distribution
    if risks.own:
        distributions["Your plan"] = risks.own
    return distributions


def risk_headline(risks: Risks, optimum: Optimum, currency: str) -> str:
    """The range of the best plan's cost, against the certainty of building for the worst case."""
    low = number(risks.optimum.measures[P10])
    high = quantity(risks.optimum.measures[P90], currency)
    cautious = quantity(risks.rules[SimplePlan.WORST_CASE].measures[MEAN], currency)
    return (
        f"In eight futures out of ten the {title_of(optimum)} costs between {low} and {high}. Building for the worst "
        f"case costs {cautious} on average."
    )


def risk_terms(risks: Risks) -> str:
    """What the measures of risk mean, and what they were worked out on."""
    return (
        "P10, P50 and P90 are the costs that are not exceeded in 10, 50 and 90 % of futures. CVaR 90 is the mean "
        f"cost of the worst tenth. Worked out on {coverage(risks.optimum.samples)}."
    )


def costly_future_line(future: CostlyFuture, currency: str) -> str:
    """One of the worst futures in a few sentences, for where there is no room for a table."""
    return (
        f"{future_name(future.outline)}. Then {recourse_text(future.recourse)}. The total cost is "
        f"{quantity(future.cost, currency)}, and the chance of this or worse is {chance_text(future)}."
    )


def chance_text(future: CostlyFuture) -> str:
    """The chance of this future or a worse one. It is never 0 %, though a sample can give it no chance at all."""
    return percent(future.chance) if future.chance >= _SMALLEST_SHOWN else "very small"


def future_name(outline: Outline) -> str:
    """Each driver's state and each uncertain demand's level: 'Rainfall: Dry. Demand is high for Water; low for Rice'."""
    parts = [outline.state] if outline.state else []
    if outline.demands:
        parts.append(_demands(outline.demands))
    return ". ".join(parts) or "The only future"


def _demands(groups: tuple[DemandsAtLevel, ...]) -> str:
    first = groups[0]
    if len(groups) == 1 and first.count > 1:
        is_at_an_end = first.level in (Level.HIGHEST, Level.LOWEST)
        at_its = "at its " if is_at_an_end else ""
        return f"Every demand is {at_its}{_LEVELS[first.level]}"
    clauses = [f"{_LEVELS[group.level]} for {_subsystems(group)}" for group in groups]
    return f"Demand is {'; '.join(clauses)}"


def _subsystems(group: DemandsAtLevel) -> str:
    names = [named(name) for name in group.names]
    if group.count > len(names):
        names.append(f"{group.count - len(names)} more")
    return listing(names)
